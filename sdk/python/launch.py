"""launch.py describe|serve PLUGIN.py: how Camber runs a plugin with any interpreter, in which nothing is installed."""

import importlib.util
import json
import os
import sys

NO_NUMPY = 3


def main(action: str, path: str) -> int:
    sys.dont_write_bytecode = True
    if importlib.util.find_spec("numpy") is None:
        return NO_NUMPY
    from camber import loading, serving

    if action == "serve":
        serving.serve(path)
        return 0
    with os.fdopen(os.dup(1), "w") as answer:
        os.dup2(2, 1)  # what the plugin prints is no part of it
        try:
            text = json.dumps(loading.describe(loading.load(path)), allow_nan=False)
        except Exception as cause:
            text = json.dumps({"failure": loading.explain(cause, path)})
        answer.write(text)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

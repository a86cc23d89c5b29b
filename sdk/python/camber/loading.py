"""From a plugin's file to its class, and to the declarations that Camber checks."""

import dataclasses
import inspect
import os
import runpy
import sys
import traceback
from typing import Any, Dict, Type, Union

from .plugin import BadInput, Param, Plugin, Port

MODULE = "camber_plugin"


def explain(failure: BaseException, path: str) -> str:
    """An exception with the innermost line of the plugin's folder that it passed."""
    if isinstance(failure, SyntaxError) and failure.filename:
        return f"{failure.filename}:{failure.lineno}: {type(failure).__name__}: {failure.msg}"
    if isinstance(failure, BadInput):
        return str(failure)
    frames = [f for f in traceback.extract_tb(failure.__traceback__) if os.path.dirname(f.filename) == os.path.dirname(path)]
    place = f"{frames[-1].filename}:{frames[-1].lineno}" if frames else path
    return f"{place}: {type(failure).__name__}: {failure}"


def load(path: str) -> Type[Plugin]:
    sys.path.insert(0, os.path.dirname(path))
    found = [
        value for value in runpy.run_path(path, run_name=MODULE).values()
        if inspect.isclass(value) and issubclass(value, Plugin) and value.__module__ == MODULE
    ]
    final = {value for value in found if not value.__subclasses__()}
    if len(final) != 1:
        raise BadInput(f"{path}: it must define one subclass of camber.Plugin, not {len(final)}")
    return final.pop()


def _param(given: Any) -> Dict[str, Any]:
    param = given if isinstance(given, Param) else Param(given)
    declared = {key: value for key, value in dataclasses.asdict(param).items() if value is not None}
    if type(param.default) is int:
        declared.setdefault("kind", "int")
    elif isinstance(param.default, (list, tuple)):
        declared.setdefault("kind", "texts" if any(isinstance(item, str) for item in param.default) else "reals")
    return declared


def _port(given: Union[str, Port]) -> Dict[str, Any]:
    return {key: value for key, value in dataclasses.asdict(Port(given) if isinstance(given, str) else given).items() if value}


def describe(plugin: Type[Plugin]) -> Dict[str, Any]:
    return {
        "summary": " ".join((plugin.__doc__ or "A plugin in Python.").split("\n\n")[0].split()),
        "params": {name: _param(param) for name, param in plugin.params.items()},
        "inputs": {name: _port(port) for name, port in plugin.inputs.items()},
        "outputs": {name: _port(port) for name, port in plugin.outputs.items()},
        "metrics": {name: {"unit": unit, "doc": doc} for name, (unit, doc) in plugin.metrics.items()},
        "owns_clock": hasattr(plugin, "advance"),
    }

#!/usr/bin/env bash
# run.sh BUILD [SECONDS]: fuzzes each parser of targets.txt with libFuzzer, under ASan and UBSan. ONLY is a pattern
# for their names. What it finds stays in BUILD/fuzz/NAME, beside the corpus that the next run starts from.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd) build=$(realpath "$1") seconds=${2:-30}
"$source/scripts/build/install-packages.sh" build fuzz
mkdir -p "$build/fuzz"
cd "$build/fuzz"

flags=(-std=c11 -D_GNU_SOURCE -g -O1 -I"$source/sdk/include" "-fsanitize=address,undefined,float-cast-overflow" -fno-sanitize-recover=all)
# clang, unlike gcc, objects to NULL + 0, which is how a loop over an empty array starts.
flags+=(-fno-sanitize=pointer-overflow)
libraries=(-lbz2 -lsqlite3 -lyaml -linih -lexpat -ljansson -llz4 -lreadosm -lspng -lturbojpeg -lz -lzstd -lm)

# Prints the objects of the given sources, and compiles those that are older than their source or a header.
objects() {
    local file object
    for file; do
        object=objects/${file#"$source"/}.o
        mkdir -p "$(dirname "$object")"
        if [ ! -f "$object" ] || [ -n "$(find "$file" "$(dirname "$file")" "$source/sdk/include" -newer "$object" \( -name '*.h' -o -path "$file" \))" ]; then
            clang "${flags[@]}" -fsanitize=fuzzer-no-link -c "$file" -o "$object" || return 1
        fi
        echo "$object"
    done
}

rm -f toolkit.a
objects "$source"/sdk/toolkit/*/*.c | xargs ar crS toolkit.a.part && ranlib toolkit.a.part && mv toolkit.a.part toolkit.a

status=0
while read -r name plugin file settings; do
    [[ $name != \#* && $name =~ ${ONLY:-.} ]] || continue
    mkdir -p "$name/corpus"
    objects "$source/tests/fuzz/driver.c" "$source/plugins/$plugin"/*.c >"$name/objects"
    mapfile -t shared < <(find "$source/plugins/${plugin%/*}" -path '*/common/*.c')
    rm -f "$name/common.a" && objects "${shared[@]}" | xargs ar crs "$name/common.a"
    clang "${flags[@]}" -fsanitize=fuzzer "@$name/objects" "$name/common.a" toolkit.a "${libraries[@]}" -o "$name/fuzzer"
    "$build/camber" script "$source/tests/fuzz/samples.lua" "$PWD/$name/samples"
    cp "$name/samples/$file" "$name/corpus/sample"
    if (cd "$name/samples" && FUZZ_FILE=$file FUZZ_SET=$settings ../fuzzer ../corpus -artifact_prefix=../ \
        -max_total_time="$seconds" -timeout=10 -rss_limit_mb=2000 >../log 2>&1 </dev/null); then
        echo "pass $name: $(grep DONE "$name/log" | grep -oE '^#[0-9]+|cov: [0-9]+' | xargs)"
    else
        echo "FAIL $name: $(grep -m 1 -E 'SUMMARY|put out|failed with' "$name/log"); see $PWD/$name/log"
        status=1
    fi
done <"$source/tests/fuzz/targets.txt"
exit $status

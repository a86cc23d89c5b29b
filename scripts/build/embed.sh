#!/usr/bin/env bash
# embed.sh TABLE PREFIX FILE...: C source for a table of the files' bytes, each followed by a zero and named
# PREFIX and its file's name, less .lua.
set -euo pipefail
table=$1 prefix=$2
shift 2
echo '#include <stddef.h>'
echo "const struct { const char *name; const unsigned char *source; size_t size; } ${table}[] = {"
for file; do
    echo "{\"$prefix$(basename "$file" .lua)\", (const unsigned char[]){"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo "0}, $(wc -c <"$file")},"
done
echo '{NULL, NULL, 0}};'

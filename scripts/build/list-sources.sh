#!/usr/bin/env bash
# Writes .sources.am from the folders, so that adding a plugin or a test is adding its files.
#
#   plugins/FAMILY/NAME/*.c           lib/camber/FAMILY.NAME.so; assets/* become the table embedded_assets
#   plugins/FAMILY/NAME/plugin.lua    lib/camber/FAMILY.NAME.lua
#   plugins/FAMILY/common/[PART/]*.c  an archive that the family's plugins link; they include "../common/NAME.h"
#   sdk/toolkit/SUBJECT/*.c           libcamber.a
#   tests/FOLDER/*_test.c             one Check program, linked with FOLDER's objects if that is a plugin
#   tests/fixtures/plugins/*.c        plugins for the tests
#   FOLDER/needs                      the optional libraries of configure.ac without which FOLDER is left out
#
# shellcheck disable=SC2016 # the $(...) are make's
set -euo pipefail
shopt -s nullglob
export LC_ALL=C
cd "$(dirname "$0")/../.."

canonical() { echo "${1//[^A-Za-z0-9]/_}"; }

# if_needs_met FOLDER COMMAND...: the command's output, inside automake conditionals.
if_needs_met() {
    local needs=() need
    [ ! -f "$1/needs" ] || read -ra needs <"$1/needs"
    for need in "${needs[@]}"; do echo "if HAVE_$need"; done
    "${@:2}"
    for need in "${needs[@]}"; do echo endif; done
}

embed() {
    echo "CLEANFILES += $1"
    echo "$1: ${*:4}"
    printf '\t$(AM_V_GEN)$(MKDIR_P) $(@D) && $(srcdir)/scripts/build/embed.sh %s "%s" $^ >$@.part && mv $@.part $@\n' "$2" "$3"
}

# The archive of what a family shares, for a path in that family's plugins or tests; else nothing.
common_archive() {
    [[ $1 =~ plugins/([^/]+)/ ]] || return 0
    local folder=plugins/${BASH_REMATCH[1]}/common
    [ -z "$(echo "$folder"/{,*/}*.c)" ] || echo "$folder/libcommon.a"
}

common() {
    local archive sources part
    archive=$(common_archive "$1")
    [ -n "$archive" ] || return 0
    sources=$(canonical "$archive")_SOURCES
    echo "noinst_LIBRARIES += $archive"
    echo "$sources =" "$1"*.[ch]
    for part in "$1"*/; do if_needs_met "$part" echo "$sources +=" "$part"*.[ch]; done
}

linked() {
    local name shared
    name=$(canonical "$1") shared=$(common_archive "${*: -1}")
    echo "${name}_SOURCES = ${*:3}"
    echo "${name}_LDADD = $shared \$(TOOLKIT) $2"
    echo "${name}_DEPENDENCIES = $shared libcamber.a"
}

library() {
    echo "$1_PROGRAMS += $2"
    linked "$2" "" "${@:3}"
    echo "$(canonical "$2")_LDFLAGS = \$(PLUGIN_LINK_FLAGS)"
}

plugin() {
    local name=${1#plugins/} assets=("$1"/assets/*)
    name=lib/camber/${name/\//.}
    if [ -f "$1/plugin.lua" ]; then
        echo "plugin_DATA += $name.lua"
        echo "CLEANFILES += $name.lua"
        printf '%s.lua: %s/plugin.lua\n\t$(AM_V_GEN)$(MKDIR_P) $(@D) && cp $< $@\n' "$name" "$1"
        return
    fi
    library plugin "$name.so" "$1"/*.[ch]
    [ ${#assets[@]} -gt 0 ] || return 0
    echo "nodist_$(canonical "$name.so")_SOURCES = $1/embedded.c"
    embed "$1/embedded.c" embedded_assets "" "${assets[@]}"
}

test_program() {
    local tested=${1#tests/} sources=("$1"/*.[ch])
    [[ $tested != plugins/* || $tested == */common* ]] || sources+=("$tested"/*.c)
    echo "TEST_RUNNERS += $1/check"
    linked "$1/check" '$(CHECK_LIBS)' tests/support/main.c "${sources[@]}"
    [ ! -d "$tested/assets" ] || echo "nodist_$(canonical "$1/check")_SOURCES = $tested/embedded.c"
}

files() { find "$@" -type f ! -name '.*' ! -name '*~' ! -path '*/node_modules/*' ! -path '*/__pycache__/*' | sort | sed 's/$/ \\/'; echo '  $(NOTHING)'; }

list() {
    local folder file
    printf '%s =\n' CLEANFILES noinst_LIBRARIES libcamber_a_SOURCES plugin_PROGRAMS plugin_DATA TEST_RUNNERS
    echo 'check_PROGRAMS = $(TEST_RUNNERS)'
    echo camber_SOURCES = kernel/{,*/}*.[ch]
    embed kernel/embedded.c embedded_modules kernel. kernel/lua/*.lua
    for folder in sdk/toolkit/*/; do if_needs_met "$folder" echo libcamber_a_SOURCES += "$folder"*.[ch]; done
    for folder in plugins/*/common/; do common "$folder"; done
    for folder in plugins/*/*/; do
        [ -z "$(echo "$folder"plugin.*)" ] || if_needs_met "$folder" plugin "${folder%/}"
    done
    for file in tests/fixtures/plugins/*.c; do library check "tests/fixtures/test.$(basename "$file" .c).so" "$file"; done
    find tests -name '*_test.c' -printf '%h\n' | sort -u | while read -r folder; do
        if [ -f "$folder/needs" ]; then file=$folder; else file=${folder#tests/}; fi
        if_needs_met "$file" test_program "$folder"
    done
    echo sdk_DATA = sdk/include/camber/*.h
    echo messages_DATA = sdk/include/camber/msg/*.h
    echo "nobase_dist_shared_DATA = $(files configs scripts sdk/examples sdk/python sdk/template ! -name '*sh')"
    echo "nobase_dist_doc_DATA = $(files README.md docs ! -name '*.1')"
    echo "EXTRA_DIST += $(files kernel/lua plugins scripts sdk tests)"
}

listed=$(list)
[ -f .sources.am ] && [ "$listed" = "$(cat .sources.am)" ] || echo "$listed" >.sources.am

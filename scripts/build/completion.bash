# shellcheck shell=bash
# Completion for camber.

_camber_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$2")
}

_camber_installed() {
    local home file
    home=$(dirname "$(realpath "$(command -v "$1")")")
    for file in "$home"{,/..}/share/camber/"$2"/{,*/}*.lua; do
        [[ ! -f $file || $file =~ /(scenes|models|lib|commands)/[^/]*$ ]] || basename "$file" .lua
    done
}

_camber() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]}
    COMPREPLY=()
    [ "$word" != = ] || { word="" && before="="; }
    if [ "$COMP_CWORD" = 1 ]; then
        _camber_offer "run compare check graph plugins configs script inspect new verify --help --version" "$word"
    elif [[ $word == -* ]]; then
        _camber_offer "$("$program" --help | grep -oE -- '--[a-z-]+')" "$word"
    elif [ "$before" = --log-level ]; then
        _camber_offer "error warning info debug" "$word"
    elif [[ $command == plugins || ${COMP_LINE:0:COMP_POINT} =~ --use\ +[^\ ]*=[^\ ]*$ ]]; then
        _camber_offer "$("$program" plugins | cut -d ' ' -f 1)" "$word"
    elif [[ $COMP_CWORD == 2 && $command =~ ^(run|compare|check|graph)$ ]]; then
        _camber_offer "$(_camber_installed "$program" configs)" "$word"
    elif [[ $COMP_CWORD == 2 && $command == script ]]; then
        _camber_offer "$(_camber_installed "$program" scripts)" "$word"
    fi
}

complete -o default -F _camber camber

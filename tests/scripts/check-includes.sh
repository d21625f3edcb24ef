#!/bin/bash
# Adds one include to a copy of the sources, and expects the build's check to refuse it.
# shellcheck source=../install/checks.sh
source "$(dirname "$0")/../install/checks.sh"

# refuses FILE HEADER WORDS
refuses() {
    rm -rf src stamp.h
    cp -r "$checkout/src" src
    echo "#include $2" >>"src/$1"
    if python3 "$checkout/scripts/check_includes.py" src stamp.h 2>faults; then
        return 1
    fi
    grep "$3" faults
    test ! -e stamp.h
}

check "the sources pass" python3 "$checkout/scripts/check_includes.py" "$checkout/src"
check "a layer above" refuses model/solve/run.c '"draw/base/text.h"' "model/solve/ may use only"
check "a part above" refuses core/base/parallel.c '"core/dense/blas.h"' "core/base/ may use only"
check "the inside of the library" refuses ui/window.c '"core/tree/tree.h"' "ui/ may use only"
check "the same in angle brackets" refuses ui/window.c '<core/tree/tree.h>' "ui/ may use only"
check "past the model" refuses draw/scatter/field.c '"scattering/cones.h"' "draw/scatter/ may use only"
check "a private header" refuses model/solve/run.c '"model/problem/kernel.h"' "private to model/problem/"
check "one named private" refuses cli/main.c '"model/table/table_private.h"' "private to model/table/"
check "a relative path" refuses ui/window.c '"../core/tree/tree.h"' "whole path"
check "a circle" refuses core/eliminate/level.c '"core/eliminate/box.h"' "a circle"
finish

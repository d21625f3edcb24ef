#!/bin/bash
# Usage: openblas.sh TEST-CORE-GUEST
#
# Debian has three builds of OpenBLAS, and a host may bring any. This runs the guest's tests with the other two.
program=$(readlink -f "$1")
# shellcheck source=checks.sh
source "$(dirname "$0")/checks.sh"

is_a_good_guest_with() {
    local folders=(/usr/lib/*/openblas-"$1")
    [[ -e ${folders[0]}/libopenblas.so.0 ]] || { echo "libopenblas0-$1 is not installed" && exit 77; }
    LD_LIBRARY_PATH=${folders[0]} "$program" | tee report
    grep -q "$2" report
    test "$(grep -c '^ok' report)" = "$(sed -n 's/^1\.\.//p' report)"
}

check "with OpenBLAS on OpenMP" is_a_good_guest_with openmp USE_OPENMP
check "with a serial OpenBLAS" is_a_good_guest_with serial SINGLE_THREADED
finish

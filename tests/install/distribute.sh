#!/bin/bash
# Installs the last commit from a clone, from a `meson dist` archive, from a Debian package and with pip, each into
# a scratch folder. Then removes the sources and uses what was installed. Too slow for scripts/test.
# shellcheck source=checks.sh
source "$(dirname "$0")/checks.sh"
unset AIFMM_BUILD_DIR

# The package is optimized, so these builds can be quick.
install_from() {
    "$1/scripts/build" -Dtests=false -Doptimization=0 --prefix="$scratch/$2" "${@:3}"
    meson install -C "$1/build"
}

from_clone() {
    # The checkout may belong to another user, as it often does in a container.
    printf '[safe]\ndirectory = *\n' >gitconfig
    GIT_CONFIG_GLOBAL=$scratch/gitconfig git clone "file://$checkout" sources/clone
    install_from sources/clone clone
}

from_archive() {
    meson dist -C sources/clone/build --no-tests
    mkdir sources/archive
    tar -xf sources/clone/build/meson-dist/aifmm-*.tar.xz -C sources/archive --strip-components=1
    install_from sources/archive archive
}

from_package() {
    local package
    package=$(sources/archive/scripts/package)
    dpkg-deb --extract "$package" package
    dpkg-deb --field "$package" Depends | grep libadwaita | grep libopenblas | grep python3:any | grep python3-numpy
    test -f package/usr/lib/python3/dist-packages/aifmm/__init__.py
    dpkg-checkbuilddeps -d "$(dpkg-deb --field "$package" Depends)" /dev/null
    cp "$package" aifmm.deb
}

packaged_links_lead_somewhere() {
    local page link
    for page in package/usr/share/doc/aifmm/{README.md,docs/*.md}; do
        while read -r link; do
            ls -d "$(dirname "$page")/$link"
        done < <(grep -oP '\]\(\K(?!https?:)[^)#]+' "$page")
    done
}

# As on a cluster: pkg-config denies that GTK exists.
without_gtk() {
    printf '#!/bin/sh\ncase "$*" in *gtk* | *adwaita*) exit 1 ;; esac\nexec pkg-config "$@"\n' >hide-gtk
    chmod +x hide-gtk
    rm -r sources/archive/build
    PKG_CONFIG=$scratch/hide-gtk install_from sources/archive cluster -Dwindow=disabled -Dfftw=disabled
    test ! -e cluster/bin/aifmm-explorer
}

# pip_install ENVIRONMENT ARGUMENT…, with Debian's NumPy and meson-python in place of downloads.
pip_install() {
    /usr/bin/python3 -m venv --system-site-packages "$1"
    "$1/bin/pip" install --isolated --no-index --no-cache-dir "${@:2}"
}

# Here pkg-config knows only what the library links.
from_wheel() {
    printf '#!/bin/sh\ncase "$*" in *--version* | *openblas* | *lapacke* | *zlib*) exec pkg-config "$@" ;; esac\nexit 1\n' >bare
    chmod +x bare
    PKG_CONFIG=$scratch/bare /usr/bin/python3 -m build --wheel --no-isolation --outdir wheels sources/archive
    pip_install wheel wheels/aifmm-*.whl
}

wheel_holds_the_package_alone() {
    /usr/bin/python3 -m zipfile --extract wheels/aifmm-*.whl unpacked
    diff <(cd unpacked && find . -type f -not -path './aifmm-*.dist-info/*' | sort) \
        <(cd sources/archive/src/python && printf './%s\n' aifmm/{*.py,py.typed,_libaifmm.so} | sort)
    readelf -d unpacked/aifmm/_libaifmm.so | grep -E 'NEEDED|PATH' >needed
    grep -q libopenblas needed
    if grep -E "glib|gtk|gsl|cairo|fftw|aifmm|python|$scratch" needed; then
        return 1
    fi
}

# The wheel has been optimized, so this build can be quick.
from_git_url() {
    pip_install git --no-build-isolation --config-settings=setup-args=-Doptimization=0 "git+file://$scratch/sources/clone"
}

check "installs from a clone" from_clone
check "installs from an archive" from_archive
check "installs from a package" from_package
check "lintian finds no error in it" lintian --allow-root --fail-on error aifmm.deb
check "its docs have all that they link to" packaged_links_lead_somewhere
check "installs without GTK" without_gtk
check "installs from a wheel" from_wheel
check "it holds the Python package alone" wheel_holds_the_package_alone
check "installs from a git URL" from_git_url
rm -rf sources

for origin in clone archive package/usr cluster; do
    prefix=$scratch/$origin
    check "$origin: the library serves a program" run_example custom_kernel
    check "$origin: the command solves" command_solves
    check "$origin: the Python package solves" python_example_runs
    [[ $origin == cluster ]] || check "$origin: the window opens" window_opens
done
for origin in wheel git; do
    check "$origin: the Python package solves" "$origin/bin/python" -I "$checkout/examples/from_python.py"
done
finish

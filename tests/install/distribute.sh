#!/bin/bash
# Installs the last commit from a clone, from a `meson dist` archive and from a Debian package, each into a
# scratch folder. Then removes the sources and uses what was installed. Too slow for scripts/test.
# shellcheck source=checks.sh
source "$(dirname "$0")/checks.sh"
unset AIFMM_BUILD_DIR

install_from() {
    "$1/scripts/build" -Dtests=false --prefix="$scratch/$2" "${@:3}"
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
    dpkg-deb --field "$package" Depends | grep libadwaita | grep libopenblas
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

check "installs from a clone" from_clone
check "installs from an archive" from_archive
check "installs from a package" from_package
check "lintian finds no error in it" lintian --allow-root --fail-on error aifmm.deb
check "its docs have all that they link to" packaged_links_lead_somewhere
check "installs without GTK" without_gtk
rm -rf sources

for origin in clone archive package/usr cluster; do
    prefix=$scratch/$origin
    check "$origin: the library serves a program" run_example custom_kernel
    check "$origin: the command solves" command_solves
    [[ $origin == cluster ]] || check "$origin: the window opens" window_opens
done
finish

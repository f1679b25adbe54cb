# What .ci/run and .ci/dist share: where their tools go, and how they are installed, on Debian or Ubuntu.
# shellcheck shell=bash
tools=$PWD/target/ci

# Installs those of the Debian packages that are missing.
need_packages() {
    local sudo=() missing=() package
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs a program's package, unless the program came some other way.
need_program() {
    command -v "$1" >/dev/null || need_packages "$2"
}

need_node_tools() {
    need_program npm npm
    mkdir -p "$tools"
    cmp -s .ci/package.json "$tools/installed.json" && return
    cp .ci/package.json "$tools"
    npm install --silent --no-package-lock --prefix "$tools"
    cp .ci/package.json "$tools/installed.json"
}

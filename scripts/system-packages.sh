#!/bin/sh
# Installs the missing system packages where it may, and otherwise prints the command and fails.
# Usage: system-packages.sh python | run | test | services
set -eu

apt="" dnf="" brew=""
need() { # the package's name for apt, dnf and brew
    apt="$apt $1" dnf="$dnf $2" brew="$brew $3"
}
has() { command -v "$1" >/dev/null 2>&1; }
has_library() {
    .venv/bin/python -c "import ctypes.util, sys; sys.exit(not ctypes.util.find_library('$1'))"
}
has_font() {
    find /usr/share/fonts /usr/local/share/fonts ~/.local/share/fonts ~/.fonts /Library/Fonts ~/Library/Fonts \
        -name LiberationSerif-Regular.ttf 2>/dev/null | grep -q .
}

if [ "$1" = python ]; then
    if ! "${PYTHON:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "Predel needs Python 3.11 or later. Name it like this: make run PYTHON=python3.11" >&2
        exit 1
    fi
    "${PYTHON:-python3}" -c 'import ensurepip' 2>/dev/null || need python3-venv python3-pip python
elif [ "$1" = services ]; then
    ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || has initdb || need postgresql postgresql-server postgresql
    has redis-server || need redis-server redis redis
else
    has_library pangoft2-1.0 || need "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0" pango pango
    has_font || need fonts-liberation2 liberation-serif-fonts font-liberation
fi
if [ "$1" = test ]; then
    has "${PREDEL_CHROMIUM:-chromium}" || has chromium-browser || has google-chrome || need chromium chromium chromium
    has pdftoppm || need poppler-utils poppler-utils poppler
    has git || need git git git
fi
[ -n "$apt" ] || exit 0

sudo="sudo "
[ "$(id -u)" != 0 ] || sudo=""
if has apt-get; then
    command="${sudo}apt-get update -q && ${sudo}env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends$apt"
elif has dnf; then
    command="${sudo}dnf install -y$dnf"
elif has brew; then
    sudo="" command="brew install$brew"
else
    echo "Install what these Debian packages hold, then try again:$apt" >&2
    exit 1
fi
if [ -z "$sudo" ] || sudo -n true 2>/dev/null; then
    echo "$command"
    sh -c "$command" && exit 0
fi
printf 'Some system packages are missing. Run this, then try again:\n\n    %s\n\n' "$command" >&2
exit 1

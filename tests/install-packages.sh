#!/bin/sh
# Installs those Debian packages of a list, one to a line, that are missing.
set -eu

if ! command -v apt-get >/dev/null; then
    echo "This is not Debian: install the like of the packages in $1 yourself." >&2
    exit 0
fi
missing=
for package in $(sed 's/#.*//' "$1"); do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing the system packages that the tests need:$missing" >&2
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing

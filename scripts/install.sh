#!/usr/bin/env bash
# Installs those of the named Debian packages that are missing: install.sh PACKAGE...
# Where it cannot, it names them and fails.
set -euo pipefail

missing=()
for package in "$@"; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

root=()
[ "$(id -u)" -eq 0 ] || root=(sudo)
if ! command -v apt-get >/dev/null || ! command -v "${root[0]:-env}" >/dev/null; then
  echo "error: install what Debian calls ${missing[*]}, then run this again" >&2
  exit 1
fi
echo "installing ${missing[*]}" >&2
"${root[@]}" apt-get update -qq >&2
"${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2

#!/usr/bin/env bash
# Prints the path of a Chromium that can run headless, installing Debian's if need be. Fails where there is none.
# Set CHROMIUM to name another.
set -euo pipefail

if [ -n "${CHROMIUM:-}" ]; then
  command -v "$CHROMIUM"
  exit
fi
for name in chromium google-chrome; do
  # A snap cannot read the temporary directories in which the pages lie.
  path=$(command -v "$name") && [[ $path != /snap/* ]] && echo "$path" && exit
done
# Ubuntu has Chromium only as a snap.
grep -qs '^ID=debian' /etc/os-release || { echo "no Chromium found; set CHROMIUM to its path" >&2; exit 1; }
"$(dirname "$0")/install.sh" chromium fonts-liberation
command -v chromium

#!/usr/bin/env bash
# Installs the benchmarks' peers and Python's linters in a virtual environment, and prints the directory of its programs.
set -euo pipefail
cd "$(dirname "$0")/.."

home=${CARGO_TARGET_DIR:-target}/python-tools

if ! cmp -s benchmarks/requirements.txt "$home/requirements.txt"; then
  python3 -c 'import ensurepip' 2>/dev/null || scripts/install.sh python3-venv
  python3 -m venv "$home" >&2
  "$home/bin/python" -m pip install --quiet -r benchmarks/requirements.txt >&2
  cp benchmarks/requirements.txt "$home"
fi
cd "$home/bin" && pwd

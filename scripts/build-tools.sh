#!/usr/bin/env bash
# Sees to what building needs beside Rust: HiGHS takes a C++ compiler and cmake, and its bindings take libclang.
set -euo pipefail

has_libclang() {
  [ -n "${LIBCLANG_PATH:-}" ] && return
  local pattern
  for pattern in '/usr/lib/llvm-*/lib/libclang*.so*' '/usr/lib*/libclang.so*' \
    '/Library/Developer/CommandLineTools/usr/lib/libclang.dylib' '/Applications/Xcode.app'; do
    compgen -G "$pattern" >/dev/null && return
  done
  return 1
}

command -v cargo >/dev/null || { echo "error: install Rust 1.95 or later, with rustup" >&2; exit 1; }
needed=()
command -v c++ >/dev/null || needed+=(g++)
command -v cmake >/dev/null || needed+=(cmake)
has_libclang || needed+=(libclang-dev)
[ ${#needed[@]} -eq 0 ] || "$(dirname "$0")/install.sh" "${needed[@]}"

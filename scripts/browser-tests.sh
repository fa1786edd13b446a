#!/usr/bin/env bash
# Tests the report and the live page in headless Chromium. Without one it says so, and fails only in CI.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! CHROMIUM=$(scripts/chromium.sh); then
  echo "skipped: the browser tests, which need Chromium" >&2
  [ -z "${CI:-}" ]
  exit
fi
export CHROMIUM
cargo test --release --workspace --test reports -- --ignored

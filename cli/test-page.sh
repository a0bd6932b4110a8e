#!/usr/bin/env bash
# Tests the HTML report in Chromium, and the DOT reports in Graphviz. Needs Node.js 20 or later.
# AAM names the binary to test, and CHROMIUM the browser.
set -euo pipefail
cd "$(dirname "$0")/page"

missing=()
command -v npm >/dev/null || missing+=(nodejs npm)
command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=(chromium)
command -v dot >/dev/null || missing+=(graphviz)
if ((${#missing[@]})); then
    apt-get update && apt-get install -y "${missing[@]}"
fi
[ -d node_modules ] || npm ci --no-audit --no-fund

if [ -z "${AAM:-}" ]; then
    cargo build -p aam-cli
    AAM=${CARGO_TARGET_DIR:-$PWD/../../target}/debug/aam
fi
AAM=$AAM CHROMIUM=$(command -v "${CHROMIUM:-chromium}") node --test page.test.js

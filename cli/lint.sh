#!/usr/bin/env bash
# Lints and type-checks the script and the style of the HTML report. Needs Node.js 20 or later.
set -euo pipefail
cd "$(dirname "$0")/page"

command -v npm >/dev/null || { apt-get update && apt-get install -y nodejs npm; }
npm ci --no-audit --no-fund
npx eslint --max-warnings 0 .
npx tsc
npx stylelint page.css

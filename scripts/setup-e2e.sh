#!/usr/bin/env bash
# Installs what npm run test:e2e needs, on Debian 12 for x86-64.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/apt.sh

install_packages chromium postgresql redis-server openssl sqlite3 zip autoconf automake libtool cmake make g++ git bsdutils
npm ci --prefix test/e2e/tools

# AWS's runtime client compiles for a minute or two, so it stays out of the lock files.
client=.toolchain/lambda
if [ ! -f $client/node_modules/aws-lambda-ric/dist/rapid-client.node ]; then
  mkdir -p $client
  echo '{ "private": true }' >$client/package.json
  npm install --prefix $client aws-lambda-ric@3.3.0
fi

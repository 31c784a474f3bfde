#!/usr/bin/env bash
# Installs what npm run test:e2e needs, on Debian 12 for x86-64.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/apt.sh

install_packages chromium postgresql redis-server openssl sqlite3 zip autoconf automake libtool cmake make g++ python3 git \
  bsdutils ca-certificates
npm ci --prefix test/e2e/tools

# AWS's runtime client compiles for a minute or two, so it stays out of the lock files.
client=.toolchain/lambda
if [ ! -f $client/node_modules/aws-lambda-ric/dist/rapid-client.node ]; then
  mkdir -p $client
  echo '{ "private": true }' >$client/package.json
  npm install --prefix $client aws-lambda-ric@3.3.0
fi

# Puts Node in .toolchain/node-SYSTEM-MAJOR/bin: conda-forge's build, or without micromamba a third party's copy on npm.
install_node() {
  local system=$1 version=$2 tarball
  local folder=$PWD/.toolchain/node-$system-${version%%.*}
  [ "$(cat "$folder/ready" 2>/dev/null)" != "$version" ] || return 0
  rm -rf "$folder"
  if command -v micromamba >/dev/null; then
    micromamba create -q -y -p "$folder" --override-channels -c conda-forge --platform "$system-64" "nodejs==$version"
    if [ "$system" = win ]; then mkdir -p "$folder/bin" && mv "$folder/node.exe" "$folder/bin"; fi
  else
    mkdir -p "$folder"
    tarball=$(cd "$folder" && npm pack --silent "node-$system-x64@$version")
    tar -xzf "$folder/$tarball" -C "$folder" --strip-components=1 package/bin
    rm "$folder/$tarball"
  fi
  echo "$version" >"$folder/ready"
}
# Node 20.0, the oldest that xmlsift supports, is not on conda-forge, so it is among the tools from npm.
install_node linux 22.22.3
install_node linux 24.16.0
install_node win 22.22.2

# What Wine recommends is for sound, video and the desktop.
[ -x /usr/bin/wine ] && [ -x /usr/lib/wine/wine64 ] || install_packages --no-install-recommends wine wine64
windows=$PWD/.toolchain/windows
if [ ! -f "$windows/ready" ]; then
  rm -rf "$windows"
  mkdir -p "$windows"
  # Without these libraries Wine offers no downloads, and adds nothing to the desktop's menus.
  export WINEPREFIX=$windows/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
  # Node refuses the Windows 7 that Wine claims to be.
  wine winecfg -v win10
  wineserver --wait
  touch "$windows/ready"
fi

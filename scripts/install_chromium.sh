#!/bin/sh
# Installs Debian's Chromium for the browser tests, unless there is one on the PATH.
set -eu
command -v chromium > /dev/null || command -v chromium-browser > /dev/null && exit 0
if ! command -v apt-get > /dev/null; then
  echo "Install Chromium, so that \`chromium\` is on the PATH." >&2
  exit 1
fi
as_root=$([ "$(id -u)" = 0 ] || echo sudo)
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-liberation > /dev/null

#!/usr/bin/env bash
# Usage: scripts/image-root.sh FOLDER
# Lays out every file of the container image. The Dockerfile only copies the
# result, so the same tree can be tested without a container engine.
set -euo pipefail
root=$1
project=$(dirname "$0")/..
umask 022

mkdir -p "$root"/{usr/bin,etc/ssl/certs,usr/share/doc/arcstream}
mkdir -p "$root/tmp" && chmod 1777 "$root/tmp" # plugins keep their sockets there
GOOS=linux "$project/scripts/build.sh" "$root/usr/bin/arcstream"
cp /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs/" # for TLS to the brokers
cp "$project/LICENSE" "$root/usr/share/doc/arcstream/"
cp "$project/model/english/README.md" "$root/usr/share/doc/arcstream/MODEL.md" # its credit and licence
echo 'arcstream:x:65532:65532::/tmp:/sbin/nologin' >"$root/etc/passwd"
echo 'arcstream:x:65532:' >"$root/etc/group"

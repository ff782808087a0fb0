#!/usr/bin/env bash
# Usage: scripts/release.sh [OS/ARCH...]
# Writes an archive for each platform, and their checksums, to DIST (default
# dist/). VERSION defaults to the nearest Git tag, or the commit.
set -euo pipefail
cd "$(dirname "$0")/.."
VERSION=${VERSION:-$(git describe --tags --always --dirty 2>/dev/null || echo devel)}
export VERSION
platforms=("$@")
[[ $# -gt 0 ]] || platforms=(linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64)
mkdir -p "${DIST:=dist}"
DIST=$(cd "$DIST" && pwd)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

mkdir "$stage/completions"
GOOS='' GOARCH='' scripts/build.sh "$stage/native"
"$stage/native" completion bash >"$stage/completions/arcstream.bash"
"$stage/native" completion zsh >"$stage/completions/_arcstream"
"$stage/native" completion fish >"$stage/completions/arcstream.fish"

archives=()
for platform in "${platforms[@]}"; do
  os=${platform%/*} arch=${platform#*/}
  name=arcstream_${VERSION}_${os}_$arch
  mkdir "$stage/$name"
  GOOS=$os GOARCH=$arch scripts/build.sh "$stage/$name/arcstream$(GOOS=$os go env GOEXE)"
  cp -R LICENSE README.md docs "$stage/completions" "$stage/$name/"
  mkdir "$stage/$name/deploy"
  cp deploy/alerts.yaml "$stage/$name/deploy/"
  cat model/{english,german,spanish,french,portuguese}/README.md internal/language/README.md \
    >"$stage/$name/MODEL.md" # their credits and licences
  tar -C "$stage" -czf "$DIST/$name.tar.gz" "$name"
  archives+=("$name.tar.gz")
  echo "$DIST/$name.tar.gz"
done

cd "$DIST"
if command -v sha256sum >/dev/null; then sha256sum "${archives[@]}"; else shasum -a 256 "${archives[@]}"; fi >SHA256SUMS

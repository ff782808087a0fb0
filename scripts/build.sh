#!/usr/bin/env bash
# Usage: scripts/build.sh FILE
# Builds the static binary that the archives and the image hold. GOOS and GOARCH
# choose the platform, and VERSION is what --version prints.
set -euo pipefail
CGO_ENABLED=0 go build -C "$(dirname "$0")/.." -trimpath -ldflags "-s -w -X main.release=${VERSION:-}" \
  -o "$(cd "$(dirname "$1")" && pwd)/$(basename "$1")" ./cmd/arcstream

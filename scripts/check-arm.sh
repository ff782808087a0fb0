#!/usr/bin/env bash
# Runs the ARM code under qemu-user, on a CPU with the dot-product instructions and on one without.
# The kernels must give the portable code's bits, and the binary this machine's output for a text.
set -euo pipefail
text=$(realpath "${1:?usage: check-arm.sh TEXT_FILE}")
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

GOARCH=arm64 go vet ./internal/kernel
go build -o "$scratch/native" ./cmd/arcstream
GOARCH=arm64 go build -o "$scratch/arm" ./cmd/arcstream
head -n 60 "$text" >"$scratch/text" # Emulation is a hundred times slower.

for cpu in neoverse-n1 cortex-a72; do
  GOARCH=arm64 go test -count 1 -exec "qemu-aarch64 -cpu $cpu" ./internal/kernel
  for flags in "--decoder third-order" "--decoder second-order --confidence"; do
    read -ra parse <<<"parse --from text --to json $flags $scratch/text"
    "$scratch/native" "${parse[@]}" >"$scratch/want"
    qemu-aarch64 -cpu "$cpu" "$scratch/arm" "${parse[@]}" | cmp - "$scratch/want"
    echo "$cpu, $flags: the same $(wc -l <"$scratch/want") sentences"
  done
done

# The stored models of each release cover the other decoders, pcfg and cube among them.
GOARCH=arm64 go test -count 1 -exec qemu-aarch64 -run 'Release|Stored' ./model

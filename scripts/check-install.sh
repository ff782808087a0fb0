#!/usr/bin/env bash
# Usage: scripts/check-install.sh [archive] [git] [image]
# Shows that each way of getting arcstream gives a binary that runs the demo from
# an empty folder. "git" installs the committed HEAD; "image" needs root, for chroot.
set -euo pipefail
cd "$(dirname "$0")/.."
ways=("$@")
[[ $# -gt 0 ]] || ways=(archive git image)
scratch=$(mktemp -d)
processor=
trap '[[ -z $processor ]] || kill "$processor"; rm -rf "$scratch"' EXIT

fail() {
  echo "check-install: $*" >&2
  exit 1
}

expect_demo() {
  local output
  output=$(cd "$(mktemp -d "$scratch/empty.XXXX")" && "$@" demo) || fail "the demo failed: $*"
  grep -q $'\t0\troot\t' <<<"$output" || fail "the demo printed no tree: $*"
}

check_archive() {
  VERSION=v0.0.0-check DIST=$scratch/dist scripts/release.sh "$(go env GOOS)/$(go env GOARCH)" >/dev/null
  (cd "$scratch/dist" && sha256sum --quiet -c SHA256SUMS && tar -xzf ./*.tar.gz --strip-components 1)
  [[ $("$scratch/dist/arcstream" --version) == *v0.0.0-check* ]] || fail "--version does not name the release"
  bash -n "$scratch/dist/completions/arcstream.bash"
  [[ $("$scratch/dist/arcstream" __complete parse --to '' 2>&1) == *conllx* ]] || fail "--to is not completed"
  expect_demo env -i "$scratch/dist/arcstream"
}

# Git is told to find the module's URL in a local repository, and to use nothing else.
check_git() {
  local module commit
  module=$(go list -m) commit=$(git rev-parse HEAD)
  git init -q --bare -b main "$scratch/origin.git"
  git -C "$scratch/origin.git" fetch -q --update-shallow "$PWD" HEAD:main
  (cd "$scratch" && GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1 \
    GIT_CONFIG_KEY_0="url.file://$scratch/origin.git.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
    GOPRIVATE=${module%/*} GOBIN=$scratch/bin CGO_ENABLED=0 go install -trimpath "$module/cmd/arcstream@$commit")
  [[ $("$scratch/bin/arcstream" --version) == *" v"[0-9]* ]] || fail "--version does not name the module's version"
  expect_demo env -i "$scratch/bin/arcstream"
}

# Runs the image's files as the Dockerfile's user, with its variables and its health check.
check_image() {
  local root=$scratch/image user variables port
  scripts/image-root.sh "$root"
  user=$(sed -n 's/^USER //p' Dockerfile)
  read -ra variables <<<"$(sed -n '/^FROM scratch/,$s/^ENV //p' Dockerfile)"
  [[ ${user%:*} -gt 0 ]] || fail "the image runs as root"
  # Stand-ins for what a container engine mounts.
  mkdir -p "$root/proc/self" "$root/dev"
  ln -s /usr/bin/arcstream "$root/proc/self/exe"
  install -m 666 /dev/null "$root/dev/null"
  local inside=("$(command -v chroot)" --userspec "$user" "$root" arcstream)
  expect_demo env -i "${variables[@]}" "${inside[@]}"

  env -i "${variables[@]}" "${inside[@]}" run --embedded --brokers 127.0.0.1:0 --admin 127.0.0.1:0 2>"$scratch/log" &
  processor=$!
  for _ in {1..300}; do
    port=$(sed -n '/admin/s/.*127\.0\.0\.1:\([1-9][0-9]*\).*/\1/p' "$scratch/log" | head -1)
    if [[ -n $port ]] && env -i "${variables[@]}" ARCSTREAM_ADMIN_LISTEN="0.0.0.0:$port" "${inside[@]}" health --ready &>/dev/null; then
      kill "$processor"
      wait "$processor" || fail "the processor did not stop cleanly"
      processor=
      return
    fi
    sleep 0.2
  done
  fail "the health check never passed: $(cat "$scratch/log")"
}

for way in "${ways[@]}"; do
  "check_$way"
  echo "ok  $way"
done

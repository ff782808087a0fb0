#!/usr/bin/env bash
# Prints the folder that holds Apache Kafka's jars, for the tests and benchmarks
# that run it (internal/testkit/rig). The first time, Maven downloads them into
# ARCSTREAM_TEST_KAFKA, which is ~/.cache/arcstream by default.
set -euo pipefail

pom="$(dirname "$0")/pom.xml"
version=$(sed -n 's|.*<kafka.version>\(.*\)</kafka.version>.*|\1|p' "$pom")
jars="${ARCSTREAM_TEST_KAFKA:-$HOME/.cache/arcstream}/kafka-$version"

if [[ ! -d $jars ]]; then
	mkdir -p "$(dirname "$jars")"
	partial=$(cd "$(mktemp -d "$jars.XXXXXX")" && pwd)
	mvn --quiet --batch-mode --file "$pom" dependency:copy-dependencies \
		-DincludeScope=runtime -DoutputDirectory="$partial" >&2
	mv "$partial" "$jars"
fi
echo "$jars"

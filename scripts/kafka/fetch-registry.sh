#!/usr/bin/env bash
# Prints the jar of Apicurio Registry, for the test that runs a real schema registry. The first
# time, Maven downloads it into ARCSTREAM_TEST_KAFKA, which is ~/.cache/arcstream by default.
set -euo pipefail

version=2.3.1.Final # Its archive on Maven Central holds the whole application.
folder="${ARCSTREAM_TEST_KAFKA:-$HOME/.cache/arcstream}/apicurio-$version"

if [[ ! -d $folder ]]; then
	mkdir -p "$(dirname "$folder")"
	partial=$(cd "$(mktemp -d "$folder.XXXXXX")" && pwd)
	mvn --quiet --batch-mode --file "$(dirname "$0")/pom.xml" dependency:copy \
		-Dartifact="io.apicurio:apicurio-registry-app:$version:tar.gz:all" -DoutputDirectory="$partial" >&2
	tar -xzf "$partial"/*.tar.gz -C "$partial"
	rm "$partial"/*.tar.gz
	mv "$partial" "$folder"
fi
find "$folder" -name '*-runner.jar'

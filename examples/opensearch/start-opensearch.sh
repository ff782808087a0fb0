#!/usr/bin/env bash
# Runs one small OpenSearch node on loopback, with no login, until it is stopped.
# Usage: start-opensearch.sh PREFIX FOLDER [PORT]
# PREFIX is a conda environment that has OpenSearch, and FOLDER gets its data.
set -euo pipefail
if (($# < 2)); then
  echo "usage: $0 PREFIX FOLDER [PORT]" >&2
  exit 2
fi
prefix=$(cd "$1" && pwd)
mkdir -p "$2"/{config,logs,tmp}
folder=$(cd "$2" && pwd)
port=${3:-9200}
home=$prefix/libexec/opensearch
mkdir -p "$home/plugins" # OpenSearch needs it, and a conda package has no empty folders

# The stock options log into the installation, which may not be ours to write to.
cp "$home/config/log4j2.properties" "$folder/config/"
grep -v -e logs/ -e '^-Xm' -e HeapDump "$home/config/jvm.options" >"$folder/config/jvm.options"

export OPENSEARCH_JAVA_HOME=$prefix/lib/jvm
export OPENSEARCH_PATH_CONF=$folder/config
export OPENSEARCH_TMPDIR=$folder/tmp
export OPENSEARCH_JAVA_OPTS="-Xms256m -Xmx256m -XX:TieredStopAtLevel=1" # the quick compiler starts sooner
exec "$home/bin/opensearch" \
  -E discovery.type=single-node \
  -E network.host=127.0.0.1 -E http.port="$port" -E transport.port=0 \
  -E path.data="$folder/data" -E path.logs="$folder/logs" \
  -E cluster.routing.allocation.disk.threshold_enabled=false

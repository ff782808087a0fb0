#!/usr/bin/env bash
# Runs one Apache Kafka broker in KRaft mode on loopback, for tests and benchmarks.
# It needs Java 17 or later, and Maven for the first download.
set -euo pipefail

usage() {
	cat >&2 <<'USAGE'
usage: kafka.sh fetch
       kafka.sh start DIR [PORT [CONTROLLER_PORT]]   (9092, and PORT + 1)
       kafka.sh stop DIR
       kafka.sh kill DIR

DIR holds the broker's data and log; starting there again keeps the data.
DIR/extra.properties, if it exists, overrides the settings.
ARCSTREAM_TEST_KAFKA is the folder for the jars (default: ~/.cache/arcstream).
USAGE
	exit 2
}

pom="$(dirname "$0")/pom.xml"
version=$(sed -n 's|.*<kafka.version>\(.*\)</kafka.version>.*|\1|p' "$pom")
jars="${ARCSTREAM_TEST_KAFKA:-$HOME/.cache/arcstream}/kafka-$version"

fetch() {
	[[ -d $jars ]] && return
	mkdir -p "$(dirname "$jars")"
	local partial
	partial=$(cd "$(mktemp -d "$jars.XXXXXX")" && pwd)
	mvn --quiet --batch-mode --file "$pom" dependency:copy-dependencies \
		-DincludeScope=runtime -DoutputDirectory="$partial" >&2
	mv "$partial" "$jars"
}

# running also checks the command line, since a stale pid may be another's by now.
running() {
	[[ -f $dir/pid ]] && ps -ww -o args= -p "$(cat "$dir/pid")" | grep -qF "$dir/server.properties"
}

start() {
	local port=${1:-9092}
	local controller=${2:-$((port + 1))}
	if running; then
		echo "Kafka is already running in $dir" >&2
		exit 1
	fi
	fetch
	cat >"$dir/server.properties" <<PROPERTIES
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:$controller
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://127.0.0.1:$port,CONTROLLER://127.0.0.1:$controller
log.dirs=$dir/data
auto.create.topics.enable=false
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=1000
broker.heartbeat.interval.ms=500
broker.session.timeout.ms=4000
PROPERTIES
	[[ -f $dir/extra.properties ]] && cat "$dir/extra.properties" >>"$dir/server.properties"

	local java=(java -Xmx1g -cp "$jars/*")
	if [[ ! -f $dir/data/meta.properties ]]; then
		"${java[@]}" -XX:TieredStopAtLevel=1 kafka.tools.StorageTool format \
			--cluster-id YXJjc3RyZWFtLXRlc3RzIQ --config "$dir/server.properties" >"$dir/format.log" 2>&1 ||
			{ cat "$dir/format.log" >&2 && exit 1; }
	fi
	: >"$dir/kafka.log"
	nohup "${java[@]}" kafka.Kafka "$dir/server.properties" >>"$dir/kafka.log" 2>&1 </dev/null &
	local pid=$!
	echo "$pid" >"$dir/pid"
	for _ in $(seq 1500); do
		if grep -q 'Kafka Server started' "$dir/kafka.log"; then
			echo "127.0.0.1:$port"
			return
		fi
		kill -0 "$pid" 2>/dev/null || break
		sleep 0.2
	done
	tail -n 30 "$dir/kafka.log" >&2
	halt KILL
	echo "Kafka did not start; see $dir/kafka.log" >&2
	exit 1
}

halt() {
	running || return 0
	kill "-$1" "$(cat "$dir/pid")"
	for _ in $(seq 300); do
		running || return 0
		sleep 0.2
	done
	kill -KILL "$(cat "$dir/pid")"
}

case "${1:-}:$#" in
fetch:1) fetch && exit ;;
start:[234] | stop:2 | kill:2) ;;
*) usage ;;
esac
mkdir -p "$2"
dir=$(cd "$2" && pwd)
case $1 in
start) start "${@:3}" ;;
stop) halt TERM ;;
kill) halt KILL ;;
esac

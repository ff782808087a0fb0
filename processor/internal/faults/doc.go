// Package faults has only tests. They run the built binary through crashes,
// rebalances and broker faults, and hold it to the promises of docs/delivery.md.
//
// Most run on kfake. Those on three Apache Kafka brokers take minutes, and are
// behind the build tag "cluster": see "make cluster".
package faults

// Package faults has only tests. They run the built binary through crashes,
// rebalances and broker faults, and hold it to the promises of docs/delivery.md.
package faults

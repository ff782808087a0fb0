// Package client is the processor's side of the Kafka protocol: a group member,
// a consumer and a producer.
//
// It speaks through kafka-go's connections, messages, codecs and partitioner,
// but not through the types that the library builds on them, since those cannot
// keep the promises of docs/delivery.md:
//
//   - Reader commits across generations, delivers aborted transactions, and
//     stalls or panics on compacted and truncated logs.
//   - ConsumerGroup stops heartbeats while it drains, and cannot repeat a
//     commit whose connection has dropped.
//   - Writer fails a whole batch for one refused record.
//   - Transport cannot be told that its leaders are stale.
//
// What kafka-go lacks is encoded with franz-go's kmsg, over the same
// connections: topic ids (Metadata 10, Fetch 13, Produce 13), the ends of leader
// epochs (OffsetForLeaderEpoch), stable offsets (OffsetFetch 7) and a static
// member's heartbeats (Heartbeat 3). The SASL mechanisms are franz-go's too,
// since kafka-go's SCRAM alters passwords and cannot present a delegation token.
package client

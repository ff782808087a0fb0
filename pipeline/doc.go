// Package pipeline annotates documents. It is the one path from input bytes to output
// bytes: the parse command, the Kafka stream and POST /v1/parse all take it.
//
//	bytes ─▶ read ─▶ identify ─▶ annotator ─▶ stages ─▶ write ─▶ bytes
//
// Each text gets its language as it is read. One that the annotator has no model for goes through without annotation.
// The annotator segments, tags and parses. The caller supplies it: a [Parser], such as
// package model's, or a plugin behind an [AnnotateFunc]. Each [Stage] then adds a layer,
// and runs only if an output asks for that.
//
// From Go, [New] and [Pipeline.Annotate] make a document of a text. [Pipeline.Run] writes
// any number of files of any length, and goes on past a bad sentence. A [Record] is a value
// in memory, which is annotated whole or not at all. Its caller takes each step, and so can
// send many records to a plugin in one call. All of them feed chunks of input to one driver.
//
// Each of the [Options] is declared once, as an [Option]. Its flag, its config key and its
// query parameter come from that, and [Options.Check] holds the rules for all three.
package pipeline

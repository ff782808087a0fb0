//go:build unix

// Stream measures the processor: words per CPU-second beside "arcstream parse",
// latency at a tenth of full load, and resident memory. It prints Markdown.
//
//	go run ./bench/stream -text treebanks/en_ewt/test.conllu
//	go run ./bench/stream -text treebanks/en_ewt/test.conllu -guarantees
//
// With -guarantees it measures instead what exactly_once costs, on three brokers.
//
// Each record is one sentence. The host and its plugins are counted; the broker
// and the load run in other processes, on the same cores, and are not. It needs
// Linux, and for Apache Kafka Java and Maven.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/embedded"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

var (
	textPath = flag.String("text", filepath.Join(os.Getenv("ARCSTREAM_TEST_DATA"), "treebanks/en_ewt/test.conllu"), "a CoNLL-U `file`")
	brokers  = flag.String("brokers", "embedded,apache", "the brokers to measure on")
	decoders = flag.String("decoders", "third-order,mst", "the decoders to measure")
	words    = flag.Int("words", 1_000_000, "words in each throughput run")
	runs     = flag.Int("runs", 3, "throughput runs, of which the median is given")
	span     = flag.Duration("latency", 20*time.Second, "length of each latency run, and of its warm-up")
	linger   = flag.Duration("linger", 0, "how long the latency runs' producer gathers records; it counts in the latency")
	write    = flag.String("write", "", "replace the tables in this `file`, and do not print them")
	binary   = flag.String("binary", "", "the arcstream to measure (default: build it)")
	java     = flag.String("java", "", "more `options` for the JVMs of -guarantees, such as -XX:TieredStopAtLevel=4")
	compare  = flag.Bool("guarantees", false, "compare the guarantees on three Apache brokers, with the first decoder")
)

func main() {
	flag.Parse()
	scope := &scope{}
	defer scope.close()
	if *binary == "" {
		var err error
		*binary, err = rig.Build(scope.TempDir())
		rig.Must(scope, err)
	}
	text := loadText(scope, *textPath, *words)
	if *compare {
		decoder, _, _ := strings.Cut(*decoders, ",")
		rig.Must(scope, manual.Write(*write, "guarantees", compareGuarantees(scope, text, decoder)))
		return
	}
	setting := fmt.Sprintf("%d records of one sentence, %d words; %d cores; medians of %d runs.\n", len(text.sentences), text.words, runtime.NumCPU(), *runs)

	speed := "| broker | decoder | records/s | words/CPU-s | `parse` words/CPU-s | ratio (range) | host's share of CPU |\n| --- | --- | ---: | ---: | ---: | ---: | ---: |\n"
	latency := "| broker | decoder | records/s | p50 | p99 | max | one pass through the broker alone, p50 / p99 |\n| --- | --- | ---: | ---: | ---: | ---: | ---: |\n"
	memory := "| broker | host | three plugins | resident in all | shared pages counted once |\n| --- | ---: | ---: | ---: | ---: |\n"
	for broker := range strings.SplitSeq(*brokers, ",") {
		scope.within(func() {
			b := newBench(scope, startBroker(scope, broker), text)
			for decoder := range strings.SplitSeq(*decoders, ",") {
				row, fullLoad := b.speedRow(decoder)
				speed += fmt.Sprintf("| %s | `%s` | %s |\n", broker, decoder, row)
				latency += fmt.Sprintf("| %s | `%s` | %s |\n", broker, decoder, b.latencyRow(decoder, fullLoad/10))
			}
			memory += fmt.Sprintf("| %s | %s |\n", broker, b.memoryRow())
		})
	}
	rig.Must(scope, manual.Write(*write, "stream", fmt.Sprintf(
		"%s\nThroughput on a backlog:\n\n%s\nFrom input topic to output topic, at a tenth of that load:\n\n%s\nPeak memory on a backlog:\n\n%s",
		setting, speed, latency, memory)))
}

func startBroker(s *scope, kind string) string {
	switch kind {
	case "apache":
		return rig.StartApache(s, 1).Brokers[0]
	case "embedded":
		broker, err := embedded.Start("127.0.0.1:0", 1)
		rig.Must(s, err)
		s.Cleanup(broker.Close)
		return broker.Address()
	}
	s.Fatalf("unknown broker %q: want embedded or apache", kind)
	return ""
}

// scope stands in for a test: it cleans up, and ends the program on a failure.
type scope struct {
	cleanups []func()
	failed   bool
}

func (s *scope) Helper()                         {}
func (s *scope) Failed() bool                    { return s.failed }
func (s *scope) Cleanup(cleanup func())          { s.cleanups = append(s.cleanups, cleanup) }
func (s *scope) Logf(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func (s *scope) Fatalf(format string, args ...any) {
	s.Logf(format, args...)
	s.failed = true
	s.close()
	os.Exit(1)
}

func (s *scope) TempDir() string {
	folder, err := os.MkdirTemp("", "arcstream-bench-")
	rig.Must(s, err)
	s.Cleanup(func() { os.RemoveAll(folder) })
	return folder
}

// within runs a step, and cleans up what it started.
func (s *scope) within(step func()) {
	defer s.unwind(len(s.cleanups))
	step()
}

func (s *scope) close() { s.unwind(0) }

func (s *scope) unwind(depth int) {
	for last := len(s.cleanups) - 1; last >= depth; last-- {
		cleanup := s.cleanups[last]
		s.cleanups = s.cleanups[:last]
		cleanup()
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

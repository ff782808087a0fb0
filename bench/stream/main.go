//go:build unix

// Stream measures the processor: words per CPU-second beside "arcstream parse",
// latency at a tenth of full load, and resident memory. It prints Markdown.
//
//	go run ./bench/stream -data DIR
//	go run ./bench/stream -text treebanks/en_ewt/test.conllu -guarantees
//
// DIR holds text/.
// With -guarantees it measures instead what exactly_once costs, on three brokers,
// and with -articles the whole job on documents.
//
// Otherwise each record is one sentence. The host and its plugins are counted; the broker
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
	data        = flag.String("data", "data", "the `folder` that holds text/")
	textPath    = flag.String("text", "", "a CoNLL-U `file` to send over and over, in place of the held-out text")
	brokers     = flag.String("brokers", "embedded,apache", "the brokers to measure on")
	decoders    = flag.String("decoders", "third-order,mst", "the decoders to measure")
	words       = flag.Int("words", 1_000_000, "words of -text in each throughput run")
	runs        = flag.Int("runs", 9, "throughput runs, of which the median is given")
	span        = flag.Duration("latency", 20*time.Second, "how long each latency is measured for, after a warm-up")
	linger      = flag.Duration("linger", 0, "how long the producer gathers records, which counts in the latency")
	write       = flag.String("write", "", "replace the tables in this `file`, and do not print them")
	binary      = flag.String("binary", "", "the arcstream to measure (default: build it)")
	java        = flag.String("java", "", "more `options` for the JVMs of -guarantees, such as -XX:TieredStopAtLevel=4")
	against     = flag.String("against", "e0f8b8e,f8f70a5", "earlier `commits` or binaries, for the latency table")
	only        = flag.String("only", "throughput,latency,memory", "fill only these `tables`")
	latencyRate = flag.Float64("rate", 0, "records a second for the latency (default: a tenth of the best throughput)")
	articles    = flag.Bool("articles", false, "measure the whole job on articles, through Apache Kafka")
	compare     = flag.Bool("guarantees", false, "compare the guarantees on three Apache brokers, with the first decoder")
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
	if *articles {
		paragraphs := manual.HeldOut(filepath.Join(*data, "text"))
		words := manual.CountWords(parseText(scope, *binary, paragraphs))
		rig.Must(scope, manual.Write(*write, "articles", measureArticles(scope, paragraphs, words)))
		return
	}
	var text text
	if *textPath == "" {
		text = heldOutText(scope, *binary, filepath.Join(*data, "text"))
	} else {
		text = loadText(scope, *textPath, *words)
	}
	if *compare {
		decoder, _, _ := strings.Cut(*decoders, ",")
		rig.Must(scope, manual.Write(*write, "guarantees", compareGuarantees(scope, text, decoder)))
		return
	}
	rig.Must(scope, manual.Write(*write, "stream", measure(scope, text)))
}

func measure(s *scope, t text) string {
	throughput, latency, memory := newThroughputTable(), newLatencyTable(), newMemoryTable("three plugins")
	earlier := earlierContenders(s)
	for broker := range strings.SplitSeq(*brokers, ",") {
		s.within(func() {
			b, contenders := newBench(s, startBroker(s, broker), t), newContenders(s)
			b.race(broker, contenders, throughput)
			b.timeLatencies(broker, slices.Concat(contenders, earlier), latency)
			b.weigh(broker, b.threeDecoders(), memory)
		})
	}
	return fmt.Sprintf("%d records of one sentence, %d words; %d cores; medians of %d rounds.\n\n"+
		"Throughput on a backlog:\n\n%s\n"+
		"From input topic to output topic, at a tenth of that load:\n\n%s\n"+
		"Peak memory on a backlog:\n\n%s",
		len(t.values), t.words, runtime.NumCPU(), *runs, throughput, latency, memory)
}

// isWanted reports whether a table is to be filled.
func isWanted(table string) bool { return slices.Contains(strings.Split(*only, ","), table) }

// newContenders returns the chosen decoders. The first also runs without compression, as the earlier releases do.
func newContenders(s *scope) (all []*contender) {
	for decoder := range strings.SplitSeq(*decoders, ",") {
		all = append(all, &contender{name: "`" + decoder + "`", binary: *binary, decoder: decoder})
	}
	plain := *all[0]
	plain.name += ", compression `none`"
	plain.flags = []string{"--config", rig.WriteConfig(s, "outputs: [{topic: parses, compression: none}]")}
	return slices.Insert(all, 1, &plain)
}

// earlierContenders builds the commits of -against, which run the first decoder.
func earlierContenders(s *scope) (all []*contender) {
	decoder, _, _ := strings.Cut(*decoders, ",")
	for _, commit := range strings.FieldsFunc(*against, func(r rune) bool { return r == ',' }) {
		built := commit
		if _, err := os.Stat(commit); err != nil {
			built = manual.BuildCommit(s.TempDir(), commit)
		}
		all = append(all, &contender{name: "`" + decoder + "` of `" + commit + "`", binary: built, decoder: decoder})
	}
	return all
}

func startBroker(s *scope, kind string) string {
	switch kind {
	case "apache":
		return rig.StartStockApache(s).Brokers[0]
	case "embedded":
		broker, err := embedded.Start("127.0.0.1:0", 1)
		rig.Must(s, err)
		s.Cleanup(broker.Close)
		return broker.Address()
	}
	s.Fatalf("unknown broker %q: want embedded or apache", kind)
	return ""
}

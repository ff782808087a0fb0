//go:build unix

package main

import (
	"fmt"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// jobConfig is [manual.JobOptions] for the stream, with a place for the compression.
const jobConfig = `
input: {fields: [body]}
outputs: [{topic: parses, format: json, into: syntax, entities: true, references: true, relations: true, compression: %s}]
`

// longArticleBytes is the size of those with which the memory is measured.
const longArticleBytes = 20_000

// measureArticles takes the whole job through Apache Kafka. words is the number that the paragraphs have.
func measureArticles(s *scope, paragraphs []string, words int) string {
	articlesOf := func(size int) text {
		values := manual.Articles(paragraphs, size, manual.AsText)
		return text{values: values, words: words, flags: manual.Flags(manual.JobOptions...)}.saved(s)
	}
	var contenders []*contender
	for _, compression := range []string{"gzip", "zstd", "none"} {
		contenders = append(contenders, &contender{
			name:    "`third-order`, compression `" + compression + "`",
			binary:  *binary,
			decoder: tiers[0],
			flags:   []string{"--config", rig.WriteConfig(s, fmt.Sprintf(jobConfig, compression))},
		})
	}
	ordinary, throughput := articlesOf(manual.ArticleBytes), newThroughputTable()
	b := newBench(s, startBroker(s, "apache"), ordinary)
	b.race("apache", contenders, throughput)

	b.text = articlesOf(longArticleBytes)
	memory := newMemoryTable("one plugin")
	b.weigh("apache", contenders[0].flags, memory)
	return fmt.Sprintf("%d articles of 5 KB, %d words; medians of %d rounds.\n\n%s\n"+
		"Peak memory on a backlog of articles of 20 KB, with gzip:\n\n%s",
		len(ordinary.values), words, *runs, throughput, memory)
}

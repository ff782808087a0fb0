package main

import (
	"runtime"
	"time"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/pipeline"
)

// The rows of the table of stages, in order.
const (
	reading = iota
	identifying
	segmenting
	parsing
	recognising
	enhancing
	resolving
	relating
	writing
	stages
)

var stageNames = [stages]string{
	"reading the JSON", "identifying the language", "sentences and words", "tags, lemmas and trees", "entities",
	"the enhanced graph", "references", "relations", "writing the JSON",
}

// stagesTable takes each article through the whole job in this process, on one core, which the collector shares.
func (b *bench) stagesTable() string {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	parser := manual.Must(manual.Must(model.Bundled()).NewParser(mainDecoders[0], model.Options{}))
	articles := manual.Articles(b.paragraphs, manual.ArticleBytes, manual.AsText)
	var micros [stages][]float64
	for range *rounds {
		var spent [stages]time.Duration
		for _, article := range articles {
			for stage, took := range timeArticle(parser, article) {
				spent[stage] += took
			}
		}
		for stage := range spent {
			micros[stage] = append(micros[stage], float64(spent[stage].Microseconds())/b.plain.words)
		}
	}
	table, total := manual.NewTable("stage", "µs a word"), 0.0
	for stage, name := range stageNames {
		table.Row(name, manual.Median(micros[stage]))
		total += manual.Median(micros[stage])
	}
	table.Row("in all", total)
	return table.String()
}

func timed(step func()) time.Duration {
	start := time.Now()
	step()
	return time.Since(start)
}

// timeArticle gives a stage that cannot run alone the time that it adds to those before it.
func timeArticle(parser *model.Parser, article []byte) (took [stages]time.Duration) {
	var record pipeline.Record
	read := func(language string) time.Duration {
		return timed(func() {
			manual.Check(record.Read(article, pipeline.Input{Fields: []string{"body"}, Language: language}))
		})
	}
	took[reading] = read(pipeline.DefaultLanguage)
	took[identifying] = -read(pipeline.DefaultLanguage) + read(pipeline.AutoLanguage)

	var analyses []*document.Analysis
	var sentences []*document.Sentence
	took[segmenting] = timed(func() {
		for _, unit := range record.Units() {
			raw := unit.(*document.RawText)
			segmentation := manual.Must(raw.Split(manual.Must(parser.Segment(raw.Passage))))
			analyses = append(analyses, &document.Analysis{Segmentation: segmentation})
			sentences = append(sentences, segmentation.Sentences...)
		}
	})
	took[parsing] = timed(func() {
		for _, s := range sentences {
			s.Apply(manual.Must(parser.Parse(s, document.Request{})))
		}
	})
	took[recognising] = timed(func() {
		for _, s := range sentences {
			s.Analysis.Entities = manual.Must(parser.Entities(s))
		}
	})

	output := pipeline.Output{Format: document.JSON, Into: "syntax"}
	upTo := func(layer string) time.Duration {
		output.Layers = append(output.Layers, layer)
		return timed(func() { manual.Check(record.Apply(analyses, output)) })
	}
	entities := upTo(pipeline.Entities)
	took[recognising] += entities
	took[enhancing] = timed(func() {
		for _, s := range sentences {
			enhance.Graph(s, meaning.LexiconOf(s)).Release()
		}
	})
	references := upTo(pipeline.References)
	took[resolving] = references - entities - took[enhancing]
	took[relating] = upTo(pipeline.Relations) - references
	took[writing] = timed(func() { manual.Must(record.Append(nil, output)) })
	return took
}

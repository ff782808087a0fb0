package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/arcstream/arcstream/conll"
)

const (
	// parseBatchWords is enough work to make handing a batch over cheap.
	parseBatchWords = 512
	// batchesPerParser lets the others go on while one parser has a long sentence.
	batchesPerParser = 8
	warningsShown    = 3
)

type sentenceParser interface {
	Parse(*conll.Sentence, conll.Request) (*conll.Analysis, error)
}

// parseJob reads on one goroutine, parses on one for each parser, and writes on
// the caller's. Each batch enters two queues: the parsers take from one, and the
// writer waits on the other's in turn. That queue's length bounds the memory.
type parseJob struct {
	parsers []sentenceParser
	request conll.Request
	read    conll.ReadOptions
	stdin   io.Reader
	writer  *conll.Writer
	log     io.Writer

	sentences, words, failures int
	warnings                   map[string]int
}

// parseSource is one of the job's files.
type parseSource struct {
	name string // for messages
	id   string // for a missing sent_id
}

type parseBatch struct {
	source *parseSource
	items  []parseItem
	words  int
	note   string
	parsed chan struct{}
}

// parseItem is a sentence, or the error that stands in its place.
type parseItem struct {
	sentence *conll.Sentence
	err      error
}

func (j *parseJob) logf(format string, args ...any) {
	fmt.Fprintf(j.log, "arcstream: "+format+"\n", args...)
}

func (j *parseJob) run(ctx context.Context, files []string) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	inOrder := make(chan *parseBatch, batchesPerParser*len(j.parsers))
	work := make(chan *parseBatch, cap(inOrder)+1)
	go func() {
		defer close(inOrder)
		defer close(work)
		j.readFiles(ctx, files, func(batch *parseBatch) {
			select {
			case inOrder <- batch:
				work <- batch
			case <-ctx.Done():
			}
		})
	}()
	for _, parser := range j.parsers {
		go func() {
			for batch := range work {
				j.parse(parser, batch)
			}
		}()
	}
	j.warnings = map[string]int{}
	var source *parseSource
	for batch := range inOrder {
		<-batch.parsed
		if batch.source != source {
			source = batch.source
			j.writer.SetSource(source.id)
		}
		if err := j.write(batch); err != nil {
			return fmt.Errorf("writing the output: %w", err)
		}
	}
	return j.finish()
}

func (j *parseJob) readFiles(ctx context.Context, files []string, send func(*parseBatch)) {
	uses := map[string]int{}
	for _, file := range files {
		source := &parseSource{name: inputName(file), id: filepath.Base(file)}
		if file == "-" {
			source.id = "stdin"
		}
		if uses[source.id]++; uses[source.id] > 1 {
			source.id = fmt.Sprintf("%s~%d", source.id, uses[source.id])
		}
		batches := batcher{batch: &parseBatch{source: source}, send: send}
		input, err := openInput(j.stdin, file)
		if err != nil {
			batches.add(parseItem{err: errors.Unwrap(err)}) // the message names the file already
		} else {
			batches.input = input
			batches.readAll(ctx, j.read)
			input.Close()
		}
		batches.flush()
	}
}

// batcher gathers one file's sentences. It stands between the file and its
// reader, so that it can send what it has before a read that may block.
type batcher struct {
	input io.Reader
	batch *parseBatch
	send  func(*parseBatch)
}

func (b *batcher) Read(p []byte) (int, error) {
	b.flush()
	return b.input.Read(p)
}

func (b *batcher) add(item parseItem) {
	b.batch.items = append(b.batch.items, item)
	if b.batch.words++; item.sentence != nil {
		b.batch.words += len(item.sentence.Words)
	}
	if b.batch.words >= parseBatchWords {
		b.flush()
	}
}

func (b *batcher) flush() {
	if full := b.batch; len(full.items) > 0 {
		b.batch = &parseBatch{source: full.source, items: make([]parseItem, 0, len(full.items))}
		full.parsed = make(chan struct{})
		b.send(full)
	}
}

func (b *batcher) readAll(ctx context.Context, options conll.ReadOptions) {
	const hopeless = 10 // lines of no format: more of the same error would help nobody
	reader := conll.NewReader(b, options)
	noted := false
	for tries := 1; ctx.Err() == nil; tries++ {
		s, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		if errors.Is(err, conll.ErrLimit) {
			err = fmt.Errorf("%w (see --max-words and --max-bytes)", err)
		}
		if !noted && reader.GuessedEncoding() {
			noted, b.batch.note = true, "this is not UTF-8, and is read as Windows-1252; --encoding names another"
		}
		b.add(parseItem{s, err})
		if reader.Format() == "" && tries == hopeless {
			b.add(parseItem{err: fmt.Errorf("the first %d lines are in no known format, so the rest is not read; --from names one", hopeless)})
			return
		}
	}
}

func (j *parseJob) parse(parser sentenceParser, batch *parseBatch) {
	defer close(batch.parsed)
	for i, item := range batch.items {
		if item.err != nil {
			continue
		}
		if analysis, err := parser.Parse(item.sentence, j.request); err != nil {
			batch.items[i].err = fmt.Errorf("line %d: %w", item.sentence.Line, err)
		} else {
			item.sentence.Apply(analysis)
		}
	}
}

func (j *parseJob) write(batch *parseBatch) error {
	if batch.note != "" {
		j.logf("%s: %s", batch.source.name, batch.note)
	}
	for _, item := range batch.items {
		if item.err != nil {
			j.failures++
			j.logf("%s: %v", batch.source.name, item.err)
			continue
		}
		for _, warning := range item.sentence.Analysis.Warnings {
			if j.warnings[warning.Code]++; j.warnings[warning.Code] <= warningsShown {
				j.logf("%s: line %d: warning: %s", batch.source.name, item.sentence.Line, warning.Message)
			}
		}
		if err := j.writer.Write(item.sentence); err != nil {
			return err
		}
		j.sentences++
		j.words += len(item.sentence.Words)
	}
	return j.writer.Flush()
}

func (j *parseJob) finish() error {
	if err := j.writer.Close(); err != nil {
		return fmt.Errorf("writing the output: %w", err)
	}
	for _, code := range slices.Sorted(maps.Keys(j.warnings)) {
		if j.warnings[code] > warningsShown {
			j.logf("warning: %d of %d sentences have the warning %s", j.warnings[code], j.sentences, code)
		}
	}
	if j.failures > 0 {
		return fmt.Errorf("%s; %s parsed", countOf(j.failures, "error"), countOf(j.sentences, "sentence"))
	}
	return nil
}

func countOf(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

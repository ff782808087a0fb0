package annotate

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/arcstream/arcstream/conll"
)

const (
	// batchWords is enough work to make handing a batch over cheap.
	batchWords = 512
	// batchesPerParser lets the others go on while one parser has a long sentence.
	batchesPerParser = 8
	// maxUnrecognised is the number of lines in no known format at which a source
	// is given up. More of the same error would help nobody.
	maxUnrecognised = 10
)

// ErrNoFormat says that a source was given up, since its format was not recognised.
var ErrNoFormat = fmt.Errorf("the first %d lines are in no known format, so the rest is not read", maxUnrecognised)

// Parser parses one sentence at a time, and tags one that has no tags. Only one
// goroutine calls it. For plain text it must be a [Segmenter] too.
type Parser interface {
	Parse(*conll.Sentence, conll.Request) (*conll.Analysis, error)
}

// Source is one input of a [Stream], such as a file.
type Source struct {
	// Name is for messages.
	Name string
	// ID starts the sent_id of each sentence that has none.
	ID   string
	Open func() (io.ReadCloser, error)
	// Live says that the input may pause, as a terminal or a pipe does. A complete
	// paragraph of plain text is then parsed without waiting for the next.
	Live bool
}

// Observer is told what becomes of a stream's input, in the input's order and on
// the goroutine that called [Stream.Run].
type Observer interface {
	// Parsed is called for each sentence that goes to the output.
	Parsed(source *Source, sentence *conll.Sentence)
	// Failed is called for a source that cannot be opened, and for each sentence
	// that cannot be read or parsed.
	Failed(source *Source, err error)
	// GuessedEncoding is called once for a source that was taken for Windows-1252.
	GuessedEncoding(source *Source)
}

// Stream annotates sources of any length into one output.
//
// It reads on one goroutine, parses on one for each parser, and writes on the
// caller's. Each batch enters two queues: the parsers take from one, and the
// writer waits on the other's batches in turn. That queue's length bounds the memory.
type Stream struct {
	Input    Input
	Output   Output
	Parsers  []Parser
	Request  conll.Request
	Observer Observer
	// TaggedOnly, if not nil, says why the parsers need tags. It is the error of each
	// sentence that has none, and of a source of plain text, which is given up.
	TaggedOnly error
}

// batch is a piece of one source, with what went wrong in it.
type batch struct {
	piece
	source          *Source
	guessedEncoding bool
	readFailures    []readFailure
	// resumed is set if the batch starts within a paragraph, and unfinished if it ends so.
	resumed, unfinished handover
	// parseErrors is complete once parsed is closed.
	parseErrors map[*conll.Sentence]error
	parsed      chan struct{}
}

// readFailure stands in the place of a sentence that could not be read.
type readFailure struct {
	// before is the index in the batch of the sentence that follows.
	before int
	err    error
}

// Run annotates the sources in order. Its error is one of writing: all others go
// to the Observer.
func (s *Stream) Run(ctx context.Context, sources []Source, output io.Writer) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	inOrder := make(chan *batch, batchesPerParser*len(s.Parsers))
	work := make(chan *batch, cap(inOrder)+1)
	send := func(b *batch) {
		select {
		case inOrder <- b:
			work <- b
		case <-ctx.Done():
		}
	}
	go func() {
		defer close(inOrder)
		defer close(work)
		for i := range sources {
			batches := batcher{batch: batch{source: &sources[i]}, send: send}
			batches.readSource(ctx, s)
		}
	}()
	for _, parser := range s.Parsers {
		go func() {
			for b := range work {
				s.parse(parser, b)
			}
		}()
	}
	return s.writeAll(inOrder, output)
}

// batcher gathers one source's sentences. It stands between the source and its
// reader, so that it can send what it has before a read that may block.
type batcher struct {
	batch
	input io.Reader
	send  func(*batch)
}

func (b *batcher) Read(p []byte) (int, error) {
	b.flush()
	return b.input.Read(p)
}

func (b *batcher) readSource(ctx context.Context, s *Stream) {
	defer b.flush()
	input, err := b.source.Open()
	if err != nil {
		b.fail(err)
		return
	}
	defer input.Close()
	b.input = input

	reader := conll.NewReader(b, s.Input.ReadOptions)
	reader.SetFields(s.Input.Fields)
	if b.source.Live {
		live := &liveReader{input: input}
		b.input = live
		reader.SetPauseCheck(live.paused)
	}
	sentences := taggedReader{reader, s.TaggedOnly}
	guessed := false
	for tries := 1; ctx.Err() == nil; tries++ {
		err := b.read(sentences)
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			b.fail(err)
		}
		if !guessed && reader.GuessedEncoding() {
			guessed, b.guessedEncoding = true, true
		}
		if reader.Format() == "" && tries == maxUnrecognised {
			b.fail(ErrNoFormat)
			return
		}
		if s.TaggedOnly != nil && reader.Format().IsText() {
			return
		}
		if b.size.Words+b.entries() >= batchWords || b.endsUnfinished() {
			b.flush()
		}
	}
}

// taggedReader refuses what has no tags, if it has a cause to.
type taggedReader struct {
	sentenceReader
	cause error
}

func (r taggedReader) Read() (*conll.Sentence, error) {
	sentence, err := r.sentenceReader.Read()
	if err == nil && r.cause != nil && !sentence.Tagged() {
		return nil, fmt.Errorf("line %d has no tags: %w", sentence.Line, r.cause)
	}
	return sentence, err
}

func (b *batch) fail(err error) {
	b.readFailures = append(b.readFailures, readFailure{before: len(b.sentences), err: err})
}

func (b *batch) entries() int { return len(b.sentences) + len(b.readFailures) }

func (b *batcher) flush() {
	if b.entries() == 0 {
		return
	}
	full := b.batch
	full.parsed = make(chan struct{})
	if full.endsUnfinished() {
		full.unfinished = make(handover, 1)
	}
	b.batch = batch{source: full.source, resumed: full.unfinished}
	b.sentences = make([]*conll.Sentence, 0, len(full.sentences))
	b.send(&full)
}

func (s *Stream) writeAll(batches <-chan *batch, output io.Writer) error {
	w := writer{output: s.Output, encoder: conll.NewEncoder(s.Output.WriteOptions)}
	var source *Source
	var numbers numbering
	for b := range batches {
		<-b.parsed
		if b.source != source {
			source, numbers = b.source, numbering{}
			w.buffer = w.encoder.AppendBreak(w.buffer, source.ID)
		}
		if err := s.write(&w, b, &numbers); err != nil {
			return err
		}
		if err := w.flush(output); err != nil {
			return err
		}
	}
	w.end()
	return w.flush(output)
}

func (s *Stream) write(w *writer, b *batch, numbers *numbering) error {
	if b.guessedEncoding {
		s.Observer.GuessedEncoding(b.source)
	}
	failures := b.readFailures
	for i, read := range b.sentences {
		for len(failures) > 0 && failures[0].before == i {
			s.Observer.Failed(b.source, failures[0].err)
			failures = failures[1:]
		}
		if read.Passage != nil && read.Analysis == nil {
			s.Observer.Failed(b.source, b.parseErrors[read])
		}
		for _, sentence := range numbers.expand(read) {
			if b.parseErrors[sentence] != nil {
				s.Observer.Failed(b.source, b.parseErrors[sentence])
				continue
			}
			if err := w.append(sentence); err != nil {
				return err
			}
			if !sentence.HasNoText() {
				s.Observer.Parsed(b.source, sentence)
			}
		}
	}
	for _, failure := range failures {
		s.Observer.Failed(b.source, failure.err)
	}
	return nil
}

// flush moves the buffer's content to the output.
func (w *writer) flush(output io.Writer) error {
	if len(w.buffer) == 0 {
		return nil
	}
	_, err := output.Write(w.buffer)
	w.buffer = w.buffer[:0]
	return err
}

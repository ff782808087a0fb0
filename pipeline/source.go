package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

const (
	// jobWords is enough work to make handing a chunk to a parser cheap.
	jobWords = 512
	// maxUnrecognised is the number of lines in no known format at which a source
	// is given up. More of the same error would help nobody.
	maxUnrecognised = 10
)

// ErrNoFormat says that a source was given up, since its format was not recognised.
var ErrNoFormat = fmt.Errorf("the first %d lines are in no known format, so the rest is not read", maxUnrecognised)

// sourceReader splits one source into jobs. It stands between the source and its
// reader, so that it can send what it has before a read that may block.
type sourceReader struct {
	job
	input io.Reader
	send  func(*job)
	// isRemote says that the jobs go to annotators, and not to parsers.
	isRemote bool
}

func (r *sourceReader) Read(p []byte) (int, error) {
	r.flush()
	return r.input.Read(p)
}

func (r *sourceReader) readAll(ctx context.Context, options Input, needsTags error) {
	defer r.flush()
	fullWords := jobWords
	if r.isRemote {
		fullWords = annotatorJobWords
		defer r.containPanic()
	}
	input, err := r.source.Open()
	if err != nil {
		r.failRead(err)
		return
	}
	defer input.Close()
	r.input = input

	options = options.forFile(r.source.Name)
	reader := conll.NewReader(r, options.readOptions())
	reader.SetFields(options.Fields)
	identified := options.identifying(reader)
	if r.source.Live {
		live := &liveReader{input: input}
		r.input = live
		reader.SetPauseCheck(live.paused)
		identified.hasPaused = live.isWaiting
	}
	units := taggedReader{identified, needsTags}
	guessed := false
	for tries := 1; ctx.Err() == nil; tries++ {
		err := r.read(units)
		if errors.Is(err, io.EOF) {
			r.fieldUse = reader.FieldUse()
			return
		}
		if err != nil {
			r.failRead(err)
		}
		if !guessed && reader.GuessedEncoding() {
			guessed, r.guessedEncoding = true, true
		}
		if reader.Format() == "" && tries == maxUnrecognised {
			r.failRead(ErrNoFormat)
			return
		}
		if needsTags != nil && reader.Format().IsText() {
			return
		}
		if r.size.Words+r.entries() >= fullWords || r.endsUnfinished() {
			r.flush()
		}
	}
}

func (r *sourceReader) failRead(err error) {
	r.readFailures = append(r.readFailures, readFailure{before: len(r.units), err: err})
}

func (r *sourceReader) entries() int { return len(r.units) + len(r.readFailures) }

// flush sends what has been read as a job, and begins the next.
func (r *sourceReader) flush() {
	if r.entries() == 0 && r.fieldUse.Documents == 0 {
		return
	}
	full := r.job
	full.annotated = make(chan struct{})
	if full.endsUnfinished() {
		full.unfinished = make(handover, 1)
	}
	r.job = job{source: full.source, resumed: full.unfinished}
	r.units = make([]document.Unit, 0, len(full.units))
	r.send(&full)
}

// taggedReader refuses what has no tags, if it has a cause to.
type taggedReader struct {
	unitReader
	cause error
}

func (r taggedReader) ReadUnit() (document.Unit, error) {
	unit, err := r.unitReader.ReadUnit()
	if err == nil && r.cause != nil && !unit.Tagged() {
		return nil, fmt.Errorf("line %d has no tags: %w", unit.FirstLine(), r.cause)
	}
	return unit, err
}

package pipeline

import (
	"errors"
	"fmt"
	"io"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// annotatorJobWords makes the cost of a call to another process small beside its work.
const annotatorJobWords = 4096

// annotateBy is [job.annotate] for an annotator that takes the whole chunk. Its error ends the work.
func (j *job) annotateBy(annotate AnnotateFunc) {
	defer close(j.annotated)
	var last *document.Segmentation
	if j.resumed != nil {
		last = <-j.resumed
	}
	if len(j.units) > 0 {
		j.analyses, j.err = annotate(continued(j.units, last))
	}
	if last = nil; len(j.analyses) > 0 {
		last = j.analyses[len(j.analyses)-1].Segmentation
	}
	if j.unfinished != nil {
		j.unfinished <- last
	}
}

// containPanic keeps an input that trips a bug in a reader from ending a program that serves others too.
func (r *sourceReader) containPanic() {
	if cause := recover(); cause != nil {
		r.job = job{source: r.source}
		r.failRead(fmt.Errorf("%w: %v", ErrBug, cause))
	}
}

// ErrBug says that the fault is arcstream's own.
var ErrBug = errors.New("a bug in arcstream; please report it with this input")

// Survey gives each chunk of a source to annotate, as [Record.Survey] does. It stops at the first error.
func (in Input) Survey(source io.Reader, annotate AnnotateFunc) error {
	reader := conll.NewReader(source, in.readOptions())
	reader.SetFields(in.Fields)
	units := in.identifying(reader)
	var last *document.Segmentation
	for {
		var c chunk
		if err := c.fill(units); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(c.units) == 0 {
			return nil
		}
		analyses, err := annotate(continued(c.units, last))
		if err != nil {
			return err
		}
		last = analyses[len(analyses)-1].Segmentation
	}
}

package pipeline

import (
	"errors"
	"io"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// AnnotateFunc returns an analysis for each unit. It does not change them.
type AnnotateFunc func([]document.Unit) ([]*document.Analysis, error)

// errAllGivenUp ends the work on a record that has no output left.
var errAllGivenUp = errors.New("every output has been given up")

// AnnotateInChunks reads, annotates, writes and drops one chunk after another, and
// returns a value for each output: the one that [Record.Append] would give.
//
// An output is given up when it passes maxBytes, and the work stops when all are.
// An error of annotate or of a stage stops it too, and is returned. The record can
// then be annotated again, and annotate is first given the very same units.
func (r *Record) AnnotateInChunks(annotate AnnotateFunc, outputs []Output, maxBytes int) ([]Value, error) {
	stages, err := plan(outputs...)
	if err != nil {
		return nil, err
	}
	spools := make([]spool, len(outputs))
	for i := range outputs {
		spools[i] = spool{encoder: conll.NewRecordEncoder(outputs[i].writeOptions()), maxBytes: maxBytes}
		spools[i].encoder.SetLayers(outputs[i].spanLayers())
	}
	var size Size
	d := newDriver(stages, func(d *document.Document) error {
		size.addSentences(d)
		for i := range spools {
			spools[i].add(d)
		}
		if !slices.ContainsFunc(spools, spool.isOpen) {
			return errAllGivenUp
		}
		return nil
	})
	if err := r.eachChunk(annotate, d.drive); err != nil && !errors.Is(err, errAllGivenUp) {
		return nil, err
	}
	if r.Size.Passages > 0 {
		r.Size = size // in place of the estimate
	}
	values := make([]Value, len(spools))
	for i := range spools {
		values[i] = spools[i].finish()
	}
	return values, nil
}

// Survey gives each chunk to annotate, as AnnotateInChunks does, and changes nothing.
// Of the answers only raw text's Segmentation is needed.
func (r *Record) Survey(annotate AnnotateFunc) error {
	return r.eachChunk(annotate, func(*chunk) error { return nil })
}

// eachChunk has each chunk annotated, and passes it to use, until either fails.
func (r *Record) eachChunk(annotate AnnotateFunc, use func(*chunk) error) error {
	// An annotator that is down fails here, before the cost of reading again.
	analyses, err := annotate(r.first.units)
	if err != nil {
		return err
	}
	reader, err := r.open()
	if err != nil {
		return err
	}
	defer reader.Close()
	units := r.input.identifying(reader)

	for done := 0; done < r.units; {
		// The first chunk is read again too: the parts of a JSON object belong
		// together only if they come from one reader.
		var c chunk
		if err := c.fill(units); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if done > 0 {
			analyses, err = annotate(continued(c.units, analyses[len(analyses)-1].Segmentation))
			if err != nil {
				return err
			}
		}
		done += len(c.units)
		c.analyses = analyses
		if err := use(&c); err != nil {
			return err
		}
	}
	return nil
}

// continued returns a chunk's units, with the text that the chunk before held back in front.
func continued(units []document.Unit, before *document.Segmentation) []document.Unit {
	first, isRaw := units[0].(*document.RawText)
	if !isRaw {
		return units
	}
	return append([]document.Unit{before.Continue(first)}, units[1:]...)
}

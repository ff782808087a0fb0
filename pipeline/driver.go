package pipeline

import (
	"fmt"

	"github.com/arcstream/arcstream/document"
)

// driver takes the chunks of one source, in order, from the annotator's answers to the outputs.
// It gathers their sentences into documents, numbers them, and runs the stages.
type driver struct {
	stages []runningStage
	graphs *chunkGraphs
	// emit is given each finished document, or each chunk of a long one.
	emit func(*document.Document) error
	// fail is told of input that is left out. Its error, or emit's, ends the work.
	fail func(error) error

	// numbered counts the sentences so far, with those that failed.
	numbered int
	// open gathers the sentences of the current document, and is nil between documents.
	open *document.Document
	// unannotated says that no model has seen them. Such sentences are a chunk of their own, which no stage sees.
	unannotated bool
	// begun is set once a document has been opened, and envelope is that of the last.
	begun    bool
	envelope document.Envelope
}

type runningStage struct {
	layer string
	run   StageFunc
}

// newDriver starts the stages. The first failure ends its work, unless fail is set afterwards.
func newDriver(stages []Stage, emit func(*document.Document) error) driver {
	d := driver{graphs: new(chunkGraphs), emit: emit, fail: func(err error) error { return err }}
	for _, stage := range stages {
		d.stages = append(d.stages, runningStage{stage.Adds, stage.start(d.graphs)})
	}
	return d
}

// drive emits all of an annotated chunk.
func (d *driver) drive(c *chunk) error {
	unread := c.readFailures
	for i := 0; i <= len(c.units); i++ {
		for ; len(unread) > 0 && unread[0].before == i; unread = unread[1:] {
			if err := d.skip(unread[0].err); err != nil {
				return err
			}
		}
		if i == len(c.units) {
			break
		}
		if err := d.add(c, c.units[i], c.analyses[i]); err != nil {
			return err
		}
	}
	return d.flush()
}

// add puts a unit's sentences into its document.
func (d *driver) add(c *chunk, unit document.Unit, analysis *document.Analysis) error {
	if analysis == nil {
		return d.skip(c.failures[unit])
	}
	if d.open != nil && (!d.open.GoesOnWith(unit) || analysis.Unannotated != d.unannotated) {
		if err := d.flush(); err != nil {
			return err
		}
	}
	d.unannotated = analysis.Unannotated
	unit.Apply(analysis)
	d.begin(unit)
	raw, isRaw := unit.(*document.RawText)
	if !isRaw {
		d.addSentence(unit.(*document.Sentence))
		return nil
	}

	d.open.Source = append(d.open.Source, raw)
	sentences := analysis.Segmentation.Sentences
	if len(sentences) == 0 && raw.Text != "" {
		d.numbered++ // White space alone has a number too, as it has in a reader.
	}
	for _, sentence := range sentences {
		if cause := c.failures[sentence]; cause != nil {
			if err := d.skip(cause); err != nil {
				return err
			}
			continue
		}
		d.begin(unit)
		d.addSentence(sentence)
	}
	return nil
}

// begin opens the unit's document, unless it is open.
func (d *driver) begin(unit document.Unit) {
	if d.open != nil {
		return
	}
	previous := document.Document{Envelope: d.envelope}
	d.open = &document.Document{Envelope: document.EnvelopeOf(unit), Continues: d.begun && previous.GoesOnWith(unit)}
	d.begun, d.envelope = true, d.open.Envelope
}

func (d *driver) addSentence(s *document.Sentence) {
	d.numbered++
	s.Index = d.numbered
	d.open.Sentences = append(d.open.Sentences, s)
}

// skip passes over a sentence that failed. What came before it is emitted first, so
// that the caller hears of everything in the order of the input.
func (d *driver) skip(cause error) error {
	if err := d.flush(); err != nil {
		return err
	}
	d.numbered++
	return d.fail(cause)
}

// flush takes the open document through the stages, and emits it.
func (d *driver) flush() error {
	open := d.open
	if open == nil {
		return nil
	}
	d.open = nil
	staged := open
	if d.unannotated { // The stages must still hear that another document has begun.
		staged = &document.Document{Envelope: open.Envelope, Continues: open.Continues}
	}
	defer d.graphs.release()
	for _, stage := range d.stages {
		err := stage.run(staged)
		if err == nil {
			err = staged.CheckLayer(stage.layer)
		}
		if err != nil {
			return d.fail(&StageError{Layer: stage.layer, Line: open.FirstLine(), Err: err})
		}
	}
	return d.emit(open)
}

// StageError says that a stage failed on a document, or on a chunk of one, which is then left out.
type StageError struct {
	Layer string
	// Line is where the document or the chunk starts.
	Line int
	Err  error
}

func (e *StageError) Error() string {
	return fmt.Sprintf("line %d: adding the layer %s: %v", e.Line, e.Layer, e.Err)
}

// Unwrap returns the stage's own error.
func (e *StageError) Unwrap() error { return e.Err }

package pipeline

import (
	"context"
	"io"
	"strings"
	"sync"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// Pipeline annotates sources of any length with parsers of this process. A parser
// serves one goroutine, so do not call two of a Pipeline's methods at once.
type Pipeline struct {
	Options
	// Parsers work side by side, on a goroutine each.
	Parsers []Parser
	// Annotators do the same for whole chunks, as a plugin does. The caller gives them their [Options.Request],
	// by way of [RequestFor]. An error of theirs ends the work.
	Annotators []AnnotateFunc
	// Observer, if not nil, is told of input that fails, and the work goes on.
	// Without one the first failure ends the work, and is returned.
	Observer Observer
	// NeedsTags, if not nil, says why the parsers need tags. It is the error of each
	// sentence that has none, and of a source of plain text, which is given up.
	NeedsTags error
}

// Source is one input of a [Pipeline], such as a file.
type Source struct {
	// Name is for messages. Its extension, such as ".html", settles a markup that was left to be recognised.
	Name string
	// ID starts the sent_id of each sentence that has none.
	ID   string
	Open func() (io.ReadCloser, error)
	// Live says that the input may pause, as a terminal or a pipe does. A complete
	// paragraph of plain text is then parsed without waiting for the next.
	Live bool
}

// Observer is told what becomes of the input, in its order and on the caller's goroutine.
type Observer interface {
	// Parsed is called for each sentence that goes to the output.
	Parsed(source *Source, sentence *document.Sentence)
	// Failed is called for a source that cannot be opened, for each sentence that
	// cannot be read or parsed, and for a [*StageError].
	Failed(source *Source, err error)
	// GuessedEncoding is called once for a source that was taken for Windows-1252.
	GuessedEncoding(source *Source)
}

// FieldObserver is an [Observer] that also wants to know of a field's name that may be misspelt.
type FieldObserver interface {
	// UnusedField is called at the end of a source, for each name that none of its documents had.
	// seen lists some of the fields with text that they did have.
	UnusedField(source *Source, name string, seen []string)
}

// New returns a pipeline that adds the named layers, such as [Relations], to the parser's trees.
func New(parser Parser, layers ...string) *Pipeline {
	return &Pipeline{Parsers: []Parser{parser}, Options: Options{Output: Output{Layers: layers}}}
}

// Annotate returns plain text in UTF-8 as one document. It is running text, unless
// the input's format is [document.Lines] or [document.Tokens].
func (p *Pipeline) Annotate(text string) (*document.Document, error) {
	plain := *p
	plain.Input = Input{Format: document.Text, Encoding: "utf-8", MaxWords: p.Input.MaxWords}
	plain.Input.Markup, plain.Input.WholePage = p.Input.Markup, p.Input.WholePage
	plain.Input.Language, plain.Input.DefaultLanguage = p.Input.Language, p.Input.DefaultLanguage
	plain.Input.MaxBytes = max(len(text), conll.DefaultMaxBytes)
	if p.Input.Format.IsText() {
		plain.Input.Format = p.Input.Format
	}
	source := Source{Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }}
	whole := &document.Document{}
	gather := func(chunk *document.Document) error {
		whole.Append(chunk)
		return nil
	}
	err := plain.run(context.Background(), []Source{source}, sink{emit: gather})
	if err != nil {
		return nil, err
	}
	return whole, nil
}

// Run annotates the sources in order, into one output, in memory that does not grow with them.
func (p *Pipeline) Run(ctx context.Context, sources []Source, output io.Writer) error {
	spare := spareBuffers.Get().(*[]byte)
	w := streamWriter{encoder: conll.NewEncoder(p.Output.writeOptions()), output: output, buffer: *spare}
	defer func() {
		if cap(w.buffer) <= maxSpareBytes {
			*spare = w.buffer[:0]
		}
		spareBuffers.Put(spare)
	}()
	w.encoder.SetLayers(p.Output.spanLayers())
	err := p.run(ctx, sources, sink{begin: w.begin, emit: w.append, flush: w.flush})
	if err != nil {
		return err
	}
	w.buffer = w.encoder.AppendEnd(w.buffer)
	return w.flush()
}

// spareBuffers serve a server, which has a run for each request. Growing a buffer anew to
// the size of an article's JSON takes half as long as writing that.
var spareBuffers = sync.Pool{New: func() any { return new([]byte) }}

const maxSpareBytes = 1 << 20

// streamWriter writes once for each chunk, so that a pipe's reader waits no longer than it must.
type streamWriter struct {
	encoder *conll.Encoder
	output  io.Writer
	buffer  []byte
}

func (w *streamWriter) begin(source *Source) { w.buffer = w.encoder.AppendBreak(w.buffer, source.ID) }

func (w *streamWriter) append(d *document.Document) (err error) {
	w.buffer, err = w.encoder.AppendDocument(w.buffer, d)
	return err
}

func (w *streamWriter) flush() error {
	if len(w.buffer) == 0 {
		return nil
	}
	_, err := w.output.Write(w.buffer)
	w.buffer = w.buffer[:0]
	return err
}

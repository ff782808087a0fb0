// Package dispatch takes each record to its decoder, and changes the decoders
// while records flow.
//
// All that a config's decoders and routes mean is held in one table, which never
// changes. A reload builds the next table beside it, with the new plugins started
// and health-checked, and switches by storing a pointer. A record finishes on the plugin
// that it began on, so no record waits for a swap, and a result always names the
// decoder and model that made it. Order is the caller's concern: results come back
// in the order of the records.
package dispatch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/pipeline"
	"github.com/arcstream/arcstream/plugins/host"
)

// Options configure a [Dispatcher].
type Options struct {
	// Config is loaded and valid.
	Config *config.Config
	// File is the config file to watch, or "". Models and programs are watched
	// either way.
	File string
	// Load reads File again, under the same flags and variables.
	Load func() (*config.Config, error)
	// Check, if set, may refuse a changed config before the switch.
	Check func(context.Context, *config.Config) error
	// Self is the command that serves a built-in plugin, less the plugin's
	// name. It defaults to this binary's "plugin serve".
	Self []string
	Log  zerolog.Logger
}

// Header is a name and a value that came with a record. It is an alias of a plain
// struct, so that a caller's own headers of that shape need no copy.
type Header = struct {
	Key   string
	Value []byte
}

// Input is a record that has been read, and is to be parsed.
type Input struct {
	Topic     string
	Partition int
	Offset    int64
	Key       []byte
	Headers   []Header
	// Units are its sentences and its raw text. They are neither changed nor kept.
	Units []document.Unit
	// Whole is the record's size. It is needed if Units are only its first chunk.
	Whole pipeline.Size
	// Language is that of most of the record's text. It is needed with Whole.
	Language string
	// Survey gives each chunk to its argument. It is needed with Whole, for plain text.
	Survey func(pipeline.AnnotateFunc) error
}

// Result is what became of a record.
type Result struct {
	// Analyses has one for each unit, already checked.
	Analyses []*conll.Analysis
	// Decoder is the name in the config of the decoder that answered.
	Decoder string
	// Plugin is the name that its plugin gives itself, "/", and the hash of the plugin's program.
	Plugin string
	// Model is the hash of that decoder's model. If the bundled model segmented or tagged the
	// record for it, or found its entities, "+" and that one's hash follow. So do the hashes of
	// a record in several languages. It is [NoModel] if none of the record is annotated.
	Model string
	// Language is that of most of the record's text.
	Language string
	// Outputs are the route's own, or else those of the config.
	Outputs []config.Output
	// Writes says how each of the Outputs is written.
	Writes []pipeline.Output
	// Fingerprints has a hash for each of the Outputs, of all that decides it beside the record.
	Fingerprints []string
	// Err, if not nil, makes the record a dead letter.
	Err *RecordError
}

// The causes of a [RecordError].
const (
	CauseNoRoute   = "no_route"
	CauseRefused   = "decoder_refused"
	CauseCrash     = "decoder_crash"
	CauseBadAnswer = "bad_answer"
)

// causes names the host's.
var causes = [...]string{host.Refused: CauseRefused, host.Crashed: CauseCrash, host.BadAnswer: CauseBadAnswer}

// RecordError is a failure that belongs to one record.
type RecordError struct{ Cause, Message string }

func (e *RecordError) Error() string { return e.Message }

// ErrUnknownDecoder says that no running decoder has the name.
var ErrUnknownDecoder = errors.New("unknown decoder")

// Dispatcher routes records to plugins. Its methods are safe for concurrent use.
type Dispatcher struct {
	options Options
	table   atomic.Pointer[table]
	watcher config.Watcher
	metrics *metrics
	// builtin is the SHA-256 of the binary that serves the built-in plugins.
	builtin string
	// requests numbers those of [Dispatcher.Answer].
	requests atomic.Int64

	liveTaggers, shadowTaggers taggers

	life       context.Context
	stop       context.CancelFunc
	background sync.WaitGroup
	hangup     chan struct{}

	mutex      sync.Mutex
	reloading  bool
	reloads    status.Reloads
	lastReload *status.Reload
}

// New starts and health-checks every plugin, and then watches the files until Close.
// The context bounds only the start.
func New(ctx context.Context, options Options) (*Dispatcher, error) {
	if options.Self == nil {
		self, err := os.Executable()
		if err != nil {
			return nil, fmt.Errorf("finding this binary, to run the built-in plugins: %w", err)
		}
		options.Self = []string{self, "plugin", "serve"}
	}
	d := &Dispatcher{options: options, metrics: newMetrics(), hangup: make(chan struct{}, 1)}
	d.builtin = builtinProgram(options.Self[0])
	d.liveTaggers, d.shadowTaggers = newTaggers(options, false), newTaggers(options, true)
	d.track(options.Config)
	first, err := d.build(ctx, options.Config, &table{config: &config.Config{}})
	if err != nil {
		return nil, err
	}
	d.table.Store(first)
	d.life, d.stop = context.WithCancel(context.WithoutCancel(ctx))
	d.background.Go(d.watch)
	return d, nil
}

// Close stops every plugin. Calls under way fail.
func (d *Dispatcher) Close() {
	d.mutex.Lock()
	d.stop()
	d.mutex.Unlock()
	d.background.Wait()
	var closing sync.WaitGroup
	for _, decoder := range d.table.Load().decoders {
		closing.Go(func() { decoder.plugin.Close(d.life) })
	}
	for _, set := range []taggers{d.liveTaggers, d.shadowTaggers} {
		for _, tagger := range []*tagger{set.segmenting, set.tagging, set.recognising} {
			closing.Go(func() { tagger.close(d.life) })
		}
	}
	closing.Wait()
}

// Dispatch gives a result for each record. It waits through an outage, and
// fails only when ctx ends or the dispatcher is closed.
func (d *Dispatcher) Dispatch(ctx context.Context, records []Input) ([]Result, error) {
	return d.dispatch(ctx, records, d.parseGroup)
}

// unnumbered is for sentences whose number in their record is not known.
const unnumbered = -1

// collect copies a record's analyses, or returns the first sentence's error.
// The record has so many sentences before these, and by says who answered.
func collect(
	analyses []*conll.Analysis, answers []host.Answer, units []document.Unit, before int, by string,
) *RecordError {
	for i, answer := range answers {
		if answer.Err == nil {
			analyses[i] = answer.Analysis
			continue
		}
		cause := CauseRefused
		if blamed, ok := errors.AsType[*host.SentenceError](answer.Err); ok {
			cause = causes[blamed.Cause]
		}
		place := fmt.Sprintf("sentence %d", before+i+1)
		line := units[i].FirstLine()
		if line > 0 {
			place += fmt.Sprintf(" (line %d)", line)
		}
		if before == unnumbered {
			place = fmt.Sprintf("the sentence on line %d", line)
		}
		if isRaw(units[i]) {
			place = fmt.Sprintf("the text from line %d", line)
		}
		return &RecordError{cause, fmt.Sprintf("%s: %s: %v", place, by, answer.Err)}
	}
	return nil
}

// Parse tries a named decoder once, outside the stream and its counts. The
// request is cut down to what the decoder can do. The error is
// [ErrUnknownDecoder], a [*RecordError], or else the decoder's fault.
func (d *Dispatcher) Parse(
	ctx context.Context, name string, units []document.Unit, request conll.Request,
) ([]*conll.Analysis, string, error) {
	for {
		current := d.table.Load()
		decoder := current.named(name)
		if decoder == nil {
			return nil, "", fmt.Errorf("%w %q", ErrUnknownDecoder, name)
		}
		answers, model, err := decoder.try(ctx, units, request)
		if errors.Is(err, host.ErrDown) && current != d.table.Load() {
			continue
		}
		if refusal, ok := errors.AsType[*RecordError](err); ok {
			return nil, "", refusal
		}
		if err != nil {
			return nil, "", fmt.Errorf("decoder %s: %w", name, err)
		}
		analyses := make([]*conll.Analysis, len(answers))
		if err := collect(analyses, answers, units, 0, decoder.title); err != nil {
			return nil, "", err
		}
		return analyses, model, nil
	}
}

package dispatch

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/host"
)

const (
	// taggerPlugin is the built-in plugin that segments and tags with the bundled model.
	taggerPlugin       = "tagger"
	taggerTimeout      = 30 * time.Second
	taggerStartTimeout = time.Minute
	// startFailureLife is how long a failed start stands before the next is tried.
	startFailureLife = 2 * time.Second
)

// tagger is a process of the bundled model, which does for a decoder what its plugin
// cannot. According to its stage it segments text, tags it too, or finds entities. It
// is supervised as any plugin is. Most streams never need it, so it is started for
// the first record that does. Its methods are safe for concurrent use.
type tagger struct {
	name       string
	spec       host.Spec
	background bool
	log        zerolog.Logger

	// starting is held while the process is started. Its waiters can give up.
	starting chan struct{}
	plugin   atomic.Pointer[host.Plugin]
	failure  atomic.Pointer[startFailure]
	// model is the hash of the bundled English model, and models has the others, once plugin is set.
	model  string
	models languageModels
	closed bool // guarded by starting
}

type startFailure struct {
	err error
	at  time.Time
}

// taggers are shared by the live decoders. The shadows have a set of their own.
type taggers struct{ segmenting, tagging, recognising *tagger }

func newTaggers(options Options, shadow bool) taggers {
	newTagger := func(name string, stage host.Stage) *tagger {
		return &tagger{
			name: name,
			spec: host.Spec{
				Command: append(slices.Clone(options.Self), taggerPlugin), Builtin: true, Stage: stage,
				Timeout: taggerTimeout, StartTimeout: taggerStartTimeout,
			},
			background: shadow,
			log:        options.Log.With().Str("decoder", name).Bool("shadow", shadow).Logger(),
			starting:   make(chan struct{}, 1),
		}
	}
	return taggers{
		segmenting:  newTagger("the bundled tokenizer", host.Segmenting),
		tagging:     newTagger("the bundled tagger", host.Tagging),
		recognising: newTagger("the bundled entity recogniser", host.Recognising),
	}
}

// start returns the running plugin. Its error is [host.ErrDown] or that of ctx.
func (t *tagger) start(ctx context.Context) (*host.Plugin, error) {
	plugin := t.plugin.Load()
	if plugin != nil {
		return plugin, nil
	}
	select {
	case t.starting <- struct{}{}:
		defer func() { <-t.starting }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if t.plugin.Load() != nil {
		return t.plugin.Load(), nil
	}
	if t.closed {
		return nil, fmt.Errorf("%w: it has been stopped", host.ErrDown)
	}
	failure := t.failure.Load()
	if failure != nil && time.Since(failure.at) < startFailureLife {
		return nil, fmt.Errorf("%w: %w", host.ErrDown, failure.err)
	}

	plugin, err := host.Start(ctx, t.spec, host.Options{Log: t.log, Background: t.background})
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		t.log.Error().Err(err).Msg("plugin cannot be started; no record is blamed")
		t.failure.Store(&startFailure{err, time.Now()})
		return nil, fmt.Errorf("%w: %w", host.ErrDown, err)
	}
	status := plugin.Status()
	t.log.Info().Str("model", status.ModelHash).Int("pid", status.PID).Msg("plugin started")
	t.model, t.models = status.ModelHash, languageModelsOf(&status)
	t.plugin.Store(plugin)
	return plugin, nil
}

// run is [host.Plugin.ParseRecords].
func (t *tagger) run(ctx context.Context, records []*host.Record) ([]host.Answer, error) {
	plugin, err := t.start(ctx)
	if err != nil {
		return nil, err
	}
	answers, _, err := plugin.ParseRecords(ctx, records)
	return answers, err
}

// try is [host.Plugin.TryUnits].
func (t *tagger) try(ctx context.Context, units []document.Unit) ([]host.Answer, error) {
	plugin, err := t.start(ctx)
	if err != nil {
		return nil, err
	}
	answers, _, err := plugin.TryUnits(ctx, units, document.Request{})
	return answers, err
}

// outage returns nil, unless the tagger has been needed and does not work.
func (t *tagger) outage() error {
	var cause error
	plugin, failure := t.plugin.Load(), t.failure.Load()
	switch {
	case plugin != nil && plugin.Status().State == host.Down:
		cause = plugin.Status().Err
	case plugin == nil && failure != nil && time.Since(failure.at) < taggerStartTimeout:
		// An older failure has not been repeated, so no record is waiting any more.
		cause = failure.err
	default:
		return nil
	}
	return fmt.Errorf("%s is down: %w", t.name, cause)
}

func (t *tagger) silence() (name string, silence time.Duration) {
	plugin := t.plugin.Load()
	if plugin != nil {
		silence = plugin.Silence()
	}
	return t.name, silence
}

// close stops the process, and keeps any from being started.
func (t *tagger) close(ctx context.Context) {
	t.starting <- struct{}{}
	defer func() { <-t.starting }()
	t.closed = true
	plugin := t.plugin.Load()
	if plugin != nil {
		plugin.Close(ctx)
	}
}

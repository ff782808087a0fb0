package dispatch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/pipeline"
	"github.com/arcstream/arcstream/plugins/host"
)

// Request is one of a service. It is routed as a record is, but brings its own
// options, and fails during an outage where a record would wait.
type Request struct {
	// Decoder, if not "", names the one to use, whatever the routes say.
	Decoder string
	// Topic stands for a record's, and defaults to the first input topic. Key decides on a canary.
	Topic string
	Key   []byte
	// Header returns the values of a header that a route names.
	Header  func(name string) []string
	Options pipeline.Options
	// Survey gives each chunk to its argument. It is called only for a route that goes by length or language.
	Survey func(pipeline.AnnotateFunc) error
}

// Work goes through a request from its start with one decoder, and returns parse's first error, or its own.
// It may call parse on several goroutines at once.
type Work func(decoder string, can pipeline.Capabilities, parse pipeline.AnnotateFunc) error

// Answer routes a request, and calls work. An answer names one decoder and one model, so if that
// decoder goes down or is swapped before the end, the request is routed afresh and work is called again.
//
// The result has one fingerprint, and neither analyses nor outputs. The error is [ErrUnknownDecoder],
// a [*RecordError], [host.ErrDown], or that of work or of ctx.
func (d *Dispatcher) Answer(ctx context.Context, request Request, work Work) (Result, error) {
	var down []*decoder
	var outage error
	for current := d.table.Load(); ; {
		route, record, err := d.routeRequest(ctx, current, &request)
		if err != nil {
			return Result{}, err
		}
		role, found := route.choose(record, mayBeText, down)
		if !found {
			return Result{}, outage
		}
		a := attempt{dispatcher: d, route: route, role: role, record: record, down: down}
		a.begin(request.Options)
		err = work(a.decoder.name, a.decoder.capabilities(), func(units []document.Unit) ([]*document.Analysis, error) {
			return a.parse(ctx, units)
		})
		if !errors.Is(err, host.ErrDown) || ctx.Err() != nil {
			route.counts[role].Add(1)
			result := a.result()
			if err == nil {
				d.metrics.countLanguage(&result)
			}
			return result, err
		}
		down, outage = append(down, a.decoder), fmt.Errorf("%s: %w", a.decoder.title, err)
		if next := d.table.Load(); next != current {
			current, down = next, nil
		}
	}
}

// mayBeText is what a request needs, as far as is known before it has been read.
var mayBeText = needs{words: true, tags: true}

// routeRequest returns the route that takes a request, and the record that this stands for there.
func (d *Dispatcher) routeRequest(ctx context.Context, t *table, request *Request) (*route, *Input, error) {
	record := &Input{Topic: cmp.Or(request.Topic, t.config.Input.Topics[0]), Key: request.Key}
	record.Offset = d.requests.Add(1) // for a shadow's sample
	if request.Decoder != "" {
		named := t.named(request.Decoder)
		if named == nil {
			return nil, nil, fmt.Errorf("%w %q", ErrUnknownDecoder, request.Decoder)
		}
		return &route{decoders: [roles]*decoder{primary: named}, counts: new(roleCounts)}, record, nil
	}
	for _, r := range t.routes {
		for name := range r.Header {
			for _, value := range request.Header(name) {
				record.Headers = append(record.Headers, Header{Key: name, Value: []byte(value)})
			}
		}
	}
	if t.goesByLanguage() {
		var languages document.LanguageTally
		err := request.Survey(func(units []document.Unit) ([]*document.Analysis, error) {
			pipeline.TallyLanguages(&languages, units...)
			return []*document.Analysis{{}}, nil // Nothing is segmented, so nothing is held back.
		})
		if err != nil {
			return nil, nil, err
		}
		record.Language = languages.Main()
	}
	var length measure
	if t.awaitsLength(record) != nil {
		by := d.liveTaggers.segmenting
		err := request.Survey(func(units []document.Unit) ([]*document.Analysis, error) {
			length.longest = max(length.longest, pipeline.SizeOf(units...).Longest)
			answers, err := by.run(ctx, []*host.Record{length.ask(units)})
			if err != nil {
				return nil, err
			}
			analyses, fault := length.take(answers, by)
			if fault != nil {
				return nil, fault
			}
			return analyses, nil
		})
		if err != nil {
			return nil, nil, err
		}
	}
	route, fault := t.routeOf(record, &length)
	if fault != nil {
		return nil, nil, fault
	}
	return route, record, nil
}

// attempt is one decoder's try at a request.
type attempt struct {
	dispatcher *Dispatcher
	route      *route
	role       role
	decoder    *decoder
	record     *Input
	down       []*decoder
	options    pipeline.Options

	mutex sync.Mutex
	// ownModel is the hash that the plugin gave of its model.
	ownModel string
	made     provenance
	sampled  bool
}

// begin adds the decoder's own keys in the config to what the request asks for.
func (a *attempt) begin(options pipeline.Options) {
	a.decoder = a.route.decoders[a.role]
	a.ownModel = a.decoder.declared.ModelHash
	wanted, own := &options.Request, a.decoder.spec.Request
	wanted.Confidence, wanted.KeepHeads = wanted.Confidence || own.Confidence, wanted.KeepHeads || own.KeepHeads
	wanted.Retag, wanted.KBest = wanted.Retag || own.Retag, cmp.Or(wanted.KBest, own.KBest)
	options.Request = pipeline.RequestFor(*wanted, options.Output)
	a.options = options
}

func (a *attempt) parse(ctx context.Context, units []document.Unit) ([]*document.Analysis, error) {
	n, request := needsOf(units), a.options.Request
	if a.decoder.refuses(needs{tags: n.tags || request.Retag}) {
		return nil, a.decoder.refusal()
	}
	var t task
	t.begin(a.decoder, n, request.Retag, units)
	t.parsing.Fallback = a.route.standIn(a.role, n, a.down)
	answers, model, err := a.decoder.annotate(ctx, []*task{&t}, request)
	if err != nil {
		return nil, err
	}
	analyses := make([]*document.Analysis, len(units))
	if fault := collect(analyses, answers[0], units, unnumbered, a.decoder.title); fault != nil {
		return nil, fault
	}

	a.mutex.Lock()
	defer a.mutex.Unlock()
	if !a.sampled {
		a.sampled, a.ownModel = true, model
		a.offerSample(units, analyses)
	}
	if model != a.ownModel {
		return nil, fmt.Errorf("%w: %w", host.ErrDown, errModelChanged)
	}
	a.made.add(&t, model)
	return analyses, nil
}

// offerSample gives the route's shadow a chunk, unless the request's options make its parse another than the config's.
func (a *attempt) offerSample(units []document.Unit, analyses []*document.Analysis) {
	wanted, own := a.options.Request, a.decoder.spec.Request
	isAlike := wanted.Retag == own.Retag && wanted.KeepHeads == own.KeepHeads && (wanted.Entities || !own.Entities)
	if a.route.shadow != nil && a.role == primary && isAlike {
		var samples sampler
		samples.offer(a.route.shadow, &Input{Topic: a.record.Topic, Offset: a.record.Offset, Units: units}, analyses)
		a.dispatcher.runShadows(samples)
	}
}

func (a *attempt) result() Result {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	ofNoText := cmp.Or(a.options.Input.Language, a.options.Input.DefaultLanguage, pipeline.DefaultLanguage)
	return Result{
		Decoder: a.decoder.name, Plugin: a.decoder.pluginName, Model: a.made.model(),
		Language:     cmp.Or(a.made.languages.Main(), ofNoText),
		Fingerprints: []string{a.decoder.fingerprint(a.ownModel, a.options)},
	}
}

// OptionsOf returns how the stream reads a record, and writes it to the output of that topic.
func (d *Dispatcher) OptionsOf(topic string) (options pipeline.Options, found bool) {
	current := d.table.Load()
	for _, route := range current.routes {
		for _, output := range route.outputs {
			if output.Topic == topic {
				options, _ = current.config.Options(config.Decoder{}, output) // bindOutputs has checked them.
				return options, true
			}
		}
	}
	return options, false
}

// IsOutage reports whether an error is a decoder's, and not the input's.
func IsOutage(err error) bool { return errors.Is(err, host.ErrDown) }

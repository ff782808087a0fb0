package dispatch

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/plugins/host"
)

// table is a config in force. It is not changed once it is built.
type table struct {
	config   *config.Config
	decoders map[slot]*decoder
	routes   []*route
}

// slot names a process. A shadow has one of its own, at the lowest priority, so
// that neither its work nor its crashes touch a route that has the same decoder
// live.
type slot struct {
	name   string
	shadow bool
}

func (s slot) role() string {
	if s.shadow {
		return "shadow"
	}
	return "live"
}

func compareSlots(a, b slot) int {
	return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.role(), b.role()))
}

// decoder is a running plugin under its name in the config.
type decoder struct {
	slot
	// title is for messages, as in "decoder fast".
	title  string
	spec   host.Spec
	plugin *host.Plugin
	// declared is the plugin's first status, which says what it can do.
	declared host.Status
	models   languageModels
	// pluginName is for [Result.Plugin], and identity is the decoder's part of a fingerprint.
	pluginName, identity string

	taggers taggers
	counts  *decoderCounts
	// words and waited are this plugin's own, where counts go by its name.
	words, waited atomic.Int64
	furthest      furthestParses
}

// parse is [host.Plugin.ParseRecords], and counts the work.
func (d *decoder) parse(ctx context.Context, records ...*host.Record) ([]host.Answer, string, error) {
	start := time.Now()
	answers, model, err := d.plugin.ParseRecords(ctx, records)
	if len(answers) > 0 {
		elapsed := time.Since(start)
		d.words.Add(d.counts.record(answers, elapsed))
		d.waited.Add(int64(elapsed))
	}
	return answers, model, err
}

// spec leaves the Request to the caller.
func (d *Dispatcher) spec(settings config.Decoder) host.Spec {
	spec := host.Spec{
		Command: settings.Command, InPlace: settings.InPlace, SHA256: settings.SHA256,
		Dir: settings.Dir, Env: settings.Env, Model: settings.Model, Options: settings.Options,
		Timeout: settings.Timeout, StartTimeout: settings.StartTimeout, MemoryLimit: int64(settings.MemoryLimit),
	}
	if settings.Plugin != "" {
		// A built-in reads no relative path, and so outlives the config's folder.
		spec.Builtin, spec.Dir = true, ""
		spec.Command = append(slices.Clone(d.options.Self), settings.Plugin)
	}
	return spec
}

// slots lists the processes that a config needs. A decoder that no route names
// runs too: it is health-checked before it is needed, and the page can use it.
func slots(settings *config.Config) []slot {
	live, shadows := map[string]bool{}, map[string]bool{}
	for _, route := range settings.Routes {
		for _, name := range decoderNames(route) {
			live[name] = true
		}
		if route.Shadow != nil {
			shadows[route.Shadow.Decoder] = true
		}
	}
	var needed []slot
	for _, name := range slices.Sorted(maps.Keys(settings.Decoders)) {
		if live[name] || !shadows[name] {
			needed = append(needed, slot{name: name})
		}
		if shadows[name] {
			needed = append(needed, slot{name: name, shadow: true})
		}
	}
	return needed
}

func decoderNames(route config.Route) [roles]string {
	names := [roles]string{primary: route.Decoder, fallback: route.Fallback}
	if route.Canary != nil {
		names[canary] = route.Canary.Decoder
	}
	if route.OnLag != nil {
		names[onLag] = route.OnLag.Decoder
	}
	return names
}

// build makes the table of a config, and shares with the old one each decoder
// that has not changed. If it fails it leaves nothing running.
func (d *Dispatcher) build(ctx context.Context, settings *config.Config, old *table) (*table, error) {
	next := &table{config: settings, decoders: map[slot]*decoder{}}
	starts, startContext := errgroup.WithContext(ctx)
	var mutex sync.Mutex
	for _, slot := range slots(settings) {
		starts.Go(func() error {
			spec := d.spec(settings.Decoders[slot.name])
			spec.Request = requestOf(settings, slot)
			decoder, err := d.keepOrStart(startContext, slot, spec, old.decoders[slot])
			if err != nil {
				return fmt.Errorf("decoder %s: %w", slot.name, err)
			}
			mutex.Lock()
			defer mutex.Unlock()
			next.decoders[slot] = decoder
			return nil
		})
	}
	err := starts.Wait()
	for i := 0; err == nil && i < len(settings.Routes); i++ {
		next.routes = append(next.routes, next.bind(settings.Routes[i]))
		err = next.routes[i].bindOutputs(settings, d.options.Log)
		next.routes[i].inherit(old)
	}
	if err != nil {
		for _, decoder := range next.without(old) {
			decoder.plugin.Close(startContext)
		}
		return nil, err
	}
	return next, nil
}

func (d *Dispatcher) keepOrStart(ctx context.Context, slot slot, spec host.Spec, old *decoder) (*decoder, error) {
	if old != nil && reflect.DeepEqual(old.spec, spec) {
		content, err := spec.Content()
		if err != nil {
			return nil, err
		}
		if content == old.plugin.Content() {
			return old, nil
		}
	}
	started := &decoder{
		slot: slot, title: "decoder " + slot.name, spec: spec, taggers: d.liveTaggers, counts: d.metrics.countsOf(slot),
	}
	log := d.options.Log.With().Str("decoder", slot.name).Logger()
	if slot.shadow {
		log = log.With().Bool("shadow", true).Logger()
		started.taggers = d.shadowTaggers
	}
	var err error
	started.plugin, err = host.Start(ctx, spec, host.Options{
		Log: log, Background: slot.shadow,
		OnFailure: func() { started.counts.failures.Add(1) },
		OnRestart: func() { started.counts.restarts.Add(1) },
	})
	if err != nil {
		return nil, err
	}
	status := started.plugin.Status()
	started.declared = status
	started.identify(d.builtin)
	log.Info().Str("plugin", status.Name).Str("model", status.ModelHash).Int("pid", status.PID).Msg("plugin started")
	return started, nil
}

func (t *table) bind(settings config.Route) *route {
	bound := &route{
		Route: settings, outputs: outputsOf(t.config, settings),
		counts: new(roleCounts), lag: new(lagSwitch),
	}
	for role, name := range decoderNames(settings) {
		bound.decoders[role] = t.decoders[slot{name: name}]
	}
	if share := settings.Shadow; share != nil {
		bound.shadow = &shadow{
			live: bound.decoders[primary], decoder: t.decoders[slot{name: share.Decoder, shadow: true}],
			percent: *share.Percent,
		}
	}
	return bound
}

// inherit takes over what the old table's route of the same name has counted.
func (r *route) inherit(old *table) {
	for _, before := range old.routes {
		if before.Name != r.Name {
			continue
		}
		r.counts = before.counts
		if r.OnLag != nil {
			r.lag = before.lag
		}
		if before.shadow != nil && r.shadow != nil && before.shadow.comparesAs(r.shadow) {
			r.shadow = before.shadow
		}
	}
}

// named returns the live decoder of that name, or else the shadow, or nil.
func (t *table) named(name string) *decoder {
	return cmp.Or(t.decoders[slot{name: name}], t.decoders[slot{name: name, shadow: true}])
}

// without lists the decoders of t that other does not share, in order.
func (t *table) without(other *table) []*decoder {
	var own []*decoder
	for _, slot := range slices.SortedFunc(maps.Keys(t.decoders), compareSlots) {
		if t.decoders[slot] != other.decoders[slot] {
			own = append(own, t.decoders[slot])
		}
	}
	return own
}

package dispatch

import (
	"fmt"
	"slices"
	"time"

	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/plugins/host"
)

// Status is what a dispatcher is running.
type Status = status.Report

// Ready returns nil, or why some route has no decoder to parse with. A restart
// in progress is not yet an outage.
func (d *Dispatcher) Ready() error { return d.table.Load().ready() }

func (t *table) ready() error {
	for _, route := range t.routes {
		err := route.outage()
		if err != nil {
			return err
		}
	}
	return nil
}

// outage returns nil unless the route's decoder is down with no working fallback,
// or the route goes by length and text cannot be measured.
func (r *route) outage() error {
	own, spare := r.decoders[primary], r.decoders[fallback]
	err := own.outage()
	if err != nil && (spare == nil || spare.outage() != nil) {
		return err
	}
	if r.goesByLength() {
		return own.taggers.segmenting.outage()
	}
	return nil
}

// outage returns nil unless the plugin is down, or the tagger that it depends on.
func (d *decoder) outage() error {
	plugin := d.plugin.Status()
	if plugin.State == host.Down {
		return fmt.Errorf("%s is down: %w", d.title, plugin.Err)
	}
	for _, tagger := range d.possibleTaggers() {
		if err := tagger.outage(); err != nil {
			return fmt.Errorf("%s gets no text, since %w", d.title, err)
		}
	}
	return nil
}

// Status describes the config in force, its decoders and routes, and the reloads.
func (d *Dispatcher) Status() Status {
	// The files are looked at before the reloads, and those before the table, so
	// that no change is missed between two of them.
	changed := !d.watcher.Unchanged()
	d.mutex.Lock()
	report := Status{Ready: true, Reloads: d.reloads, Pending: changed || d.reloading, LastReload: d.lastReload}
	d.mutex.Unlock()

	current := d.table.Load()
	report.ConfigHash = current.config.Hash
	if err := current.ready(); err != nil {
		report.Ready, report.Reason = false, err.Error()
	}
	for _, decoder := range current.without(&table{}) {
		described := decoder.status()
		described.Roles = current.rolesOf(decoder)
		report.Decoders = append(report.Decoders, described)
	}
	for _, route := range current.routes {
		report.Routes = append(report.Routes, route.status())
	}
	return report
}

// rolesOf lists the keys under which the routes name a decoder. One that no route names has none.
func (t *table) rolesOf(d *decoder) []string {
	if d.shadow {
		return []string{"shadow"}
	}
	names := []string{}
	for role, name := range roleNames {
		if slices.ContainsFunc(t.routes, func(r *route) bool { return r.decoders[role] == d }) {
			names = append(names, name)
		}
	}
	return names
}

func (d *decoder) status() status.Decoder {
	plugin, content := d.plugin.Status(), d.plugin.Content()
	report := status.Decoder{
		Name: d.name, Shadow: d.shadow, Plugin: plugin.Name, Capabilities: plugin.Names(),
		Model: plugin.ModelHash, ModelSHA256: content.Model, ProgramSHA256: content.Program,
		State: string(plugin.State), PID: plugin.PID, Loaded: d.declared.Started, Started: plugin.Started,
		Sentences: d.counts.sentences.Load(), Words: d.counts.words.Load(), Errors: d.counts.errors.Load(),
		Failures: d.counts.failures.Load(), Restarts: d.counts.restarts.Load(),
		Seconds: time.Duration(d.counts.waited.Load()).Seconds(),
	}
	if plugin.Err != nil {
		report.LastError = plugin.Err.Error()
	}
	return report
}

func (r *route) status() status.Route {
	report := status.Route{
		Name: r.Name, Decoder: r.Decoder, Degraded: r.lag.degraded.Load(),
		Canary: r.counts[canary].Load(), Fallback: r.counts[fallback].Load(), OnLag: r.counts[onLag].Load(),
	}
	report.Records = r.counts[primary].Load() + report.Canary + report.Fallback + report.OnLag
	report.Fingerprints = map[string]string{}
	for i, fingerprint := range r.fingerprintsOf(primary, r.decoders[primary].plugin.Status().ModelHash) {
		report.Fingerprints[r.outputs[i].Topic] = fingerprint
	}
	if r.shadow != nil {
		report.Shadow = r.shadow.status()
	}
	return report
}

package dispatch

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/status"
)

const (
	// pollInterval has a change noticed within two polls.
	pollInterval = 100 * time.Millisecond
	// drainTime is how long a replaced plugin may work on. What it has not
	// finished by then is parsed by its successor.
	drainTime = 5 * time.Second
)

// The causes of a refused reload.
const (
	refusedConfig     = "config"
	refusedRestart    = "needs_restart"
	refusedDecoder    = "decoder"
	refusedSuperseded = "superseded"
)

// Reload has the files looked at, whatever their metadata says. It does not wait.
func (d *Dispatcher) Reload() {
	select {
	case d.hangup <- struct{}{}:
	default:
	}
}

func (d *Dispatcher) track(settings *config.Config) {
	if d.options.File != "" {
		d.watcher.Track(d.options.File)
	}
	for _, decoder := range settings.Decoders {
		d.watcher.Track(d.spec(decoder).Files()...)
	}
}

// watch runs one reload at a time. A newer change cuts a reload short, so that
// a plugin that hangs at its start does not hold up the fix.
func (d *Dispatcher) watch() {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	// The file may have changed between its loading and its tracking.
	due := d.options.Load != nil && hashOf(d.options.File) != d.options.Config.Hash
	for d.life.Err() == nil {
		if !due {
			select {
			case <-d.life.Done():
			case <-d.hangup:
				due = true
			case <-ticker.C:
				due = d.watcher.Poll()
			}
			continue
		}
		due = false
		d.mutex.Lock()
		d.reloading = true
		d.mutex.Unlock()
		d.watcher.Reset()
		d.track(d.table.Load().config)
		ctx, cancel := context.WithCancel(d.life)
		done := make(chan struct{})
		go func() {
			defer close(done)
			defer cancel()
			d.reload(ctx)
		}()
		for running := true; running; {
			select {
			case <-done:
				running = false
			case <-ticker.C:
				if due = due || d.watcher.Poll(); due {
					cancel()
				}
			}
		}
	}
}

// hashOf returns "" for what is not a readable file.
func hashOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// refusedFiles lets a deploy script tell a refusal of its own change from an
// earlier one.
func (d *Dispatcher) refusedFiles(next *config.Config) map[string]string {
	paths := []string{d.options.File}
	if next != nil {
		for _, decoder := range next.Decoders {
			paths = append(paths, d.spec(decoder).Files()...)
		}
	}
	files := map[string]string{}
	for _, path := range paths {
		if hash := hashOf(path); hash != "" {
			files[path] = hash
		}
	}
	return files
}

func (d *Dispatcher) reload(ctx context.Context) {
	start := time.Now()
	running := d.table.Load().config
	report := status.Reload{ConfigHash: hashOf(d.options.File)}
	next, cause, err := d.candidate(ctx, running)
	if err == nil {
		report.ConfigHash = next.Hash
		report.Changed, err = d.apply(ctx, next)
		cause = refusedDecoder
	}
	if err != nil && next != running && ctx.Err() == nil {
		// A config that is refused must not hold up a new model of the one in force.
		report.Changed = d.applyFiles(ctx, running, next)
	}
	switch {
	case d.life.Err() != nil:
		return
	case err != nil && ctx.Err() != nil:
		report.Result, report.Cause = status.Refused, refusedSuperseded
		report.Error = "the files changed again before this change was health-checked"
	case err != nil:
		report.Result, report.Cause, report.Error = status.Refused, cause, err.Error()
		report.Files = d.refusedFiles(next)
	case len(report.Changed) > 0 || next.Hash != running.Hash:
		report.Result = status.Applied
	default:
		report.Result = status.Unchanged
	}
	report.Time, report.Seconds = time.Now(), time.Since(start).Seconds()
	d.publish(report)
}

// candidate returns the config that the file now holds, or why it is refused.
func (d *Dispatcher) candidate(
	ctx context.Context, running *config.Config,
) (next *config.Config, cause string, err error) {
	if d.options.Load == nil {
		return running, "", nil
	}
	if next, err = d.options.Load(); err != nil {
		return nil, refusedConfig, err
	}
	if keys := config.RestartKeys(running, next); len(keys) > 0 {
		return nil, refusedRestart, fmt.Errorf("a change to %s needs a restart; only decoders and routes change while running", strings.Join(keys, ", "))
	}
	// A file that is missing or half copied now must bring another look later.
	d.track(next)
	if d.options.Check != nil && !reflect.DeepEqual(running.Routes, next.Routes) {
		if err := d.options.Check(ctx, next); err != nil {
			return nil, refusedConfig, err
		}
	}
	return next, "", nil
}

// applyFiles takes up new models and programs under the config in force.
func (d *Dispatcher) applyFiles(ctx context.Context, running, refused *config.Config) []string {
	if refused != nil && reflect.DeepEqual(running.Decoders, refused.Decoders) {
		return nil // they are what was refused
	}
	changed, err := d.apply(ctx, running)
	if err != nil && ctx.Err() == nil {
		d.options.Log.Error().Err(err).Msg("a file of the config in force is refused too")
	}
	return changed
}

// apply starts and health-checks what is new, switches, and has the old drained and
// stopped. If it fails, nothing has changed.
func (d *Dispatcher) apply(ctx context.Context, settings *config.Config) (changed []string, err error) {
	old := d.table.Load()
	next, err := d.build(ctx, settings, old)
	if err != nil {
		return nil, err
	}
	d.table.Store(next)

	retired := old.without(next)
	for _, decoder := range retired {
		d.background.Go(func() {
			ctx, cancel := context.WithTimeout(d.life, drainTime)
			defer cancel()
			decoder.plugin.Close(ctx)
		})
	}
	d.metrics.forgetAllBut(next)
	for _, decoder := range append(retired, next.without(old)...) {
		changed = append(changed, "decoders."+decoder.name)
	}
	if !reflect.DeepEqual(old.config.Routes, settings.Routes) {
		changed = append(changed, "routes")
	}
	slices.Sort(changed)
	return slices.Compact(changed), nil
}

func (d *Dispatcher) publish(report status.Reload) {
	event := d.options.Log.Info()
	message := "reload " + report.Result
	d.mutex.Lock()
	switch report.Result {
	case status.Applied:
		d.reloads.Applied++
	case status.Unchanged:
		d.reloads.Unchanged++
		message = "reload found no change"
	case status.Refused:
		d.reloads.Refused++
		d.metrics.refusals.WithLabelValues(report.Cause).Inc()
		event = d.options.Log.Error().Str("cause", report.Cause).Str("error", report.Error)
		message = "reload refused; the running decoders go on"
	}
	d.lastReload, d.reloading = &report, false
	d.mutex.Unlock()
	if len(report.Changed) > 0 {
		event = event.Strs("changed", report.Changed)
	}
	event.Str("config_hash", report.ConfigHash).Msg(message)
}

//go:build unix

package dispatch

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

const withModel = "decoders: {a: {plugin: x, model: a.model}, b: {plugin: y}}\nroutes: [{decoder: a}]\n"

func script(label string) string {
	return "#!/bin/sh\nexec " + strings.Join(testplugin.Command(), " ") + " " + label + "\n"
}

func gone(pid int) bool { return syscall.Kill(pid, 0) != nil }

func TestEveryKindOfEditIsTakenUp(t *testing.T) {
	r := newRig(t)
	r.write("..v1/a.model", "one\n")
	r.write("..v1/"+configName, withModel)
	r.must(os.Symlink("..v1", r.path("..data")))
	r.must(os.Symlink("..data/a.model", r.path("a.model")))
	r.must(os.Symlink("..data/"+configName, r.path(configName)))
	r.start("").expect("a", "one")
	first, bystander := r.decoder("a").PID, r.decoder("b").PID

	reload := r.change(status.Applied, func() { r.must(os.WriteFile(r.path("a.model"), []byte("two\n"), 0o644)) })
	r.expect("a", "two")
	if !slices.Equal(reload.Changed, []string{"decoders.a"}) {
		t.Errorf("%+v", reload)
	}

	r.change(status.Applied, func() { r.write("..v1/a.model", "renamed\n") })
	r.expect("a", "renamed")

	// As the kubelet updates a ConfigMap.
	reload = r.change(status.Applied, func() {
		r.write("..v2/a.model", "renamed\n")
		r.write("..v2/"+configName, strings.Replace(withModel, "decoder: a", "decoder: b", 1))
		r.must(os.Symlink("..v2", r.path("..data_tmp")))
		r.must(os.Rename(r.path("..data_tmp"), r.path("..data")))
		r.must(os.RemoveAll(r.path("..v1")))
	})
	r.expect("b", "y")
	if !slices.Equal(reload.Changed, []string{"routes"}) || reload.ConfigHash != r.Status().ConfigHash || reload.ConfigHash != hashOf(r.path(configName)) {
		t.Errorf("%+v", reload)
	}

	r.eventually("the first plugin has stopped", func() bool { return gone(first) })
	if r.decoder("b").PID != bystander || r.decoder("a").Sentences != 3 {
		t.Errorf("an unchanged decoder was restarted, or counts were lost: %+v", r.Status().Decoders)
	}
}

func TestHangupSeesWhatMetadataHides(t *testing.T) {
	r := newRig(t)
	r.write("a.model", "one\n")
	r.start(withModel)
	r.change(status.Unchanged, r.Reload)
	info, err := os.Stat(r.path("a.model"))
	r.must(err)
	r.change(status.Applied, func() {
		r.must(os.WriteFile(r.path("a.model"), []byte("two\n"), 0o644))
		r.must(os.Chtimes(r.path("a.model"), info.ModTime(), info.ModTime()))
		r.Reload()
	})
	r.expect("a", "two")
}

func TestFailedChangeChangesNothing(t *testing.T) {
	r := newRig(t)
	const good = "decoders: {a: {command: [./plugin], model: a.model}}\n"
	files := map[string]string{configName: good, "a.model": "one\n", "plugin": script("x")}
	for name, content := range files {
		r.write(name, content)
	}
	r.start("")
	before := r.Status()
	for _, c := range []struct{ file, content, cause, reason string }{
		{configName, "", refusedConfig, "empty"},
		{configName, "decoders: [", refusedConfig, configName},
		{configName, good + "kafka: {group: other}", refusedRestart, "kafka.group needs a restart"},
		{configName, strings.Replace(good, "}}", "}, b: {plugin: y}, c: {command: [./none]}}\nroutes: [{decoder: b}]", 1), refusedDecoder, "none does not exist"},
		{configName, good + "routes: [{decoder: a, outputs: [{topic: trees, format: ptb}]}]", refusedDecoder, "format: ptb is not offered by the decoder a"},
		{"a.model", "tw", refusedDecoder, "a.model is cut short"},
		{"plugin", "#!/bin/sh\nexit 1\n", refusedDecoder, "exit status 1"},
		{"plugin", "#!/bin/sh\necho '1|9|unix|/none|grpc'; sleep 600\n", refusedDecoder, "protocol version 9"},
	} {
		reload := r.change(status.Refused, func() { r.write(c.file, c.content) })
		if reload.Cause != c.cause || !strings.Contains(reload.Error, c.reason) || reload.Changed != nil {
			t.Errorf("%q in %s: %+v", c.content, c.file, reload)
		}
		r.expect("a", "one")
		r.expectMetrics("reload_refused 1")
		r.change(status.Unchanged, func() { r.write(c.file, files[c.file]) })
	}
	if after := r.Status(); after.ConfigHash != before.ConfigHash || len(after.Decoders) != 1 || after.Decoders[0].PID != before.Decoders[0].PID {
		t.Errorf("before: %+v; after: %+v", before, after)
	}
	r.expectMetrics("reload_refused 0", `reloads_total{result="refused"} 8`, `reload_refusals_total{cause="decoder"} 5`)
}

func TestHungStartDoesNotHoldUpTheFix(t *testing.T) {
	r := newRig(t)
	r.write("plugin", script("one"))
	r.start("decoders: {a: {command: [./plugin], start_timeout: 1h}}")
	r.write("plugin", "#!/bin/sh\necho > hung; exec sleep 3600\n")
	r.eventually("it hangs", func() bool { _, err := os.Stat(r.path("hung")); return err == nil })
	r.expect("a", "one")
	r.change(status.Applied, func() { r.write("plugin", script("two")) })
	r.expect("a", "two")
	r.expectMetrics(`reload_refusals_total{cause="superseded"} 1`)
}

func TestRefusedConfigIsTakenUpWhenItsModelArrives(t *testing.T) {
	r := newRig(t)
	r.write("a.model", "one\n")
	r.start(withModel)
	r.change(status.Refused, func() { r.write(configName, strings.Replace(withModel, "a.model", "new.model", 1)) })

	// Meanwhile the config in force still follows its own files.
	r.change(status.Refused, func() { r.write("a.model", "two\n") })
	r.expect("a", "two")

	if last := r.Status().LastReload; last.Files[r.path(configName)] != hashOf(r.path(configName)) {
		t.Errorf("the refusal does not say which content it judged: %+v", last)
	}

	r.change(status.Applied, func() {
		r.write("new.model", "three\n")
		if now := r.Status(); now.LastReload.Result == status.Refused && !now.Pending {
			t.Error("a refusal that is out of date is not marked so")
		}
	})
	r.expect("a", "three")
}

func TestSwapTakesOverFromAHungPlugin(t *testing.T) {
	r := newRig(t).start("decoders: {a: {plugin: x, timeout: 1h, options: {faults: $DIR/faults}}}")
	old := r.decoder("a").PID
	r.write("faults", "HANG")
	r.write(configName, "decoders: {a: {plugin: y}}")
	r.expect("a", "y")
	r.eventually("the old plugin has stopped", func() bool { return gone(old) })
}

func TestAnOptionThatNoOutputShowsGetsAWarning(t *testing.T) {
	phrases := &decoder{slot: slot{name: "a"}}
	phrases.spec.Request.Confidence, phrases.declared.Confidence, phrases.declared.Constituents = true, true, true
	for formats, warns := range map[string]bool{"ptb": true, "ptb ptb": true, "ptb json": false} {
		r := &route{decoders: [roles]*decoder{primary: phrases}}
		for format := range strings.FieldsSeq(formats) {
			r.outputs = append(r.outputs, config.Output{Format: format})
		}
		var log strings.Builder
		err := r.bindOutputs(&config.Config{}, zerolog.New(&log))
		if err != nil || strings.Contains(log.String(), "confidence: true has no place in format: ptb") != warns {
			t.Errorf("%s: got the log %q and the error %v", formats, &log, err)
		}
	}
}

package dispatch

import (
	"fmt"
	"os"
	"testing"

	"github.com/arcstream/arcstream/internal/status"
)

func TestStatusGivesEachProcessItsRoles(t *testing.T) {
	r := newRig(t).start(`
decoders: {a: {plugin: a}, b: {plugin: b}, idle: {plugin: c}}
routes:
  - {min_words: 9, decoder: b}
  - {decoder: a, fallback: b, shadow: {decoder: b, percent: 1}}`)
	var got string
	for _, decoder := range r.Status().Decoders {
		got += fmt.Sprint(decoder.Name, decoder.Roles)
	}
	if want := "a[decoder]b[decoder fallback]b[shadow]idle[]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestStatusTellsASwapFromARestart(t *testing.T) {
	r := newRig(t).start("decoders: {main: {plugin: a}}")
	first := r.decoder("main")
	process, err := os.FindProcess(first.PID)
	r.must(err)
	r.must(process.Kill())
	r.eventually("it is restarted", func() bool { return r.decoder("main").Started.After(first.Started) })
	if !r.decoder("main").Loaded.Equal(first.Loaded) {
		t.Error("a restart looks like a swap")
	}
	r.change(status.Applied, func() { r.write(configName, "decoders: {main: {plugin: a, confidence: true}}") })
	if !r.decoder("main").Loaded.After(first.Loaded) {
		t.Error("a swap to the same plugin and model cannot be seen")
	}
}

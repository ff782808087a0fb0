package dispatch

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/common/expfmt"
	"go.uber.org/goleak"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/internal/status"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

func TestMain(m *testing.M) {
	testplugin.ServeIfAsked()
	_ = flag.Set("test.parallel", "8") // these tests mostly wait
	goleak.VerifyTestMain(m)
}

// rig is a dispatcher on a config file, in which "plugin: x" is the test plugin
// with the label x.
type rig struct {
	*Dispatcher
	t      *testing.T
	folder string
}

const configName = "arcstream.yaml"

func newRig(t *testing.T) *rig {
	t.Parallel()
	return &rig{t: t, folder: t.TempDir()}
}

func (r *rig) start(yaml string) *rig {
	r.t.Helper()
	if yaml != "" {
		r.write(configName, yaml)
	}
	source := config.Source{Path: r.path(configName), LookupEnv: func(string) (string, bool) { return "", false }}
	settings, err := source.Load()
	r.must(err)
	r.Dispatcher, err = New(r.t.Context(), Options{Config: settings, File: source.Path, Load: source.Load, Self: testplugin.Command()})
	r.must(err)
	r.t.Cleanup(r.Close)
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) path(name string) string { return filepath.Join(r.folder, name) }

// write replaces a file by a rename, so that no reload sees half of it.
func (r *rig) write(name, content string) {
	r.t.Helper()
	r.must(os.MkdirAll(filepath.Dir(r.path(name)), 0o755))
	r.must(os.WriteFile(r.path("next"), []byte(strings.ReplaceAll(content, "$DIR", r.folder)), 0o755))
	r.must(os.Rename(r.path("next"), r.path(name)))
}

func (r *rig) eventually(what string, condition func() bool) {
	r.t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.t.Fatalf("gave up waiting until %s: %+v, last reload %+v", what, r.Status(), r.Status().LastReload)
		}
	}
}

// change makes a change, and waits for the reload that it brings.
func (r *rig) change(result string, edit func()) status.Reload {
	r.t.Helper()
	before := r.Status().LastReload
	edit()
	r.eventually("a reload is "+result, func() bool {
		last := r.Status().LastReload
		return last != before && last.Result == result
	})
	return *r.Status().LastReload
}

func record(texts ...string) Input {
	record := Input{Topic: "sentences"}
	for _, text := range texts {
		record.Units = append(record.Units, testplugin.Sentence(text))
	}
	return record
}

func keyed(count int) (records []Input) {
	for i := range count {
		records = append(records, record("a b c"))
		records[i].Key, records[i].Offset = fmt.Append(nil, "user-", i), int64(i)
	}
	return records
}

func (r *rig) dispatch(records ...Input) []Result {
	r.t.Helper()
	results, err := r.Dispatch(r.t.Context(), records)
	r.must(err)
	return results
}

// expect checks who parses a record now, and that the result says so.
func (r *rig) expect(decoder, label string) {
	r.t.Helper()
	got := r.dispatch(record("a b"))[0]
	if got.Err != nil || got.Decoder != decoder || got.Model != label || got.Analyses[0].Labels[0] != label {
		r.t.Fatalf("got %+v, want decoder %s with the label %s", got, decoder, label)
	}
}

func (r *rig) decoder(name string) status.Decoder {
	r.t.Helper()
	for _, decoder := range r.Status().Decoders {
		if decoder.Name == name {
			return decoder
		}
	}
	r.t.Fatal("no decoder", name)
	return status.Decoder{}
}

func (r *rig) expectMetrics(lines ...string) {
	r.t.Helper()
	registry := prometheus.NewRegistry()
	registry.MustRegister(r.Collector())
	families, err := registry.Gather()
	r.must(err)
	var text strings.Builder
	for _, family := range families {
		_, err := expfmt.MetricFamilyToText(&text, family)
		r.must(err)
	}
	for _, line := range lines {
		if !strings.Contains(text.String(), "\narcstream_"+line+"\n") {
			r.t.Errorf("no metric %s in:\n%s", line, &text)
		}
	}
}

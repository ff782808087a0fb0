package examples

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/conformance"
	"github.com/arcstream/arcstream/plugins/host"
)

const beesSentence = `1	Bees	bee	NOUN	NNS	Number=Plur	_	_	_	_
2	gather	gather	VERB	VBP	Mood=Ind|Tense=Pres|VerbForm=Fin	_	_	_	_
3	the	the	DET	DT	Definite=Def|PronType=Art	_	_	_	_
4	pollen	pollen	NOUN	NN	Number=Sing	_	_	_	_
`

// checkPlugin runs the conformance suite, and has the plugin parse an easy sentence.
func checkPlugin(t *testing.T, spec host.Spec) {
	spec.Timeout, spec.StartTimeout = rig.Patience, rig.Patience
	for result := range conformance.Run(t.Context(), spec, zerolog.New(zerolog.NewTestWriter(t))) {
		if result.Err != nil {
			t.Errorf("%s: %v", result.Name, result.Err)
		}
	}
	plugin, err := host.Start(t.Context(), spec, host.Options{})
	rig.Must(t, err)
	defer plugin.Close(t.Context())
	sentences, err := conll.ReadRecord([]byte(beesSentence), conll.ReadOptions{})
	rig.Must(t, err)
	answers, _, err := plugin.Parse(t.Context(), sentences)
	rig.Must(t, err)
	if got := answers[0].Analysis; got == nil || !slices.Equal(got.Heads, []int{2, 0, 4, 2}) || got.Labels[2] != "det" {
		t.Errorf("%+v, %v", got, answers[0].Err)
	}
}

func runIn(t *testing.T, folder, program string, args ...string) {
	command := exec.Command(program, args...)
	command.Dir = folder
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s %s: %v\n%s", program, strings.Join(args, " "), err, output)
	}
}

// The examples are built as a module of their own, which cannot import ours from internal/.
func TestGoPlugins(t *testing.T) {
	for _, name := range []string{"go-plugin", "search-plugin"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder, program := t.TempDir(), "./decoder"
			if runtime.GOOS == "windows" {
				program += ".exe"
			}
			rig.Must(t, rig.WatchSources(name, "."))
			rig.Must(t, os.CopyFS(folder, os.DirFS(name)))
			runIn(t, folder, "go", "mod", "init", "example.com/decoder")
			runIn(t, folder, "go", "work", "init", ".", rig.Root())
			runIn(t, folder, "go", "build", "-ldflags=-w", "-o", program)
			checkPlugin(t, host.Spec{Command: []string{program}, Dir: folder})
		})
	}
}

func TestPythonPlugin(t *testing.T) {
	t.Parallel()
	python, model, folder := testenv.Python(t), testenv.Data(t, "peers/en_ewt.udpipe"), t.TempDir()
	script, err := os.ReadFile("udpipe-plugin/udpipe_plugin.py")
	rig.Must(t, err)
	rig.Must(t, os.WriteFile(filepath.Join(folder, "udpipe_plugin.py"), script, 0o600))
	rig.Must(t, os.WriteFile(filepath.Join(folder, "decoder.proto"), []byte(plugins.Proto), 0o600))
	runIn(t, folder, python, "-m", "grpc_tools.protoc", "-I.", "--python_out=.", "--pyi_out=.", "--grpc_python_out=.", "decoder.proto")
	checkPlugin(t, host.Spec{
		Command: []string{python, "udpipe_plugin.py"}, Dir: folder, Model: model, Options: map[string]string{"beam_search": "1"},
	})
}

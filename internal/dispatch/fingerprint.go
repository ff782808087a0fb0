package dispatch

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"sync"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/pipeline"
)

// shortHashDigits is as long as a model's hash in its header.
const shortHashDigits = 16

// ownProgram is the SHA-256 of the running binary, which holds the readers, the stages, the writers and the
// bundled model. An upgrade may have put another file at its path, so Linux's own link to it goes first.
var ownProgram = sync.OnceValue(func() string {
	if hash := hashOf("/proc/self/exe"); hash != "" {
		return hash
	}
	path, _ := os.Executable()
	return hashOf(path)
})

// builtinProgram returns the SHA-256 of the binary that serves the built-in plugins. A program
// that embeds the processor may name another than its own.
func builtinProgram(command string) string {
	path, _ := exec.LookPath(command)
	if own, _ := os.Executable(); path == own {
		return ownProgram()
	}
	return hashOf(path)
}

// identify works out what a started decoder's outputs say of it. No name or path of the config is part
// of that, so processors that are set up alike agree, wherever they keep their files.
func (d *decoder) identify(builtin string) {
	d.models = languageModelsOf(&d.declared)
	content := d.plugin.Content()
	program := cmp.Or(content.Program, builtin)
	d.pluginName = fmt.Sprintf("%s/%.*s", d.declared.Name, shortHashDigits, program)

	// A script's path stands among the arguments, and the program's hash has its content.
	arguments := slices.Clone(d.spec.Command[1:])
	if files := d.spec.Files(); !d.spec.Builtin {
		arguments = slices.DeleteFunc(arguments, func(argument string) bool { return argument == files[len(files)-1] })
	}
	d.identity = fmt.Sprintf("%s %s %s %s %q %q %q %q",
		ownProgram(), builtin, program, content.Model, arguments, d.spec.Options, d.spec.Env, d.declared.Models)
}

// fingerprint hashes all that decides an output beside its input: the programs, the models and the options.
// model is the hash that the plugin gives its own, which covers files that only it knows of.
func (d *decoder) fingerprint(model string, options pipeline.Options) string {
	// These decide where an output goes and whether there is one, and never what it says.
	options.Output.Source, options.Input.MaxBytes, options.Request.Entities = "", 0, false
	// These are spelt in several ways.
	options.Output.Layers = slices.Sorted(slices.Values(options.Output.Layers))
	options.Output.Format = cmp.Or(options.Output.Format, document.CoNLLU)
	options.Input.Markup = cmp.Or(options.Input.Markup, "auto")
	options.Input.DefaultLanguage = cmp.Or(options.Input.DefaultLanguage, pipeline.DefaultLanguage)
	options.Request.KBest = max(options.Request.KBest, 1)

	sum := sha256.Sum256(fmt.Appendf(nil, "%s %q %#v", d.identity, model, options))
	return hex.EncodeToString(sum[:])[:shortHashDigits]
}

// fingerprintsOf returns one for each of the route's outputs, as a role's decoder makes them with that model.
func (r *route) fingerprintsOf(role role, model string) []string {
	d := r.decoders[role]
	if known := r.fingerprints[role]; known != nil && model == d.declared.ModelHash {
		return known
	}
	fingerprints := make([]string, len(r.writes))
	for i, write := range r.writes {
		fingerprints[i] = d.fingerprint(model, pipeline.Options{Input: r.input, Request: d.spec.Request, Output: write})
	}
	return fingerprints
}

// result starts that of a record which the member's decoder has parsed with the plugin's own model.
func (m member) result(model string, made *provenance) Result {
	d := m.route.decoders[m.role]
	return Result{
		Decoder: d.name, Plugin: d.pluginName, Model: made.model(), Language: made.languages.Main(),
		Outputs: m.route.outputs, Writes: m.route.writes, Fingerprints: m.route.fingerprintsOf(m.role, model),
	}
}

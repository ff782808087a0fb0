package config

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/arcstream/arcstream/pipeline"
)

// What a decoder or a route gets when the file is silent.
const (
	defaultPlugin       = "third-order"
	defaultTimeout      = 30 * time.Second
	defaultStartTimeout = 20 * time.Second
	defaultLagHold      = 30 * time.Second
)

// minMemoryLimit catches a size that was written without its unit.
const minMemoryLimit Bytes = 1 << 20

// Decoder is one plugin process, and what is asked of it.
type Decoder struct {
	// Plugin names a built-in plugin. Give this or Command.
	Plugin string `yaml:"plugin"`
	// Command is a plugin of your own: the program and its arguments.
	Command []string `yaml:"command"`
	// Model is a model file. A built-in plugin defaults to the bundled one.
	Model string `yaml:"model"`
	// Options go to the plugin as they are. The built-in plugins know beam,
	// max_reattachments, cube_beam and cube_features.
	Options map[string]string `yaml:"options"`
	// Env is the plugin's whole environment: it inherits nothing.
	Env map[string]string `yaml:"env"`
	// SHA256 pins the program of Command. Any other content is not run.
	SHA256 string `yaml:"sha256"`
	// InPlace runs the program where it is, not from a private copy. It is for
	// a program that must know its own path.
	InPlace bool `yaml:"in_place"`
	// Timeout is how long one batch may take before the plugin is killed.
	Timeout time.Duration `yaml:"timeout"`
	// StartTimeout is how long the plugin may take to start, load its model
	// and parse the probe sentence.
	StartTimeout time.Duration `yaml:"start_timeout"`
	// MemoryLimit is the most resident memory that the plugin and its children may
	// hold together. Past it they are killed and started again. 0 is no limit.
	MemoryLimit Bytes `yaml:"memory_limit"`
	// Confidence asks for the probability that each head is right.
	Confidence bool `yaml:"confidence"`
	// KBest, above 1, asks for that many trees.
	KBest int `yaml:"k_best"`
	// KeepHeads keeps the heads that the input gives, and parses the rest.
	KeepHeads bool `yaml:"keep_heads"`
	// Retag ignores the input's tags, lemmas and features, and has them predicted.
	Retag bool `yaml:"retag"`

	// Dir is the folder that the plugin runs in: that of the config file.
	Dir string `yaml:"-"`
}

// Route sends the records that meet all of its conditions to a decoder.
type Route struct {
	// Name stands for the route in status and metrics. It defaults to the
	// route's position, from 1.
	Name string `yaml:"name"`
	// Topic is the input topic that a record must come from.
	Topic string `yaml:"topic"`
	// Header lists headers that a record must have, with these values.
	Header map[string]string `yaml:"header"`
	// Language lists ISO 639-1 codes, of which one must be that of most of the record's text.
	Language []string `yaml:"language" commas:"true"`
	// MinWords is the least length of the record's longest sentence.
	MinWords int `yaml:"min_words"`
	// MaxWords is the greatest length of the record's longest sentence.
	MaxWords int `yaml:"max_words"`
	// Decoder parses the route's records.
	Decoder string `yaml:"decoder"`
	// Fallback parses them while Decoder is down.
	Fallback string `yaml:"fallback"`
	// Outputs replace the top-level outputs for this route.
	Outputs []Output `yaml:"outputs"`
	// Canary gives a stable share of the keys to another decoder.
	Canary *Share `yaml:"canary"`
	// Shadow has another decoder parse a sample as well, for comparison only.
	Shadow *Share `yaml:"shadow"`
	// OnLag drops to a faster decoder while the processor is far behind.
	OnLag *OnLag `yaml:"on_lag"`
}

// Share is a part of a route's records, and the decoder that gets it.
type Share struct {
	// Decoder is a name under decoders.
	Decoder string `yaml:"decoder"`
	// Percent is the size of the part, from 0 to 100. It is required.
	Percent *float64 `yaml:"percent"`
}

// OnLag says when a route leaves its decoder for a faster one, and returns.
type OnLag struct {
	// Decoder is the faster decoder.
	Decoder string `yaml:"decoder"`
	// Above is the lag, in records, past which the route drops to Decoder.
	Above int64 `yaml:"above"`
	// Below is the lag at or under which it may return. It defaults to a tenth
	// of Above.
	Below int64 `yaml:"below"`
	// Hold is how long the lag must stay that low before the route returns.
	Hold time.Duration `yaml:"hold"`
}

// defaultRouting fills what the file leaves out. Where it has no decoders,
// there is one, made of plugin and model and named after the plugin.
func defaultRouting(decoders map[string]Decoder, routes []Route, plugin, model string) (map[string]Decoder, []Route) {
	if len(decoders) == 0 {
		plugin = cmp.Or(plugin, defaultPlugin)
		decoders = map[string]Decoder{plugin: {Plugin: plugin, Model: model}}
	}
	for name, decoder := range decoders {
		decoder.Timeout = cmp.Or(decoder.Timeout, defaultTimeout)
		decoder.StartTimeout = cmp.Or(decoder.StartTimeout, defaultStartTimeout)
		decoders[name] = decoder
		if len(routes) == 0 && len(decoders) == 1 {
			routes = []Route{{Decoder: name}}
		}
	}
	for i := range routes {
		routes[i].Name = cmp.Or(routes[i].Name, fmt.Sprint(i+1))
		if lag := routes[i].OnLag; lag != nil {
			lag.Below = cmp.Or(lag.Below, lag.Above/10)
			lag.Hold = cmp.Or(lag.Hold, defaultLagHold)
		}
	}
	return decoders, routes
}

// resolveDecoderPaths makes paths relative to dir, the config file's folder, so
// that a file means the same wherever the processor starts. A program's bare
// name stays, to be found on PATH.
func resolveDecoderPaths(decoders map[string]Decoder, dir string) {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	resolve := func(path string) string {
		if path == "" || filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(dir, path)
	}
	for name, decoder := range decoders {
		decoder.Dir = dir
		decoder.Model = resolve(decoder.Model)
		if len(decoder.Command) > 0 && filepath.Base(decoder.Command[0]) != decoder.Command[0] {
			decoder.Command[0] = resolve(decoder.Command[0])
		}
		decoders[name] = decoder
	}
}

var (
	// Names become header values and metric labels.
	namePattern   = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)
	sha256Pattern = regexp.MustCompile(`^[0-9a-fA-F]{64}$`)
)

const nameRule = "a name has up to 64 letters, digits, dots, dashes and underscores, and starts with a letter or digit"

// checkRouting reports each mistake with the dotted path of its key.
func checkRouting(decoders map[string]Decoder, routes []Route, report func(path, message string)) {
	names := slices.Sorted(maps.Keys(decoders))
	for _, name := range names {
		if !namePattern.MatchString(name) {
			report("decoders."+name, nameRule)
		}
		decoders[name].check(func(key, message string) { report("decoders."+name+key, message) })
	}
	if len(routes) == 0 {
		report("decoders",
			"with several decoders, routes must say which one parses what, such as: routes: [{decoder: NAME}]")
	}
	for i, route := range routes {
		path := fmt.Sprintf("routes.%d", i)
		route.check(names, func(key, message string) { report(path+key, message) })
		for _, earlier := range routes[:i] {
			if earlier.Name == route.Name {
				report(path+".name", fmt.Sprintf("two routes are named %q", route.Name))
			}
			if earlier.covers(route) {
				report(path, fmt.Sprintf("no record can reach this route: the first match wins, and route %s takes them all", earlier.Name))
				break
			}
		}
	}
}

func (d Decoder) check(report func(key, message string)) {
	switch {
	case d.Plugin == "" && len(d.Command) == 0:
		report("", "give plugin (a built-in plugin) or command (your own)")
	case d.Plugin != "" && len(d.Command) > 0:
		report("", "give plugin or command, not both")
	case len(d.Command) > 0 && d.Command[0] == "":
		report(".command", "the program's name is empty")
	}
	if d.SHA256 != "" && !sha256Pattern.MatchString(d.SHA256) {
		report(".sha256", "must be 64 hexadecimal digits, as sha256sum prints them")
	}
	if d.SHA256 != "" && len(d.Command) == 0 {
		report(".sha256", "pins the program of command; a built-in plugin is this binary")
	}
	for _, name := range slices.Sorted(maps.Keys(d.Env)) {
		if name == "" || strings.ContainsAny(name, "=\x00") {
			report(".env", fmt.Sprintf("%q cannot name a variable", name))
		}
	}
	if d.Timeout < time.Millisecond {
		report(".timeout", "must be at least 1ms, such as 30s")
	}
	if d.StartTimeout < time.Millisecond {
		report(".start_timeout", "must be at least 1ms, such as 20s")
	}
	if d.MemoryLimit != 0 && d.MemoryLimit < minMemoryLimit {
		report(".memory_limit", "must be at least 1MiB, such as 512MiB; leave it out for no limit")
	}
}

func (r Route) check(decoders []string, report func(key, message string)) {
	checkName := func(key, name string) {
		switch {
		case name == "":
			report(key, "name a decoder: one of "+strings.Join(decoders, ", "))
		case !slices.Contains(decoders, name):
			report(key, fmt.Sprintf("no decoder is named %q; there are: %s", name, strings.Join(decoders, ", ")))
		case key != ".decoder" && name == r.Decoder:
			report(key, "must differ from the route's own decoder")
		}
	}
	checkShare := func(key string, share *Share) {
		if share == nil {
			return
		}
		checkName(key+".decoder", share.Decoder)
		if share.Percent == nil || !(*share.Percent >= 0 && *share.Percent <= 100) {
			report(key+".percent", "give a number from 0 to 100")
		}
	}
	if !namePattern.MatchString(r.Name) {
		report(".name", nameRule)
	}
	checkName(".decoder", r.Decoder)
	if r.Fallback != "" {
		checkName(".fallback", r.Fallback)
	}
	checkShare(".canary", r.Canary)
	checkShare(".shadow", r.Shadow)
	for _, code := range r.Language {
		if err := pipeline.CheckLanguage(cmp.Or(code, " ")); err != nil {
			report(".language", err.Error())
		}
	}
	if r.MinWords < 0 {
		report(".min_words", "must not be negative")
	}
	if r.MaxWords < 0 || r.MaxWords > 0 && r.MaxWords < r.MinWords {
		report(".max_words", "must be positive, and min_words at least")
	}
	if lag := r.OnLag; lag != nil {
		checkName(".on_lag.decoder", lag.Decoder)
		if lag.Above <= 0 {
			report(".on_lag.above", "must be a positive number of records")
		} else if lag.Below < 0 || lag.Below >= lag.Above {
			report(".on_lag.below", "must be less than above, and not negative")
		}
		if lag.Hold < 0 {
			report(".on_lag.hold", "must not be negative")
		}
	}
}

// covers reports whether r matches every record that other matches.
func (r Route) covers(other Route) bool {
	for key, value := range r.Header {
		if otherValue, ok := other.Header[key]; !ok || otherValue != value {
			return false
		}
	}
	isLacking := func(code string) bool { return !slices.Contains(r.Language, code) }
	if len(r.Language) > 0 && (len(other.Language) == 0 || slices.ContainsFunc(other.Language, isLacking)) {
		return false
	}
	return (r.Topic == "" || r.Topic == other.Topic) &&
		r.MinWords <= max(other.MinWords, 1) &&
		(r.MaxWords == 0 || other.MaxWords != 0 && other.MaxWords <= r.MaxWords)
}

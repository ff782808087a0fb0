package config

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Source says where a configuration comes from.
type Source struct {
	// Path is the YAML file. If it is empty, ARCSTREAM_CONFIG names it, and if
	// that is empty too there is none.
	Path string
	// Flags holds the flags of "arcstream run" or "arcstream serve" that were given, by name and
	// without dashes. Lists are separated by commas.
	Flags map[string]string
	// LookupEnv reads a variable. It is [os.LookupEnv] if nil.
	LookupEnv func(name string) (string, bool)
}

// flagKeys maps each flag that stands for one key to that key.
var flagKeys = map[string]string{
	"brokers":     "kafka.brokers",
	"group":       "kafka.group",
	"input":       "input.topics",
	"dead-letter": "dead_letter.topic",
	"admin":       "admin.listen",
	"listen":      "serve.listen",
	"tls-cert":    "serve.tls.cert_file",
	"tls-key":     "serve.tls.key_file",
	"token-file":  "serve.token_file",
	"from":        "input.format",
	"log-level":   "log.level",
	"log-format":  "log.format",
}

// Load reads and validates the configuration. Its error lists every mistake,
// one a line.
func (s Source) Load() (*Config, error) {
	if s.LookupEnv == nil {
		s.LookupEnv = os.LookupEnv
	}
	c := defaults()
	if c.Path = s.Path; c.Path == "" {
		c.Path, _ = s.LookupEnv(variableFor("config"))
	}
	p := newProblems(c.Path)
	if c.Path != "" {
		text, err := c.readFile()
		if err != nil {
			return nil, err
		}
		root, err := c.parseYAML(text)
		if err != nil {
			return nil, errors.Join(findFalseSpace(c.Path, text), err)
		}
		decoder := nodeDecoder{config: c, problems: p, lookupEnv: s.LookupEnv}
		decoder.decode("", root, reflect.ValueOf(c).Elem())
		falseSpace := findFalseSpace(c.Path, text)
		if falseSpace != nil && p.err() != nil {
			return nil, errors.Join(falseSpace, p.err())
		}
	}
	s.overrideKeys("", reflect.ValueOf(c).Elem(), p)
	s.overrideOutput(c, p)
	plugin, model := s.decoderFlags(c, p)
	if err := p.err(); err != nil {
		return nil, err // Validating half-read values would only add noise.
	}
	resolveDecoderPaths(c.Decoders, filepath.Dir(c.Path))
	c.Decoders, c.Routes = defaultRouting(c.Decoders, c.Routes, plugin, model)
	s.overrideConfidence(c, p)
	c.complete(p)
	c.validate(p)
	if err := p.err(); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *Config) readFile() (string, error) {
	data, err := os.ReadFile(c.Path)
	if err != nil {
		return "", fmt.Errorf("reading the config: %w", err)
	}
	sum := sha256.Sum256(data)
	c.Hash = hex.EncodeToString(sum[:])
	return c.decodeText(data)
}

// falseSpace matches a tab that indents, and a character that looks like a space
// where YAML needs a real one: in the indentation, and after a key or a dash.
var falseSpace = regexp.MustCompile(`^ *(\t)|^ *(?:- +)?(?:[\w.-]+:|-)? *([^\P{Zs} ]|\x{200b})`)

// findFalseSpace explains a file that could not be read, if it can. Such characters
// come with text that is copied from a web page, and the library blames another line.
func findFalseSpace(path, text string) error {
	for i, line := range strings.Split(text, "\n") {
		match := falseSpace.FindStringSubmatch(line)
		content := strings.TrimSpace(line)
		if match == nil || content == "" && match[1] == "" || strings.HasPrefix(content, "#") {
			continue
		}
		if match[1] != "" {
			return fmt.Errorf("%s:%d: this line is indented with a tab; YAML needs spaces", path, i+1)
		}
		kind := "an unusual space"
		if match[2] == "\u00a0" || match[2] == "\u202f" {
			kind = "a no-break space"
		}
		return fmt.Errorf("%s:%d: this line has %s (%U), where YAML needs a plain one",
			path, i+1, kind, []rune(match[2])[0])
	}
	return nil
}

func (c *Config) parseYAML(text string) (*yaml.Node, error) {
	var document, another yaml.Node
	parser := yaml.NewDecoder(strings.NewReader(hideVariables(text)))
	switch err := parser.Decode(&document); {
	case errors.Is(err, io.EOF) || err == nil && document.Content[0].Tag == "!!null":
		// A file caught between truncation and writing must not mean "the defaults".
		return nil, fmt.Errorf("%s: the file is empty; write {} for the defaults", c.Path)
	case err != nil && strings.Contains(err.Error(), "unknown anchor"):
		// The library would quote the value, which may be a password.
		return nil, fmt.Errorf("%s: a value starts with * but names no anchor; put it in quotes", c.Path)
	case err != nil:
		return nil, fmt.Errorf("%s: not valid YAML: %s", c.Path, strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := parser.Decode(&another); !errors.Is(err, io.EOF) && (err != nil || another.Content[0].Tag != "!!null") {
		return nil, fmt.Errorf("%s: more follows the first YAML document", c.Path)
	}
	showVariables(&document)
	return document.Content[0], nil
}

// decodeText reads UTF-8, or UTF-16 behind a byte-order mark.
func (c *Config) decodeText(data []byte) (string, error) {
	text, _, err := transform.String(unicode.BOMOverride(transform.Nop), string(data))
	if err != nil {
		return "", fmt.Errorf("%s: %w", c.Path, err)
	}
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			return "", fmt.Errorf("%s:%d: this line is not UTF-8; save the file in that encoding", c.Path, i+1)
		}
	}
	return text, nil
}

// variableFor returns the environment variable of a key or a flag.
func variableFor(name string) string {
	return "ARCSTREAM_" + strings.ToUpper(strings.NewReplacer(".", "_", "-", "_").Replace(name))
}

// flag returns a flag's value, or else its variable's, and which it was.
func (s Source) flag(name string) (value, origin string) {
	if value, given := s.Flags[name]; given {
		return value, "--" + name
	}
	return s.variable(name)
}

func (s Source) variable(name string) (value, origin string) {
	if value, _ := s.LookupEnv(variableFor(name)); value != "" {
		return value, variableFor(name)
	}
	return "", ""
}

// overrideKeys applies variables and flags to the keys outside lists and maps.
func (s Source) overrideKeys(parent string, section reflect.Value, p *problems) {
	for name, field := range keysOf(section.Type()) {
		key, into := joinKey(parent, name), section.FieldByIndex(field.Index)
		if into.Kind() == reflect.Struct {
			s.overrideKeys(key, into, p)
			continue
		}
		if parent == "" {
			continue
		}
		value, origin := s.variable(key)
		for flag, flagKey := range flagKeys {
			if flagValue, flagOrigin := s.flag(flag); flagKey == key && flagOrigin != "" {
				value, origin = flagValue, flagOrigin
			}
		}
		if origin == "" {
			continue
		}
		p.override(key, origin)
		if into.Kind() == reflect.Slice {
			into.Set(reflect.ValueOf(splitList(value)))
		} else if err := setScalar(into, value); err != nil {
			p.add(key, "%v", err)
		}
	}
}

func splitList(text string) []string {
	elements := strings.Split(text, ",")
	for i := range elements {
		elements[i] = strings.TrimSpace(elements[i])
	}
	return elements
}

// overrideOutput applies --output and --to, which speak of a single output.
func (s Source) overrideOutput(c *Config, p *problems) {
	if topic, origin := s.flag("output"); origin != "" {
		if len(c.Outputs) != 1 {
			c.Outputs = []Output{{}}
		}
		c.Outputs[0].Topic = topic
		p.override("outputs[0].topic", origin)
	}
	if format, origin := s.flag("to"); origin != "" {
		p.override("outputs[0].format", origin)
		if len(c.Outputs) != 1 {
			p.add("outputs[0].format", "the file has %d outputs; set each one's format there", len(c.Outputs))
			return
		}
		c.Outputs[0].Format = format
	}
}

// decoderFlags returns --decoder and --model, which make the only decoder.
func (s Source) decoderFlags(c *Config, p *problems) (plugin, model string) {
	plugin, pluginOrigin := s.flag("decoder")
	model, modelOrigin := s.flag("model")
	for _, origin := range []string{pluginOrigin, modelOrigin} {
		if origin != "" && len(c.Decoders) > 0 {
			p.add("decoders", "%s cannot be used with a file that has decoders; change the file instead", origin)
		}
	}
	return plugin, model
}

// overrideConfidence applies --confidence to every decoder.
func (s Source) overrideConfidence(c *Config, p *problems) {
	value, origin := s.flag("confidence")
	if origin == "" {
		return
	}
	var confidence bool
	if err := setScalar(reflect.ValueOf(&confidence).Elem(), value); err != nil {
		p.override("confidence", origin)
		p.add("confidence", "%v", err)
	}
	for name, decoder := range c.Decoders {
		decoder.Confidence = confidence
		c.Decoders[name] = decoder
	}
}

// RestartKeys returns the keys that differ between two configurations and that
// a running processor cannot take up: all but the decoders and the routes.
func RestartKeys(running, next *Config) []string {
	return changedKeys("", reflect.ValueOf(*running), reflect.ValueOf(*next))
}

func changedKeys(parent string, old, next reflect.Value) []string {
	var changed []string
	for name, field := range keysOf(old.Type()) {
		key, a, b := joinKey(parent, name), old.FieldByIndex(field.Index), next.FieldByIndex(field.Index)
		switch {
		case key == "decoders" || key == "routes":
		case a.Kind() == reflect.Struct:
			changed = append(changed, changedKeys(key, a, b)...)
		case !reflect.DeepEqual(a.Interface(), b.Interface()):
			changed = append(changed, key)
		}
	}
	return changed
}

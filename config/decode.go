package config

import (
	"errors"
	"fmt"
	"iter"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

// nodeDecoder fills the schema from YAML nodes. The library's own decoding
// cannot suggest keys or expand variables, and quotes secrets in its errors.
type nodeDecoder struct {
	config    *Config
	problems  *problems
	lookupEnv func(string) (string, bool)
}

// keysOf yields the fields of a struct that the file can set, by key.
func keysOf(schema reflect.Type) iter.Seq2[string, reflect.StructField] {
	return func(yield func(string, reflect.StructField) bool) {
		for field := range schema.Fields() {
			key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
			if key != "" && key != "-" && !yield(key, field) {
				return
			}
		}
	}
}

func joinKey(parent, key string) string {
	if parent == "" {
		return key
	}
	return parent + "." + key
}

func indexKey(list string, index int) string { return fmt.Sprintf("%s[%d]", list, index) }

func dealias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func (d *nodeDecoder) decode(key string, node *yaml.Node, into reflect.Value) {
	node = dealias(node)
	if node.Tag == "!!null" {
		return
	}
	if into.Kind() == reflect.Pointer {
		into.Set(reflect.New(into.Type().Elem()))
		into = into.Elem()
	}
	switch into.Kind() {
	case reflect.Struct:
		for name, value := range d.entries(key, node, 0) {
			d.decodeField(key, name, value, into)
		}
	case reflect.Map:
		into.Set(reflect.MakeMap(into.Type()))
		for name, value := range d.entries(key, node, 0) {
			element := reflect.New(into.Type().Elem()).Elem()
			d.decode(joinKey(key, name), value, element)
			into.SetMapIndex(reflect.ValueOf(name), element)
		}
	case reflect.Slice:
		if node.Kind != yaml.SequenceNode {
			d.problems.add(key, "want a list, such as [a, b]")
			return
		}
		into.Set(reflect.MakeSlice(into.Type(), len(node.Content), len(node.Content)))
		for i, element := range node.Content {
			d.problems.lines[indexKey(key, i)] = element.Line
			d.decode(indexKey(key, i), element, into.Index(i))
		}
	default:
		d.decodeScalar(key, node, into)
	}
}

// maxMergeDepth stops a mapping that merges itself.
const maxMergeDepth = 4

// entries returns a mapping's values by name, with those that "<<" merges in.
func (d *nodeDecoder) entries(key string, node *yaml.Node, depth int) map[string]*yaml.Node {
	if node.Kind != yaml.MappingNode || depth > maxMergeDepth {
		d.problems.add(key, "want keys and values, such as {key: value}")
		return nil
	}
	entries := map[string]*yaml.Node{}
	for i := 0; i < len(node.Content); i += 2 {
		if node.Content[i].Tag == "!!merge" {
			for name, value := range d.entries(key, dealias(node.Content[i+1]), depth+1) {
				entries[name] = value
			}
			break
		}
	}
	firstLine := map[string]int{}
	for i := 0; i < len(node.Content); i += 2 {
		name := node.Content[i]
		if line, repeated := firstLine[name.Value]; repeated {
			d.problems.addAt(name.Line, fmt.Sprintf("%s: already set on line %d", joinKey(key, name.Value), line))
			continue
		}
		firstLine[name.Value] = name.Line
		if name.Tag != "!!merge" {
			entries[name.Value] = node.Content[i+1]
			d.problems.lines[joinKey(key, name.Value)] = name.Line
		}
	}
	return entries
}

func (d *nodeDecoder) decodeField(parent, name string, node *yaml.Node, into reflect.Value) {
	var valid []string
	for key, field := range keysOf(into.Type()) {
		if key != name {
			valid = append(valid, key)
			continue
		}
		value := into.FieldByIndex(field.Index)
		if field.Tag.Get("commas") != "" {
			node = listOfCommas(node)
		}
		d.decode(joinKey(parent, key), node, value)
		if field.Tag.Get("path") != "" {
			value.SetString(d.config.resolvePath(value.String()))
		}
		return
	}
	if output, isOutput := into.Addr().Interface().(*Output); isOutput {
		if slices.Contains(layerKeys(), name) {
			d.decodeLayer(joinKey(parent, name), name, node, output)
			return
		}
		valid = append(valid, layerKeys()...)
	}
	line := d.problems.lines[joinKey(parent, name)]
	if into.Type() == reflect.TypeFor[SASL]() && editDistance(name, nearest(name, valid)) > len(name)/3 {
		// In {password: a,b} the end of the password reads as a key.
		d.problems.addAt(line, fmt.Sprintf("%s: unknown key; the valid keys are %s", parent, strings.Join(valid, ", ")))
		return
	}
	d.problems.addAt(line, fmt.Sprintf("unknown key %q; the nearest valid key is %q",
		joinKey(parent, name), joinKey(parent, nearest(name, valid))))
}

func (d *nodeDecoder) decodeLayer(key, name string, node *yaml.Node, into *Output) {
	var wanted bool
	d.decode(key, node, reflect.ValueOf(&wanted).Elem())
	if wanted {
		into.addLayer(name)
	}
}

// listOfCommas lets a list be written as its flag is: a,b for [a, b].
func listOfCommas(node *yaml.Node) *yaml.Node {
	if node.Kind != yaml.ScalarNode || node.Tag == "!!null" {
		return node
	}
	list := &yaml.Node{Kind: yaml.SequenceNode, Line: node.Line}
	for item := range strings.FieldsFuncSeq(node.Value, func(r rune) bool { return r == ',' || r == ' ' }) {
		list.Content = append(list.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: item, Line: node.Line})
	}
	return list
}

func (d *nodeDecoder) decodeScalar(key string, node *yaml.Node, into reflect.Value) {
	if node.Kind != yaml.ScalarNode {
		d.problems.add(key, "want a single value")
		return
	}
	text, err := expand(node.Value, d.lookupEnv)
	if err != nil {
		d.problems.add(key, "%v", err)
		return
	}
	if text != node.Value {
		d.problems.expanded[key] = expansion{node.Value, text}
	}
	if err := setScalar(into, text); err != nil {
		d.problems.add(key, "%v, not %q", err, node.Value)
	}
}

func setScalar(into reflect.Value, text string) error {
	switch {
	case into.Type() == reflect.TypeFor[time.Duration]():
		duration, err := time.ParseDuration(text)
		if err != nil {
			return errors.New("want a duration such as 500ms or 10s")
		}
		into.SetInt(int64(duration))
	case into.Type() == reflect.TypeFor[Bytes]():
		size, err := parseBytes(text)
		if err != nil {
			return err
		}
		into.SetInt(int64(size))
	case into.CanInt():
		number, err := strconv.ParseInt(text, 0, into.Type().Bits())
		if err != nil {
			return errors.New("want a whole number")
		}
		into.SetInt(number)
	case into.CanFloat():
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || strings.EqualFold(text, "nan") {
			return errors.New("want a number")
		}
		into.SetFloat(number)
	case into.Kind() == reflect.Bool:
		switch strings.ToLower(text) {
		case "true", "yes", "on", "1":
			into.SetBool(true)
		case "false", "no", "off", "0":
			into.SetBool(false)
		default:
			return errors.New("want true or false")
		}
	default:
		into.SetString(text)
	}
	return nil
}

var variablePattern = regexp.MustCompile(`\$?\$\{([A-Za-z_][A-Za-z0-9_]*)(:-[^}]*)?\}`)

// expand replaces ${NAME} and ${NAME:-default}; $${NAME} stands for ${NAME}.
// It works on decoded values, so a variable cannot change the file's structure.
func expand(text string, lookupEnv func(string) (string, bool)) (string, error) {
	var err error
	expanded := variablePattern.ReplaceAllStringFunc(text, func(reference string) string {
		if strings.HasPrefix(reference, "$$") {
			return reference[1:]
		}
		name, fallback, hasFallback := strings.Cut(reference[2:len(reference)-1], ":-")
		value, set := lookupEnv(name)
		if value == "" && hasFallback {
			return fallback
		}
		if !set {
			err = fmt.Errorf("the variable %s is not set", name)
		}
		return value
	})
	return expanded, err
}

// In a flow collection, such as {password: ${SECRET}}, YAML reads a variable's
// braces as structure. They are hidden behind private-use characters while it
// parses, so that a variable needs no quotes anywhere.
var (
	hideBraces = strings.NewReplacer("{", "\U0010FF7B", "}", "\U0010FF7D")
	showBraces = strings.NewReplacer("\U0010FF7B", "{", "\U0010FF7D", "}")
)

func hideVariables(text string) string {
	return variablePattern.ReplaceAllStringFunc(text, hideBraces.Replace)
}

func showVariables(node *yaml.Node) {
	node.Value = showBraces.Replace(node.Value)
	for _, child := range node.Content {
		showVariables(child)
	}
}

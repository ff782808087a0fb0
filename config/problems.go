package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// problems collects a configuration's mistakes, so that one run shows them all.
type problems struct {
	file string
	// lines holds the line of each key in the file, by its full name, such as
	// "routes[1].decoder".
	lines map[string]int
	// overridden holds the flag or the variable that set a key.
	overridden map[string]string
	// expanded holds the values that came from variables. These may be secret,
	// so a message quotes them as they were written.
	expanded map[string]expansion
	found    []problem
}

type expansion struct{ written, result string }

type problem struct {
	line int
	text string
}

func newProblems(file string) *problems {
	return &problems{file: file, lines: map[string]int{}, overridden: map[string]string{}, expanded: map[string]expansion{}}
}

// add reports a mistake at a key, or else at its nearest parent that was set.
func (p *problems) add(key, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if value, ok := p.expanded[key]; ok {
		text = strings.NewReplacer(strconv.Quote(value.result), strconv.Quote(value.written),
			strconv.Quote(strings.ToLower(value.result)), strconv.Quote(value.written)).Replace(text)
	}
	if key != "" {
		text = key + ": " + text
	}
	for at := key; at != ""; at = at[:max(0, strings.LastIndexAny(at, ".["))] {
		if origin, ok := p.overridden[at]; ok {
			p.found = append(p.found, problem{text: origin + ": " + text})
			return
		}
		if line, ok := p.lines[at]; ok {
			p.addAt(line, text)
			return
		}
	}
	if p.file != "" {
		text = p.file + ": " + text
	}
	p.found = append(p.found, problem{text: text})
}

func (p *problems) addAt(line int, text string) {
	p.found = append(p.found, problem{line, fmt.Sprintf("%s:%d: %s", p.file, line, text)})
}

// override notes that a flag or a variable set a key, in place of the file.
func (p *problems) override(key, origin string) {
	p.overridden[key] = origin
	maps.DeleteFunc(p.lines, func(other string, _ int) bool { return strings.HasPrefix(other, key+"[") })
}

// isSet reports whether the file, a flag or a variable gave a key.
func (p *problems) isSet(key string) bool { return p.lines[key] != 0 || p.overridden[key] != "" }

// oneOf reports a value that is not among the choices.
func (p *problems) oneOf(key, value string, choices ...string) {
	if !slices.Contains(choices, value) {
		p.add(key, "%q is not one of %s", value, strings.Join(choices, ", "))
	}
}

func (p *problems) err() error {
	slices.SortStableFunc(p.found, func(a, b problem) int {
		return cmp.Or(a.line-b.line, strings.Compare(a.text, b.text))
	})
	var all []error
	for _, problem := range p.found {
		all = append(all, errors.New(problem.text))
	}
	return errors.Join(all...)
}

// nearest returns the candidate that the fewest edits make of word.
func nearest(word string, candidates []string) string {
	best, fewest := "", 0
	for _, candidate := range candidates {
		edits := editDistance(strings.ToLower(word), candidate)
		if best == "" || edits < fewest {
			best, fewest = candidate, edits
		}
	}
	return best
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

package testplugin

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/arcstream/arcstream/conll"
)

// faults says which fault a sentence gets.
type faults struct {
	file, cacheFile string

	mutex sync.Mutex
	// cached holds the sentences that any process has parsed, and own those that this one has.
	cached, own map[string]bool
}

func newFaults(options map[string]string) *faults {
	f := &faults{
		file:      options["faults"],
		cacheFile: options["cache"],
		cached:    map[string]bool{},
		own:       map[string]bool{},
	}
	content, _ := os.ReadFile(f.cacheFile)
	for line := range strings.Lines(string(content)) {
		f.cached[strings.TrimSuffix(line, "\n")] = true
	}
	return f
}

// of returns the fault that the file gives the sentence, or else its first word.
func (f *faults) of(sentence *conll.Sentence) string {
	if f.file == "" {
		return sentence.Words[0].Form
	}
	var forms []string
	for _, word := range sentence.Words {
		forms = append(forms, word.Form)
	}
	text := strings.Join(forms, " ")
	content, _ := os.ReadFile(f.file)
	fault, condition, _ := strings.Cut(string(content), " ")
	fault, spareProbe := strings.CutPrefix(fault, "+")
	keyword, argument, _ := strings.Cut(condition, " ")

	f.mutex.Lock()
	defer f.mutex.Unlock()
	applies := fault != ""
	switch {
	case spareProbe:
		applies = sentence.Words[0].XPOS == ""
	case keyword == "if":
		applies = !f.cached[text]
	case keyword == "with":
		applies = slices.Contains(forms, argument)
	case keyword == "after":
		count, _ := strconv.Atoi(argument)
		applies = !f.own[text] && len(f.own) > count
	}
	if applies {
		return fault
	}
	f.remember(text)
	return forms[0]
}

func (f *faults) remember(text string) {
	f.own[text] = true
	if f.cacheFile == "" || f.cached[text] {
		return
	}
	f.cached[text] = true
	file, err := os.OpenFile(f.cacheFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		panic(err)
	}
	defer file.Close()
	fmt.Fprintln(file, text)
}

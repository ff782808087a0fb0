// Command languages scores and times the bundled German, Spanish, French and Portuguese for docs/languages.md:
//
//	go run ./bench/languages -data DIR -write docs/languages.md
//
// DIR holds languages/. Without -write, the tables go to standard output.
package main

import (
	"bytes"
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

var languages = []struct{ code, name string }{
	{"de", "German"}, {"es", "Spanish"}, {"fr", "French"}, {"pt", "Portuguese"},
}

const (
	// paragraphSentences are run together where a treebank marks no paragraphs.
	paragraphSentences = 5
	// Each language is timed so many times, in turns, on so much of its Wikipedia.
	turns, timedBytes = 5, 1_500_000
)

func main() {
	data := flag.String("data", "data", "the `folder` that holds languages/")
	write := flag.String("write", "", "replace the tables in this `file`")
	split := flag.String("split", "test", "the `part` of each treebank: dev or test")
	flag.Parse()
	work := manual.Must(os.MkdirTemp("", "arcstream-languages"))
	defer os.RemoveAll(work)
	b := bench{binary: manual.Must(rig.Build(work)), data: filepath.Join(*data, "languages")}

	speeds := b.speeds()
	table := manual.NewTable("language", "words", "sentences", "UPOS", "features", "lemmas", "UAS", "LAS", "speed")
	for _, language := range languages {
		gold := manual.Sentences(b.read(language.code, *split+".conllu.gz"))
		output, _ := b.parse(runningText(gold))
		e := manual.Must(conll.Evaluate(gold, manual.Sentences(output), conll.EvalOptions{}))
		table.Row(language.name, e.Words.F1(), e.SentenceSpans.F1(), e.UPOS.F1(), e.Features.F1(), e.Lemmas.F1(),
			e.UAS.F1(), e.LAS.F1(), fmt.Sprintf("%.0f%%", 100*speeds[language.code]/speeds["en"]))
	}
	manual.Check(manual.Write(*write, "scores", table.String()))
}

type bench struct{ binary, data string }

func (b bench) read(code, name string) []byte {
	packed := manual.Must(os.ReadFile(filepath.Join(b.data, code, name)))
	return manual.Must(io.ReadAll(manual.Must(gzip.NewReader(bytes.NewReader(packed)))))
}

// parse leaves the language to be identified, as a user would. It also returns the CPU time in seconds.
func (b bench) parse(text string) (output []byte, seconds float64) {
	command := exec.Command(b.binary, "parse", "--from", "text", "--markup", "none", "--threads", "1")
	command.Stdin, command.Env = strings.NewReader(text), append(os.Environ(), "GOMAXPROCS=1")
	output = manual.Must(command.Output())
	return output, (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
}

func runningText(gold []*conll.Sentence) string {
	var text strings.Builder
	for i, s := range gold {
		if i%paragraphSentences == 0 {
			text.WriteString("\n\n")
		}
		text.WriteString(s.Text() + " ")
	}
	return text.String()
}

// speeds returns each language's median words per CPU-second, with English's.
func (b bench) speeds() map[string]float64 {
	texts := map[string][]byte{"en": b.read("en", "text/wikipedia-articles.txt.gz")}
	for _, language := range languages {
		texts[language.code] = b.read(language.code, "text/wikipedia.txt.gz")
	}
	runs := map[string][]float64{}
	for range turns {
		for code, text := range texts {
			text = text[:bytes.LastIndexByte(text[:min(len(text), timedBytes)], '\n')]
			output, seconds := b.parse(strings.ReplaceAll(string(text), "\n", "\n\n"))
			runs[code] = append(runs[code], float64(manual.CountWords(manual.Sentences(output)))/seconds)
		}
	}
	speeds := map[string]float64{}
	for code, own := range runs {
		speeds[code] = manual.Median(own)
	}
	return speeds
}

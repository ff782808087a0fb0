package pipeline

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

// textParser segments and tags by the test plugin's rules, and notes how much text it was given.
type textParser struct{ total, largest *atomic.Int64 }

func newTextParser() textParser { return textParser{new(atomic.Int64), new(atomic.Int64)} }

func (p textParser) Segment(passage conll.Passage) ([]conll.Segment, error) {
	size := int64(len(passage.Text))
	p.total.Add(size)
	if size > p.largest.Load() {
		p.largest.Store(size)
	}
	return testplugin.Segment(passage), nil
}

func (textParser) Parse(sentence *conll.Sentence, request conll.Request) (*conll.Analysis, error) {
	analysis, err := chainParser{}.Parse(sentence, request)
	if err == nil {
		analysis.Labels[0], analysis.Tags = "root", testplugin.Tag(sentence, "XX")
	}
	return analysis, err
}

// parsePassages is a [AnnotateFunc] for plain text.
func (p textParser) parsePassages(passages []document.Unit) ([]*conll.Analysis, error) {
	var analyses []*conll.Analysis
	for _, passage := range passages {
		segmentation, err := segment(p, passage.(*document.RawText))
		if err != nil {
			return nil, err
		}
		for _, sentence := range segmentation.Sentences {
			analysis, _ := p.Parse(sentence, conll.Request{})
			sentence.Apply(analysis)
		}
		analyses = append(analyses, &conll.Analysis{Segmentation: segmentation})
	}
	return analyses, nil
}

func textStream(from, to conll.Format, parsers ...Parser) *Pipeline {
	stream := &Pipeline{Parsers: parsers, Observer: &eventLog{}}
	stream.Input.Format, stream.Output.Format = from, to
	return stream
}

func sourceOf(input io.Reader) Source {
	return Source{Open: func() (io.ReadCloser, error) { return io.NopCloser(input), nil }}
}

func annotateText(t *testing.T, stream *Pipeline, input io.Reader) string {
	t.Helper()
	var output strings.Builder
	if err := stream.Run(t.Context(), []Source{sourceOf(input)}, &output); err != nil {
		t.Fatal(err)
	}
	return output.String()
}

func annotateTextRecord(t *testing.T, text string, stream *Pipeline) string {
	t.Helper()
	var record Record
	if err := record.Read([]byte(text), stream.Input); err != nil {
		t.Fatal(err)
	}
	values, err := record.AnnotateInChunks(newTextParser().parsePassages, []Output{stream.Output}, math.MaxInt)
	if err != nil {
		t.Fatal(err)
	}
	return string(values[0].Bytes)
}

func TestTextBecomesCoNLLU(t *testing.T) {
	const text = "\t I cannot\r\ngo. A|b \u00a0du\n\n\n_"
	want := strings.ReplaceAll(`# newpar
# language = en
# sent_id = 1
# text = I cannot go.
1→I→i→X→XX→_→0→root→_→SpacesBefore=\t\s
2-3→cannot→_→_→_→_→_→_→_→SpacesAfter=\r\n
2→can→can→X→XX→_→1→dep→_→_
3→not→not→X→XX→_→2→dep→_→_
4→go→go→X→XX→_→3→dep→_→SpaceAfter=No
5→.→.→X→XX→_→4→dep→_→_

# language = en
# sent_id = 2
# text = A|b du
1→A→a→X→XX→_→0→root→_→SpaceAfter=No
2→|→|→X→XX→_→1→dep→_→SpaceAfter=No
3→b→b→X→XX→_→2→dep→_→SpacesAfter=\s\u00A0
4-5→du→_→_→_→_→_→_→_→SpacesAfter=\n\n
4→de→de→X→XX→_→3→dep→_→_
5→le→le→X→XX→_→4→dep→_→_

# newpar
# language = en
# sent_id = 3
# text = _
1→_→_→X→XX→_→0→root→_→SpaceAfter=No|SpacesBefore=\n

`, "→", "\t")
	got := annotateText(t, textStream(conll.Text, conll.CoNLLU, newTextParser()), strings.NewReader(text))
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// hostileText returns so many pieces of what could be lost or misread on the way.
func hostileText(random *rand.Rand, pieces int, lineBreaks bool) string {
	parts := []string{
		"word", "Word", "cannot", "du", "é", "句", "🌊", "\u200d",
		"_", "|", `\`, `\s`, "#", "=", `"`, "``", ".", ".", "-LRB-",
		" ", " ", " ", " ", " ", "  ", "\t", "\u00a0", "\u200b", "\ufeff", "\u2028", "\u0085",
		"\u3000", "\x01", "\x1a", "\x7f",
		"\f", strings.Repeat("\u200b", 20),
	}
	if lineBreaks {
		parts = append(parts, "\n", "\r\n", "\r", "\n\n", "\r\n \r\n")
	}
	var text strings.Builder
	text.WriteString([]string{"", " ", "\ufeff", "\n\n"}[random.IntN(4)] + "Start")
	for range pieces {
		text.WriteString(parts[random.IntN(len(parts))])
	}
	return text.String()
}

// rebuild follows the UD documentation's rules for MISC, with no code of the product's.
func rebuild(t *testing.T, conllu string) string {
	var text strings.Builder
	lastInRange := 0
	for line := range strings.Lines(conllu) {
		columns := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if len(columns) != 10 {
			lastInRange = 0
			continue
		}
		first, last, isRange := strings.Cut(columns[0], "-")
		id, _ := strconv.Atoi(first)
		if isRange {
			lastInRange, _ = strconv.Atoi(last)
		} else if id <= lastInRange {
			continue
		}
		spaces := map[string]string{"SpacesAfter": " "}
		for attribute := range strings.SplitSeq(columns[9], "|") {
			name, value, _ := strings.Cut(attribute, "=")
			unescaped, err := strconv.Unquote(`"` + strings.ReplaceAll(value, `\s`, " ") + `"`)
			if err != nil {
				t.Fatalf("%q: %v", line, err)
			}
			spaces[name] = unescaped
		}
		if spaces["SpaceAfter"] == "No" {
			spaces["SpacesAfter"] = ""
		}
		text.WriteString(spaces["SpacesBefore"] + columns[1] + spaces["SpacesAfter"])
	}
	return text.String()
}

func checkOffsets(t *testing.T, text, lines string) {
	t.Helper()
	original := []rune(text)
	for line := range strings.Lines(lines) {
		var document struct {
			Sentences []struct {
				Text  string
				Start int
				Words []struct {
					Form       string
					Start, End int
				}
			}
		}
		if err := json.Unmarshal([]byte(line), &document); err != nil {
			t.Fatal(err)
		}
		for _, s := range document.Sentences {
			if string(original[s.Start:s.Start+len([]rune(s.Text))]) != s.Text {
				t.Fatalf("%q is not at %d", s.Text, s.Start)
			}
			for _, word := range s.Words {
				found := string(original[s.Start+word.Start : s.Start+word.End])
				if found != word.Form && found != "du" {
					t.Fatalf("in %q, the offsets of %q point at %q", s.Text, word.Form, found)
				}
			}
		}
	}
}

func TestTextIsNeverDamaged(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		format := []conll.Format{conll.Text, conll.Lines, conll.Tokens}[seed%3]
		text := hostileText(random, random.IntN(200), true)
		if seed < 3 {
			text += hostileText(random, 30_000, false) + text // a line of several passages
		}
		one := textStream(format, conll.CoNLLU, newTextParser())
		one.Input.Markup = conll.MarkupNone // The noise is at times Markdown.
		want := annotateText(t, one, strings.NewReader(text))
		if rebuild(t, want) != text {
			t.Fatalf("seed %d: %q is not rebuilt from\n%s", seed, text, want)
		}
		many := textStream(format, conll.CoNLLU, newTextParser(), newTextParser(), newTextParser())
		many.Input = one.Input
		trickle := iotest.OneByteReader(strings.NewReader(text))
		if seed < 3 {
			trickle = iotest.HalfReader(strings.NewReader(text))
		}
		if annotateText(t, many, trickle) != want {
			t.Errorf("seed %d: other reads and more threads gave another output", seed)
		}
		if annotateTextRecord(t, text, one) != want {
			t.Errorf("seed %d: a record gave another output than a file", seed)
		}
		one.Output.Format = conll.JSON
		checkOffsets(t, text, annotateText(t, one, strings.NewReader(text)))
	}
}

func TestParsedTextPassesTheValidator(t *testing.T) {
	const script = `
import sys
from udtools import Validator
assert Validator(lang="ud", level=2, output=sys.stdout).validate_files([sys.argv[1]])`
	python := testenv.Python(t)
	random := rand.New(rand.NewPCG(1, 0))
	var sources []Source
	for i := range 20 {
		source := sourceOf(strings.NewReader(hostileText(random, 200, true)))
		source.ID = fmt.Sprint("file", i)
		sources = append(sources, source)
	}
	output, err := os.Create(filepath.Join(t.TempDir(), "parsed.conllu"))
	if err != nil {
		t.Fatal(err)
	}
	defer output.Close()
	if err := textStream(conll.Text, conll.CoNLLU, newTextParser()).Run(t.Context(), sources, output); err != nil {
		t.Fatal(err)
	}
	if report, err := exec.Command(python, "-c", script, output.Name()).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, report)
	}
}

// lineLog is an Observer that notes where each sentence is.
type lineLog struct {
	eventLog
	lines, indices []int
}

func (l *lineLog) Parsed(source *Source, sentence *conll.Sentence) {
	l.eventLog.Parsed(source, sentence)
	l.lines, l.indices = append(l.lines, sentence.Line), append(l.indices, sentence.Index)
}

func TestTheEndOfAPassageIsNoSentenceBreak(t *testing.T) {
	const sentence, count = "These seven words take two\r\nlines.", 5000
	stream, log := textStream(conll.Text, conll.CoNLLU, newTextParser(), newTextParser()), &lineLog{}
	stream.Observer = log
	output := annotateText(t, stream, strings.NewReader(strings.Repeat(sentence+" ", count)))
	if len(log.eventLog) != count || strings.Count(output, "# newpar") != 1 {
		t.Fatalf("got %d sentences in %d paragraphs", len(log.eventLog), strings.Count(output, "# newpar"))
	}
	for i, got := range log.eventLog {
		if got != sentence || log.lines[i] != i+1 || log.indices[i] != i+1 {
			t.Fatalf("sentence %d is %q, on line %d with the index %d", i+1, got, log.lines[i], log.indices[i])
		}
	}
}

func TestEndlessSentencesAreSplitInLinearWork(t *testing.T) {
	const size, largestPassage = 1 << 20, 65 << 10
	for _, unit := range []string{"x", "句", "word ", strings.Repeat("long", 200) + " "} {
		text, parser := strings.Repeat(unit, size/len(unit)), newTextParser()
		output := annotateText(t, textStream(conll.Text, conll.CoNLLU, parser), strings.NewReader(text))
		if rebuild(t, output) != text || !strings.Contains(output, "# parser_warning = long_sentence") {
			t.Errorf("%.10q: the text is damaged, or has no warning", unit)
		}
		if parser.total.Load() > 2*size || parser.largest.Load() > largestPassage {
			t.Errorf("%.10q: %d bytes were segmented, up to %d at once",
				unit, parser.total.Load(), parser.largest.Load())
		}
	}
}

func TestALargeTextIsNeverInMemoryAsWords(t *testing.T) {
	const words, maxBytesPerWord = 16 * recordChunkWords, 60
	text, input := strings.Repeat("One more short line.\n", words/5), textStream(conll.Text, "").Input
	before, most := liveBytes(), 0
	measuring := func(passages []document.Unit) ([]*conll.Analysis, error) {
		most = max(most, liveBytes())
		return newTextParser().parsePassages(passages)
	}
	var record Record
	if err := record.Read([]byte(text), input); err != nil {
		t.Fatal(err)
	}
	if _, err := record.AnnotateInChunks(measuring, outputsIn(conll.CoNLLU), math.MaxInt); err != nil {
		t.Fatal(err)
	}
	if record.Size.Sentences != words/5 || (most-before)/words > maxBytesPerWord {
		t.Errorf("%d bytes were held for each word of %+v", (most-before)/words, record.Size)
	}
}

func TestAFailedSentenceOfTextCostsNoOther(t *testing.T) {
	stream, log := textStream(conll.Text, conll.CoNLLU, newTextParser()), &lineLog{}
	stream.Observer, stream.Input.Encoding = log, "utf-8"
	annotateText(t, stream, strings.NewReader("One.\nREFUSE this. Three.\n\ncaf\xe9\n\nFive."))
	want := []string{"One.", "line 2", "Three.", "line 4", "Five."}
	if !slices.Equal(log.eventLog, want) || !slices.Equal(log.indices, []int{1, 3, 5}) {
		t.Errorf("got %q with the indices %v", log.eventLog, log.indices)
	}
}

func TestParsersThatNeedTagsAreGivenNoText(t *testing.T) {
	stream, log := textStream(conll.Lines, conll.CoNLLU, chainParser{}), &eventLog{}
	stream.Observer, stream.NeedsTags = log, errors.New("no tagger")
	output := annotateText(t, stream, strings.NewReader("one\ntwo\n"))
	if output != "" || !slices.Equal(*log, []string{"line 1 has no tags"}) {
		t.Errorf("got %q and the events %q", output, *log)
	}
}

func TestLiveTextIsAnsweredWithoutWaitingForMore(t *testing.T) {
	input, typing := io.Pipe()
	screen, output := io.Pipe()
	source := sourceOf(input)
	source.Live = true
	done := make(chan error)
	go func() {
		done <- textStream(conll.Lines, conll.JSON, newTextParser()).Run(context.Background(), []Source{source}, output)
	}()
	answers := bufio.NewReader(screen)
	for _, line := range []string{"first", "second"} {
		fmt.Fprintln(typing, line)
		answer, _ := answers.ReadString('\n')
		if !strings.Contains(answer, line) {
			t.Errorf("got %s for %s", answer, line)
		}
	}
	typing.Close()
	if err := <-done; err != nil {
		t.Error(err)
	}
}

func TestRecognisingTextLosesNoneOfIt(t *testing.T) {
	for _, lead := range []string{"", "\ufeff", "\r\n \r\n\t", "\r\r", "# A heading\n\n", "<p>\n"} {
		text := lead + "It was a long day, and we were tired.\nSo we went to bed early.\n"
		for _, to := range []conll.Format{conll.CoNLLU, conll.JSON} {
			want := annotateText(t, textStream(conll.Text, to, newTextParser()), strings.NewReader(text))
			got := annotateText(t, textStream("", to, newTextParser()), iotest.OneByteReader(strings.NewReader(text)))
			if got != want {
				t.Errorf("after %q, got\n%swant\n%s", lead, got, want)
			}
		}
	}
}

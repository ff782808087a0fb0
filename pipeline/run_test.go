package pipeline

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

var errRefused = errors.New("refused")

// chainParser attaches each word to the one before it, and refuses a sentence
// that starts with REFUSE.
type chainParser struct{}

func (chainParser) Segment(conll.Passage) ([]conll.Segment, error) { return nil, errRefused }

func (chainParser) Parse(sentence *conll.Sentence, _ conll.Request) (*conll.Analysis, error) {
	if sentence.Words[0].Form == "REFUSE" {
		return nil, errRefused
	}
	analysis := &conll.Analysis{}
	for i := range sentence.Words {
		analysis.Heads = append(analysis.Heads, i)
		analysis.Labels = append(analysis.Labels, "dep")
	}
	return analysis, nil
}

// eventLog is an Observer that notes the start of each event.
type eventLog []string

func (l *eventLog) Parsed(_ *Source, sentence *conll.Sentence) { *l = append(*l, sentence.Text()) }
func (l *eventLog) GuessedEncoding(*Source)                    { *l = append(*l, "guessed") }

func (l *eventLog) Failed(_ *Source, err error) {
	line, _, _ := strings.Cut(err.Error(), ":")
	*l = append(*l, line)
}

func runStream(input io.Reader, output io.Writer, observer Observer) error {
	stream := Pipeline{Parsers: []Parser{chainParser{}, chainParser{}}, Observer: observer}
	stream.Input.TaggedOnly, stream.Output.Format = true, conll.JSON
	open := func() (io.ReadCloser, error) { return io.NopCloser(input), nil }
	return stream.Run(context.Background(), []Source{{Open: open}}, output)
}

func TestRunReportsInTheOrderOfTheInput(t *testing.T) {
	const input = "caf\xe9/NN\nno/DT tag\nREFUSE/VB\nno/DT tag\none/CD\nno/DT tag\n"
	var events eventLog
	var output strings.Builder
	if err := runStream(strings.NewReader(input), &output, &events); err != nil {
		t.Fatal(err)
	}
	want := []string{"guessed", "café", "line 2", "line 3", "line 4", "one", "line 6"}
	if !slices.Equal(events, want) {
		t.Errorf("got the events %q, want %q", events, want)
	}
	if strings.Count(output.String(), "\n") != 2 || strings.Contains(output.String(), "REFUSE") {
		t.Errorf("want the two good sentences, got\n%s", &output)
	}
}

func TestRunAnswersEachLineOfAPipeAtOnce(t *testing.T) {
	input, typing := io.Pipe()
	screen, output := io.Pipe()
	done := make(chan error)
	go func() { done <- runStream(input, output, &eventLog{}) }()
	answers := bufio.NewReader(screen)
	for _, word := range []string{"one", "two"} {
		fmt.Fprintf(typing, "%s/CD\n", word)
		if answer, _ := answers.ReadString('\n'); !strings.Contains(answer, word) {
			t.Errorf("got %s for %s", answer, word)
		}
	}
	typing.Close()
	if err := <-done; err != nil {
		t.Error(err)
	}
}

// endlessText counts the sentences that were taken from it.
type endlessText struct{ sentences atomic.Int64 }

func (e *endlessText) Read(p []byte) (int, error) {
	e.sentences.Add(1)
	return copy(p, "a/DT\n"), nil
}

// stalledOutput lets the reader run as far ahead as it will, and then fails.
type stalledOutput struct{}

func (stalledOutput) Write([]byte) (int, error) {
	for range 100000 {
		runtime.Gosched()
	}
	return 0, errors.New("disk full")
}

func TestRunReadsOnlySoFarAheadOfItsOutput(t *testing.T) {
	input := &endlessText{}
	err := runStream(input, stalledOutput{}, &eventLog{})
	if err == nil || !strings.Contains(err.Error(), "disk full") {
		t.Errorf("got the error %v", err)
	}
	if read := input.sentences.Load(); read > 4*chunksPerParser {
		t.Errorf("%d sentences were read while none was written", read)
	}
}

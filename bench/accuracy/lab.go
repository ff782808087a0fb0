package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/model"
)

// lab trains each model once, with the built binary, and scores parses.
type lab struct {
	data, work, binary string
	cores              chan struct{}
	models             sync.Map // by file name: a func() trained
}

func newLab(data, work string) *lab {
	binary := manual.Must(rig.Build(work))
	return &lab{data: data, work: work, binary: binary, cores: make(chan struct{}, runtime.NumCPU())}
}

// trained is a model with the decoder that it was trained for. An empty path is the bundled model.
type trained struct {
	treebank, path, decoder string
	cpu                     time.Duration
}

func (l *lab) file(treebank, split string) string {
	path := filepath.Join(l.data, "treebanks", treebank, split+".conllu")
	if treebank == "pt_short" {
		return strings.TrimSuffix(path, "u")
	}
	return path
}

func (l *lab) run(args ...string) (stdout []byte, cpu time.Duration) {
	l.cores <- struct{}{}
	defer func() { <-l.cores }()
	command := exec.Command(l.binary, args...)
	var stderr bytes.Buffer
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil {
		log.Fatalf("arcstream %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
	return stdout, command.ProcessState.UserTime()
}

// crossing is the best decoder where arcs cross, and so the one that a treebank's network is trained with.
const crossing = "third-order-nonprojective"

// product is a decoder as users train it, with no flags. All of a treebank's decoders share one network.
func (l *lab) product(treebank, decoder string) trained {
	switch {
	case treebank == "en_ewt" && slices.Contains(manual.Must(model.Bundled()).Decoders(), decoder):
		return trained{treebank: treebank, decoder: decoder}
	case treebank != "en_ewt" && decoder == crossing:
		return l.train(treebank, decoder, "")
	}
	return l.train(treebank, decoder, l.base(treebank))
}

// base is the model that lends a treebank's other models its network and its labeller.
func (l *lab) base(treebank string) string {
	if treebank == "en_ewt" {
		return "bundled"
	}
	return l.product(treebank, crossing).path
}

func (l *lab) train(treebank, decoder, base string, flags ...string) trained {
	name := strings.ReplaceAll(strings.Join(append([]string{treebank, decoder}, flags...), "_"), "--", "")
	once, _ := l.models.LoadOrStore(name, sync.OnceValue(func() trained {
		t := trained{treebank: treebank, path: filepath.Join(l.work, name+".model"), decoder: decoder}
		if text, err := os.ReadFile(t.path + ".time"); err == nil {
			t.cpu = manual.Must(time.ParseDuration(string(text)))
			return t
		}
		args := append([]string{"train", l.file(treebank, "train"), "--decoder", decoder, "--out", t.path}, flags...)
		if base != "" {
			args = append(args, "--base", base)
		}
		if treebank == "en_ewt" {
			args = append(args, "--dev", l.file(treebank, "dev"))
		}
		_, t.cpu = l.run(args...)
		manual.Check(os.WriteFile(t.path+".time", []byte(t.cpu.String()), 0o644))
		log.Printf("trained %s in %s", name, t.cpu.Round(time.Second))
		return t
	}))
	return once.(func() trained)()
}

// gold returns a split. Where there is no dev file, it is what train holds out.
func (l *lab) gold(treebank, split string) []*conll.Sentence {
	if split == "dev" && treebank != "en_ewt" {
		train := l.gold(treebank, "train")
		return train[len(train)-len(train)/10:]
	}
	return manual.ReadSentences(l.file(treebank, split))
}

// score parses sentences with the binary, which sees no tree, and none of the columns that hide clears.
func (l *lab) score(
	t trained, gold []*conll.Sentence, options conll.EvalOptions, hide func(*conll.Word), flags ...string,
) *conll.Evaluation {
	input := manual.WriteInput(l.work, gold, hide)
	defer os.Remove(input)
	args := append([]string{"parse", input, "--from=conllu", "--decoder", t.decoder}, flags...)
	if t.path != "" {
		args = append(args, "--model", t.path)
	}
	output, _ := l.run(args...)
	return manual.Must(conll.Evaluate(gold, manual.Sentences(output), options))
}

func (l *lab) test(t trained) *conll.Evaluation {
	return l.score(t, l.gold(t.treebank, "test"), conll.EvalOptions{}, nil)
}

// asPapers scores English without punctuation, as both papers do.
func (l *lab) asPapers(t trained, split string) *conll.Evaluation {
	return l.score(t, l.gold(t.treebank, split), conll.EvalOptions{SkipPunctuation: t.treebank == "en_ewt"}, nil)
}

func pValue(first, second []conll.Score) string {
	if p := conll.Bootstrap(first, second, 10_000, 1).P; p >= 0.001 {
		return fmt.Sprintf("%.3f", p)
	}
	return "< 0.001"
}

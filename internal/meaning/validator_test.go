package meaning

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/meaningtest"
	"github.com/arcstream/arcstream/internal/meaning/references"
	"github.com/arcstream/arcstream/internal/meaning/relations"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// treebank reads trees, and returns them without their graphs too.
func treebank(t *testing.T, path string) (gold, bare []*conll.Sentence) {
	t.Helper()
	data, err := os.ReadFile(testenv.Data(t, "treebanks/"+path))
	if err != nil {
		t.Fatal(err)
	}
	gold, err = conll.ReadRecord(data, conll.ReadOptions{MaxBytes: len(data)})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range gold {
		words := slices.Clone(s.Words)
		for i := range words {
			words[i].Deps = ""
		}
		bare = append(bare, &conll.Sentence{Words: words, MultiwordTokens: s.MultiwordTokens})
	}
	return gold, bare
}

func forgetLemmasAndFeatures(s *conll.Sentence) {
	for i := range s.Words {
		s.Words[i].Lemma, s.Words[i].Feats = "", ""
	}
}

func TestGoldTreesGiveNearlyTheGoldGraphs(t *testing.T) {
	const least = 99.0
	gold, bare := treebank(t, "en_ewt/dev.conllu")
	for _, columns := range []string{"every column", "no lemmas or features"} {
		var enhanced []*conll.Sentence
		for _, s := range bare {
			enhanced = append(enhanced, enhance.Enhance(s, LexiconOf(s)))
			forgetLemmasAndFeatures(s)
		}
		scores, err := conll.Evaluate(gold, enhanced, conll.EvalOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if scores.ELAS.F1() < least {
			t.Errorf("with %s, ELAS is %.2f", columns, scores.ELAS.F1())
		}
	}
}

// spoil makes a tree far worse than a parser's: it gives a third of the words a
// label on which some rule acts, and a fifth another head.
func spoil(s *conll.Sentence, random *rand.Rand) {
	labels := strings.Fields(`nsubj nsubj:pass nsubj:outer csubj obj iobj obl obl:agent nmod nmod:poss conj cc case
		mark fixed xcomp ccomp acl acl:relcl advcl advcl:relcl advmod det cop aux:pass appos flat goeswith`)
	heads := make([]int, len(s.Words))
	for i := range s.Words {
		heads[i] = s.Words[i].Head
	}
	for i := range s.Words {
		word := &s.Words[i]
		if word.Head != 0 && random.IntN(3) == 0 {
			word.Deprel = labels[random.IntN(len(labels))]
		}
		if word.Head != 0 && random.IntN(5) == 0 {
			heads[i] = 1 + random.IntN(len(heads))
			if conll.CheckTree(heads) == nil {
				word.Head = heads[i]
			}
			heads[i] = word.Head
		}
	}
}

// validate prints what the validator says of a file's graphs. At level 4 it knows
// each language's markers, and also objects to much in a spoilt tree that is not ours.
const validate = `
import io, re, sys
from udtools import Validator
report = io.StringIO()
Validator(lang=sys.argv[2], level=int(sys.argv[3]), output=report).validate_files([sys.argv[1]])
for line in report.getvalue().splitlines():
    if re.search(r"\[L([12] |\d ENHANCED)", line):
        print(line)`

func expectValid(t *testing.T, sentences []*conll.Sentence, language, level string) {
	t.Helper()
	for i, s := range sentences {
		s.Index = i + 1
	}
	text, err := conll.AppendRecord(nil, sentences, conll.WriteOptions{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "enhanced.conllu")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	objections, err := exec.Command(testenv.Python(t), "-c", validate, path, language, level).CombinedOutput()
	if err != nil || len(objections) > 0 {
		t.Errorf("%v\n%s", err, objections)
	}
}

func TestGraphsOfRightAndWrongTreesAreValid(t *testing.T) {
	const sample = 300
	for _, c := range []struct{ path, language, level string }{
		{"en_ewt/dev.conllu", "en", "4"},
		{"cs_mix/train.conllu", "ud", "2"},
		{"la_perseus/train.conllu", "ud", "2"},
	} {
		t.Run(c.path, func(t *testing.T) {
			t.Parallel()
			_, bare := treebank(t, c.path)
			random := rand.New(rand.NewPCG(1, 2))
			var enhanced []*conll.Sentence
			for i, s := range bare {
				if i%3 > 0 {
					spoil(s, random)
				}
				if i%2 > 0 {
					forgetLemmasAndFeatures(s)
				}
				enhanced = append(enhanced, enhance.Enhance(s, LexiconOf(s)))
				expectPhrasesInside(t, s)
			}
			expectValid(t, enhanced[:sample], c.language, c.level)
		})
	}
}

func expectPhrasesInside(t *testing.T, s *conll.Sentence) {
	t.Helper()
	g := enhance.Graph(s, LexiconOf(s))
	s.References = new(references.Resolver).Resolve(g)
	for _, r := range relations.Read(g) {
		phrases := []*conll.Phrase{&r.Predicate, r.Subject, r.Object}
		for i := range r.Arguments {
			phrases = append(phrases, &r.Arguments[i].Phrase)
		}
		for _, p := range phrases {
			if p != nil && !slices.IsSorted([]int{1, p.First, p.Head, p.Last, len(s.Words)}) {
				t.Errorf("the phrase %+v in %q", *p, s.Text())
			}
		}
	}
}

func TestTheValidatorKnowsEveryEnglishMarker(t *testing.T) {
	var sentences []*conll.Sentence
	for relation, markers := range en.Lexicon().Markers {
		for marker := range markers {
			s := meaningtest.Sentence(t, "go/verb/0/root there/noun/1/"+relation)
			s.Words[0].Deps, s.Words[1].Deps = "0:root", "1:"+relation+":"+marker
			sentences = append(sentences, s)
		}
	}
	expectValid(t, sentences, "en", "4")
}

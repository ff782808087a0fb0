package conll_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// python runs a script on files that hold the texts, and returns what it prints.
func python(t *testing.T, script string, texts ...string) string {
	t.Helper()
	arguments := []string{"-c", script}
	for _, text := range texts {
		path := filepath.Join(t.TempDir(), "input")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		arguments = append(arguments, path)
	}
	output, err := exec.Command(testenv.Python(t), arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return strings.TrimSpace(string(output))
}

// retokenise spoils a corpus as another tokeniser would: it joins sentences,
// joins the last two words, and leaves multiword tokens whole or splits them otherwise.
func retokenise(sentences []*conll.Sentence, random *rand.Rand) []*conll.Sentence {
	var spoilt []*conll.Sentence
	for _, s := range sentences {
		n := len(s.Words)
		switch m := s.MultiwordTokens; {
		case len(m) > 0 && random.IntN(2) == 0:
			s.Words[m[0].First-1].Form = "other"
		case len(m) > 0:
			s.MultiwordTokens = nil
			for _, token := range m {
				_, size := utf8.DecodeRuneInString(token.Form)
				s.Words[token.First-1].Form, s.Words[token.Last-1].Form = token.Form[:size], token.Form[size:]
			}
		case n > 2 && s.Words[n-1].Head != 0 && random.IntN(3) == 0:
			s.Words[n-2].Form += s.Words[n-1].Form
			for i := range s.Words {
				if s.Words[i].Head == n {
					s.Words[i].Head = s.Words[n-1].Head
				}
			}
			s.Words = s.Words[:n-1]
		case len(spoilt) > 0 && random.IntN(5) == 0:
			previous := spoilt[len(spoilt)-1]
			shift := len(previous.Words)
			for _, word := range s.Words {
				word.Head += shift
				previous.Words = append(previous.Words, word)
			}
			continue
		}
		spoilt = append(spoilt, s)
	}
	return spoilt
}

func TestScoresEqualTheOfficialScorers(t *testing.T) {
	t.Parallel()
	const script = `
import sys
from udtools import udeval
scores = udeval.evaluate(*(udeval.load_conllu_file(path) for path in sys.argv[1:]))
metrics = "Tokens Sentences Words UPOS XPOS UFeats AllTags Lemmas UAS LAS".split()
print(*("{%d %d %d}" % (scores[m].correct, scores[m].gold_total, scores[m].system_total) for m in metrics))`
	goldText := string(readData(t, "treebanks/en_ewt/dev.conllu"))
	parsed := string(readData(t, "peers/en_ewt.dev.tagged.conllu"))
	retokenised := write(t, retokenise(mustRead(t, parsed), rand.New(rand.NewPCG(1, 2))), conll.WriteOptions{})
	for _, text := range []string{parsed, retokenised} {
		e, err := conll.Evaluate(mustRead(t, goldText), mustRead(t, text), conll.EvalOptions{})
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(e.Tokens, e.SentenceSpans, e.Words, e.UPOS, e.XPOS,
			e.Features, e.AllTags, e.Lemmas, e.UAS, e.LAS)
		expectText(t, got, python(t, script, goldText, text))
		if (e.Words.F1() == 100) != (text == parsed) {
			t.Errorf("the words score %+v", e.Words)
		}
	}
}

func TestELASEqualsTheOfficialScorers(t *testing.T) {
	t.Parallel()
	const script = `
import sys
from udtools import udeval
files = (udeval.load_conllu_file(path, {"enhanced": True}) for path in sys.argv[1:])
score = udeval.evaluate(*files)["ELAS"]
print("{%d %d %d}" % (score.correct, score.gold_total, score.system_total))`
	goldText := string(readData(t, "treebanks/en_ewt/dev.conllu"))
	parsed := mustRead(t, string(readData(t, "peers/en_ewt.dev.tagged.conllu")))
	parsed = retokenise(parsed, rand.New(rand.NewPCG(1, 2)))
	for _, s := range parsed {
		for i := range s.Words {
			word := &s.Words[i]
			word.SetParents([]conll.Parent{{Head: word.Head, Label: word.Deprel}, {Head: i, Label: "nsubj:xsubj"}})
		}
	}
	e, err := conll.Evaluate(mustRead(t, goldText), parsed, conll.EvalOptions{})
	if err != nil {
		t.Fatal(err)
	}
	expectText(t, fmt.Sprint(e.ELAS), python(t, script, goldText, write(t, parsed, conll.WriteOptions{})))
}

// everyKindOfParse covers each input format, hostile words and a full analysis.
func everyKindOfParse(t *testing.T) [][]*conll.Sentence {
	rich := mustRead(t, "Dogs/NNS keep/VBP barking/VBG")
	rich[0].Apply(richAnalysis())
	records := [][]*conll.Sentence{rich, parsedFlat(t, hostileWords)}
	for _, c := range readable {
		if c.want != "" && c.name != "another tag set" && c.name != "slash with a comment" {
			records = append(records, parsedFlat(t, c.input))
		}
	}
	return records
}

func TestOutputPassesTheValidatorAndIsReadByPython(t *testing.T) {
	t.Parallel()
	const script = `
import sys, conllu
from udtools import Validator
for path in sys.argv[1:]:
    state = Validator(lang="ud", level=2, output=sys.stdout).validate_files([path])
    print(bool(state), sum(isinstance(word["id"], int) for s in conllu.parse(open(path, encoding="utf-8").read()) for word in s))`
	var texts [2]string // UD wants DEPS in all of a file's sentences, or in none
	var words [2]int
	for i, sentences := range everyKindOfParse(t) {
		texts[min(i, 1)] += write(t, sentences, conll.WriteOptions{Source: fmt.Sprint("topic/0/", i)})
		for _, s := range sentences {
			words[min(i, 1)] += len(s.Words)
		}
	}
	expectText(t, python(t, script, texts[:]...), fmt.Sprintf("True %d\nTrue %d", words[0], words[1]))
}

func TestJSONFollowsItsSchema(t *testing.T) {
	t.Parallel()
	const script = `
import json, sys, jsonschema
schema = json.load(open("../docs/parse.schema.json"))
jsonschema.Draft202012Validator.check_schema(schema)
schema["$defs"]["word"]["additionalProperties"] = schema["$defs"]["sentence"]["additionalProperties"] = False
validator = jsonschema.Draft202012Validator(schema)
for line in open(sys.argv[1], encoding="utf-8").read().splitlines():
    document = json.loads(line)
    validator.validate(document)
    for s in document["sentences"]:
        for word in s["words"]:
            found = s["text"][word["start"]:word["end"]]
            assert found == word["form"] or found == (" ".join(word["form"].replace("\x1b", " ").replace("\0", " ").split()) or "_"), (found, word)
print("checked")`
	var text string
	for _, sentences := range everyKindOfParse(t) {
		text += write(t, sentences, conll.WriteOptions{Format: conll.JSON, Terms: true})
	}
	expectText(t, python(t, script, text), "checked")
}

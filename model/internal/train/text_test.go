package train

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/text"
)

// tree reads words of the form "form/UPOS/head/label", perhaps with "/FEATS".
func tree(words string) *document.Sentence {
	s := new(document.Sentence)
	for _, word := range strings.Fields(words) {
		fields := append(strings.Split(word, "/"), "")
		head, _ := strconv.Atoi(fields[2])
		s.Words = append(s.Words, document.Word{
			Form: fields[0], Lemma: strings.ToLower(fields[0]), UPOS: fields[1], Head: head, Deprel: fields[3], Feats: fields[4],
		})
	}
	return s
}

func forms(words []document.Word) string { return (&document.Sentence{Words: words}).Text() }

func headsOf(words []document.Word) (heads []int) {
	for _, w := range words {
		heads = append(heads, w.Head)
	}
	return heads
}

func TestARuleGivesItsLemmaAndServesWordsLikeIt(t *testing.T) {
	for _, c := range [][4]string{
		{"Ponies", "pony", "berries", "berry"},
		{"nejlepší", "lepší", "nejhorší", "horší"},
		{"gesagt", "sagen", "gelacht", "lachen"},
		{"McAdams", "McAdam", "DeVilles", "DeVille"},
		{"OSLO", "Oslo", "ÅRHUS", "Århus"},
		{"ženě", "žena", "straně", "strana"},
		{"went", "go", "Went", "go"},
		{"n’t", "not", "N'T", "not"},
	} {
		rule := ruleFor(c[0], c[1])
		for i := 0; i < len(c); i += 2 {
			if got := rule.Apply(c[i], text.Lower(c[i])); got != c[i+1] {
				t.Errorf("%+v makes %q of %q, want %q", rule, got, c[i], c[i+1])
			}
		}
	}
}

func TestACorpusGivesBackItsSentences(t *testing.T) {
	sentences := []*document.Sentence{tree("Owls/NOUN/2/nsubj hunt/VERB/0/root/Mood=Ind"), tree("hunt/NOUN/0/root Owls/NOUN/1/dep")}
	c := newCorpus(sentences)
	for i, s := range sentences {
		if got := c.sentence(i); !slices.Equal(got, s.Words) {
			t.Errorf("got %v, want %v", got, s.Words)
		}
	}
	if len(c.entries) != 3 {
		t.Errorf("%d distinct words", len(c.entries))
	}
}

func TestSpacingIsGuessedOnlyWhereTheTreebankHasNone(t *testing.T) {
	s := tree(`"/P/2/x Ja/X/0/x ,/P/2/x (/P/2/x nej/X/2/x )/P/2/x -/P/2/x "/P/2/x`)
	if got, want := newGoldText([]*document.Sentence{s}).text, `"Ja, (nej) -" `; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	s.Comments = []string{`# text = " Ja , ( nej ) - "`}
	if got, want := newGoldText([]*document.Sentence{s}).text, `" Ja , ( nej ) - " `; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAbbreviationsStandOutHoweverTheTextWasCut(t *testing.T) {
	var c Corpus
	for range 3 {
		c.Add(tree("About/X/0/x approx/X/1/x ./X/1/x 3/X/1/x cups/X/1/x ./X/1/x"))
		c.Add(tree("Fill/X/0/x cups/X/1/x etc./X/1/x and/X/1/x simmer/X/1/x ./X/1/x"))
		c.Add(tree("Rep./X/0/x Lee/X/1/x has/X/1/x no/X/1/x rep/X/1/x at/X/1/x no./X/1/x 5/X/1/x"))
	}
	lexicon := newLexicon(usesIn(&c))
	for word, want := range map[string]int{
		"approx": text.Abbreviation, "etc": text.Abbreviation, "cups": text.CommonWord, "simmer": text.CommonWord,
		"no": text.SometimesAbbreviation, "rep": text.CommonWord, "new": unknownWord,
	} {
		if got := lexicon.Get(text.RunKey(word)); got != want {
			t.Errorf("%s has the use %d, want %d", word, got, want)
		}
	}
	if got := lexicon.Get(text.CapitalKey(text.RunKey("Rep"))); got != text.Abbreviation {
		t.Errorf("Rep has the use %d", got)
	}
}

func TestAClauseIsRewrittenWithWhatTheCorpusHas(t *testing.T) {
	const plural, past, present = "Number=Plur", "Number=Plur|Tense=Past|VerbForm=Fin", "Number=Plur|Tense=Pres|VerbForm=Fin"
	r := newRewriter(newCorpus([]*document.Sentence{
		tree("Old/ADJ/2/amod ships/NOUN/3/nsubj/" + plural + " carry/VERB/0/root/" + present + " the/DET/5/det coal/NOUN/3/obj"),
		tree("rain/NOUN/2/nsubj/Number=Sing fell/VERB/0/root"),
	}))
	s := tree("they/PRON/2/nsubj/Number=Plur|Person=3|PronType=Prs sank/VERB/0/root/" + past + " it/PRON/2/obj/PronType=Prs")
	s.Words[1].Lemma = "sink"
	r.toPresent(&s.Words[1])
	rng, seen := rand.New(rand.NewPCG(1, 1)), map[string][]int{}
	for range 100 {
		words := r.withNouns(slices.Clone(s.Words), rng)
		seen[forms(words)] = headsOf(words)
	}
	want := map[string][]int{
		"they sink it": {2, 0, 2}, "old ships sink it": {2, 3, 0, 3},
		"they sink the coal": {2, 0, 4, 2}, "old ships sink the coal": {2, 3, 0, 5, 3},
	}
	if !maps.EqualFunc(seen, want, slices.Equal) {
		t.Errorf("got %v, want %v", seen, want)
	}
}

func TestShortClausesAreSoundTrees(t *testing.T) {
	s := tree("The/DET/2/det/PronType=Art crew/NOUN/4/nsubj will/AUX/4/aux paint/VERB/0/root/VerbForm=Inf " +
		"the/DET/6/det/PronType=Art hull/NOUN/4/obj when/SCONJ/9/mark rain/NOUN/9/nsubj stops/VERB/4/advcl/VerbForm=Fin " +
		"./PUNCT/4/punct")
	v := newVarier(newCorpus([]*document.Sentence{tree("Stop/VERB/0/root/Mood=Imp")}), new(Corpus))
	rng, seen := rand.New(rand.NewPCG(1, 1)), map[string]bool{}
	for range 2000 {
		words := v.vary(slices.Clone(s.Words), true, rng)
		heads := headsOf(words)
		if err := document.CheckTree(heads); err != nil || words[slices.Index(heads, 0)].Deprel != "root" {
			t.Fatalf("%v: %v", words, err)
		}
		seen[forms(words)] = true
	}
	for _, want := range []string{"Crew will paint hull", "Paint the hull .", "PAINT HULL", "Rain stops"} {
		if !seen[want] {
			t.Errorf("%q is not among %v", want, seen)
		}
	}
	inflected := tree("Siste/VERB/0/root/Mood=Imp")
	inflected.Words[0].Lemma = "sisto"
	if len(newVarier(newCorpus([]*document.Sentence{inflected}), new(Corpus)).commands) > 0 {
		t.Error("commands are made of lemmas in a language whose imperative is not its lemma")
	}
}

func TestConstraintsAreWhatHadEveryChanceToOccur(t *testing.T) {
	var sentences []*document.Sentence
	for i := range 1200 {
		s := tree("a/D/2/spec b/N/3/subj c/V/0/top d/N/3/obj e/A/3/mod e/A/3/mod")
		if i == 0 {
			s.Words[5].Deprel = "odd"
		}
		sentences = append(sentences, s)
	}
	m := newTrainer(sentences, sentences[:1], Config{}).model
	label := func(name string) int { return slices.Index(m.Labels, name) }
	of := func(name string) cascade.Constraint { return m.Constraints[label(name)] }
	verb := cascade.Bit(slices.Index(m.Tags.Coarse, "V"))
	for claim, holds := range map[string]bool{
		"obj never repeats":             of("obj").Siblings&cascade.Bit(label("obj")) != 0,
		"mod may":                       of("mod").Siblings&cascade.Bit(label("mod")) == 0,
		"spec takes no dependents":      of("spec").Children&cascade.Bit(label("mod")) != 0,
		"subj takes spec":               of("subj").Children&cascade.Bit(label("spec")) == 0,
		"subj never follows its head":   of("subj").Sides == cascade.Bit(cascade.After),
		"spec never hangs from a verb":  of("spec").HeadTags&verb != 0,
		"a rare label keeps to its tag": of("odd").Tags&verb != 0,
		"D and A are leaves":            len(m.LeafTags) == 2,
	} {
		if !holds {
			t.Errorf("not learned: %s", claim)
		}
	}
	m = newTrainer(sentences[:20], sentences[:1], Config{}).model
	if odd := of("odd"); odd.Tags|odd.Sides|odd.Children != 0 {
		t.Errorf("in a small treebank, a label that was seen once has the constraints %+v", odd)
	}
}

// w ← w + min(C, (1 − w·δ)/‖δ‖²)·δ, where δ is the best right option's features less the best wrong one's.
func TestRankingFollowsItsFormula(t *testing.T) {
	for _, lead := range []float32{-0.5, 0.96, 1.5} {
		w := newWeightVector(64)
		w.values[8], w.values[16], w.values[24] = lead, lead-1, -3
		w.prefer([]option{{[]uint32{16}, 1, true}, {[]uint32{8}, 1, true}, {[]uint32{24}, 1, false}, {[]uint32{32}, 1, false}})
		step := min(max(1-lead, 0)/4, maxRankingStep)
		got, want := []float32{w.values[9], w.values[33], w.values[17], w.values[25]}, []float32{step, -step, 0, 0}
		if !slices.EqualFunc(got, want, func(a, b float32) bool { return math.Abs(float64(a-b)) < 1e-6 }) {
			t.Errorf("with a lead of %v: %v, want %v", lead, got, want)
		}
	}
}

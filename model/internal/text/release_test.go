package text_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/nn"
	"github.com/arcstream/arcstream/model/internal/releasetest"
	"github.com/arcstream/arcstream/model/internal/text"
)

// A stored weight is found by its key, so a template whose key changes spoils every
// model that users have trained. One key among forty seldom changes a token or a
// lemma in a small test, so these tests hold the keys themselves to the release's.
const keysFile = "testdata/version2.keys"

func releasedSections(t *testing.T, name string) map[string][]byte {
	t.Helper()
	stored, err := file.Decode(releasetest.File(t, "version2/"+name+".model.gz"))
	if err != nil {
		t.Fatal(err)
	}
	return stored.Sections
}

func load(t *testing.T, sections map[string][]byte) *text.Model {
	t.Helper()
	m, err := text.Load(sections)
	if err != nil || m == nil {
		t.Fatal("no model was loaded:", err)
	}
	return m
}

// A section or a JSON key that Load no longer knows would be missing from what Store writes.
func TestReleasedSectionsAreStoredAsTheyWere(t *testing.T) {
	for _, name := range []string{"both", "upos", "xpos"} {
		released, stored := releasedSections(t, name), map[string][]byte{}
		if err := load(t, released).Store(stored); err != nil {
			t.Fatal(err)
		}
		for section, want := range released {
			if strings.HasPrefix(section, "text/") && !bytes.Equal(stored[section], want) {
				t.Errorf("%s: the section %s changed", name, section)
			}
		}
	}
}

// checksums holds, by a template's name, the checksum of all the keys that it gave.
type checksums map[string]uint32

// add names each key by its position among those of one call.
func (c checksums) add(group string, keys ...uint32) {
	for i, key := range keys {
		name := fmt.Sprintf("%s/%02d", group, i+1)
		c[name] = crc32.Update(c[name], crc32.IEEETable, binary.LittleEndian.AppendUint32(nil, key))
	}
}

// tokenizerSample has every kind of character, a word of every use in the
// lexicon, and runs and tokens that are longer than the templates look.
const tokenizerSample = `Dr. Ito's re-tarred dinghy (no. 7) cost $1,250.50, approx. €90 more; ` +
	`we won't pay. fig. 3 says so... No. Fig. Newton didn't.The pike WON'T bite?! ` +
	`‘one’ ʼtwo´ “three” „four“ «five» six‐seven‑eight −9 ten–eleven…twelve、ǅem ½x ¿qué? ©z ` +
	`iPhone12Pro a.b.c.d.e.f. pike.rest main.go --==** 水獭,猫x कि-ति ` +
	"Z\u030cena's co\u00adop's " +
	`ok☺️. #` + "\ufe0f" + `. 😀, Abcdefghijklmnopqrstuvwxyzabcdefn't abcdefghijklmnopqrstuvwxyzabcdef-gh. ` +
	`abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZAB etc. won't`

func sampleLexicon() text.Dictionary {
	uses := map[uint32]int{
		text.RunKey("approx"):               text.Abbreviation,
		text.RunKey("no"):                   text.SometimesAbbreviation,
		text.RunKey("fig"):                  text.SometimesAbbreviation,
		text.CapitalKey(text.RunKey("fig")): text.PlainWord,
		text.CapitalKey(text.RunKey("dr")):  text.Abbreviation,
		text.RunKey("pike"):                 text.CommonWord,
		text.RunKey("rest"):                 text.PlainWord,
	}
	lexicon := text.NewDictionary(len(uses))
	for key, use := range uses {
		lexicon.Set(key, use)
	}
	return lexicon
}

func (c checksums) addTokenizer(m text.TokenModel) {
	m.Lexicon = sampleLexicon()
	// The templates look back to the last boundary, so they are sampled with none, and with all.
	for _, answer := range []text.Decision{text.NoBoundary, text.TokenBoundary} {
		tokenizer := m.NewTokenizer()
		tokenizer.Answer = func(q *text.Question) text.Decision {
			if q.Expansion {
				c.add("expansion", q.Keys...)
			} else {
				c.add("cut", q.Keys...)
			}
			return answer
		}
		tokenizer.Tokenize(nil, tokenizerSample)
	}
	for _, word := range []string{"n't", "Que", "Žák"} {
		clitic, _ := text.CliticKey(word)
		c.add("CliticKey", clitic)
		c.add("RunKey", text.RunKey(word))
		c.add("CapitalKey", text.CapitalKey(text.RunKey(word)))
	}
}

func (c checksums) addLemmatiser(m text.LemmaModel) {
	m.GeneralRules = len(m.Rules) // so that the rules of prefixes and capitals are tried too
	lemmatiser := m.NewLemmatiser()
	for _, tag := range []text.Tag{
		{UPOS: "NOUN", XPOS: "NNS", Feats: "Number=Plur"},
		{UPOS: "VERB"},
		{XPOS: "VBD"},
	} {
		for _, form := range []string{"Ferries", "unmended", "OTTERS", "N’T", "'em", "x2", "Überquerte", "a"} {
			lowered := text.Lower(form)
			formKeys := text.FormKeys(form, lowered, tag.Hash())
			c.add("FormKeys", formKeys[:]...)
			c.add("LemmaKey", text.LemmaKey(form, tag.Hash()))
			for _, candidate := range lemmatiser.Candidates(form, lowered, tag.Hash()) {
				c.add("lemma", candidate.Keys...)
			}
		}
	}
}

func TestKeysAreThoseOfTheRelease(t *testing.T) {
	m, got := load(t, releasedSections(t, "both")), checksums{}
	got.addTokenizer(m.Tokens)
	got.addLemmatiser(m.Lemmas)

	stored, err := os.ReadFile(keysFile)
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(stored), "\n\n")
	for line := range strings.Lines(table) {
		name, want, _ := strings.Cut(strings.TrimSpace(line), " ")
		if fmt.Sprintf("%08x", got[name]) != want {
			t.Errorf("the key %s has the checksum %08x, and the release's has %s", name, got[name], want)
		}
		delete(got, name)
	}
	for _, name := range slices.Sorted(maps.Keys(got)) {
		t.Errorf("stored models have no weights for the key %s %08x", name, got[name])
	}
}

// The decoders' weights were learned from words that came with their tags and lemmas.
func TestAWordThatTheTaggerFillsInHasTheKeysOfOneThatCameTagged(t *testing.T) {
	m := load(t, releasedSections(t, "both"))
	tagger := m.NewTagger(new(nn.ClassHead), nil)
	plural := slices.Index(m.Tags, text.Tag{UPOS: "NOUN", XPOS: "NNS", Feats: "Number=Plur"})
	var encoder features.Encoder
	for form, lemma := range map[string]string{"pike": "pike", "Ferries": "ferry"} {
		got := encoder.Encode(nil, []document.Word{{Form: form}})[0]
		tagger.Assign(&got, form, plural)
		tagged := document.Word{Form: form, Lemma: lemma, UPOS: "NOUN", XPOS: "NNS", Feats: "Number=Plur"}
		want := encoder.Encode(nil, []document.Word{tagged})[0]
		want.Affixes = got.Affixes // Only the network looks at those.
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n got %+v\nwant %+v", form, got, want)
		}
	}
}

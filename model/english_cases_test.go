package model

import (
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/conll"
)

// In these texts a bar stands where a sentence ends. The cases were written for this test, and are model-labelled.
var sentenceCases = map[string][]string{
	"an abbreviation inside a sentence": {
		"The parcel weighs abt. 3 kilos.",
		"The troops were led by Lt. Col. Haverford until May.",
		"The results are in Fig. 4 and Tab. 2 below.",
		"The office is at 14 Mill Rd. in the old town.",
		"Some fruits, i.e. Pears and Plums, ripen late.",
		"The match was Leeds vs. Hull last night.",
		"Write to the Dept. of Transport about it.",
		"Sgt. Pell and Gov. Amadi arrived on Sept. 9 by train.",
	},
	"an end after an abbreviation or a letter": {
		"He grew up in the U.K. |His wife is from Peru.",
		"We went with plan B. |Nobody objected.",
		"She works for Orrery Corp. |The pay is good.",
		"They sell nails, screws, etc. |We bought none.",
		"The shop shuts at 6 p.m. |It opens again on Monday.",
	},
	"a footnote mark": {
		"The mill closed in 1961.[12] |A school stands there now.",
		"The river floods each spring.[a][3] |Farmers rely on it.",
		"The king died young.[citation needed] |His sister took the throne.",
		"Prices doubled after the war.² |Wages did not.",
	},
	"a list": {
		"1. Open the lid. |2. Add the water. |3. Wait a minute.",
		"• Two bedrooms |• Large garden |• New roof",
		"a) The buyer pays the fee. |b) The seller ships the goods.",
	},
	"no space after a stop": {
		"The shop opened in 1998.|Customers came at once.",
		"It costs £45.|Delivery is free.",
	},
	"a quotation and its speaker": {
		`"Mind the step!" Ines called.`,
		`"Is anyone there?" Bruno whispered. |No one answered.`,
		`"Why not?" she asked.`,
	},
	"a capital inside a sentence": {
		"Press the Start button and pick Shut Down from the list.",
		"Tap Add To Basket to order it.",
	},
}

func TestBundledModelEndsSentencesWhereAReaderWould(t *testing.T) {
	p := bundledParser(t, "")
	for kind, cases := range sentenceCases {
		for _, want := range cases {
			text := strings.ReplaceAll(want, "|", "")
			segments, err := p.Segment(conll.Passage{Text: text, Format: conll.Text})
			if err != nil {
				t.Fatal(err)
			}
			got := text
			for _, segment := range slices.Backward(segments[1:]) {
				start := segment.Tokens[0].Start
				got = got[:start] + "|" + got[start:]
			}
			if got != want {
				t.Errorf("%s:\n got %s\nwant %s", kind, got, want)
			}
		}
	}
}

// In these texts a slash follows each word that is checked, and then its lemma.
var lemmaCases = map[string][]string{
	"irregular verbs": {
		"The ship swam/swim into view and withdrew/withdraw.",
		"She has overcome/overcome much, and has sworn/swear to stay.",
		"He withheld/withhold the fee and undertook/undertake the work.",
		"The judge has struck/strike out the claim.",
	},
	"regular verbs": {
		"The miners picnicked/picnic and the mayor intervened/intervene.",
		"They marred/mar the wall and scraped/scrape the floor.",
		"She is negotiating/negotiate while he embezzles/embezzle.",
		"The firm diversifies/diversify and amasses/amass land.",
	},
	"plurals": {
		"The thieves/thief took two atlases/atlas and some loaves/loaf.",
		"Their analyses/analysis cover three crises/crisis and many phenomena/phenomenon.",
		"The niches/niche hold torches/torch and cacti/cactus.",
	},
	"short auxiliaries": {
		"He|'s/have painted the fence.",
		"She|'s/be painting the fence.",
		"We|'d/have seen it before.",
		"We|'d/would like a table.",
	},
	"other spellings": {
		"The staﬀ/staff ﬁnished/finish the ﬂoors/floor.",
		"The com\u00admittee/committee re\u00adjected/reject it.",
		"The bank does|n`t/not lend, and is|n´t/not \u200eopening/open.",
	},
	"odd tokens": {
		"He teaches F#/F# and C++/C++ at night.",
		"Edit your .profile/.profile first.",
	},
}

func TestBundledModelGivesLemmasThatAreWords(t *testing.T) {
	p := bundledParser(t, "")
	for kind, cases := range lemmaCases {
		for _, marked := range cases {
			var text strings.Builder
			want := map[string]string{}
			for chunk := range strings.FieldsSeq(marked) {
				written, lemma, isChecked := strings.Cut(chunk, "/")
				bare := strings.TrimRight(lemma, ".,")
				text.WriteString(strings.ReplaceAll(written, "|", "") + lemma[len(bare):] + " ")
				if isChecked {
					want[written[strings.IndexByte(written, '|')+1:]] = bare // A bar parts two words of a token.
				}
			}
			got := map[string]string{}
			for _, s := range segmentText(t, p, text.String()) {
				s.Apply(mustParse(t, p, s, conll.Request{}))
				for _, word := range s.Words {
					got[word.Form] = word.Lemma
				}
			}
			for form, lemma := range want {
				if !strings.EqualFold(got[form], lemma) {
					t.Errorf("%s: in %q, %q has the lemma %q, want %q", kind, text.String(), form, got[form], lemma)
				}
			}
		}
	}
}

func TestBundledModelFindsABareNounAfterAnIndirectObject(t *testing.T) {
	p := bundledParser(t, "")
	for _, text := range []string{
		"We fed the goats hay.",
		"She gave the horses water.",
		"They sent the villagers food.",
		"He teaches the children music.",
	} {
		s := segmentText(t, p, text)[0]
		if labels := mustParse(t, p, s, conll.Request{}).Labels; labels[3] != "iobj" || labels[4] != "obj" {
			t.Errorf("%s has the labels %v", text, labels)
		}
	}
}

package meaning_test

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/model"
	"github.com/arcstream/arcstream/pipeline"
)

// These tests go from plain text, through the bundled model. Their cases were written for them, and are model-labelled.

func newPipeline(t testing.TB) *pipeline.Pipeline {
	t.Helper()
	bundled, err := model.Bundled()
	if err != nil {
		t.Fatal(err)
	}
	parser, err := bundled.NewParser("", model.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return pipeline.New(parser, pipeline.References, pipeline.Relations)
}

func annotate(t testing.TB, p *pipeline.Pipeline, text string) []*document.Sentence {
	t.Helper()
	whole, err := p.Annotate(text)
	if err != nil {
		t.Fatal(err)
	}
	return whole.Sentences
}

// summary writes a relation as "subject, predicate, object: factuality by source", with each part's referent in its place.
func summary(r document.Relation) string {
	lemma := func(p *document.Phrase) string {
		switch {
		case p == nil:
			return "-"
		case p.Referent != nil:
			return p.Referent.Lemma
		}
		return p.Lemma
	}
	line := fmt.Sprintf("%s, %s, %s: %s", lemma(r.Subject), r.Predicate.Lemma, lemma(r.Object), r.Factuality)
	if r.Source != nil {
		line += " by " + cmp.Or(r.Source.Referent, r.Source).Lemma
	}
	return line
}

// relationCases gives, for each kind, texts with one relation that each must have.
var relationCases = map[string]map[string]string{
	"a manner is no doer": {
		"The parcels were switched by mistake.": "-, switch, parcel: fact",
		"The crates were sent by rail.":         "-, send, crate: fact",
		"The cyclist was hit by a bus.":         "bus, hit, cyclist: fact",
	},
	"allegations": {
		"Neighbours accused the farmer of poisoning the well.":     "farmer, poison, well: possible by neighbour",
		"The clerk is suspected of forging the deed.":              "clerk, forge, deed: possible",
		"Tailspin allegedly dumped the waste.":                     "Tailspin, dump, waste: possible",
		"The minister denied taking the money.":                    "minister, take, money: denied by minister",
		"The broker pleaded not guilty to stealing the funds.":     "broker, steal, fund: possible",
		"The driver was not convicted of causing the crash.":       "driver, cause, crash: possible",
		"The claim is that the mayor hid the report.":              "mayor, hide, report: possible",
		"Auditors traced the alleged bribe paid by the developer.": "developer, pay, bribe: possible",
	},
	"what did not happen": {
		"They didn ’t enjoy the film.":                         "they, enjoy, film: denied",
		"The firm doesn 't own the mill.":                      "firm, own, mill: denied",
		"The crew failed to reach the island.":                 "crew, reach, island: denied",
		"The storm prevented the ferry from leaving the port.": "ferry, leave, port: denied",
		"The keeper almost dropped the ball.":                  "keeper, drop, ball: denied",
		"Instead of raising fares, the city cut routes.":       "city, raise, fare: denied",
		"At no time did the guard leave the gate.":             "guard, leave, gate: denied",
		"Not a single juror believed the witness.":             "juror, believe, witness: denied",
		"The union refused to sign the contract.":              "union, sign, contract: denied",
	},
	"what has yet to happen": {
		"Please return the key.":                      "-, return, key: possible",
		"Woodgrove to open three branches":            "Woodgrove, open, branch: possible",
		"The council is to close the pool.":           "council, close, pool: possible",
		"Our goal was to sell the farm.":              "we, sell, farm: possible",
		"The storm is expected to hit the coast.":     "storm, hit, coast: possible",
		"The bakery may stop selling bread.":          "bakery, sell, bread: possible",
		"Litware is considering buying the shipyard.": "Litware, buy, shipyard: possible",
	},
	"what did happen": {
		"The crew managed to reach the island.":            "crew, reach, island: fact",
		"The judge jailed the clerk for forging the deed.": "clerk, forge, deed: fact",
		"The owner regrets selling the farm.":              "owner, sell, farm: fact",
		"The school did not just ban phones.":              "school, ban, phone: fact",
		"Many homes are without power.":                    "home, be, -: fact",
		"The bridge was finished by 1932.":                 "-, finish, bridge: fact",
		"The roof leaked, the owner recalled.":             "owner, recall, -: fact",
	},
	"questions": {
		"The council sold the farm, but who bought the barn?":     "council, sell, farm: fact",
		"The council sold the farm; did the mayor sell the barn?": "mayor, sell, barn: possible",
		"The council sold the farm, didn't it?":                   "council, sell, farm: possible",
		"The council sold the farm?":                              "council, sell, farm: possible",
	},
	"sources": {
		"The bank lost money, according to its auditor.":                          "bank, lose, money: reported by auditor",
		"Officials said the fire destroyed two barns.":                            "fire, destroy, barn: reported by official",
		"The coach said the team had won and the fans had sung songs.":            "fan, sing, song: reported by coach",
		`"We sold the farm. We bought a boat," Ines Harbour said.`:                "we, sell, farm: reported by Ines Harbour",
		`Ines Harbour said: "We sold the farm. We bought a boat."`:                "we, buy, boat: reported by Ines Harbour",
		`"I think the thief took the van," Ines Harbour said.`:                    "thief, take, van: reported by Ines Harbour",
		`"We saw the "Red Kite" yesterday. We lost the race," Ines Harbour said.`: "we, lose, race: reported by Ines Harbour",
	},
	"nouns": {
		"Woodgrove's purchase of the quarry angered residents.": "Woodgrove, purchase, quarry: fact",
		"The destruction of the dam by rebels caused a flood.":  "rebel, destroy, dam: fact",
		"Shareholders oppose the proposed sale of the brewery.": "-, sell, brewery: possible",
	},
	"whole names": {
		"The Bank of England raised rates.":                  "Bank of England, raise, rate: fact",
		"Marks & Spencer closed a store.":                    "Marks & Spencer, close, store: fact",
		"Finance Minister Tomas Brandvold signed the order.": "Tomas Brandvold, sign, order: fact",
	},
	"references": {
		"Litware Corp said it had closed the plant.":                                                     "Litware Corp, close, plant: reported by Litware Corp",
		"Priya Raman runs a bakery. She hired a cook.":                                                   "Priya Raman, hire, cook: fact",
		"Tomas Brandvold runs a bakery. He hired a cook.":                                                "Tomas Brandvold, hire, cook: fact",
		"Tomas Brandvold met Omar Quill. After his defeat, Quill praised the voters. He left the party.": "Omar Quill, leave, party: fact",
		"Priya Raman won the seat in May. Raman thanked the voters.":                                     "Priya Raman, thank, voter: fact",
		"Proseware Inc. lost a lawsuit. The firm paid a fine.":                                           "Proseware Inc., pay, fine: fact",
		"Ada Quill, 34, and Bo Reyes, 41, were held. They denied the charge.":                            "Ada Quill and Bo Reyes, deny, charge: fact",
	},
}

func TestWhoDidWhatAsAReaderWouldSayIt(t *testing.T) {
	p := newPipeline(t)
	for kind, cases := range relationCases {
		for text, want := range cases {
			var got []string
			for _, s := range annotate(t, p, text) {
				for _, r := range s.Relations {
					got = append(got, summary(r))
				}
			}
			// The capital of a first word does not say whether it is a name, so the tagger can only guess.
			first := strings.Fields(text)[0]
			isWanted := func(relation string) bool {
				return relation == want || relation == strings.ReplaceAll(want, first, strings.ToLower(first))
			}
			if !slices.ContainsFunc(got, isWanted) {
				t.Errorf("%s: %s\n got %s\nwant %s", kind, text, strings.Join(got, "; "), want)
			}
		}
	}
}

func TestAPronounWithNothingToReferToGetsNothing(t *testing.T) {
	p := newPipeline(t)
	for _, text := range []string{
		"The ferry left the port. It was snowing.",
		"The council met on Monday. It is too early to judge.",
		"The firm made a loss. It seems that nobody noticed.",
		"Ines Okafor said it has been a hard year.",
		`Tomas Brandvold said: "He was a good friend."`,
		"The tools they used were old.",
		"She came late.",
		"Tomas Brandvold came late. She had waited.",
	} {
		for _, s := range annotate(t, p, text) {
			for _, r := range s.References {
				t.Errorf("%s: %q refers to %q", text, s.Words[r.Head-1].Form, r.Referent.Text)
			}
		}
	}
}

func TestAnUnknownSpeakerThatCallsItselfItIsAFirm(t *testing.T) {
	p := newPipeline(t)
	for text, want := range map[string]string{
		"Contoso said it has bought Bank of Leeds.":               "ORG",
		"Varga said its board had approved the plan.":             "ORG",
		"Varga said it was a hard year.":                          "PERSON",
		"Mr Varga said it took courage.":                          "PERSON",
		"Ines Varga runs the mill. Varga said it makes a profit.": "PERSON",
	} {
		sentences := annotate(t, p, text)
		if got := sentences[len(sentences)-1].Entities; len(got) == 0 || got[0].Type != want {
			t.Errorf("%s: the entities are %v, want %s first", text, got, want)
		}
	}
}

// checkInvariants holds an annotation to what the manual promises of any.
func checkInvariants(t *testing.T, text string, sentences []*document.Sentence) {
	t.Helper()
	characters := []rune(text)
	checkMention := func(m *document.Mention) {
		if m != nil && m.Place != document.NoRange && string(characters[m.Place.Start:m.Place.End]) != m.Text {
			t.Errorf("%q is not at %v in %q", m.Text, m.Place, text)
		}
	}
	for _, s := range sentences {
		for _, r := range s.References {
			checkMention(r.Referent)
			if r.Referent.Referent != nil || r.Referent.Place.Start >= s.Origin.Start+s.Origin.Words[r.Last-1].End {
				t.Errorf("the referent %q is not the best earlier mention in %q", r.Referent.Text, text)
			}
		}
		for _, r := range s.Relations {
			checkMention(r.Source)
			hasModality := len(r.Modality) > 0
			holds := map[document.Factuality]bool{
				document.Fact:     !r.Negated && !hasModality,
				document.Reported: !r.Negated && hasModality,
				document.Possible: hasModality,
				document.Denied:   r.Negated,
			}
			if !holds[r.Factuality] {
				t.Errorf("%s has the modality %v, and negated %v, in %q", summary(r), r.Modality, r.Negated, text)
			}
		}
	}
}

func FuzzMeaning(f *testing.F) {
	var all []string
	for _, cases := range relationCases {
		for text := range cases {
			all = append(all, text)
		}
	}
	slices.Sort(all)
	f.Add(strings.Join(all, " "))
	f.Add(strings.Join(all, "\n\n"))
	f.Add(`" & " Ltd, , Inc. 's it they " (he) & Co said`)
	p := newPipeline(f)
	f.Fuzz(func(t *testing.T, text string) {
		if whole, err := p.Annotate(text); err == nil {
			checkInvariants(t, text, whole.Sentences)
		}
	})
}

// A long document is annotated in chunks, whose ends depend on the threads and on how the input arrives.
func TestContextIsKeptAcrossChunksAndNotAcrossFields(t *testing.T) {
	const paragraph = `Priya Raman runs Litware Group. \"We sold the farm. We bought a boat,\" she said.\n\nThe firm grew.\n\n`
	const copies = 400
	input := `{"a": "` + strings.Repeat(paragraph, copies) + `", "b": "She sold it."}`
	p := newPipeline(t)
	p.Input.Fields, p.Output.Format, p.Output.Into, p.Output.Omit = []string{"a", "b"}, document.JSON, "s", "sentences"
	var output strings.Builder
	source := pipeline.Source{Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(input)), nil }}
	if err := p.Run(t.Context(), []pipeline.Source{source}, &output); err != nil {
		t.Fatal(err)
	}
	a, b, _ := strings.Cut(output.String(), `"b":{`)
	const speaker = `"type":"PERSON"}},"factuality":"reported"`
	if got := strings.Count(a, speaker); got != 2*copies || strings.Contains(b, "referent") {
		t.Errorf("%d of %d quoted relations have their speaker, and the second field has %s", got, 2*copies, b)
	}
}

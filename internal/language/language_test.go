package language

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func evidenceOf(text string) *Evidence {
	var reader Reader
	reader.Read(text)
	return new(reader.Evidence())
}

func TestASentenceGetsItsLanguage(t *testing.T) {
	for want, texts := range map[string][]string{
		"en": {"The ferry was late again, so we walked.", "lol no idea tbh, gonna ask my boss tmrw"},
		"de": {"Die Fähre kam wieder zu spät.", "DIE FÄHRE KAM WIEDER VIEL ZU SPÄT", "Die Fa\u0308hre kam zu spa\u0308t."},
		"es": {"El barco volvió a llegar tarde.", "¿Dónde está la parada del autobús?"},
		"fr": {"Le bateau est encore arrivé en retard.", "L’équipe n’a pas gagné, voir https://example.org/the/match"},
		"pt": {"O barco voltou a chegar atrasado, e não havia ônibus."},
		"it": {"Il traghetto è arrivato di nuovo in ritardo."},
		"nl": {"De veerboot was weer te laat, dus we liepen."},
		"pl": {"Prom znowu się spóźnił."},
		"ru": {"Паром опять опоздал."},
		"uk": {"Пором знову запізнився, і ми пішли пішки."},
		"ja": {"フェリーはまた遅れました。", "2024年にフェリーは3回遅れました。"},
		"zh": {"渡轮又晚点了,所以我们走路去。"},
		"ko": {"배가 또 늦었어요."},
		"ar": {"تأخرت العبارة مرة أخرى."},
		"th": {"เรือมาสายอีกแล้ว"},
		// Amharic and Sinhala, whose scripts none of the languages has.
		Undetermined: {"ጀልባው እንደገና ዘገየ።", "බෝට්ටුව නැවතත් ප්\u200dරමාද විය."},
	} {
		for _, text := range texts {
			if got, isDefault := evidenceOf(text).Language("sw"); got != want || isDefault {
				t.Errorf("%q: got %s (by default: %v), want %s", text, got, isDefault, want)
			}
		}
	}
}

func TestDoubtfulTextStaysWithTheDefault(t *testing.T) {
	for _, text := range []string{
		"", "OK", "42 %", "🙂", "No", "Die hard", "Chili con carne night", "Déjà vu for Leeds",
		"Juan García, María Fernández, José Rodríguez, Ana Martínez, Luis Hernández, Carmen López",
		"Giuseppe Rossi; Hans Müller; Pierre Lefèvre", "https://example.de/die/firma/hat/gekauft", "get_user_name(id)",
	} {
		if got, _ := evidenceOf(text).Language(English); got != English {
			t.Errorf("%q is taken for %s", text, got)
		}
	}
	for _, text := range []string{"", "OK", "42 %", "Taxi"} {
		if got, isDefault := evidenceOf(text).Language("de"); got != "de" || !isDefault {
			t.Errorf("%q is taken for %s (by default: %v)", text, got, isDefault)
		}
	}
}

// One word does not tell Russian from Bulgarian, but it is enough to rule out the default.
func TestOneWordOfAnotherScriptIsNotEnglish(t *testing.T) {
	for _, text := range []string{"Спасибо", "谢谢", "Ευχαριστώ"} {
		if got, isDefault := evidenceOf(text).Language(English); isDefault {
			t.Errorf("%q is taken for %s", text, got)
		}
	}
}

func TestALongTextIsJudgedBeyondItsStart(t *testing.T) {
	text := strings.Repeat("All rights reserved by the publisher. ", 4) +
		strings.Repeat("Die Fähre kam wieder zu spät, und wir gingen zu Fuß. ", 400)
	if got := evidenceOf(text); got.Likeliest() != "de" || !got.IsClear() {
		t.Errorf("got %s (clear: %v)", got.Likeliest(), got.IsClear())
	}
}

func TestRowsAddUpAsTheirCostsDo(t *testing.T) {
	rows := make([]Row, maxRows)
	var want [Count]uint8
	for i := range rows {
		rows[i].Key = uint32(i%3+1)<<30 | uint32(i) // so that some share a slot, and a search passes the table's end
		for language := range Count {
			rows[i].Costs[language] = max(uint8((i+language)%(MaxCost+1)), MaxCost*uint8(language%2))
			want[language] += rows[i].Costs[language]
		}
	}
	table := NewTable(rows, 22*rowBytes)
	var sum rowSum
	for _, row := range rows {
		sum.add(table.find(row.Key))
	}
	if got := sum.take(); got != want || table.find(7) != "" {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheTableIsWithinItsLimit(t *testing.T) {
	if len(bundled) > 3_000_000 || len(bundled)%rowBytes != 0 || !slices.IsSorted(Codes()) {
		t.Errorf("it has %d bytes, for the languages %v", len(bundled), Codes())
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{"Die Fähre", "\xff\xfe", strings.Repeat("ü", 500), "a\u0301\u0301", "漢字かな x"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if code, _ := evidenceOf(text).Language(English); !IsKnown(code) && code != Undetermined {
			t.Errorf("got the language %q", code)
		}
		new(Splitter).Split(text, func(word *Word) {
			if letters := word.Bare(); len(letters) == 0 || len(letters) > maxLetters || slices.Contains(letters, utf8.RuneError) {
				t.Errorf("got the word %q", string(letters))
			}
		})
	})
}

func BenchmarkParagraph(b *testing.B) {
	const text = "The council said on Monday that it had bought the old mill from Northwind Traders, which closed it " +
		"last spring after a fire. It plans to turn the building into flats, although some residents would prefer a museum."
	var reader Reader
	for b.Loop() {
		reader.Read(text)
		evidence := reader.Evidence()
		evidence.Language(English)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(strings.Fields(text))), "ns/word")
}

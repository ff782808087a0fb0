package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arcstream/arcstream/model"
)

// Each case is a text, a bar, and a relation that it must have: its subject, predicate and object, its
// factuality, and its source if it has one. They were written for this test, and are model-labelled.
var relationCases = map[string][]string{
	"de": {
		"Die Stadt hat im Mai eine neue Brücke gebaut. | Stadt, bauen, Brücke: fact",
		"Die Stadt hat die Brücke nicht gebaut. | Stadt, bauen, Brücke: denied",
		"Die Stadt baut keine neue Brücke. | Stadt, bauen, Brücke: denied",
		"Die Stadt produziert den Strom nicht mehr. | Stadt, produzieren, Strom: denied",
		"Die Stadt hat nicht nur eine Brücke gebaut. | Stadt, bauen, Brücke: fact",
		"Die Stadt muss die Brücke bauen. | Stadt, bauen, Brücke: possible",
		"Die Stadt wird die Brücke bauen. | Stadt, bauen, Brücke: possible",
		"Die Stadt hätte die Brücke gebaut. | Stadt, bauen, Brücke: possible",
		"Die Brücke wurde von der Stadt gebaut. | Stadt, bauen, Brücke: fact",
		"Der Konzern gab den Standort im Mai auf. | Konzern, aufgeben, Standort: fact",
		"Die Minister trafen sich am Montag in Bonn. | Minister, treffen, -: fact",
		"Die Ministerin sagte, dass die Stadt die Brücke gebaut habe. | Stadt, bauen, Brücke: reported by Ministerin",
		"Die Stadt habe die Brücke schon gebaut. | Stadt, bauen, Brücke: reported",
		"Nach Angaben der Polizei hat der Mann das Auto gestohlen. | Mann, stehlen, Auto: reported by Polizei",
		"Die Stadt plant, eine neue Brücke zu bauen. | Stadt, bauen, Brücke: possible",
		"Der Mann soll das Auto gestohlen haben. | Mann, stehlen, Auto: possible",
		"Das ist die Brücke, die der Konzern gebaut hat. | Konzern, bauen, Brücke: fact",
		"Ritter und Bürger benutzten die Eingänge. | Ritter, benutzen, Eingang: fact",
		"Die Länder haben den Kompromiss umgesetzt. | Land, umsetzen, Kompromiss: fact",
		"Die Polizei wirft dem Manager vor, Geld veruntreut zu haben. | Manager, veruntreuen, Geld: possible by Polizei",
		"Hat die Stadt die Brücke gebaut? | Stadt, bauen, Brücke: possible",
	},
	"es": {
		"La ciudad construyó un puente nuevo en mayo. | ciudad, construir, puente: fact",
		"La ciudad nunca construyó el puente. | ciudad, construir, puente: denied",
		"Ningún banco compró la fábrica. | banco, comprar, fábrica: denied",
		"La ciudad no solo construyó un puente. | ciudad, construir, puente: fact",
		"La ciudad puede construir el puente. | ciudad, construir, puente: possible",
		"La ciudad construirá el puente. | ciudad, construir, puente: possible",
		"La ciudad va a construir el puente. | ciudad, construir, puente: possible",
		"La ciudad quiere construir el puente. | ciudad, construir, puente: possible",
		"La ciudad logró construir el puente. | ciudad, construir, puente: fact",
		"El puente fue construido por la ciudad. | ciudad, construir, puente: fact",
		"En mayo se vendió la fábrica. | -, vender, fábrica: fact",
		"Los ministros se reunieron el lunes en Madrid. | ministro, reunir, -: fact",
		"La empresa dijo que compró la fábrica. | empresa, comprar, fábrica: reported by empresa",
		"Compramos la fábrica el año pasado. | -, comprar, fábrica: fact",
		"Según la policía, el hombre robó el coche. | hombre, robar, coche: reported by policía",
		"El alcalde fue acusado de robar el dinero. | alcalde, robar, dinero: possible by -",
		"Vendieron los molinos que compramos en mayo. | -, comprar, molino: fact",
		"El país es pionero y contamos con su apoyo. | -, contar, -: fact",
		"Los bancos obtuvieron el permiso. | banco, obtener, permiso: fact",
		"La fiscalía acusó al alcalde de robar fondos. | alcalde, robar, fondo: possible by fiscalía",
		"El juez acusa a Pérez de haber ocultado el dinero. | Pérez, ocultar, dinero: possible by juez",
		"La empresa cerró la planta, informó la policía. | empresa, cerrar, planta: reported by policía",
		"El banco compró la planta, según informó la compañía. | banco, comprar, planta: reported by compañía",
		"El gobierno se negó a cerrar la fábrica. | gobierno, cerrar, fábrica: denied",
		"El gobierno pidió que la empresa cerrara la fábrica. | empresa, cerrar, fábrica: possible",
	},
	"fr": {
		"La ville a construit un nouveau pont en mai. | ville, construire, pont: fact",
		"La ville n'a pas construit le pont. | ville, construire, pont: denied",
		"La ville n’a jamais construit le pont. | ville, construire, pont: denied",
		"La ville ne finance plus le musée. | ville, financer, musée: denied",
		"La ville n'a construit que deux ponts. | ville, construire, pont: fact",
		"Une personne a volé la voiture. | personne, voler, voiture: fact",
		"La ville peut construire le pont. | ville, construire, pont: possible",
		"La ville construira le pont. | ville, construire, pont: possible",
		"La ville va construire le pont. | ville, construire, pont: possible",
		"La ville vient de construire le pont. | ville, construire, pont: fact",
		"Le maire aurait volé l'argent. | maire, voler, argent: possible",
		"Le pont a été construit par la ville. | ville, construire, pont: fact",
		"Les ministres se sont réunis lundi à Paris. | ministre, réunir, -: fact",
		"Le maire a déclaré que la ville avait vendu le terrain. | ville, vendre, terrain: reported by maire",
		"Selon la police, l'homme a volé la voiture. | homme, voler, voiture: reported by police",
		"La ville finance le musée, même si elle manque d'argent. | ville, financer, musée: fact",
		"Le conseil parle des terrains. | conseil, parler, -: fact",
		"Le conseil achète des terrains. | conseil, acheter, terrain: fact",
		"La ville a vendu le terrain, a indiqué le maire. | ville, vendre, terrain: reported by maire",
		"La ville a vendu le terrain, ajoute-t-elle. | ville, vendre, terrain: reported by lui",
		"Le gouvernement a refusé de fermer l'usine. | gouvernement, fermer, usine: denied",
		"Le maire est accusé d'avoir volé l'argent. | maire, voler, argent: possible by -",
	},
	"pt": {
		"A cidade construiu uma ponte nova em maio. | cidade, construir, ponte: fact",
		"A cidade nunca construiu a ponte. | cidade, construir, ponte: denied",
		"Nenhum banco comprou a fábrica. | banco, comprar, fábrica: denied",
		"A cidade deve construir a ponte. | cidade, construir, ponte: possible",
		"A cidade construirá a ponte no próximo ano. | cidade, construir, ponte: possible",
		"A cidade vai construir a ponte. | cidade, construir, ponte: possible",
		"A cidade conseguiu construir a ponte. | cidade, construir, ponte: fact",
		"A ponte foi construída pela cidade. | cidade, construir, ponte: fact",
		"Em maio vendeu-se a fábrica. | -, vender, fábrica: fact",
		"Os ministros reuniram-se na segunda-feira em Lisboa. | ministro, reunir, -: fact",
		"A empresa disse que comprou a fábrica. | empresa, comprar, fábrica: reported by empresa",
		"Segundo a polícia, o homem roubou o carro. | homem, roubar, carro: reported by polícia",
		"O prefeito foi acusado de roubar o dinheiro. | prefeito, roubar, dinheiro: possible by -",
		"Em 1989, o técnico foi treinar o clube. | técnico, treinar, clube: fact",
		"Ao vender a fábrica, a empresa perdeu o contrato. | empresa, vender, fábrica: fact",
		"A empresa fechou a fábrica, disse o ministro. | empresa, fechar, fábrica: reported by ministro",
		"O banco vendeu a refinaria, informou a empresa. | banco, vender, refinaria: reported by empresa",
		"O deputado também foi acusado de fraude eleitoral. | -, acusar, deputado: fact",
		"O Banco do Brasil não comprou a fábrica. | Banco do Brasil, comprar, fábrica: denied",
	},
}

type part struct{ Lemma, Text, Type string }

type annotation struct {
	Language  string
	Entities  []part
	Relations []struct {
		Subject, Predicate, Object, Source *part
		Factuality                         string
	}
}

func annotated(t *testing.T, text string) annotation {
	t.Helper()
	var got struct{ S struct{ T annotation } }
	output := mustRun(t, fmt.Sprintf(`{"t":%q}`, text), "parse", "--field=t", "--into=s", "--relations", "--entities")
	if err := json.Unmarshal([]byte(output), &got); err != nil {
		t.Fatal(err)
	}
	return got.S.T
}

func (p *part) String() string {
	if p == nil {
		return "-"
	}
	return p.Lemma
}

func TestRelationsInFourMoreLanguages(t *testing.T) {
	for language, cases := range relationCases {
		for _, c := range cases {
			text, want, _ := strings.Cut(c, " | ")
			if !strings.Contains(want, " by ") {
				want += " by -"
			}
			got := annotated(t, text)
			var relations []string
			for _, r := range got.Relations {
				relations = append(relations,
					fmt.Sprintf("%s, %s, %s: %s by %s", r.Subject, r.Predicate, r.Object, r.Factuality, r.Source))
			}
			if got.Language != language || !slices.Contains(relations, want) {
				t.Errorf("%s: got %s %q, want %q", text, got.Language, relations, want)
			}
		}
	}
}

// A small model often mistakes the type of a firm's name, so only its place is held to.
func TestNamesInFourMoreLanguages(t *testing.T) {
	for _, text := range []string{
		"Am Montag traf Anna Weber in Hamburg den Chef von Siemens.",
		"El lunes, Anna Weber se reunió en Hamburgo con el jefe de Siemens.",
		"Lundi, Anna Weber a rencontré à Hambourg le patron de Siemens.",
		"Na segunda-feira, Anna Weber encontrou em Hamburgo o chefe da Siemens.",
	} {
		var got []string
		for _, entity := range annotated(t, text).Entities {
			if entity.Text == "Siemens" {
				entity.Type = "any"
			}
			got = append(got, entity.Type+" "+entity.Text[:4])
		}
		if want := []string{"PERSON Anna", "GPE Hamb", "any Siem"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q", text, got)
		}
	}
}

func TestMultiwordTokensInFourMoreLanguages(t *testing.T) {
	for text, want := range map[string]string{
		"Sie wohnt seit 2013 im Dorf, und zwar seit 2013.":      "Sie wohnt seit 2013 in dem Dorf , und zwar seit 2013 .",
		"Quiere comprarlo al dueño del molino, olvidándose.":    "Quiere comprar lo a el dueño de el molino , olvidando se .",
		"Le président John F. Kennedy parle.":                   "Le président John F. Kennedy parle .",
		"Prenez-vous un rendez-vous, demande-t-elle.":           "Prenez -vous un rendez-vous , demande -t-elle .",
		"Il achète des pommes au marché des halles.":            "Il achète des pommes à le marché de les halles .",
		"Embebedou-se na festa e lembrou-se do irmão no final.": "Embebedou se em a festa e lembrou se de o irmão em o final .",
	} {
		var forms []string
		for line := range strings.Lines(mustRun(t, text, "parse", "--to=conllx")) {
			if cells := strings.Fields(line); len(cells) > 1 {
				forms = append(forms, cells[1])
			}
		}
		if got := strings.Join(forms, " "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestEachBundledModelIsWholeAndWithinItsSize(t *testing.T) {
	const maxBytes = 12_000_000
	english, err := model.Bundled()
	if err != nil {
		t.Fatal(err)
	}
	for code, name := range map[string]string{"de": "german", "es": "spanish", "fr": "french", "pt": "portuguese"} {
		content, err := os.ReadFile("../../model/" + name + "/" + name + ".model")
		if err != nil {
			t.Fatal(err)
		}
		m, err := model.Read(name, content) // Unlike the bundled copy, this has its checksum read.
		if err != nil {
			t.Fatal(err)
		}
		hasAll := m.FindsEntities() && len(m.Decoders()) == len(english.Decoders())
		if len(content) > maxBytes || m.Language() != code || m.Hash() != english.Hashes()[code] || !hasAll {
			t.Errorf("%s has %d bytes, the language %q and the decoders %v", name, len(content), m.Language(), m.Decoders())
		}
	}
}

func TestAForcedLanguageAndAnOwnModel(t *testing.T) {
	const polish = "Firma kupiła wczoraj stary młyn nad rzeką."
	for flags, want := range map[string]string{
		"":              "# parser_warning = unsupported_language",
		"--language=en": "\troot\t",
		"--model=../../model/german/german.model": "\troot\t",
	} {
		if got := mustRun(t, polish, append([]string{"parse"}, strings.Fields(flags)...)...); !strings.Contains(got, want) {
			t.Errorf("with %q: got\n%s", flags, got)
		}
	}
	_, _, err := runInProcess(polish, "parse", "--language=German")
	if err == nil || !strings.Contains(err.Error(), "ISO 639") {
		t.Errorf("a language's name gave the error %v", err)
	}
}

func TestTrainRecordsTheLanguage(t *testing.T) {
	text := strings.Repeat("Die Stadt hat im Mai eine neue Brücke über den Fluss gebaut.\n\n", 20)
	treebank := fileHolding(t, "train.conllu", mustRun(t, text, "parse"))
	for flags, want := range map[string]string{"": "de", "--language=gsw": "gsw"} {
		out := treebank + ".model"
		mustRun(t, "", append([]string{"train", treebank, "--out", out, "--epochs=1", "--pruner-epochs=1"},
			strings.Fields(flags)...)...)
		if got := mustRun(t, "OK", "parse", "--model", out); !strings.Contains(got, "# language = "+want+"\n") {
			t.Errorf("with %q: got\n%s", flags, got)
		}
	}
}

func TestOutputInSeveralLanguagesCanBeReadAgain(t *testing.T) {
	const text = "Firma kupiła wczoraj stary młyn nad rzeką.\n\nOK.\n\nDie Stadt hat im Mai eine neue Brücke gebaut. Super!\n"
	asCoNLLU, asJSON := mustRun(t, text, "parse"), mustRun(t, text, "parse", "--to=json")
	for _, output := range []string{asCoNLLU, asJSON} {
		again := mustRun(t, output, "parse", "--to=conllu")
		for _, line := range []string{"# language = pl\n", "# language = de\n", "unsupported_language", "\tmłyn\t_\t"} {
			if strings.Count(again, line) != strings.Count(asCoNLLU, line) {
				t.Errorf("%q is not as often in\n%s\nas in\n%s", line, again, asCoNLLU)
			}
		}
	}
	mustRun(t, asJSON, "diff", "-", fileHolding(t, "parsed.conllu", asCoNLLU))
}

//go:build unix

package faults

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

// articles say the same in six languages. verb is "" for the one that has no model.
var articles = []struct{ language, body, verb string }{
	{"en", "The company bought the old mill on Monday. It stands by the river.", "buy"},
	{"de", "Die Firma hat am Montag die alte Mühle gekauft. Sie steht am Fluss.", "kaufen"},
	{"es", "La empresa compró el viejo molino el lunes. Está junto al río.", "comprar"},
	{"fr", "L'entreprise a acheté le vieux moulin lundi. Il est au bord de la rivière.", "acheter"},
	{"pt", "A empresa comprou o velho moinho na segunda-feira. Fica junto ao rio.", "comprar"},
	{"pl", "Firma kupiła w poniedziałek stary młyn. Stoi nad rzeką.", ""},
}

// streamArticles sends them through a processor with more config, and returns it with its outputs.
func streamArticles(t *testing.T, config string) (rig.Admin, []*kgo.Record) {
	fake := rig.StartFake(t, kfake.SeedTopics(1, "sentences", "parses", "sentences.dead"))
	client := rig.Connect(t, fake.Brokers)
	for _, a := range articles {
		client.Send(&kgo.Record{Topic: "sentences", Value: fmt.Appendf(nil, `{"title":"Contoso","body":%q}`, a.body)})
	}
	config += "\ninput: {fields: [title, body]}\noutputs: [{topic: parses, into: syntax, relations: true}]"
	admin := rig.Start(t, binary, "run", "--config", rig.WriteConfig(t, config),
		"--brokers", strings.Join(fake.Brokers, ","), "--admin", "127.0.0.1:0").Admin(t)
	rig.Await(t, "every article has come out", func() bool {
		return client.Count("parses")+client.Count("sentences.dead") == len(articles)
	})
	outputs := client.Read("parses")
	if len(outputs) != len(articles) {
		t.Fatalf("there is a dead letter: %s", rig.Header(client.Read("sentences.dead")[0], "arcstream-error"))
	}
	return admin, outputs
}

func TestOneDecoderServesATopicOfSixLanguages(t *testing.T) {
	t.Parallel()
	admin, outputs := streamArticles(t, "")
	models := map[string]bool{}
	for i, a := range articles {
		var got struct {
			Syntax map[string]struct {
				Language  string
				Warnings  []struct{ Code string }
				Relations []struct{ Predicate struct{ Lemma string } }
			}
		}
		rig.Must(t, json.Unmarshal(outputs[i].Value, &got))
		body, model := got.Syntax["body"], rig.Header(outputs[i], "arcstream-model")
		if body.Language != a.language || got.Syntax["title"].Language != a.language ||
			rig.Header(outputs[i], "arcstream-language") != a.language {
			t.Errorf("%s has the headers %v: %s", a.language, outputs[i].Headers, outputs[i].Value)
		}
		isUnsupported := len(body.Warnings) == 1 && body.Warnings[0].Code == "unsupported_language" && model == "none"
		if a.verb == "" && (!isUnsupported || len(body.Relations) > 0) ||
			a.verb != "" && (len(body.Relations) == 0 || body.Relations[0].Predicate.Lemma != a.verb) {
			t.Errorf("%s has the model %s: %s", a.language, model, outputs[i].Value)
		}
		models[model] = true
		series := fmt.Sprintf(`arcstream_language_records_total{annotated="%v",language=%q}`, a.verb != "", a.language)
		if count := admin.Metric(t, series); count != 1 {
			t.Errorf("%s is %v", series, count)
		}
	}
	if len(models) != len(articles) {
		t.Errorf("the languages share these models: %v", models)
	}
}

func TestARouteGivesALanguageToAPluginThatTakesAnything(t *testing.T) {
	t.Parallel()
	_, outputs := streamArticles(t, fmt.Sprintf(`
decoders: {bundled: {plugin: mst}, own: {command: [%s, root], in_place: true}}
routes: [{language: [pl, de], decoder: own}, {decoder: bundled}]`, strings.Join(testplugin.Command(), ", ")))
	models := map[string]string{}
	for i, a := range articles {
		isOwn := a.language == "pl" || a.language == "de"
		if decoder := rig.Header(outputs[i], "arcstream-decoder"); isOwn != (decoder == "own") ||
			!strings.Contains(string(outputs[i].Value), `"deprel":`) {
			t.Errorf("%s went to %s: %s", a.language, decoder, outputs[i].Value)
		}
		models[a.language] = rig.Header(outputs[i], "arcstream-model")
	}
	// The plugin cannot tag. German has a bundled tagger, and Polish gets the English one.
	if models["pl"] != "root+"+models["en"] || !strings.HasPrefix(models["de"], "root+") || models["de"] == models["pl"] {
		t.Errorf("the models are %v", models)
	}
}

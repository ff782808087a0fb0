package server

import (
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

// relationSentence starts with a character that JavaScript counts twice. Its analysis is model-labelled.
const relationSentence = "😀 built and sold a kiln"

func relationAnalysis() *conll.Analysis {
	return &conll.Analysis{
		Heads:  []int{2, 0, 4, 2, 6, 2},
		Labels: []string{"nsubj", "root", "cc", "conj", "det", "obj"},
		Tags: []conll.Tags{
			{XPOS: "NNP"}, {Lemma: "build", XPOS: "VBD"}, {XPOS: "CC"},
			{Lemma: "sell", XPOS: "VBD"}, {XPOS: "DT"}, {XPOS: "NN"},
		},
	}
}

const reportSentence = "Contoso Ltd said it won"

func reportAnalysis() *conll.Analysis {
	return &conll.Analysis{
		Heads:  []int{2, 3, 0, 5, 3},
		Labels: []string{"compound", "nsubj", "root", "nsubj", "ccomp"},
		Tags: []conll.Tags{
			{XPOS: "NNP"}, {XPOS: "NNP"}, {Lemma: "say", XPOS: "VBD"}, {XPOS: "PRP"}, {Lemma: "win", XPOS: "VBD"},
		},
		Entities: []document.Span{{First: 1, Last: 2, Type: "ORG"}},
	}
}

// textChains is chains for plain text too. The second decoder splits a text that has a time of day
// only at its spaces.
func textChains(decoder string, read []document.Unit, request conll.Request) ([]*conll.Analysis, error) {
	if _, isSentence := read[0].(*document.Sentence); isSentence {
		return chains(decoder, read, request)
	}
	var answers []*conll.Analysis
	for _, unit := range read {
		passage := unit.(*document.RawText)
		text := passage.Passage
		if decoder == secondDecoder && strings.Contains(text.Text, "5.30") {
			text.Format = conll.Tokens
		}
		cut, err := passage.Split(testplugin.Segment(text))
		if err != nil {
			return nil, err
		}
		for _, sentence := range cut.Sentences {
			analyses, err := chains(decoder, []document.Unit{sentence}, request)
			if err != nil {
				return nil, err
			}
			switch sentence.Text() {
			case relationSentence:
				analyses[0] = relationAnalysis()
			case reportSentence:
				analyses[0] = reportAnalysis()
			}
			sentence.Apply(analyses[0])
		}
		answers = append(answers, &conll.Analysis{Segmentation: cut})
	}
	return answers, nil
}

func TestPageInChromium(t *testing.T) {
	b := startBrowser(t)
	withText := testOptions()
	withText.Decoders, withText.Input.TaggedOnly = decodersFunc(textChains), false
	server := httptest.NewServer(New(withText))
	defer server.Close()
	b.do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(server.URL))

	t.Log("the example is parsed at once, with the difference marked and the weak arc faint")
	b.expect(`$("#summary").textContent`, "differ on 1 of 15 words")
	b.expect(`$$(".arc.differs").map((a) =>
		a.dataset.head + ">" + a.dataset.dependent + " " + getComputedStyle(a).opacity)`,
		"«14>15 1,1>15 0.41»")
	b.expect(`getComputedStyle($(".differs .line")).stroke !==
		getComputedStyle($(".arc:not(.differs) .line")).stroke`, "true")
	b.expect(`$("article table").innerText`, "dep of Contoso (1), confidence 0.40")

	t.Log("the figures are live")
	b.expect(`[$("#lag").textContent, $("#latency").textContent]`, "1,234,2 ms / 11 ms")
	b.expect(`parseInt($("#word-rate").textContent) > 0`, "true")

	t.Log("it works by keyboard")
	for _, next := range []string{"Running decoders", "text", "first", "second", "enhanced", "Parse"} {
		b.do(chromedp.KeyEvent(kb.Tab))
		b.expect(`document.activeElement.ariaLabel || document.activeElement.id || document.activeElement.textContent`,
			"«"+next+"»")
	}
	b.expect(`$("#text").value = "a/DT b/NN"`, "a/DT")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.expect(`$("#summary").textContent`, "agree on all 2 words")

	t.Log("markup stays text")
	b.parse(`[["<img src=x onerror=alert(1)>", "NN"], ["</text><script>alert(2)</script>", "<b>"], ["&amp;\"", "NN"]]`)
	b.expect(`$$("figure:first-of-type .form").map((e) => e.textContent)`,
		`«<img src=x onerror=alert(1)>,</text><script>alert(2)</script>,&amp;"»`)
	b.expect(`$("#reload").textContent`, "<i>bad</i> YAML")
	b.expect(`$("#decoders").textContent`, secondDecoder)
	b.expect(`$$("main :is(img, script, b, i)").length`, "«0»")
	b.parse(`{"<u>no</u>": tags}`)
	b.expect(`$("#error").textContent + $$("main u, article").length`, `<u>no</u>\": ta"0`)

	t.Log("HTML is shown as its text")
	b.parse(`<p>😀 <b onclick="alert(3)">bo</b>ld &amp; <a href="/">more</a></p><script>alert(4)</script>`)
	b.expect(`$$(".source").map((heading) => heading.textContent)`, "«😀 bold & more»")
	b.expect(`$$(".source span").map((word) => word.textContent) + $$("article :is(a, b, script)").length`, "«😀,bold,&,more0»")

	t.Log("prose shows its lemmas, its enhanced arcs and its relations")
	b.parse("😀 first.\n\n" + relationSentence)
	b.expect(`$$(".source").map((heading) => heading.textContent)`, "«😀 first.,"+relationSentence+"»")
	b.expect(`$$(".lemma").map((lemma) => lemma.textContent)`, "«build,sell»")
	b.expect(`$$("figure:first-of-type .arc.extra").map((arc) => arc.dataset.words)`, "«4 6,4 1»")
	b.expect(`$$(".relations li").map((item) => item.textContent)`,
		"«factsubject 😀predicate buildobject kiln,factsubject 😀predicate sellobject kiln»")

	t.Log("what is under the pointer, or has the focus, is marked in the text")
	const marked = `$$(".source .marked").map((word) => word.textContent)`
	b.point(`$$(".part").at(-1)`)
	b.expect(marked, "«a,kiln»")
	b.point(`$$(".word .form").find((form) => form.textContent === "sold")`)
	b.expect(marked, "«sold»")
	b.expect(`$(".relations li").focus(), `+marked, "«😀,built,a,kiln»")
	b.click(`$("#enhanced")`)
	b.expect(`[$$(".arc.extra").length, $$(".relations li").length]`, "«0,2»")

	t.Log("entities, referents and sources are shown")
	b.parse(reportSentence)
	b.expect(`$$(".entity").map((name) => name.textContent + getComputedStyle(name, "::after").content)`, `«Contoso Ltd"ORG"»`)
	b.expect(`$$(".referent").map((note) => note.previousSibling.textContent + ">" + note.dataset.referent)`, "«it>Contoso Ltd»")
	b.expect(`$$(".relations li").at(-1).textContent`,
		"«reportedsubject it → Contoso Ltdpredicate winsource Contoso Ltdmodality: say»")

	t.Log("a sentence that the second decoder tokenizes differently has one tree")
	b.parse("We meet at 5.30 today")
	b.expect(`$("#summary").textContent + $$("figure").length`,
		"tokenizes 2 sentences differently, and is not shown there.2")

	t.Log("a long sentence on a narrow screen scrolls within its pane, and both trees follow")
	b.do(chromedp.EmulateViewport(360, 740))
	b.parse(strings.Repeat("WWWWWW/NN of/IN ", 30))
	b.expect(`$("#summary").textContent`, "1 of 60 words")
	b.expect(`document.documentElement.scrollWidth <= innerWidth && innerWidth === 360`, "true")
	b.expect(`$$("figure:first-of-type .word").map((w) => w.getBoundingClientRect())
		.every((box, i, all) => !i || all[i-1].right < box.left)`, "true")
	b.expect(`$("figure .scroll").focus()`, "undefined")
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.expect(`$$("figure .scroll").map((pane) => pane.scrollLeft > 0)`, "true,true")

	t.Log("nothing came from another host")
	b.expect(`performance.getEntriesByType("resource")
		.every((entry) => entry.name.startsWith(location.origin))`, "true")

	t.Log("it says when the processor has gone, and leaves out a form that is off and a stream that there is not")
	server.CloseClientConnections()
	server.Close()
	b.expect(`$("#state").textContent + $("#trouble").innerText`, "No answerarcstream has not answered since")
	options := testOptions()
	options.DisableParse, options.Stream = true, nil
	withoutParse := httptest.NewServer(New(options))
	defer withoutParse.Close()
	b.do(chromedp.Navigate(withoutParse.URL))
	b.expect(`[$("#form").checkVisibility(), $("#parse-off").checkVisibility()]`, "false,true")
	b.expect(`[$("#state").textContent, $("#stream").checkVisibility()]`, "Ready,false")
}

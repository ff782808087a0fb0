package server

import (
	"fmt"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcstream/arcstream/internal/status"
)

func openPage(t *testing.T, options Options) browser {
	server := httptest.NewServer(New(options))
	t.Cleanup(server.Close)
	b := startBrowser(t)
	b.do(chromedp.EmulateViewport(1000, 900), chromedp.Navigate(server.URL))
	b.expect(`$("#records").textContent !== "–"`, "true")
	return b
}

func TestARowScrollsBothTreesToItsWord(t *testing.T) {
	b := openPage(t, testOptions())
	// The decoders differ on the last word, which is far to the right.
	const lastWordInView = `$$("figure .scroll").map((pane) =>
		[...pane.querySelectorAll(".word")].at(-1).getBoundingClientRect().right <= pane.getBoundingClientRect().right)`
	const focus = `document.activeElement.closest("[role=group]").ariaLabel + " " +
		document.activeElement.dataset.words`
	parse := func(words int) {
		b.parse(strings.Repeat("WWWWWW/NN ", words))
		b.expect(`$("#summary").textContent`, fmt.Sprintf("1 of %d words", words))
		b.expect(lastWordInView, "«false,false»")
	}
	tabTo := func(want string) {
		const mostStops = 20
		for stops := 0; b.read(focus) != "«"+want+"»"; stops++ {
			if stops == mostStops {
				t.Fatal("the Tab key does not reach", want)
			}
			b.do(chromedp.KeyEvent(kb.Tab))
		}
	}

	t.Log("at the first click")
	parse(60)
	b.click(`$("article > .scroll tbody tr")`)
	b.expect(lastWordInView, "«true,true»")
	b.expect(`$$(".word.marked").map((word) => word.dataset.id)`, "«60,60»")

	t.Log("a word of the text does the same, although that press takes the focus from the row")
	b.click(`$(".source span")`)
	b.expect(lastWordInView, "«false,false»")

	for i, key := range []string{kb.Enter, " "} {
		t.Logf("at the key %q", key)
		words := 50 + i
		parse(words)
		tabTo(fmt.Sprint("Heads and labels ", words))
		b.do(chromedp.KeyEvent(key))
		b.expect(lastWordInView, "«true,true»")
	}

	t.Log("in the table of every word too")
	b.do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent(kb.Enter))
	tabTo("Every word 1")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.expect(lastWordInView, "«false,false»")
}

func TestSelectedTextOutlastsARefresh(t *testing.T) {
	var seconds atomic.Int64
	options := testOptions()
	options.Ready = func() error {
		return fmt.Errorf("<b>sentences</b> has stalled for %ds (no answer for %[1]ds), say", 7*seconds.Add(1))
	}
	b := openPage(t, options)
	for _, element := range []string{
		`$("#reasons li")`, // It changes in two places each time,
		`$("#records")`,    // and this as a whole.
		`$("#decoders td")`,
		`$("#latency")`,
	} {
		b.selectLine(element)
		b.awaitRefresh()
		selected, shown := `getSelection().toString().trim()`, element+`.textContent`
		if b.read(selected+" === "+shown) != "«true»" {
			t.Errorf("of %s, the selection is now %s", b.read(shown), b.read(selected))
		}
	}
	b.expect(`$("#reasons").textContent + $$("main b").length`, "s), say0»")
}

func TestNoFigureBreaksInTwo(t *testing.T) {
	options := testOptions()
	options.Stream = func() Stream {
		const many = 1_234_567_890_123
		return Stream{
			Stream:     status.Stream{Records: many, DeadLetters: many, Lag: map[string]int64{"sentences/0": many}},
			LatencyP50: 999_900 * time.Microsecond,
			LatencyP99: 20 * time.Second,
		}
	}
	b := openPage(t, options)
	b.expect(`$("#latency").textContent`, "«1 s / 20 s»")
	for _, width := range []int64{320, 360, 700, 1000} {
		b.do(chromedp.EmulateViewport(width, 900))
		b.expect(`innerWidth`, fmt.Sprint(width))
		const spoilt = `$$("dd").filter((dd) =>
			dd.offsetHeight > $("#word-rate").offsetHeight || dd.scrollWidth > dd.clientWidth)`
		b.expect(spoilt+`.map((dd) => dd.id)`, "«»")
		b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
	}
}

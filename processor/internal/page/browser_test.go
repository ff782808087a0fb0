package page

import (
	"context"
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

type browser struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) browser {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium")),
		chromedp.NoSandbox, chromedp.WSURLReadTimeout(2*time.Minute))
	ctx, stop := context.WithTimeout(context.Background(), 4*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return browser{t, ctx}
}

func (b browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

// expect waits until a JavaScript expression, as a string, holds want. In it,
// $ and $$ select one element and all.
func (b browser) expect(expression, want string) {
	b.Helper()
	script := fmt.Sprintf(`{
		const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)];
		try { "«" + (%s) + "»" } catch (error) { String(error) }
	}`, expression)
	var got string
	var err error
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if got, err = chromedp.Run(b.ctx, chromedp.Evaluate[string](script)); err != nil {
			b.Fatal(err)
		}
		if strings.Contains(got, want) {
			return
		}
	}
	b.Fatalf("%s is %s, want %s", expression, got, want)
}

// parse replaces the text and presses Ctrl+Enter.
func (b browser) parse(text string) {
	b.Helper()
	b.expect(fmt.Sprintf(`$("#text").value = %q, $("#text").focus(), document.activeElement.id`, text), "text")
	b.do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(kb.ModifierCtrl)))
}

func TestPageInChromium(t *testing.T) {
	b := startBrowser(t)
	server := httptest.NewServer(New(testOptions()))
	defer server.Close()
	b.do(chromedp.EmulateViewport(1200, 900), chromedp.Navigate(server.URL))

	t.Log("the example is parsed at once, with the difference marked and the weak arc faint")
	b.expect(`$("#summary").textContent`, "differ on 1 of 11 words")
	b.expect(`$$(".arc.differs").map((a) => a.dataset.head + ">" + a.dataset.dependent + " " + getComputedStyle(a).opacity)`, "«10>11 1,1>11 0.41»")
	b.expect(`getComputedStyle($(".differs .line")).stroke !== getComputedStyle($(".arc:not(.differs) .line")).stroke`, "true")
	b.expect(`$("article table").innerText`, "dep of She (1), confidence 0.40")

	t.Log("the figures are live")
	b.expect(`[$("#lag").textContent, $("#latency").textContent]`, "1,234,2 / 11 ms")
	b.expect(`parseInt($("#word-rate").textContent) > 0`, "true")

	t.Log("it works by keyboard")
	for _, next := range []string{"Running decoders", "text", "first", "second", "Parse"} {
		b.do(chromedp.KeyEvent(kb.Tab))
		b.expect(`document.activeElement.ariaLabel || document.activeElement.id || document.activeElement.textContent`, "«"+next+"»")
	}
	b.expect(`$("#text").value = "a/DT b/NN"`, "a/DT")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.expect(`$("#summary").textContent`, "agree on all 2 words")

	t.Log("markup stays text")
	b.parse(`[["<img src=x onerror=alert(1)>", "NN"], ["</text><script>alert(2)</script>", "<b>"], ["&amp;\"", "NN"]]`)
	b.expect(`$$("figure:first-of-type .form").map((e) => e.textContent)`, `«<img src=x onerror=alert(1)>,</text><script>alert(2)</script>,&amp;"»`)
	b.expect(`$("#reload").textContent + $("#decoders").textContent`, "<i>bad</i> YAMLfirstready0"+secondDecoder)
	b.expect(`$$("main :is(img, script, b, i)").length`, "«0»")
	b.parse("<u>no</u> tags here at all")
	b.expect(`$("#error").textContent + $$("main u, article").length`, "Dogs/NNS bark/VBP ./.0")

	t.Log("a long sentence on a narrow screen scrolls within its pane, and both trees follow")
	b.do(chromedp.EmulateViewport(360, 740))
	b.parse(strings.Repeat("WWWWWW/NN of/IN ", 30))
	b.expect(`$("#summary").textContent`, "1 of 60 words")
	b.expect(`document.documentElement.scrollWidth <= innerWidth && innerWidth === 360`, "true")
	b.expect(`$$("figure:first-of-type .word").map((w) => w.getBoundingClientRect()).every((box, i, all) => !i || all[i-1].right < box.left)`, "true")
	b.expect(`$("figure .scroll").focus()`, "undefined")
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.expect(`$$("figure .scroll").map((pane) => pane.scrollLeft > 0)`, "true,true")

	t.Log("nothing came from another host")
	b.expect(`performance.getEntriesByType("resource").every((entry) => entry.name.startsWith(location.origin))`, "true")

	t.Log("it says when the processor has gone, and when parsing is off")
	server.CloseClientConnections()
	server.Close()
	b.expect(`$("#connection").textContent`, "does not answer")
	options := testOptions()
	options.DisableParse = true
	withoutParse := httptest.NewServer(New(options))
	defer withoutParse.Close()
	b.do(chromedp.Navigate(withoutParse.URL))
	b.expect(`[$("#form").checkVisibility(), $("#parse-off").checkVisibility()]`, "false,true")
}

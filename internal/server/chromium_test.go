package server

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// browser drives Chromium with the events that a mouse and a keyboard make.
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

// selectors lets a script select one element with $, and all with $$.
const selectors = `const $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)];`

// read returns a JavaScript expression as a string, between « and ».
func (b browser) read(expression string) string {
	b.Helper()
	script := fmt.Sprintf(`{ %s try { "«" + (%s) + "»" } catch (error) { String(error) } }`, selectors, expression)
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](script))
	if err != nil {
		b.Fatal(err)
	}
	return got
}

// expect waits until what read gives for an expression holds want.
func (b browser) expect(expression, want string) {
	b.Helper()
	var got string
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if got = b.read(expression); strings.Contains(got, want) {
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

// middleOf scrolls the page to an element, and returns where its middle then is.
func (b browser) middleOf(element string) (x, y float64) {
	b.Helper()
	script := fmt.Sprintf(`{
		%s
		const target = %s;
		target.scrollIntoView({ block: "center" });
		const box = target.getBoundingClientRect();
		[box.x + box.width / 2, box.y + box.height / 2]
	}`, selectors, element)
	middle, err := chromedp.Run(b.ctx, chromedp.Evaluate[[2]float64](script))
	if err != nil {
		b.Fatal(err)
	}
	return middle[0], middle[1]
}

// point moves the pointer to the middle of an element.
func (b browser) point(element string) (x, y float64) {
	b.Helper()
	x, y = b.middleOf(element)
	b.do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
	return x, y
}

// click presses the mouse button on an element, and lets go. Unlike a script's click(), that moves the focus.
func (b browser) click(element string) {
	b.Helper()
	b.do(chromedp.MouseClickXY(b.point(element)))
}

// selectLine selects an element's text with a triple click.
func (b browser) selectLine(element string) {
	b.Helper()
	x, y := b.point(element)
	b.do(chromedp.MouseClickXY(x, y, chromedp.ClickCount(3)))
}

// awaitRefresh returns just after the page has next shown the server's answer.
func (b browser) awaitRefresh() {
	b.Helper()
	const script = `new Promise((resolve) =>
		new MutationObserver(() => resolve(true)).observe(document.body, { attributeFilter: ["data-state"] }))`
	if _, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script, chromedp.EvalAwaitPromise)); err != nil {
		b.Fatal(err)
	}
}

// Command picture photographs the page in Chromium, while "arcstream demo --serve"
// works through a steady stream:
//
//	go run ./bench/picture -write docs/images/page.png
//
// With -text and -width it shows how the page takes other input, or a narrow screen.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

const (
	timeLimit = 2 * time.Minute
	// The stream has a record in each interval, and the picture waits for so many.
	recordInterval = 2 * time.Millisecond
	recordsShown   = 2500
	windowHeight   = 600 // the picture has the whole page, however long
	losslessPNG    = 100 // chromedp's quality that gives PNG
)

var (
	pageLine   = regexp.MustCompile(`The page: +(\S+)`)
	brokerLine = regexp.MustCompile(`kcat -P -b (\S+) -t (\S+)`)
)

func main() {
	write := flag.String("write", "page.png", "the PNG `file`")
	text := flag.String("text", "", "parse this in place of the page's own example")
	width := flag.Int64("width", 1100, "of the window, in `pixels`")
	flag.Parse()
	picture, err := photograph(*text, *width)
	manual.Check(err)
	manual.Check(os.WriteFile(*write, picture, 0o644))
}

func photograph(text string, width int64) ([]byte, error) {
	ctx, stop := context.WithTimeout(context.Background(), timeLimit)
	defer stop()
	work, err := os.MkdirTemp("", "arcstream-picture")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(work)
	binary, err := rig.Build(work)
	if err != nil {
		return nil, err
	}
	demo := exec.CommandContext(ctx, binary, "demo", "--serve", "--brokers", "127.0.0.1:0", "--admin", "127.0.0.1:0")
	demo.Cancel = func() error { return demo.Process.Signal(os.Interrupt) }
	notes, err := demo.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := demo.Start(); err != nil {
		return nil, err
	}
	defer func() {
		stop()
		_ = demo.Wait() // it reports the interrupt
	}()

	var said string
	for lines := bufio.NewScanner(notes); !brokerLine.MatchString(said); said += lines.Text() + "\n" {
		if !lines.Scan() {
			return nil, errors.New("the demo has ended:\n" + said)
		}
	}
	target := brokerLine.FindStringSubmatch(said)
	go feed(ctx, target[1], target[2])
	return browse(ctx, pageLine.FindStringSubmatch(said)[1], text, width)
}

// feed gives the page's figures something to count. A quarter goes by the demo's second route.
func feed(ctx context.Context, broker, topic string) {
	client, err := kgo.NewClient(kgo.SeedBrokers(broker), kgo.DefaultProduceTopic(topic), kgo.ProducerLinger(0))
	if err != nil {
		log.Print(err)
		return
	}
	defer client.Close()
	for i := 0; ctx.Err() == nil; i++ {
		record := kgo.StringRecord(fmt.Sprintf("The ferry carried %d cars across the bay before noon.", i))
		if i%4 == 0 {
			record.Headers = []kgo.RecordHeader{{Key: "tier", Value: []byte("fast")}}
		}
		client.Produce(ctx, record, nil)
		time.Sleep(recordInterval)
	}
}

func browse(ctx context.Context, page, text string, width int64) ([]byte, error) {
	options := chromedp.DefaultExecAllocatorOptions[:]
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root without it
	}
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	defer stop()
	ctx, stop = chromedp.NewContext(ctx)
	defer stop()
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, windowHeight), chromedp.Navigate(page)); err != nil {
		return nil, err
	}
	// The script parses, waits for the figures, and points at a relation so that its words are marked.
	const script = `async (text, records) => {
		const $ = (selector) => document.querySelector(selector);
		const until = async (holds) => { while (!holds()) await new Promise((wake) => setTimeout(wake, 100)); };
		await until(() => Number($("#records").textContent.replaceAll(",", "")) > records);
		$("#text").value = text || $("#text").value;
		$("#form").requestSubmit();
		await until(() => $("#summary").textContent !== "Parsing…");
		$(".relations li")?.dispatchEvent(new PointerEvent("pointerover", { bubbles: true }));
		return true;
	}`
	arguments := manual.Must(json.Marshal([]any{text, recordsShown}))
	prepare := chromedp.Evaluate[bool](fmt.Sprintf("(%s)(...%s)", script, arguments), chromedp.EvalAwaitPromise)
	if _, err := chromedp.Run(ctx, prepare); err != nil {
		return nil, err
	}
	return chromedp.Run(ctx, chromedp.FullScreenshot(losslessPNG))
}

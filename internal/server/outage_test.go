//go:build unix

package server

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testplugin"
)

// binary is the real program.
var binary string

func TestMain(m *testing.M) {
	testplugin.ServeIfAsked()
	os.Exit(rig.BuildAndRun(m, &binary))
}

// operator has the page of the real program open, and can break what that depends on.
type operator struct {
	browser
	cluster *rig.Fake
	kafka   *rig.Client
	process *rig.Process
	admin   rig.Admin
	folder  string
}

func newOperator(t *testing.T) *operator {
	o := &operator{browser: startBrowser(t), folder: t.TempDir()}
	o.cluster = rig.StartFake(t, kfake.SeedTopics(1, "sentences", "parses", "sentences.dead"))
	o.kafka = rig.Connect(t, o.cluster.Brokers)
	o.configure(o.plugin("old"), "")
	o.process = rig.Start(t, binary, "run", "--config", o.path("arcstream.yaml"),
		"--brokers", strings.Join(o.cluster.Brokers, ","), "--admin", "127.0.0.1:0")
	o.admin = o.process.Admin(t)
	o.do(chromedp.EmulateViewport(1000, 900), chromedp.Navigate("http://"+string(o.admin)))
	return o
}

func (o *operator) path(name string) string { return filepath.Join(o.folder, name) }

// write replaces a file by a rename, so that nobody reads half of it.
func (o *operator) write(name, content string) {
	rig.Must(o, os.WriteFile(o.path("next"), []byte(content), 0o600))
	rig.Must(o, os.Rename(o.path("next"), o.path(name)))
}

// plugin is a decoder that gives each arc the label, and has the fault that the file LABEL.faults names.
func (o *operator) plugin(label string) string {
	return fmt.Sprintf("{command: [%s, %s], in_place: true, options: {faults: %s}}",
		strings.Join(testplugin.Command(), ", "), label, o.path(label+".faults"))
}

func (o *operator) configure(main, routeKeys string) {
	o.write("arcstream.yaml", fmt.Sprintf(`
kafka: {metadata_interval: 100ms, session_timeout: 2m}
decoders: {main: %s, trial: %s}
routes: [{decoder: main, shadow: {decoder: trial, percent: 100}, %s}]`, main, o.plugin("trial"), routeKeys))
}

// greens lists what is green of the state, the figures and the decoders.
const greens = `$$("#state, #stream *, #running *").filter((node) => {
	const [red, green, blue] = getComputedStyle(node).color.match(/\d+/g).map(Number);
	return green > red + 40 && green > blue + 40;
}).map((node) => node.textContent)`

func (o *operator) expectReady() {
	o.Helper()
	o.admin.AwaitReady(o)
	o.expect(`[document.title, $("#trouble").checkVisibility()]`, "«arcstream,false»")
	o.expect(greens, "«Ready,")
}

// expectUnready waits until the page has the very lines that /readyz has, with the reason among them.
func (o *operator) expectUnready(reason string) {
	o.Helper()
	o.admin.AwaitUnready(o, reason)
	rig.Await(o, "the page to say what /readyz does", func() bool {
		_, reasons := o.admin.Get(o, "/readyz")
		shown := o.read(`$("#reasons").checkVisibility() &&
			$$("#reasons li").map((li) => li.textContent + "\n").join("")`)
		return shown == "«"+reasons+"»" && strings.Contains(shown, reason)
	})
	o.expect(`[document.title, $("#state").textContent]`, "«Not ready · arcstream,Not ready»")
	o.expect(greens+`.includes("Not ready")`, "false")
}

// passTime moves the page's clock on, however fast the machine is, and then stops it for good.
func (o *operator) passTime(milliseconds float64) {
	advance := func(ctx context.Context, target *chromedp.Target) error {
		policy := emulation.SetVirtualTimePolicyParams{
			Policy: emulation.VirtualTimePolicyAdvance,
			Budget: &milliseconds,
		}
		_, err := cdp.Call(ctx, target, emulation.SetVirtualTimePolicy, policy)
		return err
	}
	_, err := chromedp.Run(o.ctx, chromedp.WaitEvent(emulation.VirtualTimeBudgetExpired, nil, chromedp.Func(advance)))
	rig.Must(o, err)
}

func TestThePageTellsTheTruthAboutARealProcessor(t *testing.T) {
	o := newOperator(t)
	o.expectReady()
	o.checkShadow()
	o.checkRefusedReload()
	o.checkSwap()
	o.checkBrokenPlugin()
	o.checkKafkaFaults()
	o.checkFreeze()
}

const decoderRows = `$$("#decoders tr").map((row) =>
	[...row.cells].slice(0, 3).map((cell) => cell.textContent).join("|"))`

func (o *operator) checkShadow() {
	o.Log("a shadow does not look like a live decoder")
	o.expect(decoderRows, "«main|live|ready,trial|shadow, not published|ready»")
	o.expect(greens, "«Ready,ready»")
	o.expect(`$("#second").selectedOptions[0].text`, "«trial (shadow)»")
}

func (o *operator) checkRefusedReload() {
	o.Log("a reload is shown while it lasts, and then its refusal")
	rig.Must(o, syscall.Mkfifo(o.path("gate"), 0o600))
	o.write("slow.sh", "read words < gate; echo $words >&2; exit 1")
	o.configure("{command: [/bin/sh, slow.sh], start_timeout: 2m}", "")
	o.expect(`$("#reloading").innerText`, "A reload is in progress")
	rig.Must(o, os.WriteFile(o.path("gate"), []byte("<b>no licence</b>\n"), 0o600))
	o.expect(`$("#reload").innerText`, "was refused. The old decoders go on.\n")
	o.expect(`$("#reload").innerText`, "<b>no licence</b>")
	o.expect(`$("#reloading").innerText + $("#swapped").innerText`, "«»")
	o.expectReady()
}

func (o *operator) checkSwap() {
	o.Log("after a swap the trees are the new decoder's, and a draft is left alone")
	const tree = `$$("figure:first-of-type :is(.form, .label)").map((node) => node.textContent).sort()`
	o.parse("Dogs/NNS bark/VBP")
	o.expect(tree, "«Dogs,bark,old 0.50,old 0.50»")
	o.do(chromedp.KeyEvent(" draft"))
	o.configure(o.plugin("new"), "")
	o.expect(tree, "«Dogs,bark,new 0.50,new 0.50»")
	o.expect(`$("#swapped").innerText`, "The decoders have changed")
	o.expect(`$("#reload").innerText`, "was applied: decoders.main.")
	o.expect(`$("#text").value`, "bark/VBP draft")
}

func (o *operator) checkBrokenPlugin() {
	o.Log("a plugin is broken")
	o.write("new.faults", "CRASH")
	o.kafka.Send(&kgo.Record{Topic: "sentences", Value: []byte("Cats/NNS purr/VBP")})
	o.expectUnready("decoder main is down")
	o.expect(decoderRows, "«main|live|down,")

	o.Log("with a fallback the processor is ready, and the page still says what is wrong")
	o.configure(o.plugin("new"), "fallback: trial")
	o.expectReady()
	o.expect(decoderRows, "«main|live|down,trial|fallback|ready,trial|shadow")
	o.expect(`$("#outages").innerText`, "Decoder main is down: ")
}

func (o *operator) checkKafkaFaults() {
	o.Log("the output topic is deleted, and comes back")
	o.kafka.DeleteTopic("parses")
	o.expectUnready(`"parses" does not exist`)
	o.kafka.CreateTopic("parses", 1)
	o.expectReady()

	o.Log("the brokers stop")
	o.cluster.Stop()
	o.expectUnready("connection refused")
}

func (o *operator) checkFreeze() {
	o.Log("the processor freezes, and goes on")
	o.process.Signal(o, syscall.SIGSTOP)
	o.expect(`$("#state").textContent`, "No answer")
	o.expect(`$("#reasons").innerText`, "connection refused")
	o.process.Signal(o, syscall.SIGCONT)
	o.expect(`$("#state").textContent`, "Not ready")

	o.Log("that shows within 3 s, even if it has only just answered")
	o.awaitRefresh()
	o.process.Signal(o, syscall.SIGSTOP)
	o.passTime(3000)
	if said := o.read(`$("#trouble").innerText`); !strings.Contains(said, "The figures below are stale") {
		o.Error("after 3 s the page says", said)
	}
	if green := o.read(greens); green != "«»" {
		o.Error("these are stale, and still green:", green)
	}
}

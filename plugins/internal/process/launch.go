package process

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"github.com/rs/zerolog"
	"google.golang.org/grpc"
	"google.golang.org/grpc/status"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/internal/pb"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// modelHashLength is how much of a file's SHA-256 names a model.
const modelHashLength = 16

// Process is a running plugin.
type Process struct {
	// Info is what the plugin said of itself, with a ModelHash that is never empty.
	Info plugins.Info
	// ProbeTime is how long it took to parse [Probe].
	ProbeTime time.Duration

	snapshot *Snapshot
	child    *child
	client   *plugin.Client
	conn     *grpc.ClientConn
	decoder  pb.DecoderClient
	sockets  string
	cleanUp  sync.Once
}

// Launch starts a process, has it load its model, and proves it on [Probe].
func (s *Snapshot) Launch(ctx context.Context, log zerolog.Logger) (*Process, error) {
	p, err := s.newProcess(log)
	if err != nil {
		return nil, err
	}
	bounded, cancel := context.WithTimeout(ctx, s.spec.StartTimeout)
	defer cancel()
	// go-plugin's own waits take no context, but they end when the process does.
	done := make(chan struct{})
	spare := context.AfterFunc(bounded, func() {
		select {
		case <-p.child.started:
			_ = p.child.Kill(bounded)
		case <-done:
		}
	})
	step, err := p.start(bounded)
	close(done)
	if spare() && err == nil {
		return p, nil
	}
	if bounded.Err() != nil || errors.Is(err, errTimeout) {
		err = cmp.Or(ctx.Err(), fmt.Errorf("it hung while %s (start_timeout is %v)", step, s.spec.StartTimeout))
	}
	p.Kill()
	return nil, errors.New(s.originals.Replace(err.Error()))
}

func (s *Snapshot) newProcess(log zerolog.Logger) (*Process, error) {
	path, err := s.path()
	if err != nil {
		return nil, err
	}
	// A socket's path must be short, so this folder stands in for go-plugin's.
	sockets := filepath.Join(s.folder, "s")
	if err := os.MkdirAll(sockets, 0o700); err != nil {
		return nil, err
	}
	output := newOutput(log)
	p := &Process{snapshot: s, sockets: sockets}
	p.child = newChild(&exec.Cmd{Path: path, Args: s.arguments, Dir: s.spec.Dir}, output, s.spec.MemoryLimit)
	p.client = plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          wire.Plugins(nil),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		SkipHostEnv:      true,
		StartTimeout:     s.spec.StartTimeout + time.Second,
		UnixSocketConfig: &plugin.UnixSocketConfig{TempDir: sockets},
		Logger:           hclog.New(&hclog.LoggerOptions{Level: hclog.Off}),
		SyncStdout:       output.stream(),
		SyncStderr:       output.stream(),
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(wire.MaxMessage), grpc.ForceCodecV2(wire.Codec{})),
			grpc.WithStaticStreamWindowSize(wire.Window), grpc.WithStaticConnWindowSize(wire.Window),
			grpc.WithReadBufferSize(wire.Buffer), grpc.WithWriteBufferSize(wire.Buffer),
			grpc.WithDisableRetry(), grpc.WithIdleTimeout(0), grpc.WithAuthority("localhost"),
		},
		RunnerFunc: func(_ hclog.Logger, handshake *exec.Cmd, _ string) (runner.Runner, error) {
			var env []string
			for name, value := range s.spec.Env {
				env = append(env, name+"="+value)
			}
			// Of two values for one name, the last counts.
			p.child.command.Env = append(append(env, handshake.Env...), plugin.EnvUnixSocketDir+"="+sockets)
			return p.child, nil
		},
	})
	return p, nil
}

// start returns the step that it had reached.
func (p *Process) start(ctx context.Context) (step string, err error) {
	step = "starting, before its handshake line"
	client, err := p.client.Client()
	if err != nil {
		return step, p.explainHandshake(err)
	}
	p.conn = client.(*plugin.GRPCClient).Conn
	p.decoder = pb.NewDecoderClient(p.conn)

	step = "loading"
	loaded, err := p.decoder.Load(ctx, &pb.LoadRequest{Model: p.snapshot.model, Options: p.snapshot.spec.Options})
	if err != nil {
		if failure := p.explainCall(ctx, err); failure.Fatal {
			return step, fmt.Errorf("while loading, %w", failure)
		}
		return step, errors.New(shorten(status.Convert(err).Message(), maxLine))
	}
	if err := p.accept(loaded); err != nil {
		return step, err
	}

	step = "parsing the probe sentence"
	sent := time.Now()
	answers, err := p.call(ctx, []*conll.Sentence{Probe()}, p.snapshot.spec.Request)
	p.ProbeTime = time.Since(sent)
	if err == nil {
		err = answers[0].Err
	}
	if err != nil {
		return step, fmt.Errorf("it failed on the probe sentence: %w", err)
	}
	step = "working on the probe text"
	return step, p.proveText(ctx)
}

func (p *Process) explainHandshake(err error) error {
	if !isClosed(p.child.started) {
		return fmt.Errorf("it cannot be started: %w", err)
	}
	// Otherwise go-plugin would blame the handshake for everything.
	_ = p.child.Kill(context.Background())
	<-p.child.exited
	line := <-p.child.firstLine
	switch parts := strings.Split(line, "|"); {
	case line == "":
		return fmt.Errorf("before its handshake, %w", p.Death())
	case len(parts) < 4:
		return fmt.Errorf("it printed %q where the handshake line belongs; a plugin logs to standard error", shorten(line, 100))
	case parts[1] != strconv.Itoa(wire.Version):
		return fmt.Errorf("it speaks protocol version %s, and this arcstream speaks version %d", shorten(parts[1], 20), wire.Version)
	}
	return fmt.Errorf("its handshake failed: %s", shorten(err.Error(), maxLastWords))
}

// identifier is what may stand in a header or a metric's label.
var identifier = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._:/+-]{0,127}$`)

func (p *Process) accept(loaded *pb.LoadResponse) error {
	hash := loaded.ModelHash
	if content := cmp.Or(p.snapshot.Content.Model, p.snapshot.Content.Program); hash == "" && content != "" {
		hash = content[:modelHashLength]
	}
	const rule = "must be 1 to 128 letters, digits and ._:/+-"
	if !identifier.MatchString(loaded.Name) {
		return fmt.Errorf("its name %q %s", shorten(loaded.Name, 100), rule)
	}
	if !identifier.MatchString(hash) {
		return fmt.Errorf("its model hash %q %s", shorten(hash, 100), rule)
	}
	can := loaded.Capabilities
	p.Info = plugins.Info{
		Name: loaded.Name, Summary: shorten(loaded.Summary, maxLastWords), ModelHash: hash,
		Capabilities: plugins.Capabilities{
			Confidence: can.GetConfidence(), KBest: can.GetKBest(), KeepHeads: can.GetKeepHeads(),
			MultiParent: can.GetMultiParent(), Constituents: can.GetConstituents(),
			Tag: can.GetTag(), Segment: can.GetSegment(),
		},
		TaggedOnly: shorten(loaded.TaggedOnly, maxReason),
	}
	wanted := p.snapshot.spec.Request
	switch {
	case p.Info.Segment && !p.Info.Tag:
		return errors.New("it declares segment without tag, and so could not parse the words that it finds")
	case p.Info.TaggedOnly != "" && p.Info.Tag:
		return errors.New("it declares both tag and tagged_only")
	case p.Info.TaggedOnly != "" && wanted.Retag:
		return fmt.Errorf("the config asks for retag, but %s", p.Info.TaggedOnly)
	case p.snapshot.spec.Stage != Parsing && !p.Info.Segment:
		return errors.New(cmp.Or(p.Info.TaggedOnly, "it does not declare segment"))
	}
	lacking := plugins.Capabilities{
		Confidence: wanted.Confidence && !p.Info.Confidence,
		KBest:      wanted.KBest > 1 && !p.Info.KBest,
		KeepHeads:  wanted.KeepHeads && !p.Info.KeepHeads,
	}.Names()
	if len(lacking) > 0 {
		return fmt.Errorf("the config asks for %s, which %s does not offer", strings.Join(lacking, " and "), loaded.Name)
	}
	return nil
}

// Probe returns the sentence that a process must parse before it is used. It
// has every column, so that any model finds one that it knows.
func Probe() *conll.Sentence {
	const head = conll.NoHead
	return &conll.Sentence{Words: []conll.Word{
		{Form: "The", Lemma: "the", UPOS: "DET", XPOS: "DT", Feats: "Definite=Def|PronType=Art", Head: head},
		{Form: "river", Lemma: "river", UPOS: "NOUN", XPOS: "NN", Feats: "Number=Sing", Head: head},
		{Form: "carried", Lemma: "carry", UPOS: "VERB", XPOS: "VBD", Feats: "Mood=Ind|Tense=Past|VerbForm=Fin", Head: head},
		{Form: "leaves", Lemma: "leaf", UPOS: "NOUN", XPOS: "NNS", Feats: "Number=Plur", Head: head},
		{Form: ".", Lemma: ".", UPOS: "PUNCT", XPOS: ".", Head: head},
	}}
}

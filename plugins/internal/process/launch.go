package process

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"github.com/rs/zerolog"
	"google.golang.org/grpc"

	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// Launch starts a process and waits for its handshake, until ctx ends. The
// snapshot's last process must have been killed.
func (s *Snapshot) Launch(ctx context.Context, log zerolog.Logger) (*Process, error) {
	p, err := s.newProcess(log)
	if err != nil {
		return nil, err
	}
	// go-plugin's own waits take no context, but they end when the process does.
	done := make(chan struct{})
	spare := context.AfterFunc(ctx, func() {
		select {
		case <-p.child.started:
			_ = p.child.Kill(ctx)
		case <-done:
		}
	})
	client, err := p.client.Client()
	if err != nil {
		err = p.explainHandshake(err)
	}
	close(done)
	if !spare() {
		err = ctx.Err()
	}
	if err != nil {
		p.Kill()
		return nil, err
	}
	p.conn = client.(*plugin.GRPCClient).Conn
	return p, nil
}

func (s *Snapshot) newProcess(log zerolog.Logger) (*Process, error) {
	if err := s.restore(log); err != nil {
		return nil, err
	}
	path, arguments, err := s.command()
	if err != nil {
		return nil, err
	}
	// A socket's path must be short, so this folder stands in for go-plugin's.
	sockets := filepath.Join(s.folder.path, "s")
	if err := os.MkdirAll(sockets, 0o700); err != nil {
		return nil, err
	}
	output := newOutput(log)
	p := &Process{sockets: sockets}
	p.child = newChild(&exec.Cmd{Path: path, Args: arguments, Dir: s.Spec.Dir}, output, s.Spec.MemoryLimit)
	p.client = plugin.NewClient(&plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          wire.Plugins(nil),
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		SkipHostEnv:      true,
		StartTimeout:     s.Spec.StartTimeout + time.Second,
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
			for name, value := range s.Spec.Env {
				env = append(env, name+"="+value)
			}
			// Of two values for one name, the last counts.
			p.child.command.Env = append(append(env, handshake.Env...), plugin.EnvUnixSocketDir+"="+sockets)
			return p.child, nil
		},
	})
	return p, nil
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
		return fmt.Errorf("it printed %q where the handshake line belongs; a plugin logs to standard error",
			Shorten(line, MaxQuote))
	case parts[1] != strconv.Itoa(wire.Version):
		return fmt.Errorf("it speaks protocol version %s, and this arcstream speaks version %d",
			Shorten(parts[1], MaxQuote), wire.Version)
	}
	return fmt.Errorf("its handshake failed: %s", Shorten(err.Error(), MaxSummary))
}

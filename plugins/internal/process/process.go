// Package process runs one plugin process, from the private copy of its files to
// its death: the handshake, its output, its memory and its children. It knows
// nothing of sentences. Package checked makes the calls.
package process

import (
	"context"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
)

// exitDelay is how long a process may take to leave by itself.
const exitDelay = 2 * time.Second

// Process is a running plugin that has made its handshake.
type Process struct {
	child   *child
	client  *plugin.Client
	conn    *grpc.ClientConn
	sockets string
	cleanUp sync.Once
}

// Conn returns the connection to the process's gRPC server.
func (p *Process) Conn() *grpc.ClientConn { return p.conn }

// Exited is closed once the process is gone.
func (p *Process) Exited() <-chan struct{} { return p.child.exited }

// Death says how the process ended. It may be called only after that.
func (p *Process) Death() error {
	cause := p.child.killedFor.Load()
	if cause != nil {
		return *cause
	}
	if words := p.child.output.lastWords(); words != "" {
		return fmt.Errorf("it exited (%v) after printing: %s", p.child.command.ProcessState, words)
	}
	return fmt.Errorf("it exited (%v)", p.child.command.ProcessState)
}

// PID returns the process's ID.
func (p *Process) PID() int { return p.child.command.Process.Pid }

// CPUTime returns what the process has used, or 0 where that is not known.
func (p *Process) CPUTime() time.Duration { return cpuTime(p.PID()) }

// LowerPriority leaves the process only the CPU that nobody else wants.
func (p *Process) LowerPriority() error { return lowerPriority(p.PID()) }

// Stop asks the process to leave, by closing its standard input, and kills it
// if it does not. It reports whether the process left by itself.
func (p *Process) Stop() (left bool) {
	_ = p.child.lifeline.Close()
	select {
	case <-p.Exited():
		left = true
	case <-time.After(exitDelay):
	}
	p.Kill()
	return left
}

// Kill ends the process and its descendants, and waits until it is gone.
func (p *Process) Kill() {
	p.cleanUp.Do(func() {
		if isClosed(p.child.started) {
			// go-plugin's Kill would block on a process that is frozen.
			_ = p.child.Kill(context.Background())
			<-p.Exited()
		}
		p.client.Kill()
		_ = os.RemoveAll(p.sockets)
	})
}

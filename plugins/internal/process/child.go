package process

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/netip"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// child is the operating system's process, as go-plugin's runner. Unlike the
// library's own, it takes the process's descendants down with it, ties the
// process to the host's life, and never waits on a pipe that a stray holds open.
type child struct {
	command *exec.Cmd
	output  *output
	// group is set once the process has started.
	group *group
	// memoryLimit is in bytes, or 0 for none.
	memoryLimit int64
	// killedFor says why the host killed the process, if its exit status would not.
	killedFor atomic.Pointer[error]

	// lifeline is the plugin's standard input. Nothing is written to it.
	lifeline io.Closer
	// handshake gives go-plugin the first line of standard output.
	handshake *io.PipeReader
	firstLine chan string
	readers   sync.WaitGroup

	started chan struct{}
	// exited is closed when the process is gone and its output has been read.
	exited chan struct{}
}

func newChild(command *exec.Cmd, output *output, memoryLimit int64) *child {
	return &child{
		command: command, output: output, memoryLimit: memoryLimit,
		firstLine: make(chan string, 1), started: make(chan struct{}), exited: make(chan struct{}),
	}
}

func (c *child) Start(context.Context) error {
	var ours, theirs [3]*os.File
	defer closeAll(theirs[:])
	for i := range ours {
		reader, writer, err := os.Pipe()
		if err != nil {
			closeAll(ours[:])
			return err
		}
		ours[i], theirs[i] = reader, writer
	}
	ours[0], theirs[0] = theirs[0], ours[0]
	c.lifeline = ours[0]
	c.command.Stdin, c.command.Stdout, c.command.Stderr = theirs[0], theirs[1], theirs[2]
	c.command.SysProcAttr = attributes()

	var handshake *io.PipeWriter
	c.handshake, handshake = io.Pipe()
	result := make(chan error)
	go func() {
		// Linux signals a child when the thread that started it ends, so that
		// thread is kept for as long as the child lives.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer closeAll(ours[:])
		if err := c.start(); err != nil {
			result <- err
			return
		}
		c.formGroup()
		defer c.group.close()
		c.readers.Go(func() { c.readStdout(ours[1], handshake) })
		c.readers.Go(func() { _, _ = io.Copy(c.output.stream(), ours[2]) })
		close(c.started)
		result <- nil

		_ = c.command.Wait()
		c.group.kill()
		stray := time.AfterFunc(time.Second, func() { closeAll(ours[:]) })
		c.readers.Wait()
		stray.Stop()
		c.output.flush()
		close(c.exited)
	}()
	return <-result
}

// formGroup takes charge of the process that has just started, and of its descendants.
func (c *child) formGroup() {
	var err error
	c.group, err = newGroup(c.command.Process)
	if err != nil {
		c.output.log.Warn().Err(err).Msg("the plugin's children may outlive the host")
	}
	if c.memoryLimit > 0 {
		go c.limitMemory(c.memoryLimit)
	}
}

func closeAll(files []*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// start tries again while the fresh copy of a program is still open for writing
// in another plugin that is between its fork and its exec.
func (c *child) start() error {
	for attempt := 0; ; attempt++ {
		old := c.command
		err := old.Start()
		switch {
		case errors.Is(err, syscall.ETXTBSY) && attempt < 200:
			time.Sleep(10 * time.Millisecond)
			c.command = &exec.Cmd{
				Path: old.Path, Args: old.Args, Env: old.Env, Dir: old.Dir,
				Stdin: old.Stdin, Stdout: old.Stdout, Stderr: old.Stderr, SysProcAttr: old.SysProcAttr,
			}
		case errors.Is(err, syscall.ENOEXEC):
			return fmt.Errorf("%s is not a program for %s/%s, nor a script with a #! line",
				old.Path, runtime.GOOS, runtime.GOARCH)
		case errors.Is(err, fs.ErrPermission):
			return fmt.Errorf("%w (if the temporary folder is mounted noexec, set TMPDIR or in_place)", err)
		case errors.Is(err, fs.ErrNotExist):
			return fmt.Errorf("%w (the program, or the interpreter or loader that it names)", err)
		default:
			return err
		}
	}
}

func (c *child) readStdout(stdout io.Reader, handshake *io.PipeWriter) {
	reader := bufio.NewReader(stdout)
	line, _ := reader.ReadSlice('\n')
	c.firstLine <- strings.TrimSpace(string(line))
	_, _ = handshake.Write(line)
	_ = handshake.Close()
	_, _ = io.Copy(c.output.stream(), reader)
}

func (c *child) Wait(context.Context) error {
	<-c.exited
	return nil
}

func (c *child) Kill(context.Context) error {
	if c.running() {
		c.group.kill()
	}
	return nil
}

func (c *child) running() bool { return isClosed(c.started) && !isClosed(c.exited) }

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}

func (c *child) ID() string {
	if !isClosed(c.started) {
		return ""
	}
	return strconv.Itoa(c.command.Process.Pid)
}

func (c *child) Name() string                    { return c.command.Path }
func (c *child) Stdout() io.ReadCloser           { return c.handshake }
func (c *child) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (c *child) Diagnose(context.Context) string { return "" }

// PluginToHost keeps the sentences on this machine.
func (c *child) PluginToHost(network, address string) (string, string, error) {
	if network == "tcp" {
		if parsed, err := netip.ParseAddrPort(address); err != nil || !parsed.Addr().IsLoopback() {
			return "", "", fmt.Errorf("it offers the address %q; only a Unix socket or a loopback IP address will do",
				address)
		}
	}
	return network, address, nil
}

func (c *child) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

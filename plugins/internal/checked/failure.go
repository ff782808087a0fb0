package checked

import (
	"context"
	"errors"
	"fmt"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/arcstream/arcstream/plugins/internal/process"
)

// deathDelay is how long after its socket closes a process may take to be seen dead.
const deathDelay = 2 * time.Second

var errTimeout = errors.New("it did not answer in time")

// Failure is a call that went wrong by the plugin's fault.
type Failure struct {
	// Fatal says that the process is dead, frozen or out of reach.
	Fatal bool
	// BadAnswer says that it answered, against the contract.
	BadAnswer bool
	Err       error
}

func (f *Failure) Error() string { return f.Err.Error() }
func (f *Failure) Unwrap() error { return f.Err }

// Timeout reports whether the call passed its deadline.
func (f *Failure) Timeout() bool { return errors.Is(f.Err, errTimeout) }

func badAnswer(err error) *Failure {
	return &Failure{BadAnswer: true, Err: fmt.Errorf("its answer is wrong: %w", err)}
}

func (p *Process) explainCall(ctx context.Context, err error) *Failure {
	reply := status.Convert(err)
	message := process.Shorten(reply.Message(), maxReason)
	deadline, bounded := ctx.Deadline()
	switch {
	case reply.Code() == codes.DeadlineExceeded, bounded && time.Until(deadline) <= 0:
		return &Failure{Fatal: true, Err: errTimeout}
	case reply.Code() == codes.Unavailable, reply.Code() == codes.Canceled:
		select {
		case <-p.Exited():
			return &Failure{Fatal: true, Err: p.Death()}
		case <-ctx.Done():
		case <-time.After(deathDelay):
		}
		return &Failure{Fatal: true, Err: fmt.Errorf("it is out of reach: %s", message)}
	}
	return &Failure{Err: fmt.Errorf("it answered with an error: %s", message)}
}

package process

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"time"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

const (
	maxReason   = 1000
	maxWarnings = 16
	// deathDelay is how long after its socket closes a process may take to be
	// seen dead.
	deathDelay = 2 * time.Second
	// exitDelay is how long a process may take to leave by itself.
	exitDelay = 2 * time.Second
)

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

// Parse makes one call. Every analysis that it returns has been checked. Its
// error is a [*Failure], or that of ctx.
func (p *Process) Parse(ctx context.Context, sentences []*conll.Sentence, request conll.Request) ([]wire.Answer, error) {
	return p.inTime(ctx, func(ctx context.Context) ([]wire.Answer, error) { return p.call(ctx, sentences, request) })
}

// inTime makes one call under the plugin's timeout.
func (p *Process) inTime(
	ctx context.Context, call func(context.Context) ([]wire.Answer, error),
) ([]wire.Answer, error) {
	bounded, cancel := context.WithTimeout(ctx, p.snapshot.spec.Timeout)
	defer cancel()
	answers, err := call(bounded)
	if errors.Is(err, errTimeout) {
		// gRPC may see a deadline pass a moment before the context does.
		if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < 10*time.Millisecond {
			<-ctx.Done()
		}
		err = &Failure{Fatal: true, Err: fmt.Errorf("%w (timeout is %v)", errTimeout, p.snapshot.spec.Timeout)}
	}
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return answers, err
}

func (p *Process) call(ctx context.Context, sentences []*conll.Sentence, request conll.Request) ([]wire.Answer, error) {
	request.Retag = request.Retag && p.Info.Tag
	sent := wire.PackRequest(sentences, request)
	response, err := p.decoder.Parse(ctx, sent)
	if err != nil {
		return nil, p.explainCall(ctx, err)
	}
	answers, err := wire.UnpackResponse(response, sent)
	if err != nil {
		return nil, badAnswer(err)
	}
	return checkAnswers(answers, func(i int) error {
		return checkAnalysis(answers[i].Analysis, sentences[i], request, p.Info.Capabilities)
	})
}

// checkAnswers makes the text of each refusal safe, and checks the other answers.
func checkAnswers(answers []wire.Answer, check func(i int) error) ([]wire.Answer, error) {
	for i, answer := range answers {
		if answer.Err != nil {
			answers[i].Err = wire.Refusal(shorten(answer.Err.Error(), maxReason))
		} else if err := check(i); err != nil {
			return nil, badAnswer(err)
		}
	}
	return answers, nil
}

func badAnswer(err error) *Failure {
	return &Failure{BadAnswer: true, Err: fmt.Errorf("its answer is wrong: %w", err)}
}

var warningCode = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)

// checkAnalysis holds an analysis to the contract, and makes its text safe.
func checkAnalysis(analysis *conll.Analysis, sentence *conll.Sentence, request conll.Request, can plugins.Capabilities) error {
	if err := analysis.Check(len(sentence.Words)); err != nil {
		return err
	}
	switch {
	case analysis.ExtraParents != nil && !can.MultiParent:
		return errors.New("it has extra parents, and the plugin did not declare multi_parent")
	case analysis.Constituents != nil && !can.Constituents:
		return errors.New("it has phrases, and the plugin did not declare constituents")
	case len(analysis.KBest) > max(request.KBest, 1):
		return fmt.Errorf("it has %d trees, where %d were asked for", len(analysis.KBest), max(request.KBest, 1))
	case request.KBest > 1 && (len(analysis.KBest) == 0 || !slices.Equal(analysis.KBest[0].Heads, analysis.Heads)):
		return errors.New("its k best trees do not start with its best tree")
	}
	if err := checkPredictedTags(analysis.Tags, sentence, request, can); err != nil {
		return err
	}
	for i := 0; request.KeepHeads && i < len(sentence.Words); i++ {
		if given := sentence.Words[i].Head; given != conll.NoHead && given != analysis.Heads[i] {
			return fmt.Errorf("word %d was to keep the head %d, and has %d", i+1, given, analysis.Heads[i])
		}
	}
	if can.MultiParent && analysis.ExtraParents == nil {
		// DEPS is to be written even where no word has a second parent.
		analysis.ExtraParents = make([][]conll.Parent, len(sentence.Words))
	}
	return checkWarnings(analysis.Warnings)
}

// checkPredictedTags requires tags where they are due, and lets none replace the input's.
func checkPredictedTags(
	tags []conll.Tags, sentence *conll.Sentence, request conll.Request, can plugins.Capabilities,
) error {
	due := can.Tag && (request.Retag || !sentence.Tagged())
	switch {
	case due && tags == nil:
		return errors.New("it has no tags for a sentence that was to be tagged")
	case due:
		return sentence.CheckTags(tags)
	case tags != nil && !can.Tag:
		return errors.New("it has tags, and the plugin did not declare tag")
	case tags != nil:
		return errors.New("it has tags for a sentence that was to keep its own")
	}
	return nil
}

// checkWarnings also makes their messages safe.
func checkWarnings(warnings []conll.Warning) error {
	if len(warnings) > maxWarnings {
		return fmt.Errorf("it has more than %d warnings", maxWarnings)
	}
	for i, warning := range warnings {
		if !warningCode.MatchString(warning.Code) {
			const rule = "is not up to 40 lower-case letters, digits and underscores"
			return fmt.Errorf("the warning code %q %s", shorten(warning.Code, 60), rule)
		}
		warnings[i].Message = shorten(warning.Message, maxReason)
	}
	return nil
}

func (p *Process) explainCall(ctx context.Context, err error) *Failure {
	reply := status.Convert(err)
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
		return &Failure{Fatal: true, Err: fmt.Errorf("it is out of reach: %s", shorten(reply.Message(), maxReason))}
	}
	return &Failure{Err: fmt.Errorf("it answered with an error: %s", shorten(reply.Message(), maxReason))}
}

// Ping asks gRPC's health service whether the process is serving.
func (p *Process) Ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, p.snapshot.spec.Timeout)
	defer cancel()
	reply, err := grpc_health_v1.NewHealthClient(p.conn).Check(ctx, &grpc_health_v1.HealthCheckRequest{Service: plugin.GRPCServiceName})
	if err != nil {
		return p.explainCall(ctx, err)
	}
	if reply.Status != grpc_health_v1.HealthCheckResponse_SERVING {
		return &Failure{Fatal: true, Err: fmt.Errorf("its health service says %v", reply.Status)}
	}
	return nil
}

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

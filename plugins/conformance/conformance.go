// Package conformance holds a plugin to the contract. It is what "arcstream
// plugin test" runs, and a Go plugin's own tests can call it too.
//
// The plugin is started as the processor starts it, and every answer goes
// through the processor's own checks. The suite does not judge accuracy.
package conformance

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/host"
	"github.com/arcstream/arcstream/plugins/internal/checked"
	"github.com/arcstream/arcstream/plugins/internal/process"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// Result is the outcome of one check.
type Result struct {
	// Name says what a plugin that passes does.
	Name string
	// Err says why it failed, and is nil if it passed or was skipped.
	Err error
	// Skipped says that the check is of a capability that was not declared.
	Skipped bool
}

var errSkip = errors.New("not declared")

// Run yields the result of each check as it ends. The log receives what the
// plugin prints. If the plugin does not start, that is the only result.
func Run(ctx context.Context, spec host.Spec, log zerolog.Logger) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		const first = "starts, loads and parses the probe sentence"
		snapshot, err := process.NewSnapshot(spec)
		if err != nil {
			yield(Result{Name: first, Err: err})
			return
		}
		defer snapshot.Close()
		s := &session{ctx: ctx, launch: func() (*checked.Process, error) { return checked.Start(ctx, snapshot, log) }}
		defer s.kill()
		if s.process, err = s.launch(); !yield(Result{Name: first, Err: err}) || err != nil {
			return
		}
		for _, check := range checks() {
			result := Result{Name: check.name, Err: s.run(check.run)}
			if errors.Is(result.Err, errSkip) {
				result.Err, result.Skipped = nil, true
			}
			if !yield(result) || ctx.Err() != nil {
				return
			}
		}
	}
}

// session is a plugin under test.
type session struct {
	ctx     context.Context
	launch  func() (*checked.Process, error)
	process *checked.Process
}

// run replaces a process that a check has killed, so that one fault is one failure.
func (s *session) run(check func(*session) error) (err error) {
	if s.process == nil {
		if s.process, err = s.launch(); err != nil {
			return fmt.Errorf("it did not start again: %w", err)
		}
	}
	err = check(s)
	if failure, ok := errors.AsType[*checked.Failure](err); ok && failure.Fatal {
		s.kill()
	}
	return err
}

func (s *session) kill() {
	if s.process != nil {
		s.process.Kill()
		s.process = nil
	}
}

func (s *session) answer(request conll.Request, sentences ...*conll.Sentence) ([]wire.Answer, error) {
	return s.process.Parse(s.ctx, sentences, request)
}

// parse is for sentences that no plugin may refuse.
func (s *session) parse(request conll.Request, sentences ...*conll.Sentence) ([]*conll.Analysis, error) {
	answers, err := s.answer(request, sentences...)
	if err != nil {
		return nil, err
	}
	analyses := make([]*conll.Analysis, len(answers))
	for i, answer := range answers {
		if answer.Err != nil {
			return nil, fmt.Errorf("it refused %q: %w", sentences[i].Text(), answer.Err)
		}
		analyses[i] = answer.Analysis
	}
	return analyses, nil
}

package server

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/pipeline"
)

// Router takes requests to decoders. A *dispatch.Dispatcher is one.
type Router interface {
	Answer(ctx context.Context, request dispatch.Request, work dispatch.Work) (dispatch.Result, error)
	// OptionsOf returns those of the stream's output to a topic.
	OptionsOf(topic string) (options pipeline.Options, found bool)
	// SetLag is told how many requests wait.
	SetLag(requests int64)
}

// Service turns POST /v1/parse from a small route beside a stream into the program's whole
// job, with all its cores. The config's section "serve" explains the fields.
type Service struct {
	Router                   Router
	Workers                  int
	RequestBytes, QueueBytes int
	ClientTimeout            time.Duration
	CertFile, KeyFile        string
	TokenFile                string
	// Version is the program's, for /openapi.json.
	Version string
}

// sourceID starts the ids of sentences as "parse" does on standard input, so that the two agree to the byte.
const sourceID = "stdin"

// statusClientLeft is nginx's code for a request that nobody waits for any more. It shows only in the metrics.
const statusClientLeft = 499

// service is the handler of POST /v1/parse in a [Service].
type service struct {
	Options
	*Service
	queue   *queue
	metrics *serviceMetrics
}

func newService(options Options) *service {
	s := &service{Options: options, Service: options.Service}
	s.queue = newQueue(s.QueueBytes, cmp.Or(s.Workers, runtime.GOMAXPROCS(0)))
	s.metrics = newServiceMetrics(s.queue)
	return s
}

func (s *service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	room := &ticket{queue: s.queue}
	defer room.release()
	// The server's own deadline is for the other routes. A large request may take longer.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Time{})
	finished, err := s.answer(w, r, room)
	switch {
	case err == nil:
		finished.send(w, s.ClientTimeout)
	case r.Context().Err() != nil && errors.Is(err, context.Canceled):
		w.WriteHeader(statusClientLeft)
	default:
		if errors.Is(err, pipeline.ErrBug) {
			s.Log.Error().Err(err).Msg("a request has failed")
		}
		writeError(w, s.classify(err))
	}
}

// classify gives a status to the errors that only a service has.
func (s *service) classify(err error) error {
	_, isStages := errors.AsType[*pipeline.StageError](err)
	_, isRefusal := errors.AsType[*refusal](err)
	switch {
	case errors.Is(err, dispatch.ErrUnknownDecoder):
		return refuse(http.StatusNotFound, "%v; these are running: %s", err, strings.Join(s.decoderNames(), ", "))
	case errors.Is(err, pipeline.ErrBug), isStages:
		return refuse(http.StatusInternalServerError, "%v", err)
	case isRefusal, errors.Is(err, conll.ErrLimit), dispatch.IsOutage(err):
		return err
	}
	return refuse(http.StatusUnprocessableEntity, "%v", err)
}

func (s *service) answer(w http.ResponseWriter, r *http.Request, room *ticket) (*answer, error) {
	q, err := s.readQuery(r)
	if err != nil {
		return nil, err
	}
	body, err := s.readBody(w, r, room)
	if err != nil {
		return nil, err
	}
	s.Router.SetLag(s.queue.waiting.Load())
	workers, done, err := s.queue.awaitTurn(r.Context(), len(body))
	if err != nil {
		return nil, err
	}
	defer done()

	request := dispatch.Request{
		Decoder: q.decoder, Topic: q.topic, Key: body, Header: r.Header.Values, Options: q.Options,
		Survey: func(annotate pipeline.AnnotateFunc) error { return q.Input.Survey(bytes.NewReader(body), annotate) },
	}
	var made *answer
	work := func(decoder string, can pipeline.Capabilities, parse pipeline.AnnotateFunc) error {
		own := *q
		if err := own.judge(own.CheckDecoder(decoder, can)); err != nil {
			return err
		}
		made = &answer{format: q.Output.Format, warnings: own.warnings}
		made.grew = func(held int) { room.hold(len(body) + held) }
		return made.write(r.Context(), q.Options, body, slices.Repeat([]pipeline.AnnotateFunc{parse}, workers))
	}
	result, err := s.Router.Answer(r.Context(), request, work)
	if err != nil {
		return nil, err
	}
	made.result = result
	room.hold(made.written.Held())
	s.metrics.countAnswer(len(body), made.written.Len())
	return made, nil
}

func (s *service) readQuery(r *http.Request) (*query, error) {
	if _, err := url.ParseQuery(r.URL.RawQuery); err != nil {
		return nil, refuse(http.StatusBadRequest, "the parameters cannot be read: %v", err)
	}
	q := &query{isServices: true}
	q.Output.Format = document.JSON
	q.Input = pipeline.Input{TaggedOnly: s.Input.TaggedOnly, MaxWords: s.Input.MaxWords, MaxBytes: s.Input.MaxBytes}
	if topic := r.URL.Query().Get("output"); topic != "" {
		var found bool
		if q.Options, found = s.Router.OptionsOf(topic); !found {
			return nil, refuse(http.StatusNotFound, "no output of the config has the topic %s", strconv.Quote(topic))
		}
	}
	return q, q.read(r)
}

// write runs the pipeline on a request's body, as "parse" does on a file.
func (a *answer) write(ctx context.Context, options pipeline.Options, body []byte, by []pipeline.AnnotateFunc) error {
	ctx, a.fail = context.WithCancelCause(ctx)
	defer a.fail(nil)
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(body)), nil }
	whole := pipeline.Pipeline{Options: options, Annotators: by, Observer: a}
	err := whole.Run(ctx, []pipeline.Source{{ID: sourceID, Open: open}}, a)
	return cmp.Or(context.Cause(ctx), err)
}

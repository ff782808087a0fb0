package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/pipeline"
)

// The route shares its decoders with the stream, which comes first. So it
// parses one small request at a time, and then rests.
const (
	maxBodyBytes = 256 << 10
	maxWords     = 2000
	maxSentences = 200
	maxKBest     = 20
	maxAdmitted  = 8 // requests that are being read, waiting or being answered
	restFactor   = 3 // the rest is this many times as long as the parse
	maxRest      = 10 * time.Second
	timeLimit    = 30 * time.Second
)

// refusal is an error with its HTTP status.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string { return r.message }

func refuse(status int, format string, args ...any) error {
	return &refusal{status, fmt.Sprintf(format, args...)}
}

type parseHandler struct {
	Options
	admitted chan struct{}
	turn     chan struct{}
}

func newParseHandler(options Options) *parseHandler {
	return &parseHandler{Options: options, admitted: make(chan struct{}, maxAdmitted), turn: make(chan struct{}, 1)}
}

func (h *parseHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	err := h.checkCaller(r)
	if err == nil {
		select {
		case h.admitted <- struct{}{}:
			defer func() { <-h.admitted }()
			err = h.answer(w, r)
		default:
			err = refuse(http.StatusTooManyRequests, "%d requests are waiting already; send bulk work through Kafka",
				maxAdmitted)
		}
	}
	if err != nil {
		writeError(w, err)
	}
}

func writeError(w http.ResponseWriter, err error) {
	status := statusOf(err)
	if status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, status, map[string]string{"error": err.Error()})
}

func statusOf(err error) int {
	var refused *refusal
	var malformed *conll.SyntaxError
	var unparsable *dispatch.RecordError
	switch {
	case errors.As(err, &refused):
		return refused.status
	case errors.Is(err, conll.ErrLimit):
		return http.StatusRequestEntityTooLarge
	case errors.As(err, &malformed), errors.As(err, &unparsable):
		return http.StatusUnprocessableEntity
	}
	return http.StatusServiceUnavailable
}

func (h *parseHandler) answer(w http.ResponseWriter, r *http.Request) error {
	// A slow client must not keep its place for ever. A writer without deadlines has no such client.
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(timeLimit))
	_ = connection.SetWriteDeadline(time.Now().Add(3 * timeLimit))
	q, err := h.readQuery(r)
	if err != nil {
		return err
	}
	record, err := readRecord(r.Body, q.Input)
	if err != nil {
		return err
	}
	analyses, err := h.parseInTurn(r.Context(), q, record.Units())
	if err != nil {
		return err
	}
	if err := record.Apply(analyses, q.Output); err != nil {
		return refuse(http.StatusInternalServerError, "%v", err)
	}
	if err := checkSize(record.Size); err != nil {
		return err
	}
	value, err := record.Append(nil, q.Output)
	if err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	w.Header().Set("Content-Type", q.Output.Format.ContentType())
	w.Header().Set("Arcstream-Decoder", q.decoder)
	for _, warning := range q.warnings {
		w.Header().Add("Arcstream-Warning", warning)
	}
	_, _ = w.Write(value) // the client has gone
	return nil
}

func readRecord(body io.Reader, options pipeline.Input) (*pipeline.Record, error) {
	data, err := io.ReadAll(io.LimitReader(body, int64(options.MaxBytes)+1))
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "reading the request: %v", err)
	}
	if len(data) > options.MaxBytes {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the request is over this route's limit of %d bytes",
			options.MaxBytes)
	}
	record := &pipeline.Record{}
	if err := record.Read(data, options); err != nil {
		return nil, err
	}
	if record.Size.Passages == 0 {
		return record, checkSize(record.Size)
	}

	// Plain text is checked again once it is tokenized. It has no fewer words than stand between spaces.
	words := 0
	for _, unit := range record.Units() {
		switch unit := unit.(type) {
		case *document.Sentence:
			words += len(unit.Words)
		case *document.RawText:
			words += len(strings.FieldsFunc(unit.Text, document.IsSpace))
		}
	}
	if record.Large() || words > maxWords {
		return nil, refuse(http.StatusRequestEntityTooLarge,
			"the text is longer than this route's limit of %d words", maxWords)
	}
	return record, nil
}

func checkSize(size pipeline.Size) error {
	if size.Words > maxWords || size.Sentences > maxSentences {
		return refuse(http.StatusRequestEntityTooLarge,
			"the request has %d words in %d sentences, and this route takes %d in %d",
			size.Words, size.Sentences, maxWords, maxSentences)
	}
	return nil
}

func (h *parseHandler) parseInTurn(
	ctx context.Context, q *query, units []document.Unit,
) ([]*conll.Analysis, error) {
	ctx, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	select {
	case h.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, errors.New("earlier requests are still being parsed")
	}
	start := time.Now()
	defer func() { time.AfterFunc(min(restFactor*time.Since(start), maxRest), func() { <-h.turn }) }()
	// A plugin goes on when a caller hangs up, so the turn has to last until it is done.
	ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), timeLimit)
	defer cancel()
	analyses, _, err := h.Decoders.Parse(ctx, q.decoder, units, pipeline.RequestFor(q.Request, q.Output))
	return analyses, err
}

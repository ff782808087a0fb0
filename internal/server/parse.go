package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/annotate"
	"github.com/arcstream/arcstream/internal/dispatch"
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
			w.Header().Set("Retry-After", "1")
			err = refuse(http.StatusTooManyRequests, "%d requests are waiting already; send bulk work through Kafka",
				maxAdmitted)
		}
	}
	if err != nil {
		writeJSON(w, statusOf(err), map[string]string{"error": err.Error()})
	}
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

// query is what the URL's parameters ask for.
type query struct {
	decoder string
	read    annotate.Input
	request conll.Request
	write   annotate.Output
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
	record, err := readRecord(r.Body, q.read)
	if err != nil {
		return err
	}
	analyses, err := h.parseInTurn(r.Context(), q, record.Sentences())
	if err != nil {
		return err
	}
	record.Apply(analyses)
	if err := checkSize(record.Size); err != nil {
		return err
	}
	value, err := record.Append(nil, q.write)
	if err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	w.Header().Set("Content-Type", q.write.Format.ContentType())
	w.Header().Set("Arcstream-Decoder", q.decoder)
	_, _ = w.Write(value) // the client has gone
	return nil
}

func (h *parseHandler) readQuery(r *http.Request) (*query, error) {
	q := &query{}
	q.write.Format = conll.JSON
	q.read.SetTaggedOnly(!h.Read.AllowText)
	q.read.MaxWords = h.Read.MaxWords
	q.read.MaxBytes = min(cmp.Or(h.Read.MaxBytes, maxBodyBytes), maxBodyBytes)
	q.read = q.read.WithContentType(r.Header.Get("Content-Type"))
	for name, values := range r.URL.Query() {
		if err := q.set(name, values[len(values)-1]); err != nil {
			return nil, refuse(http.StatusBadRequest, "the parameter %q: %v", name, err)
		}
	}
	q.read.Fields = r.URL.Query()["field"]
	if err := cmp.Or(q.write.Check(spellParameter), q.read.CheckFields(&q.write, spellParameter)); err != nil {
		return nil, refuse(http.StatusBadRequest, "%v", err)
	}
	running := h.decoderNames()
	if q.decoder == "" && len(running) > 0 {
		q.decoder = running[0]
	}
	if !slices.Contains(running, q.decoder) {
		return nil, refuse(http.StatusNotFound, "no decoder is named %q; these are running: %s",
			q.decoder, strings.Join(running, ", "))
	}
	return q, nil
}

func spellParameter(name, value string) string { return strings.TrimSuffix(name+"="+value, "=") }

func (q *query) set(name, value string) (err error) {
	flags := map[string]*bool{
		"confidence": &q.request.Confidence,
		"keep_heads": &q.request.KeepHeads,
		"retag":      &q.request.Retag,
		"terms":      &q.write.Terms,
		"enhanced":   &q.write.Enhanced,
		"relations":  &q.write.Relations,
	}
	switch {
	case name == "decoder":
		q.decoder = value
	case name == "from":
		q.read.Format, err = conll.ParseInputFormat(value)
	case name == "to":
		q.write.Format, err = conll.ParseOutputFormat(value)
	case name == "field": // it may be repeated, so readQuery takes it
	case name == "into":
		q.write.Into = value
	case name == "omit":
		q.write.Omit = conll.Omission(value)
	case name == "k_best":
		q.request.KBest, err = strconv.Atoi(value)
		if err != nil || q.request.KBest < 1 || q.request.KBest > maxKBest {
			return fmt.Errorf("it takes a number from 1 to %d", maxKBest)
		}
	case flags[name] != nil:
		*flags[name], err = strconv.ParseBool(cmp.Or(value, "true"))
		if err != nil {
			return errors.New("it takes true or false")
		}
	default:
		return errors.New("it is none of decoder, from, to, confidence, k_best, keep_heads, retag, terms, " +
			"enhanced, relations, omit, field and into")
	}
	return err
}

func readRecord(body io.Reader, options annotate.Input) (*annotate.Record, error) {
	data, err := io.ReadAll(io.LimitReader(body, int64(options.MaxBytes)+1))
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "reading the request: %v", err)
	}
	if len(data) > options.MaxBytes {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the request is over this route's limit of %d bytes",
			options.MaxBytes)
	}
	record := &annotate.Record{}
	if err := record.Read(data, options); err != nil {
		return nil, err
	}
	if record.Size.Passages == 0 {
		return record, checkSize(record.Size)
	}

	// Plain text is checked again once it is cut. It has no fewer words than stand between spaces.
	words := 0
	for _, sentence := range record.Sentences() {
		words += len(sentence.Words)
		if sentence.Passage != nil {
			words += len(strings.FieldsFunc(sentence.Passage.Text, conll.IsSpace))
		}
	}
	if record.Large() || words > maxWords {
		return nil, refuse(http.StatusRequestEntityTooLarge,
			"the text is longer than this route's limit of %d words", maxWords)
	}
	return record, nil
}

func checkSize(size annotate.Size) error {
	if size.Words > maxWords || size.Sentences > maxSentences {
		return refuse(http.StatusRequestEntityTooLarge,
			"the request has %d words in %d sentences, and this route takes %d in %d",
			size.Words, size.Sentences, maxWords, maxSentences)
	}
	return nil
}

func (h *parseHandler) parseInTurn(
	ctx context.Context, q *query, sentences []*conll.Sentence,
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
	analyses, _, err := h.Decoders.Parse(ctx, q.decoder, sentences, q.request)
	return analyses, err
}

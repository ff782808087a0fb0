package server

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/backlog"
	"github.com/arcstream/arcstream/internal/dispatch"
	"github.com/arcstream/arcstream/pipeline"
)

// maxAnswerBytes bounds an answer as it is held, which is compressed. It is some 1 GB of JSON, or 25 MB of text
// with every layer. A request can ask for more, with many trees for each sentence.
const maxAnswerBytes = 256 << 20

// jsonLines is the media type of an answer that has more than one JSON value.
const jsonLines = "application/x-ndjson"

// answer gathers a request's output. Nothing is sent until it is complete, so that the status
// can tell of a bad document anywhere in the request, and the headers name what made all of it.
type answer struct {
	format   document.Format
	written  backlog.Buffer
	lines    int
	warnings []string
	result   dispatch.Result

	// grew is told how much memory it takes, and fail ends the work.
	grew func(held int)
	fail context.CancelCauseFunc
}

func (a *answer) Write(output []byte) (int, error) {
	if a.lines < 2 {
		a.lines += bytes.Count(output, []byte("\n"))
	}
	a.written.Recent = append(a.written.Recent, output...)
	a.written.Pack()
	a.grew(a.written.Held())
	if a.written.Held() > maxAnswerBytes {
		return 0, refuse(http.StatusRequestEntityTooLarge, "the answer is too large; ask for less, or send less at once")
	}
	return len(output), nil
}

// These four make it the pipeline's observer.

func (a *answer) Parsed(*pipeline.Source, *document.Sentence) {}

func (a *answer) Failed(_ *pipeline.Source, err error) { a.fail(err) }

func (a *answer) GuessedEncoding(*pipeline.Source) {
	a.warnings = append(a.warnings, "this is not UTF-8, and is read as Windows-1252; encoding names another")
}

func (a *answer) UnusedField(_ *pipeline.Source, name string, seen []string) {
	const longest = 60 // The names are the client's own, and go into a header.
	a.warnings = append(a.warnings,
		fmt.Sprintf("no document has the field %+.*q; those with text are %+.*q", longest, name, longest, seen))
}

// send gives the client some time for each part, so that one which has stopped reading is dropped.
func (a *answer) send(w http.ResponseWriter, timeout time.Duration) {
	header := w.Header()
	header.Set("Content-Type", a.format.ContentType())
	if a.format == document.JSON && a.lines > 1 {
		header.Set("Content-Type", jsonLines)
	}
	header.Set("Content-Length", strconv.Itoa(a.written.Len()))
	header.Set("Arcstream-Decoder", a.result.Decoder)
	header.Set("Arcstream-Model", a.result.Model)
	header.Set("Arcstream-Language", a.result.Language)
	header.Set("Arcstream-Plugin", a.result.Plugin)
	header.Set("Arcstream-Fingerprint", a.result.Fingerprints[0])
	for _, warning := range a.warnings {
		header.Add("Arcstream-Warning", warning)
	}
	for part := range a.written.Parts {
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(timeout))
		if _, err := w.Write(part); err != nil {
			return // The client has gone.
		}
	}
}

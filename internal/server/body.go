package server

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/arcstream/arcstream/internal/gunzip"
)

// readBody reads a whole request, and takes room in the queue as it goes. It unpacks gzip
// itself, since the limits must count what that grows to.
func (s *service) readBody(w http.ResponseWriter, r *http.Request, room *ticket) ([]byte, error) {
	tooLarge := func() error {
		return refuse(http.StatusRequestEntityTooLarge,
			"the request is over the limit of %d bytes (serve.request_bytes); send it in parts", s.RequestBytes)
	}
	switch encoding := strings.ToLower(r.Header.Get("Content-Encoding")); {
	case encoding != "" && encoding != "gzip" && encoding != "identity":
		return nil, refuse(http.StatusUnsupportedMediaType, "the only Content-Encoding that is read is gzip")
	case r.ContentLength > int64(s.RequestBytes):
		return nil, tooLarge()
	case !room.hasRoomFor(int(max(r.ContentLength, 0))):
		return nil, s.queueIsFull()
	}
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(s.ClientTimeout)) // A test's writer has none.

	body, err := gunzip.IfPacked(r.Body)
	var data []byte
	for err == nil {
		const firstBytes = 16 << 10
		if len(data) == cap(data) {
			data = slices.Grow(data, max(len(data)/2, firstBytes))
		}
		var count int
		count, err = body.Read(data[len(data):cap(data)])
		data = data[:len(data)+count]
		if len(data) > s.RequestBytes {
			return nil, tooLarge()
		}
		if !room.tryHold(len(data)) {
			return nil, s.queueIsFull()
		}
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, refuse(http.StatusRequestTimeout, "the request was not sent within %v (serve.client_timeout)",
			s.ClientTimeout)
	case !errors.Is(err, io.EOF):
		return nil, refuse(http.StatusBadRequest, "reading the request: %v", err)
	case bytes.HasPrefix(data, []byte(gunzip.Magic)):
		return nil, refuse(http.StatusUnsupportedMediaType, "the request is gzipped twice")
	}
	return data, nil
}

func (s *service) queueIsFull() error {
	return refuse(http.StatusTooManyRequests, "the queue of %d bytes (serve.queue_bytes) is full; try again", s.QueueBytes)
}

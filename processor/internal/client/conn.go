package client

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"reflect"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/apiversions"
	"github.com/twmb/franz-go/pkg/kbin"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// conn is one authenticated connection, used by one request at a time.
type conn struct {
	*protocol.Conn
	formatter *kmsg.RequestFormatter
	// offered holds the versions of each request that the broker takes.
	offered   map[protocol.ApiKey]apiversions.ApiKeyResponse
	idleSince time.Time
	// renewAt, if set, is when to stop using the connection, ahead of the end of its SASL session.
	renewAt time.Time
	// throttledUntil is when the broker reads from the connection again, after a request that passed a quota.
	throttledUntil time.Time
}

// within runs an exchange. A connection that fails, or whose context ends, is
// closed, so no late answer is ever taken for another request's.
func (c *conn) within(ctx context.Context, timeout time.Duration, exchange func(*conn) error) error {
	stop := context.AfterFunc(ctx, func() { c.Close() })
	err := c.SetDeadline(time.Now().Add(timeout))
	if err == nil {
		err = exchange(c)
	}
	if !stop() {
		err = context.Cause(ctx)
	}
	if err != nil {
		c.Close()
	}
	return err
}

func (c *conn) negotiateVersions() error {
	response, err := call[*apiversions.Response](c, &apiversions.Request{})
	if err != nil {
		return err
	}
	c.offered = map[protocol.ApiKey]apiversions.ApiKeyResponse{}
	chosen := map[protocol.ApiKey]int16{}
	for _, api := range response.ApiKeys {
		key := protocol.ApiKey(api.ApiKey)
		c.offered[key] = api
		chosen[key] = key.SelectVersion(api.MinVersion, api.MaxVersion)
	}
	// From version 1, kafka-go reads this answer's error code from the wrong place.
	chosen[protocol.LeaveGroup] = 0
	c.SetVersions(chosen)
	return codeError(response.ErrorCode)
}

// offers reports whether the broker takes a request in a version or a later one.
func (c *conn) offers(key protocol.ApiKey, version int16) bool {
	api, known := c.offered[key]
	return known && api.MaxVersion >= version
}

// call sends a request that kafka-go encodes, and returns its answer.
func call[Response protocol.Message](c *conn, request protocol.Message) (Response, error) {
	message, err := c.RoundTrip(request)
	response, _ := message.(Response)
	if err == nil {
		c.throttle(throttleOf(message))
	}
	return response, err
}

// throttleOf returns an answer's throttle_time_ms, which kafka-go spells in two ways and gives no method.
func throttleOf(response protocol.Message) int32 {
	for _, name := range []string{"ThrottleTimeMs", "ThrottleTimeMS"} {
		field := reflect.ValueOf(response).Elem().FieldByName(name)
		if field.IsValid() {
			return int32(field.Int())
		}
	}
	return 0
}

func (c *conn) throttle(milliseconds int32) {
	if milliseconds > 0 {
		c.throttledUntil = time.Now().Add(time.Duration(milliseconds) * time.Millisecond)
	}
}

// kmsgCorrelationID marks the requests that kmsg encodes. kafka-go counts its own from 1.
const kmsgCorrelationID = 0

var requestBuffers = sync.Pool{New: func() any { return new([]byte) }}

// callKmsg sends a request that kmsg encodes, in the request's own version, or
// the broker's newest if that is older.
func callKmsg[Response kmsg.Response](c *conn, request kmsg.Request) (none Response, err error) {
	api, known := c.offered[protocol.ApiKey(request.Key())]
	if !known {
		return none, fmt.Errorf("%w (%s)", kafka.UnsupportedVersion, kmsg.NameForKey(request.Key()))
	}
	request.SetVersion(min(request.GetVersion(), api.MaxVersion))

	buffer := requestBuffers.Get().(*[]byte)
	*buffer = c.formatter.AppendRequest((*buffer)[:0], request, kmsgCorrelationID)
	_, err = c.Write(*buffer)
	requestBuffers.Put(buffer)
	if err != nil {
		return none, err
	}
	return answerTo[Response](c, request)
}

// answerTo reads the answer to a request that kmsg has encoded.
func answerTo[Response kmsg.Response](c *conn, request kmsg.Request) (none Response, err error) {
	response := request.ResponseKind()
	body, err := c.readAnswer(response.IsFlexible())
	if err != nil {
		return none, err
	}
	if err := response.ReadFrom(body); err != nil {
		return none, fmt.Errorf("reading the answer to %s: %w", kmsg.NameForKey(request.Key()), err)
	}
	if throttled, ok := response.(kmsg.ThrottleResponse); ok {
		milliseconds, _ := throttled.Throttle()
		c.throttle(milliseconds)
	}
	return response.(Response), nil
}

// readAnswer returns what follows an answer's size and header.
func (c *conn) readAnswer(flexible bool) ([]byte, error) {
	var head struct{ Size, CorrelationID int32 }
	if err := binary.Read(c, binary.BigEndian, &head); err != nil {
		return nil, err
	}
	size := int(head.Size) - binary.Size(head.CorrelationID)
	if size < 0 || head.CorrelationID != kmsgCorrelationID {
		return nil, errors.New("the answer is not to this request")
	}
	body := kbin.Reader{Src: make([]byte, size)}
	if _, err := io.ReadFull(c, body.Src); err != nil {
		return nil, err
	}
	if flexible {
		kmsg.SkipTags(&body)
	}
	return body.Src, body.Complete()
}

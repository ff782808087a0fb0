package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/arcstream/arcstream/config"
	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// demoTrip is the demo's client: it sends sentences to the input topic, and
// prints what the processor makes of them. Each topic has one partition.
type demoTrip struct {
	settings   *config.Config
	name       string
	out, notes io.Writer

	// unit is what a record holds: "sentences", or "passages" of plain text.
	unit string
	// unsent is the end of a passage, which goes with the next.
	unsent string
}

// demoBatchBytes keeps a batch well under the broker's limit of 1 MB, although a
// short record's headers can be larger than its value.
const demoBatchBytes = 128 << 10

func (d *demoTrip) run(ctx context.Context, input io.Reader) error {
	start := time.Now()
	d.unit = "sentences"
	transport := &kafka.Transport{}
	defer transport.CloseIdleConnections()
	client := &kafka.Client{Addr: kafka.TCP(d.settings.Kafka.Brokers...), Transport: transport}

	sent, unreadable, err := d.send(ctx, client, input)
	if err != nil {
		return err
	}
	if sent+unreadable == 0 {
		return fmt.Errorf("%s holds no sentence", d.name)
	}
	var parsed, dead int64
	for parsed+dead < sent {
		before := parsed
		parsed, err = fetchFrom(ctx, client, d.settings.Outputs[0].Topic, parsed, d.printParse)
		if err == nil && parsed == before {
			dead, err = fetchFrom(ctx, client, d.settings.DeadLetter.Topic, dead, d.printDeadLetter)
		}
		if err != nil {
			return err
		}
	}
	fmt.Fprintf(d.notes, "%d %s went through Kafka (topic %s, a decoder plugin, topic %s) in %v.\n",
		parsed, d.unit, d.settings.Input.Topics[0], d.settings.Outputs[0].Topic,
		time.Since(start).Round(time.Millisecond))
	if failed := unreadable + dead; failed > 0 {
		return fmt.Errorf("%d of %d %s were not parsed", failed, sent+unreadable, d.unit)
	}
	return nil
}

// send publishes each sentence as a CoNLL-U record, and each passage of plain text as it is.
func (d *demoTrip) send(
	ctx context.Context, client *kafka.Client, input io.Reader,
) (sent, unreadable int64, err error) {
	format, err := conll.ParseInputFormat(d.settings.Input.Format)
	if err != nil {
		return 0, 0, err
	}
	reader := conll.NewReader(input, conll.ReadOptions{Format: format, AllowText: true, AllowUntagged: true})
	var batch []kafka.Record
	batchBytes := 0
	for {
		unit, err := reader.ReadUnit()
		if _, bad := errors.AsType[*conll.SyntaxError](err); bad {
			fmt.Fprintf(d.notes, "%s: %v\n", d.name, err)
			unreadable++
			continue
		}
		if errors.Is(err, io.EOF) {
			return sent, unreadable, d.produce(ctx, client, batch)
		}
		var value []byte
		if err == nil {
			value, format, err = d.valueOf(unit)
		}
		if err == nil && batchBytes+len(value) > demoBatchBytes {
			err = d.produce(ctx, client, batch)
			batch, batchBytes = nil, 0
		}
		if err != nil {
			return 0, 0, err
		}
		headers := []kafka.Header{{Key: "content-type", Value: []byte(format.ContentType())}}
		batch = append(batch, kafka.Record{Value: kafka.NewBytes(value), Headers: headers})
		batchBytes += len(value)
		sent++
	}
}

func (d *demoTrip) valueOf(unit document.Unit) ([]byte, conll.Format, error) {
	raw, isRaw := unit.(*document.RawText)
	if !isRaw {
		options := conll.WriteOptions{Source: filepath.Base(d.name)}
		value, err := conll.AppendRecord(nil, []*conll.Sentence{unit.(*document.Sentence)}, options)
		return value, conll.CoNLLU, err
	}
	// The parse of a very long paragraph would be more than the broker takes. It goes
	// as several records, which end with a line, or failing that with a word.
	text := d.unsent + raw.Text
	end := len(text)
	if raw.Unfinished {
		passage := strings.TrimRightFunc(raw.Text, conll.IsSpace)
		last := cmp.Or(strings.LastIndexByte(passage, '\n')+1, strings.LastIndexByte(passage, ' ')+1, len(passage))
		end = len(d.unsent) + last
	}
	d.unit, d.unsent = "passages", text[end:]
	return []byte(text[:end]), raw.Format, nil
}

func (d *demoTrip) produce(ctx context.Context, client *kafka.Client, batch []kafka.Record) error {
	if len(batch) == 0 {
		return nil
	}
	response, err := client.Produce(ctx, &kafka.ProduceRequest{
		Topic: d.settings.Input.Topics[0], RequiredAcks: kafka.RequireAll, Records: kafka.NewRecordReader(batch...),
	})
	if err != nil {
		return err
	}
	return response.Error
}

// fetchFrom visits the records at and after an offset, and returns the next.
func fetchFrom(
	ctx context.Context, client *kafka.Client, topic string, offset int64, visit func(*kafka.Record) error,
) (int64, error) {
	response, err := client.Fetch(ctx, &kafka.FetchRequest{
		Topic: topic, Offset: offset, MinBytes: 1, MaxBytes: 4 << 20, MaxWait: 20 * time.Millisecond,
	})
	if err == nil {
		err = response.Error
	}
	for err == nil {
		var record *kafka.Record
		if record, err = response.Records.ReadRecord(); errors.Is(err, io.EOF) {
			return offset, nil
		} else if err == nil && record.Offset >= offset {
			offset, err = record.Offset+1, visit(record)
		}
	}
	return offset, err
}

func (d *demoTrip) printParse(record *kafka.Record) error {
	if record.Value == nil {
		return nil
	}
	_, err := io.Copy(d.out, record.Value)
	return err
}

func (d *demoTrip) printDeadLetter(record *kafka.Record) error {
	for _, header := range record.Headers {
		if header.Key == "arcstream-error" {
			fmt.Fprintf(d.notes, "dead letter: %q\n", header.Value)
		}
	}
	return nil
}

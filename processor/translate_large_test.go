package processor

import (
	"fmt"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// largeSentences is enough two-word sentences to make a record of two chunks.
const largeSentences = 9000

// largeRecord has the given line after more sentences than fit in one chunk.
func largeRecord(key, lastLine string) *kgo.Record {
	return record(key, strings.Repeat(dogsBark+"\n", largeSentences)+lastLine)
}

// Promises 2 and 4.
func TestTheLastChunkOfALargeRecordDecidesItsRouteAndItsFate(t *testing.T) {
	f := newFixture(t)
	f.start(`
decoders: {short: {plugin: short}, long: {plugin: long}}
routes: [{max_words: 2, decoder: short}, {max_words: 3, decoder: long}]`)
	f.process(
		record("before", dogsBark),
		largeRecord("short", "Go/VB"),
		largeRecord("long", "Go/VB on/RP now/RB"),
		largeRecord("no_route", "Go/VB on/RP now/RB please/UH"),
		largeRecord("malformed", "no/DT tag"),
		largeRecord("decoder_refused", "REFUSE/NN me/PRP"),
		record("after", dogsBark),
	)
	for _, parse := range f.expectKeys(output, "before", "short", "long", "after")[1:3] {
		sentences := strings.Count(string(parse.Value), "\n\n")
		if decoder := rig.Header(parse, headerDecoder); decoder != string(parse.Key) || sentences != largeSentences+1 {
			t.Errorf("%s has %d sentences from the decoder %s", parse.Key, sentences, decoder)
		}
	}
	letters := f.expectKeys(deadLetters, "no_route", "malformed", "decoder_refused")
	for _, letter := range letters {
		expectIn(t, rig.Header(letter, headerError), string(letter.Key)+": ")
	}
	expectIn(t, rig.Header(letters[2], headerError), fmt.Sprintf("sentence %d (line %[1]d)", largeSentences+1))
}

// Promise 4.
func TestAnOutputThatOutgrowsTheLimitIsRefusedAlone(t *testing.T) {
	f := newFixture(t)
	f.CreateTopic("index", 1)
	f.CreateTopic("also", 1)
	p := f.start(`
outputs: [{topic: index, format: json}, {topic: parses, format: conllx}, {topic: also, format: json}]`)
	p.translator.maxOutput = 100 * largeSentences // more than a sentence in CoNLL-X, and less than one in JSON
	f.process(largeRecord("large", ""))
	f.expectKeys("index")
	f.expectKeys(output, "large")
	letter := f.expectKeys(deadLetters, "large")[0]
	expectIn(t, rig.Header(letter, headerError), `broker_refused: topic "index"`, "Too Large")
}

// A value of over a batch's usual size is sent from where it lies, by each of the two kinds of write.
func TestAnOutputOfMegabytesArrivesWhole(t *testing.T) {
	for _, yaml := range []string{"", exactlyOnce} {
		t.Run(yaml, func(t *testing.T) {
			f := newCluster(t, kfake.SeedTopics(1, input, deadLetters))
			f.CreateTopic(output, 1, "max.message.bytes", "10000000")
			const sentences = 30_000
			f.Send(record("large", strings.Repeat(dogsBark+"\n", sentences), "trace", "7"), record("after", dogsBark))
			f.start(uncompressed + yaml)
			f.process()
			parse := f.expectKeys(output, "large", "after")[0]
			value := string(parse.Value)
			if len(value) < 2<<20 || strings.Count(value, "\n\n") != sentences || rig.Header(parse, "trace") != "7" {
				t.Errorf("%d bytes arrived, with the headers %s", len(value), headersOf(parse))
			}
		})
	}
}

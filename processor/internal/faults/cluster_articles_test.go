//go:build unix && cluster

package faults

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

// annotatingArticles is the config for [rig.Articles]. Its output is the largest in common use.
var annotatingArticles = settings{
	"input.fields": []string{"body"},
	"outputs":      []settings{{"topic": "parses", "into": "syntax", "relations": true}},
}

func newArticles(t *testing.T) *rig.Articles {
	text, err := os.ReadFile(testenv.Data(t, "peers/en_ewt.dev.txt"))
	rig.Must(t, err)
	return rig.NewArticles(text)
}

// An article of 100 KB fits under the default config, and the size that "check" gives is right within a third.
func testLargeArticles(t *testing.T, c cluster) {
	articles := newArticles(t)
	for _, test := range []struct {
		compressionType string
		leastKB         float64
		letter          string
	}{
		{"producer", 100, " with gzip); the topic takes 1048588. To mend it, raise the topic's max.message.bytes"},
		{"uncompressed", 20, "and has compression.type=uncompressed"},
	} {
		t.Run(test.compressionType, func(t *testing.T) {
			layout := spread
			layout.Output.Settings = []string{"compression.type", test.compressionType}
			s := c.stream(t, layout, annotatingArticles)
			kilobytes := s.promisedKilobytes()
			if kilobytes < test.leastKB {
				t.Errorf("the topic is said to take %v KB", kilobytes)
			}
			article := func(key string, kilobytes float64) *kgo.Record {
				return &kgo.Record{Topic: s.Input, Key: []byte(key), Value: articles.OfSize(0, int(1000*kilobytes))}
			}
			s.client.Send(article("fits", max(test.leastKB, kilobytes*3/4)), article("too large", kilobytes*4/3))
			s.start()
			s.client.AwaitCommitted(s.Group, s.Input)
			parses, letters := s.client.Read(s.Output), s.client.Read(s.DeadLetter)
			if len(parses) != 1 || len(letters) != 1 || string(parses[0].Key) != "fits" {
				t.Fatalf("%q are published, and %q are dead letters", rig.Keys(parses), rig.Keys(letters))
			}
			t.Log(rig.Header(letters[0], "arcstream-error"))
			expectIn(t, rig.Header(letters[0], "arcstream-error"), test.letter)
		})
	}
}

// promisedKilobytes returns how large a document "check --connect" says that the output takes.
func (s *stream) promisedKilobytes() float64 {
	check := []string{"check", "--connect", "--config", s.config, "--brokers", strings.Join(s.brokers, ",")}
	report := run(s.t, nil, s.binary, append(check, s.Flags()...)...)
	s.t.Logf("%s", report)
	found := regexp.MustCompile(`up to about ([\d.]+) KB`).FindSubmatch(report)
	if found == nil {
		s.t.Fatal("the check gives no size")
	}
	kilobytes, err := strconv.ParseFloat(string(found[1]), 64)
	rig.Must(s.t, err)
	return kilobytes
}

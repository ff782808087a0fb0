package embedded

import (
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func TestTheBrokerOutlivesWhatIsNotKafka(t *testing.T) {
	broker, err := Start("localhost:0", 1, "topic")
	rig.Must(t, err)
	defer broker.Close()
	for _, request := range []string{"GET / HTTP/1.1\r\n\r\n", "\x00\x00\x00\x0a\x7f\x00\x00\x00\x00\x00\x00\x01\x00\x00"} {
		conn, err := net.Dial("tcp", broker.Address())
		rig.Must(t, err)
		_, err = io.WriteString(conn, request)
		rig.Must(t, err)
		if answer, _ := io.ReadAll(conn); len(answer) > 0 {
			t.Errorf("%q was answered", request)
		}
		conn.Close()
	}
	client := rig.Connect(t, []string{broker.Address()})
	client.Send(&kgo.Record{Topic: "topic", Key: []byte("still served")})
	if keys := rig.Keys(client.Read("topic")); !slices.Equal(keys, []string{"still served"}) {
		t.Errorf("the topic holds %q", keys)
	}
}

func TestTheBrokerRefusesWhatApacheKafkaWouldForSize(t *testing.T) {
	broker, err := Start("localhost:0", 1, "usual")
	rig.Must(t, err)
	defer broker.Close()
	plain := rig.Connect(t, []string{broker.Address()}, kgo.ProducerBatchMaxBytes(16<<20))
	compressing := plain.Another(kgo.ProducerBatchCompression(kgo.ZstdCompression()))
	plain.CreateTopic("roomy", 1, "max.message.bytes", "10000000")
	for name, test := range map[string]struct {
		client *rig.Client
		topic  string
		size   int
		want   error
	}{
		"under the limit":          {plain, "usual", 1_048_000, nil},
		"over it":                  {plain, "usual", 1_048_588, kerr.MessageTooLarge},
		"under it when compressed": {compressing, "usual", 8 << 20, nil},
		"under the topic's own":    {plain, "roomy", 8 << 20, nil},
	} {
		record := &kgo.Record{Topic: test.topic, Value: make([]byte, test.size)}
		if err := test.client.ProduceSync(t.Context(), record).FirstErr(); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
}

func TestOnlyLoopbackIsServed(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0"} {
		if _, err := Start(address, 1); err == nil || !strings.Contains(err.Error(), "loopback only") {
			t.Errorf("%s: %v", address, err)
		}
	}
}

package embedded

import (
	"io"
	"net"
	"strings"
	"testing"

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
	client := rig.Connect(t, []string{broker.Address()}, kgo.ProducerBatchMaxBytes(16<<20))
	client.Send(&kgo.Record{Topic: "topic", Value: make([]byte, 8<<20)})
	if records := client.Read("topic"); len(records[0].Value) != 8<<20 {
		t.Error("a record of the default limit did not come back")
	}
}

func TestOnlyLoopbackIsServed(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0"} {
		if _, err := Start(address, 1); err == nil || !strings.Contains(err.Error(), "loopback only") {
			t.Errorf("%s: %v", address, err)
		}
	}
}

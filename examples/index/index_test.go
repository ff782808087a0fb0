package index_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

func TestIndexAnswersWhoAcquiredWhat(t *testing.T) {
	python, database := testenv.Python(t), filepath.Join(t.TempDir(), "index.db")
	binary, err := rig.Build(t.TempDir())
	rig.Must(t, err)
	broker := rig.Start(t, binary, "run", "--embedded", "--config", "arcstream.yaml", "--brokers", "127.0.0.1:0", "--admin", "off").
		Address(t, "embedded broker")
	client := rig.Connect(t, []string{broker})

	send := func(lines string) {
		want := client.Count("parses")
		for line := range strings.Lines(lines) {
			key, value, _ := strings.Cut(strings.TrimSpace(line), "|")
			record := &kgo.Record{Topic: "sentences", Key: []byte(key)}
			if value != "" {
				record.Value = []byte(value)
			}
			client.Send(record)
			want++
		}
		rig.Await(t, "the parses", func() bool { return client.Count("parses") >= want })
	}
	expect := func(want string) {
		t.Helper()
		var output []byte
		for _, command := range [][]string{{"fill", "--brokers", broker}, {"ask", "who acquired what?"}} {
			script := exec.Command(python, append([]string{"index.py", "--db", database}, command...)...)
			script.Stderr = t.Output()
			output, err = script.Output()
			rig.Must(t, err)
		}
		if string(output) != want {
			t.Fatalf("got:\n%swant:\n%s", output, want)
		}
	}

	news, err := os.ReadFile("news.txt")
	rig.Must(t, err)
	send(string(news))
	const passive = "Contoso acquired Blue Harbor\tnews-2\n"
	expect("Northwind acquired small bakery\tnews-1\n" + passive)

	send("news-1|Northwind/NNP acquires/VBZ Proseware/NNP ./.\n")
	const corrected = passive + "Northwind acquired Proseware\tnews-1\n"
	expect(corrected)

	// A redelivery must bring back neither the replaced document nor the removed one.
	for _, parse := range client.Read("parses")[:4] {
		client.Send(&kgo.Record{Topic: "parses", Key: parse.Key, Value: parse.Value, Headers: parse.Headers})
	}
	expect(corrected)
}

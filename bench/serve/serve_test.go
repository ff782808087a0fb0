//go:build linux

package serve

import (
	"bytes"
	"io"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
	"github.com/arcstream/arcstream/internal/testkit/testenv"
)

const clients = 16

// BenchmarkServe has the two take turns at the same articles.
func BenchmarkServe(b *testing.B) {
	articles := manual.Articles(manual.HeldOut(testenv.Data(b, "text")), manual.ArticleBytes, manual.AsText)
	binary, err := rig.Build(b.TempDir())
	rig.Must(b, err)
	service := rig.Start(b, binary, "serve", "--listen", "127.0.0.1:0")
	address := service.Address(b, "service listening")
	url := "http://" + address + "/v1/parse?" + strings.Join(manual.JobOptions, "&")
	postAll(b, url, articles[:clients]) // The models are opened by the first request.
	spent := func() time.Duration {
		host, plugins := service.Usage(b)
		return host.CPU + plugins.CPU
	}
	words := func() float64 { return rig.Admin(address).Metric(b, "arcstream_decoder_words_total") }

	var parsing time.Duration
	var latencies []time.Duration
	spentBefore, wordsBefore := spent(), words()
	for b.Loop() {
		parse := exec.Command(binary, append([]string{"parse"}, manual.Flags(manual.JobOptions...)...)...)
		parse.Stdin = bytes.NewReader(slices.Concat(articles...))
		rig.Must(b, parse.Run())
		parsing += parse.ProcessState.UserTime() + parse.ProcessState.SystemTime()
		latencies = append(latencies, postAll(b, url, articles)...)
	}
	serving, parsed := spent()-spentBefore, words()-wordsBefore
	slices.Sort(latencies)
	_, plugins := service.Usage(b)
	b.ReportMetric(parsed/parsing.Seconds(), "parse-words/CPU-s")
	b.ReportMetric(parsed/serving.Seconds(), "serve-words/CPU-s")
	b.ReportMetric(100*parsing.Seconds()/serving.Seconds(), "%")
	b.ReportMetric(latencies[len(latencies)/2].Seconds()*1000, "p50-ms")
	b.ReportMetric(latencies[len(latencies)*99/100].Seconds()*1000, "p99-ms")
	b.ReportMetric(float64(service.PeakResident(b))/1e6, "host-MB")
	b.ReportMetric(float64(plugins.Resident)/1e6, "plugin-MB")
}

// postAll sends each article as a request of its own, and fails if one is refused.
func postAll(b *testing.B, url string, articles [][]byte) []time.Duration {
	client := http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	defer client.CloseIdleConnections()
	latencies := make([]time.Duration, len(articles))
	var posting sync.WaitGroup
	for first := range clients {
		posting.Go(func() {
			for i := first; i < len(articles); i += clients {
				start := time.Now()
				response, err := client.Post(url, "application/json", bytes.NewReader(articles[i]))
				if err != nil {
					b.Error(err)
					return
				}
				if _, err := io.Copy(io.Discard, response.Body); err != nil || response.StatusCode != http.StatusOK {
					b.Errorf("got %s, and the error %v", response.Status, err)
				}
				response.Body.Close()
				latencies[i] = time.Since(start)
			}
		})
	}
	posting.Wait()
	return latencies
}

//go:build unix

package supervisor

import (
	"fmt"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/checked"
)

// BenchmarkBoundary measures a round trip to a plugin that does next to nothing,
// with every column filled and every answer checked. The plugin's CPU time is
// known on Linux only.
func BenchmarkBoundary(b *testing.B) {
	words := slices.Repeat(checked.Probe().Words, 3)[:12]
	for _, count := range []int{1, 16, 170, 1000} {
		b.Run(fmt.Sprint(count*len(words), "-words"), func(b *testing.B) {
			plugin, err := Start(b.Context(), testSpec(nil), Options{})
			if err != nil {
				b.Fatal(err)
			}
			defer plugin.Close(b.Context())
			batch := slices.Repeat([]*conll.Sentence{{Words: words}}, count)
			before := ownCPUTime()
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := plugin.Parse(b.Context(), batch); err != nil {
					b.Fatal(err)
				}
			}
			total := float64(b.N * count * len(words))
			b.ReportMetric(float64(ownCPUTime()-before)/total, "host-cpu-ns/word")
			b.ReportMetric(float64(plugin.Status().CPUTime)/total, "plugin-cpu-ns/word")
		})
	}
}

func ownCPUTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

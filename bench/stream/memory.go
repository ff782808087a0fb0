//go:build unix

package main

import (
	"fmt"

	"github.com/arcstream/arcstream/bench/internal/manual"
	"github.com/arcstream/arcstream/internal/testkit/rig"
)

func newMemoryTable(plugins string) *manual.Table {
	return manual.NewTable("broker", "host", plugins, "resident in all", "shared pages counted once")
}

// threeDecoders returns the flags that route a third of the records to each of the bundled ones.
func (b *bench) threeDecoders() []string {
	decoders, routes := "decoders:\n", "routes:\n"
	for _, tier := range tiers {
		decoders += fmt.Sprintf("  %s: {plugin: %[1]s}\n", tier)
		routes += fmt.Sprintf("  - {header: {tier: %s}, decoder: %[1]s}\n", tier)
	}
	return []string{"--config", rig.WriteConfig(b, decoders+routes)}
}

// weigh notes the peaks of a processor on a backlog.
func (b *bench) weigh(broker string, flags []string, table *manual.Table) {
	if !isWanted("memory") {
		return
	}
	b.within(func() {
		s := b.start(*binary, flags...)
		var host, plugins, resident, proportional int
		watch := func() {
			h, p := s.Usage(b)
			host, plugins = max(host, h.Resident), max(plugins, p.Resident)
			resident = max(resident, h.Resident+p.Resident)
			proportional = max(proportional, h.Proportional+p.Proportional)
		}
		// The heaps have not reached their full size after one backlog.
		const backlogs = 4
		for range backlogs {
			b.flood(s, watch)
		}
		table.Row(broker, megabytes(host), megabytes(plugins), megabytes(resident), megabytes(proportional))
	})
}

func megabytes(bytes int) string { return fmt.Sprintf("%d MB", bytes/1e6) }

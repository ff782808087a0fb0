//go:build unix

package faults

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/arcstream/arcstream/internal/testkit/rig"
)

// A ledger that found nothing wrong would prove nothing if it could not. These tests build binaries with the very
// mistakes that it is there to catch, through a compiler overlay, so that the source holds no such switch.

// buildMutant builds the program with one piece of a file below processor/internal replaced.
func buildMutant(t *testing.T, file, right, wrong string) string {
	original := filepath.Join(rig.Root(), "processor", "internal", file)
	source, err := os.ReadFile(original)
	rig.Must(t, err)
	if strings.Count(string(source), right) != 1 {
		t.Fatalf("%s has changed: find what has become of %s", file, right)
	}
	folder := t.TempDir()
	mutant, overlay := filepath.Join(folder, "mutant.go"), filepath.Join(folder, "overlay.json")
	rig.Must(t, os.WriteFile(mutant, []byte(strings.Replace(string(source), right, wrong, 1)), 0o600))
	replacement, err := json.Marshal(map[string]any{"Replace": map[string]string{original: mutant}})
	rig.Must(t, err)
	rig.Must(t, os.WriteFile(overlay, replacement, 0o600))
	built, err := rig.Build(folder, "-overlay", overlay)
	rig.Must(t, err)
	return built
}

func TestTheLedgerCatchesAnEarlyCommit(t *testing.T) {
	t.Parallel()
	s, fake := newFakeStream(t, shortSession)
	s.binary = buildMutant(t, "lane/lane.go", "publishing, j.acknowledged)", "publishing, j.translated)")
	audit := killWhileWritesAreDenied(s, fake, func() bool { return s.Committed() > 0 })
	t.Log(audit)
	if audit.Lost == 0 {
		t.Error("the ledger found no loss")
	}
}

// killBeforeTheTransactionEnds is the moment at which offsets that are outside it lose records.
func killBeforeTheTransactionEnds(t *testing.T, program string) rig.Audit {
	s, fake := newFakeStream(t, "kafka: {session_timeout: 2s}\ndelivery: {guarantee: exactly_once, transaction_timeout: 5s}")
	s.binary = program
	s.Send(500)
	refusals := fake.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.EndTxn}, Err: kerr.CoordinatorLoadInProgress, Count: -1})
	process := s.start()
	rig.Must(t, refusals.Wait(s.client.Context(), 1))
	process.Kill()
	refusals.Remove()
	s.start()
	return s.Audit()
}

func TestOffsetsAreCommittedWithTheTransaction(t *testing.T) {
	t.Parallel()
	if audit := killBeforeTheTransactionEnds(t, binary); !audit.Sound() || audit.Duplicates > 0 {
		t.Error(audit)
	}
}

func TestTheLedgerCatchesOffsetsOutsideTheTransaction(t *testing.T) {
	t.Parallel()
	mutant := buildMutant(t, "client/transaction.go", "t.addOffsets(ctx, positions)", "t.generation.Commit(ctx, positions)")
	audit := killBeforeTheTransactionEnds(t, mutant)
	t.Log(audit)
	if audit.Lost == 0 {
		t.Error("the ledger found no loss")
	}
}

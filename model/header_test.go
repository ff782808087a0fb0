package model

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/arcstream/arcstream/model/internal/cascade"
	"github.com/arcstream/arcstream/model/internal/file"
	"github.com/arcstream/arcstream/model/internal/releasetest"
)

func readReleased(t *testing.T, name string) *Model {
	t.Helper()
	m, err := Read(name, releasetest.File(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// Training stores the stages that it has learned. Given a released model's, it must write that model's file.
func TestAReleasedModelIsRebuiltFromItsStages(t *testing.T) {
	for _, name := range []string{"dependency.model", "version2/both.model.gz", "version2/upos.model.gz"} {
		released, draft := readReleased(t, name), newDraft(nil)
		draft.Features, draft.Credit, draft.Data = released.Features, released.Credit, released.Data
		draft.storeCascade(released.cascade)
		if released.text != nil {
			if err := released.text.Store(draft.sections); err != nil {
				t.Fatal(err)
			}
		}
		for _, w := range released.Weights {
			draft.storeDecoder(released.loadDecoder(w))
		}
		if data, err := draft.encode(); err != nil || !bytes.Equal(data, releasetest.File(t, name)) {
			t.Errorf("%s changed: %v", name, err)
		}
	}
}

func TestADecoderReplacesTheOneOfItsNameAndItsPruner(t *testing.T) {
	m := newDraft(readReleased(t, "version2/upos.model.gz"))
	d := m.loadDecoder(m.Weights[0])
	if m.logLinearPruner(d.Groups) == nil || m.logLinearPruner(d.Groups>>1) != nil {
		t.Fatal("the log-linear pruner is for its own groups of features, and no others")
	}
	d.LogLinear = nil
	m.storeDecoder(d)
	if !slices.Equal(m.Decoders(), []string{d.Name}) || m.logLinearPruner(d.Groups) != nil {
		t.Errorf("the model has the decoders %v, and the pruners %v", m.Decoders(), m.added.LogLinear)
	}
}

// The first release would ignore that pruner, and parse with the wrong one.
func TestALogLinearPrunerNeedsVersion2(t *testing.T) {
	m := newDraft(readReleased(t, "dependency.model"))
	d := m.loadDecoder(m.Weights[0])
	d.LogLinear = &cascade.LogLinear{Table: d.Table, Unit: 1}
	m.storeDecoder(d)
	stored := storedHeader{m.header, m.added}
	if got := stored.version(); got != file.Version2 {
		t.Errorf("the version is %d", got)
	}
}

func TestSaveReportsAFolderThatIsMissing(t *testing.T) {
	err := readReleased(t, "parent.model").Save(filepath.Join(t.TempDir(), "missing", "x.model"))
	if !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

// Package constituency joins the two stages of phrase-structure parsing: a grammar
// (package pcfg) and the cube decoder over its forests (package rerank).
package constituency

import (
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
	"github.com/arcstream/arcstream/model/internal/constituency/wire"
)

// Model is a grammar and, perhaps, a cube decoder's weights. It is read-only, and
// may be shared.
type Model struct {
	Grammar  *pcfg.Model
	Reranker *rerank.Model // or nil
}

// HasCube reports whether the cube decoder was trained.
func (m *Model) HasCube() bool { return m.Reranker != nil }

// formatVersion changes with the layout, and with the hashes and templates of features/phrase.
const formatVersion = 1

// Marshal returns the model's bytes.
func (m *Model) Marshal() []byte {
	var w wire.Writer
	w.Int(formatVersion)
	m.Grammar.Write(&w)
	if m.HasCube() {
		w.Int(1)
		m.Reranker.Write(&w)
	} else {
		w.Int(0)
	}
	return w.Bytes
}

// Unmarshal reads what Marshal wrote.
func Unmarshal(data []byte) (*Model, error) {
	r := wire.NewReader(data)
	if version := r.Int(1, 1<<20); version != formatVersion {
		const format = "the phrase-structure model has the format %d, and this program reads %d: train it again"
		return nil, fmt.Errorf(format, version, formatVersion)
	}
	m := &Model{Grammar: pcfg.Read(r)}
	if r.Int(0, 1) == 1 {
		m.Reranker = rerank.Read(r)
		if !m.Grammar.IsLatent() {
			r.Fail(errors.New("it has a cube decoder but no latent grammar"))
		}
	}
	if r.Left() > 0 {
		r.Fail(errors.New("it goes on after its end"))
	}
	if err := r.Err(); err != nil {
		return nil, fmt.Errorf("the phrase-structure model is damaged: %w", err)
	}
	return m, nil
}

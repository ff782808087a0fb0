package model

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/arcstream/arcstream/conll"
)

// ReadEntityFile reads sentences for [EntityData.Add]: IOB columns, or else any format with NER
// in MISC. name is for errors. It fails with [conll.ErrNoEntities] if the file is neither.
func ReadEntityFile(name string, r io.Reader) (*Treebank, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	hash := sha256.Sum256(data)
	t := &Treebank{Name: filepath.Base(name), SHA256: hex.EncodeToString(hash[:])}
	t.Sentences, err = conll.ReadIOB(bytes.NewReader(data))
	if errors.Is(err, conll.ErrNoEntities) {
		t.Sentences, err = readMarked(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return t, nil
}

// readMarked reads a format that has MISC. A bad sentence is an error only if another marks an entity.
func readMarked(data []byte) ([]*conll.Sentence, error) {
	reader := conll.NewReader(bytes.NewReader(data), conll.ReadOptions{AllowUntagged: true})
	var t Treebank
	for {
		s, err := reader.Read()
		switch {
		case err == nil:
			t.Sentences = append(t.Sentences, s)
		case !errors.Is(err, io.EOF):
			t.Broken = append(t.Broken, err)
		case !t.MarksEntities():
			return nil, conll.ErrNoEntities
		case len(t.Broken) > 0:
			return nil, t.Broken[0]
		default:
			return t.Sentences, nil
		}
	}
}

package model

import (
	"cmp"
	"fmt"
	"io"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/model/internal/train"
)

// Labelled holds trees that another model put on text, for [TrainOptions.Labelled]. It
// keeps a word in twelve bytes, where a [Treebank] takes some hundreds. Its zero value is empty.
type Labelled struct {
	corpus  train.Corpus
	sources []Source
}

// Read adds the trees of a file, in any format that holds heads. name is for errors. It describes
// the file, and returns an error for each sentence that was left out. After any other
// error, l holds a part of the file.
func (l *Labelled) Read(name string, r io.Reader) (source Source, broken []error, err error) {
	source.Role = "model-labelled"
	bank, err := readTreebankWith(name, r, func(t *Treebank, s *conll.Sentence) error {
		joinRoots(s)
		if err := checkGold(s); err != nil {
			t.Broken = append(t.Broken, fmt.Errorf("%s: %w", name, err))
			return nil
		}
		l.corpus.Add(s)
		source.Sentences++
		source.Words += len(s.Words)
		return nil
	})
	if err != nil {
		return source, nil, err
	}
	if source.Sentences == 0 {
		return source, nil, cmp.Or(append(bank.Broken, fmt.Errorf("%s holds no sentence with a tree", name))...)
	}
	source.Name, source.SHA256 = bank.Name, bank.SHA256
	l.sources = append(l.sources, source)
	return source, bank.Broken, nil
}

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

// Read adds the trees of a file, in any format that holds heads. name is for errors. It returns
// the file's description, and a Treebank that lists the broken and the repaired sentences but
// holds none. After an error, l holds a part of the file.
func (l *Labelled) Read(name string, r io.Reader) (source Source, report *Treebank, err error) {
	source.Role = "model-labelled"
	report, err = readTrees(name, r, func(_ *Treebank, s *conll.Sentence) {
		l.corpus.Add(s)
		source.Sentences++
		source.Words += len(s.Words)
	})
	if err != nil {
		return source, nil, err
	}
	if source.Sentences == 0 {
		return source, nil, cmp.Or(append(report.Broken, fmt.Errorf("%s holds no sentence with a tree", name))...)
	}
	source.Name, source.SHA256 = report.Name, report.SHA256
	l.sources = append(l.sources, source)
	return source, report, nil
}

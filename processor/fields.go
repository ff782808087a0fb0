package processor

import (
	"sync"

	"github.com/rs/zerolog"

	"github.com/arcstream/arcstream/conll"
)

// patientDocuments is how many may lack a field that none has had yet, before its name is taken to be misspelt.
const patientDocuments = 100

// fieldWatch warns once of each of input.fields that the documents do not have.
type fieldWatch struct {
	names []string
	log   zerolog.Logger

	mu sync.Mutex
	// documents counts all so far. settled marks the fields that were found, or warned of.
	documents int
	settled   []bool
}

func newFieldWatch(names []string, log zerolog.Logger) *fieldWatch {
	return &fieldWatch{names: names, log: log, settled: make([]bool, len(names))}
}

// observe takes a record's counts. A record that has none of the fields is warned of at once.
func (w *fieldWatch) observe(source []byte, use conll.FieldUse) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.documents += use.Documents
	hasNone := true
	for i, missing := range use.Missing {
		if missing < use.Documents {
			w.settled[i], hasNone = true, false
		}
	}
	for i := range use.Missing {
		if !w.settled[i] && (hasNone || w.documents >= patientDocuments) {
			w.settled[i] = true
			w.log.Warn().Str("field", w.names[i]).Bytes("source", source).Strs("fields_with_text", use.Seen).
				Msg("no document so far has this field of input.fields")
		}
	}
}

package manual

import (
	"errors"
	"os"
	"slices"

	"github.com/arcstream/arcstream/conll"
)

// Sentences reads trees.
func Sentences(text []byte) []*conll.Sentence {
	return Must(conll.ReadRecord(text, conll.ReadOptions{MaxBytes: 1 << 30}))
}

// ReadSentences reads the trees of a file.
func ReadSentences(path string) []*conll.Sentence { return Sentences(Must(os.ReadFile(path))) }

// CountWords counts those of all the sentences.
func CountWords(sentences []*conll.Sentence) (count int) {
	for _, s := range sentences {
		count += len(s.Words)
	}
	return count
}

// WriteInput saves sentences to a new file in a folder, without their trees, and returns its path.
// hide, unless it is nil, may clear more of each word.
func WriteInput(folder string, sentences []*conll.Sentence, hide func(*conll.Word)) string {
	return WriteInputAs(conll.CoNLLU, folder, sentences, hide)
}

// WriteInputAs is WriteInput in any format.
func WriteInputAs(format conll.Format, folder string, sentences []*conll.Sentence, hide func(*conll.Word)) string {
	file := Must(os.CreateTemp(folder, "input*."+string(format)))
	writer := conll.NewWriter(file, conll.WriteOptions{Format: format})
	for _, s := range sentences {
		bare := *s
		bare.Words = slices.Clone(s.Words)
		for i := range bare.Words {
			w := &bare.Words[i]
			if w.Head, w.Deprel, w.Deps = conll.NoHead, "", ""; hide != nil {
				hide(w)
			}
		}
		Check(writer.Write(&bare))
	}
	Check(errors.Join(writer.Close(), file.Close()))
	return file.Name()
}

package model

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/arcstream/arcstream/conll"
)

// Treebank is sentences with gold trees.
type Treebank struct {
	// Name and SHA256 identify the file in the model that is trained on it.
	Name, SHA256 string
	Sentences    []*conll.Sentence
	// Broken has an error, with its line, for each sentence that was left out.
	Broken []error
	// Repaired has one for each sentence with several roots. Its first root became the head of the others.
	Repaired []error
}

// ReadTreebank reads a treebank in any format that holds heads. name is for errors.
func ReadTreebank(name string, r io.Reader) (*Treebank, error) {
	return readTrees(name, r, func(t *Treebank, s *conll.Sentence) { t.Sentences = append(t.Sentences, s) })
}

// readTrees hands each sound dependency tree to add, and lists the broken and the repaired ones.
func readTrees(name string, r io.Reader, add func(*Treebank, *conll.Sentence)) (*Treebank, error) {
	return readTreebankWith(name, r, func(t *Treebank, s *conll.Sentence) error {
		if s.Constituents != nil {
			return fmt.Errorf("%s holds Penn brackets: train on it with --decoder pcfg or cube", name)
		}
		joined := joinRoots(s)
		if err := checkGold(s); err != nil {
			t.Broken = append(t.Broken, fmt.Errorf("%s: %w", name, err))
			return nil
		}
		add(t, s)
		if joined {
			const format = "%s: line %d: the gold tree has several roots; the later ones now hang from the first"
			t.Repaired = append(t.Repaired, fmt.Errorf(format, name, s.Line))
		}
		return nil
	})
}

// ReadPhraseTreebank reads a treebank of Penn brackets. name is for errors.
func ReadPhraseTreebank(name string, r io.Reader) (*Treebank, error) {
	return readTreebankWith(name, r, func(t *Treebank, s *conll.Sentence) error {
		t.Sentences = append(t.Sentences, s)
		return checkBrackets(name, s)
	})
}

func checkBrackets(name string, s *conll.Sentence) error {
	if s.Constituents != nil {
		return nil
	}
	const format = "%s: line %d: the sentence has no phrase structure: " +
		"pcfg and cube learn from Penn brackets, such as (S (NP (NNS Owls)) (VP (VBP hunt)))"
	return fmt.Errorf(format, name, s.Line)
}

// readTreebankWith hands each sentence that can be read to add, whose error ends the reading.
func readTreebankWith(name string, r io.Reader, add func(*Treebank, *conll.Sentence) error) (*Treebank, error) {
	t, hash := &Treebank{Name: filepath.Base(name)}, sha256.New()
	reader := conll.NewReader(io.TeeReader(r, hash), conll.ReadOptions{})
	for {
		s, err := reader.Read()
		var bad *conll.SyntaxError
		switch {
		case errors.Is(err, io.EOF):
			t.SHA256 = hex.EncodeToString(hash.Sum(nil))
			return t, nil
		case errors.As(err, &bad):
			t.Broken = append(t.Broken, fmt.Errorf("%s: %w", name, err))
		case err != nil:
			return nil, fmt.Errorf("%s: %w", name, err)
		default:
			if err := add(t, s); err != nil {
				return nil, err
			}
		}
	}
}

// joinRoots hangs the later roots of a sentence from its first. It leaves them
// without a label, so that none is learned from them.
func joinRoots(s *conll.Sentence) (joined bool) {
	first := slices.IndexFunc(s.Words, func(w conll.Word) bool { return w.Head == 0 })
	for i := first + 1; i < len(s.Words); i++ {
		if w := &s.Words[i]; w.Head == 0 {
			w.Head, w.Deprel = first+1, ""
			joined = true
		}
	}
	return joined
}

func goldHeads(s *conll.Sentence) []int {
	heads := make([]int, len(s.Words))
	for i, w := range s.Words {
		heads[i] = w.Head
	}
	return heads
}

// checkGold refuses a sentence that cannot be learned from.
func checkGold(s *conll.Sentence) error {
	heads := goldHeads(s)
	err := conll.CheckTree(heads)
	if i := slices.Index(heads, conll.NoHead); i >= 0 {
		err = fmt.Errorf("word %d (%q) has no head", i+1, s.Words[i].Form)
	}
	for i := 0; err == nil && i < len(heads); i++ {
		for _, name := range [...]string{s.Words[i].Deprel, s.Words[i].UPOS} {
			if name != "" && !fitsColumn(name) {
				err = fmt.Errorf("word %d has the tag or label %q, which cannot stand in a column", i+1, name)
			}
		}
	}
	if err != nil {
		return fmt.Errorf("line %d: the gold tree is broken: %w", s.Line, err)
	}
	return nil
}

// fitsColumn reports whether a tag or a label can be written as CoNLL-U.
func fitsColumn(name string) bool {
	return (&conll.Analysis{Heads: []int{0}, Labels: []string{name}}).Check(1) == nil
}

func (t *Treebank) source(role string) Source {
	s := Source{Role: role, Name: t.Name, SHA256: t.SHA256, Sentences: len(t.Sentences)}
	for _, sentence := range t.Sentences {
		s.Words += len(sentence.Words)
	}
	return s
}

package model

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/internal/normal"
	"github.com/arcstream/arcstream/model/internal/text"
	"github.com/arcstream/arcstream/model/internal/train"
)

// Lexicon lists words and abbreviations of a language, for [TrainOptions.Lexicon]. Its zero value is empty.
type Lexicon struct {
	lists   train.Lexicon
	sources []Source
}

// leads names what an abbreviation can be said to stand before.
var leads = map[string]text.Lead{"word": text.LeadsToWord, "number": text.LeadsToNumber}

var hyphenated = regexp.MustCompile(`^\pL*(-\pL+)+$`)

// Read adds the entries of a UTF-8 file. name is for errors. A line has cells between tabs, or starts with "#":
//
//	goose   goose   NOUN    a lemma, with its part of speech
//	geese   goose   NOUN    an irregular form
//	Inc.                    an abbreviation
//	Capt.   word            one that never ends a sentence
//	Fig.    number          one that ends none before a number
//	-t-il                   a clitic, which is a token of its own
//	rendez-vous             a compound that only ends like one
//
// After an error, l holds a part of the file.
func (l *Lexicon) Read(name string, r io.Reader) error {
	source, hash := Source{Role: "lexicon", Name: filepath.Base(name)}, sha256.New()
	lines := bufio.NewScanner(io.TeeReader(r, hash))
	number := 1
	for ; lines.Scan(); number++ {
		line := strings.TrimSpace(strings.TrimPrefix(lines.Text(), "\ufeff"))
		if line == "" || line[0] == '#' {
			continue
		}
		if err := l.add(line); err != nil {
			return fmt.Errorf("%s: line %d: %w", name, number, err)
		}
		source.Words++
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s: line %d: %w", name, number, err)
	}
	if source.Words == 0 {
		return fmt.Errorf("%s lists no word", name)
	}
	source.SHA256 = hex.EncodeToString(hash.Sum(nil))
	l.sources = append(l.sources, source)
	return nil
}

func (l *Lexicon) add(line string) error {
	const wordCells = 3
	if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
		return errors.New("the text is not UTF-8")
	}
	cells := strings.Split(line, "\t")
	for i := range cells {
		cells[i] = normal.Form(strings.TrimSpace(cells[i]))
	}
	if len(cells) == wordCells && !slices.Contains(cells, "") {
		l.lists.Words = append(l.lists.Words, train.ListedWord{Form: cells[0], Lemma: cells[1], UPOS: cells[2]})
		return nil
	}
	abbreviation := train.ListedAbbreviation{Form: cells[0]}
	_, dotted := text.CutDot(abbreviation.Form)
	if len(cells) == 1 && hyphenated.MatchString(cells[0]) {
		l.lists.Hyphenated = append(l.lists.Hyphenated, cells[0])
		return nil
	}
	if !dotted || len(cells) >= wordCells || strings.Contains(cells[0], " ") {
		return fmt.Errorf("%.60q is neither a form, a lemma and a part of speech between tabs, "+
			"nor an abbreviation that ends in a dot", line)
	}
	if len(cells) > 1 {
		var err error
		if abbreviation.Lead, err = oneOf("kind of abbreviation", cells[1], leads); err != nil {
			return err
		}
	}
	l.lists.Abbreviations = append(l.lists.Abbreviations, abbreviation)
	return nil
}

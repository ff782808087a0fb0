package rig

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
)

// Articles makes JSON documents of real prose. A processor must read their field "body", and write them with the
// annotation in "syntax".
type Articles struct{ paragraphs []string }

// NewArticles takes running text, with a blank line between paragraphs.
func NewArticles(text []byte) *Articles {
	return &Articles{paragraphs: strings.Split(strings.TrimSpace(string(text)), "\n\n")}
}

// OfSize returns an article with about so many bytes of text. It is the same for the same number.
func (a *Articles) OfSize(number, size int) []byte {
	var body strings.Builder
	for next := seededBy(number).IntN(len(a.paragraphs)); body.Len() < size; next++ {
		body.WriteString(a.paragraphs[next%len(a.paragraphs)] + "\n\n")
	}
	body.WriteString(lastSentence(number))
	quoted, _ := json.Marshal(body.String()) // No string fails.
	return fmt.Appendf(nil, `{"id":%d,"body":%s}`, number, quoted)
}

// numbered returns a ledger's article. Most have up to 40 KB, and one in 50 has 100 KB.
func (a *Articles) numbered(number int) []byte {
	const usual, long, longEvery = 40_000, 100_000, 50
	if number%longEvery == longEvery-1 {
		return a.OfSize(number, long)
	}
	return a.OfSize(number, seededBy(number).IntN(usual))
}

func seededBy(number int) *rand.Rand { return rand.New(rand.NewPCG(uint64(number), 0)) }

func lastSentence(number int) string { return fmt.Sprintf("Article %d ends here.", number) }

// isAnnotated reports whether an output is that article, annotated up to its last sentence.
func (a *Articles) isAnnotated(number int, output []byte) bool {
	fields := bytes.TrimSuffix(a.numbered(number), []byte("}"))
	annotation, isWhole := bytes.CutPrefix(output, append(fields, `,"syntax":`...))
	return isWhole && bytes.Contains(annotation, []byte(`"text":"`+lastSentence(number))) && json.Valid(output)
}

package constituency

import (
	"errors"
	"fmt"

	"github.com/arcstream/arcstream/document"
	features "github.com/arcstream/arcstream/features/phrase"
	"github.com/arcstream/arcstream/model/internal/constituency/pcfg"
	"github.com/arcstream/arcstream/model/internal/constituency/rerank"
)

// FallbackLabel is the label over the fragments of a sentence that has no whole tree.
const FallbackLabel = "FALLBACK"

// DefaultBeam is the k of cube decoding.
const DefaultBeam = 16

// Parser parses in one goroutine.
type Parser struct {
	first    *pcfg.Parser
	maxWords int
	second   *rerank.Decoder // or nil
	labels   *rerank.Labels
}

// NewParser returns a parser that uses the grammar alone.
func (m *Model) NewParser() *Parser {
	return &Parser{
		first:    m.Grammar.NewParser(),
		maxWords: m.Grammar.MaxWords(),
		labels:   rerank.NewLabels(m.Grammar.Labels),
	}
}

// NewCubeParser returns a cube decoder with the given feature sets and beam. Zero
// means the sets that were trained, and DefaultBeam.
func (m *Model) NewCubeParser(sets rerank.Sets, beam int) (*Parser, error) {
	if !m.HasCube() {
		return nil, errors.New("the model has a grammar, but no weights for cube")
	}
	if sets == 0 {
		sets = m.Reranker.Sets
	}
	if missing := sets &^ m.Reranker.Sets; missing != 0 {
		return nil, fmt.Errorf("the model's cube decoder was trained with %s, and so lacks %s",
			m.Reranker.Sets, missing)
	}
	if beam <= 0 {
		beam = DefaultBeam
	}
	p := m.NewParser()
	p.second = m.Reranker.NewDecoder(sets, beam)
	return p, nil
}

// Parse parses one or more words.
func (p *Parser) Parse(words []document.Word) Result {
	var result Result
	var fragments []*document.Constituent
	tagged := make([]document.Word, 0, len(words))
	for len(tagged) < len(words) {
		start := len(tagged)
		part := words[start:][:partLength(words[start:], p.maxWords)]
		result.GuessedTags += p.first.Load(part)
		tagged = p.appendTagged(tagged, part)
		found, derived := p.parsePart(tagged[start:])
		if len(part) < len(words) {
			result.Fallback = fmt.Sprintf("the sentence has more than %d words, and was parsed in parts", p.maxWords)
		} else if !derived {
			result.Fallback = "the grammar cannot derive the sentence, and its largest phrases were joined"
		}
		fragments = appendShifted(fragments, found, start, result.Fallback != "")
	}
	if result.Fallback == "" {
		result.Root = fragments[0]
	} else {
		result.Root = &document.Constituent{Label: FallbackLabel, End: len(words), Children: fragments}
	}
	result.Heads = features.Heads(tagged, result.Root)
	return result
}

// Forest returns the forest of a whole sentence, or nil if it has none, and the
// number of tags that were guessed.
func (p *Parser) Forest(words []document.Word) (*rerank.Forest, int) {
	if len(words) > p.maxWords {
		return nil, 0
	}
	guesses := p.first.Load(words)
	graph := p.first.Forest()
	if graph == nil {
		return nil, guesses
	}
	return &rerank.Forest{Hypergraph: graph, Labels: p.labels, Sentence: p.appendTagged(nil, words)}, guesses
}

// appendTagged appends the loaded words with the tags that the grammar knows.
func (p *Parser) appendTagged(dst, words []document.Word) []document.Word {
	for i := range words {
		dst = append(dst, document.Word{Form: words[i].Form, XPOS: p.first.Tag(i)})
	}
	return dst
}

func (p *Parser) parsePart(tagged []document.Word) (phrases []*document.Constituent, derived bool) {
	if p.second != nil {
		if graph := p.first.Forest(); graph != nil {
			forest := &rerank.Forest{Hypergraph: graph, Labels: p.labels, Sentence: tagged}
			return []*document.Constituent{p.second.Best(forest)}, true
		}
	}
	phrases, derived = p.first.Best()
	return phrases, derived && len(phrases) == 1
}

// partLength says how many of the words to parse at once. Of too many, it takes
// half the limit at most, which is four times as fast a word, and it prefers to stop
// after punctuation.
func partLength(words []document.Word, limit int) int {
	if len(words) <= limit {
		return len(words)
	}
	length, best := limit/2, 0
	for end := limit / 8; end <= limit/2; end++ {
		strength := 0
		switch words[end-1].Form {
		case ".", "!", "?":
			strength = 3
		case ";", ":":
			strength = 2
		case ",":
			strength = 1
		}
		if strength >= best {
			length, best = end, strength
		}
	}
	return length
}

// appendShifted moves phrases right by offset. Among fragments, an outer pair is dropped.
func appendShifted(dst, phrases []*document.Constituent, offset int, fragments bool) []*document.Constituent {
	for _, phrase := range phrases {
		if fragments && phrase.Label == document.RootLabel {
			dst = appendShifted(dst, phrase.Children, offset, fragments)
			continue
		}
		if offset > 0 {
			phrase.Start, phrase.End = phrase.Start+offset, phrase.End+offset
			phrase.Children = appendShifted(nil, phrase.Children, offset, fragments)
		}
		dst = append(dst, phrase)
	}
	return dst
}

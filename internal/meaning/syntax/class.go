package syntax

import (
	"strings"

	"github.com/arcstream/arcstream/document"
)

// wordClass is a set of parts of speech. A word is in two if its universal tag and its Penn tag disagree.
type wordClass uint8

const (
	verbClass wordClass = 1 << iota
	nounClass
	nameClass
	pronounClass
)

// classOf goes by the universal tag. The Penn tag stands in where there is none, and always shows a name or a pronoun.
func classOf(word *document.Word) (class wordClass) {
	switch word.UPOS {
	case "VERB", "AUX":
		class = verbClass
	case "NOUN":
		class = nounClass
	case "PROPN":
		class = nameClass
	case "PRON":
		class = pronounClass
	case "":
		if strings.HasPrefix(word.XPOS, "VB") || word.XPOS == "MD" {
			class = verbClass
		} else if word.XPOS == "NN" || word.XPOS == "NNS" {
			class = nounClass
		}
	}
	if word.XPOS == "NNP" || word.XPOS == "NNPS" {
		class |= nameClass
	} else if strings.HasPrefix(word.XPOS, "PRP") {
		class |= pronounClass
	}
	return class
}

// IsVerb reports whether the word is a verb or an auxiliary.
func (n *Node) IsVerb() bool { return n.class&verbClass != 0 }

// IsNoun reports whether the word is a common noun.
func (n *Node) IsNoun() bool { return n.class&nounClass != 0 }

// IsName reports whether the word is tagged as a proper noun.
func (n *Node) IsName() bool { return n.class&nameClass != 0 }

// IsPronoun reports whether the word is a pronoun.
func (n *Node) IsPronoun() bool { return n.class&pronounClass != 0 }

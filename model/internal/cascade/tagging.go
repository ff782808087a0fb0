package cascade

import (
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/features"
	"github.com/arcstream/arcstream/model/internal/nn"
)

// Tagger reads tags off the network's run over a sentence, so that plain text
// needs one run and not two. It is package text's, which documents the methods.
type Tagger interface {
	Read(nn.Encoded)
	Best(word int, fine uint32, banned uint64) (class, coarse int, score int32)
	Prefetch(form string, class int)
	Assign(w *features.Word, form string, class int) document.Tags
	AuxiliaryLemma(form, label string, head *document.Tags) string
}

// wordTag is what the labeller knows of a word's coarse tag.
type wordTag struct {
	// coarse indexes TagSet.Coarse, or is -1.
	coarse int
	// open says that the tagger chose the tag, so that it may yield to a label.
	open bool
	// fine is the fine tag that the input gave, to which the tagger keeps, or 0.
	fine uint32
}

// ReadUntagged starts on a sentence of which only the forms count. The network sees
// those alone, and the later stages see the tags that it predicts. The model must have a tagger.
func (s *Sentence) ReadUntagged(words []document.Word) {
	s.source = s.model.Normalised(words, &s.normalised)
	s.tag()
}

func (s *Sentence) tag() {
	words := s.source
	s.words = slices.Grow(s.words[:0], len(words))[:len(words)]
	for i := range words {
		s.hasher.EncodeForm(&s.words[i], words[i].Form)
	}
	s.groups = 0
	FillInput(&s.input, s.words, features.AppendUntaggedInputs)
	s.RunNetwork(&s.input)
	s.tagger.Read(s.encoded)
	s.predicted = make([]document.Tags, len(words))
	s.classes = s.classes[:0]
	for i := range words {
		class, coarse, _ := s.tagger.Best(i, 0, 0)
		s.tagger.Prefetch(words[i].Form, class)
		s.classes, s.wordTags = append(s.classes, class), append(s.wordTags, wordTag{coarse: coarse, open: true})
	}
	for i, class := range s.classes {
		s.predicted[i] = s.tagger.Assign(&s.words[i], words[i].Form, class)
	}
}

// Spellings returns the hashes of the normal forms and their affixes, for another network to
// read too. It returns nil unless the sentence was read untagged, by a model that sees normal forms.
func (s *Sentence) Spellings() []features.Word {
	if s.predicted == nil || !s.model.NormalForms {
		return nil
	}
	return s.words
}

// Predicted returns the tags of a sentence that was read untagged, and else nil. The caller may keep them.
func (s *Sentence) Predicted() []document.Tags { return s.predicted }

// coarseTags returns each word's coarse tag. Where the input left a choice, the tagger makes it.
func (s *Sentence) coarseTags() []wordTag {
	if len(s.wordTags) > 0 {
		return s.wordTags
	}
	scored := false
	for i := range s.words {
		tag := wordTag{coarse: -1, fine: s.words[i].Fine}
		choices := s.model.Tags.coarseChoices(&s.words[i])
		if len(choices) == 1 {
			tag.coarse = choices[0]
		} else if s.tagger != nil && len(choices) > 1 {
			if !scored {
				s.tagger.Read(s.encoded)
				scored = true
			}
			_, tag.coarse, _ = s.tagger.Best(i, tag.fine, 0)
			tag.open = true
		}
		s.wordTags = append(s.wordTags, tag)
	}
	return s.wordTags
}

// avoidTags gives a word, from 0, whose tag is open the best that is not banned.
func (s *Sentence) avoidTags(word int, form string, banned uint64) {
	tag := &s.wordTags[word]
	class, coarse, _ := s.tagger.Best(word, tag.fine, banned)
	if class < 0 {
		return
	}
	tag.coarse = coarse
	if s.predicted != nil {
		var hashed features.Word // The templates keep the tag that the tree was found with.
		s.predicted[word] = s.tagger.Assign(&hashed, form, class)
	}
}

// lemma returns that of a form in the place of a word, from 0, of a sentence that was read untagged.
func (s *Sentence) lemma(word int, form string) string {
	class, _, _ := s.tagger.Best(word, 0, 0)
	return s.tagger.Assign(new(features.Word), form, class).Lemma
}

// settleAuxiliaries gives each the lemma that its place in the tree calls for, where the tags are our own.
func (s *Sentence) settleAuxiliaries(heads []int, labels []string) {
	for i := range s.predicted {
		if s.predicted[i].UPOS != "AUX" || heads[i] == 0 {
			continue
		}
		if lemma := s.tagger.AuxiliaryLemma(s.source[i].Form, labels[i], &s.predicted[heads[i]-1]); lemma != "" {
			s.predicted[i].Lemma = lemma
		}
	}
}

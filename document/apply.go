package document

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/internal/notation"
)

// Apply gives the sentence the tree of a, which must pass [Analysis.Check]. It
// sets Head and Deprel, fills each missing UPOS, and removes what described
// another tree: DEPS, confidences and k-best lists. The writers take the rest
// of the analysis from s.Analysis.
func (s *Sentence) Apply(a *Analysis) {
	if raw, isRaw := s.Unit().(*RawText); isRaw {
		s.Analysis = a
		raw.Apply(a)
		return
	}
	if len(s.warnings) > 0 {
		joined := *a
		joined.Warnings = slices.Concat(s.warnings, a.Warnings)
		a = &joined
	}
	s.applyLanguage(a)
	if a.Unannotated {
		s.Analysis = a
		s.dropComments(func(line string) bool { return strings.HasPrefix(notation.CommentBody(line), notation.WarningComment) })
		return
	}
	s.SetTags(a.Tags)
	s.Analysis, s.Constituents = a, a.Constituents
	s.Enhanced, s.Entities, s.References, s.Relations = nil, nil, nil, nil
	for i := range s.Words {
		word := &s.Words[i]
		word.Head, word.Deprel, word.Deps = a.Heads[i], a.Labels[i], ""
		if word.UPOS == "" && len(a.UPOS) > 0 {
			word.UPOS = a.UPOS[i]
		}
		if len(a.ExtraParents) > 0 {
			word.Deps = formatDeps(append([]Parent{{word.Head, word.Deprel}}, a.ExtraParents[i]...))
		}
		word.Misc = notation.WithoutAttribute(word.Misc, notation.ConfidenceAttribute)
	}
	s.dropComments(func(line string) bool {
		body := notation.CommentBody(line)
		return strings.HasPrefix(body, notation.KBestComment) || strings.HasPrefix(body, notation.WarningComment) ||
			a.Constituents != nil && strings.HasPrefix(body, notation.ConstituencyComment+" =")
	})
}

// dropComments leaves the list itself as it is, since another sentence may share it.
func (s *Sentence) dropComments(isStale func(line string) bool) {
	if slices.ContainsFunc(s.Comments, isStale) {
		s.Comments = slices.DeleteFunc(slices.Clone(s.Comments), isStale)
	}
}

func (s *Sentence) applyLanguage(a *Analysis) {
	if a.Language != "" {
		s.Language, s.LanguageIsDefault = a.Language, false
	}
}

// SetParents fills the word's DEPS column. It may reorder parents.
func (w *Word) SetParents(parents []Parent) { w.Deps = formatDeps(parents) }

// formatDeps writes a DEPS column, in the order that CoNLL-U requires.
func formatDeps(parents []Parent) string {
	slices.SortFunc(parents, func(a, b Parent) int {
		return cmp.Or(cmp.Compare(a.Head, b.Head), cmp.Compare(a.Label, b.Label))
	})
	const usualBytes = 64 // A buffer of a fixed size stays on the stack.
	column := make([]byte, 0, usualBytes)
	for i, parent := range slices.Compact(parents) {
		if i > 0 {
			column = append(column, '|')
		}
		column = strconv.AppendInt(column, int64(parent.Head), 10)
		column = append(append(column, ':'), parent.Label...)
	}
	return string(column)
}

// Parents returns the arcs of the word's DEPS column, less any that come from
// an empty node or cannot be read.
func (w *Word) Parents() []Parent { return w.AppendParents(nil) }

// AppendParents appends what [Word.Parents] returns.
func (w *Word) AppendParents(parents []Parent) []Parent {
	for rest := w.Deps; rest != ""; {
		var item string
		item, rest = cutAt(rest, '|')
		id, label := cutAt(item, ':')
		if head, ok := notation.ParseNumber(id); ok {
			parents = append(parents, Parent{head, label})
		}
	}
	return parents
}

// cutAt is [strings.Cut] for a text so short that a plain loop is the faster.
func cutAt(text string, separator byte) (before, after string) {
	for i := range len(text) {
		if text[i] == separator {
			return text[:i], text[i+1:]
		}
	}
	return text, ""
}

// SetTags replaces each word's lemma, tags and features. The tags must pass [Sentence.CheckTags].
func (s *Sentence) SetTags(tags []Tags) {
	for i := range tags {
		word := &s.Words[i]
		word.Lemma, word.UPOS, word.XPOS, word.Feats = tags[i].Lemma, tags[i].UPOS, tags[i].XPOS, tags[i].Feats
	}
}

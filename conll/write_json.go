package conll

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// jsonLines writes each document as a line, a sentence at a time. The schema is
// docs/parse.schema.json.
type jsonLines struct {
	open     bool
	document *document // of the open line; nil unless it came as JSON
	annotation
}

// appendSentence starts a new line at each document. A sentence outside any is
// a line of its own, unless gather is set: then all those share one.
func (j *jsonLines) appendSentence(dst []byte, s *Sentence, options *WriteOptions, gather bool) []byte {
	var doc *document
	if s.origin != nil {
		doc = s.origin.document
	}
	startsNew := doc == nil && slices.ContainsFunc(s.Comments, startsDocument)
	if doc != j.document || startsNew && !gather {
		dst = j.appendEnd(dst, options)
	}
	alone := !j.open && doc == nil && !startsNew && !gather
	if !j.open {
		dst = append(dst, '{')
		if s.ownDocument() != nil {
			dst = doc.own.appendMembers(dst, options)
		} else if doc != nil {
			dst = appendCarriedFields(dst, string(doc.fields), options)
		} else if id, _ := s.Comment("newdoc id"); id != "" {
			dst = append(appendJSONString(append(dst, `"id":`...), id), ',')
		}
		j.open, j.document = true, doc
	}
	if !s.HasNoText() {
		dst = j.annotation.appendSentence(dst, s, options)
	}
	if alone || doc != nil && s.origin.last {
		dst = j.appendEnd(dst, options)
	}
	return dst
}

func (j *jsonLines) appendEnd(dst []byte, options *WriteOptions) []byte {
	if !j.open {
		return dst
	}
	j.open, j.document = false, nil
	return append(j.annotation.appendEnd(dst, options), "}\n"...)
}

func appendJSONSentence(dst []byte, s *Sentence, options *WriteOptions) []byte {
	origin := jsonOrigin{start: -1}
	if s.origin != nil {
		origin = *s.origin
	}
	dst = append(dst, `{"id":`...)
	if origin.id != "" {
		dst = append(dst, origin.id...)
	} else {
		dst = appendJSONString(dst, s.id(options.Source))
	}
	dst = appendItemName(dst, s, options)
	text := s.Text()
	dst = appendJSONString(append(append(append(dst, ','), origin.fields...), `"text":`...), text)
	dst = appendNumberField(dst, `,"start":`, origin.start)
	comments := slices.DeleteFunc(slices.Clone(s.Comments), func(line string) bool {
		_, isID := commentValue(line, "sent_id")
		_, isText := commentValue(line, "text")
		return isID || isText || s.ownDocument() != nil && placesField(line)
	})
	dst = appendList(dst, `,"comments":`, comments, func(dst []byte, _ int, line string) []byte {
		return appendJSONString(dst, commentBody(line))
	})
	if options.Omit != OmitWords {
		dst = appendJSONStructure(dst, s, text)
	}
	if a := s.Analysis; a != nil {
		dst = appendList(dst, `,"warnings":`, a.Warnings, func(dst []byte, _ int, w Warning) []byte {
			dst = appendJSONString(append(dst, `{"code":`...), w.Code)
			return append(appendJSONString(append(dst, `,"message":`...), w.Message), '}')
		})
	}
	if options.Terms {
		if terms := s.terms(); len(terms) > 0 {
			dst = appendList(dst, `,"terms":`, terms, appendJSONItem)
		} else {
			dst = append(dst, `,"terms":[]`...)
		}
	}
	return append(dst, '}')
}

// appendJSONStructure appends the words, and all that refers to them by their IDs.
func appendJSONStructure(dst []byte, s *Sentence, text string) []byte {
	spans := s.locate(text)
	dst = appendList(dst, `,"words":`, spans, func(dst []byte, i int, at span) []byte {
		return appendJSONWord(dst, s, i, at)
	})
	dst = appendList(dst, `,"multiword_tokens":`, s.MultiwordTokens, func(dst []byte, _ int, m MultiwordToken) []byte {
		dst = appendNumberField(appendNumberField(dst, `{"first":`, m.First), `,"last":`, m.Last)
		dst = appendStringField(appendStringField(dst, `,"form":`, m.Form), `,"feats":`, m.Feats)
		return append(appendStringField(dst, `,"misc":`, m.Misc), '}')
	})
	if s.Constituents != nil {
		dst = appendJSONConstituent(append(dst, `,"constituents":`...), 0, s.Constituents)
	}
	if s.Analysis != nil {
		dst = appendList(dst, `,"k_best":`, s.Analysis.KBest, appendJSONTree)
	}
	return dst
}

func appendJSONWord(dst []byte, s *Sentence, i int, at span) []byte {
	word := &s.Words[i]
	dst = appendNumberField(dst, `{"id":`, i+1)
	dst = appendStringField(dst, `,"form":`, word.Form)
	dst = appendStringField(dst, `,"lemma":`, word.Lemma)
	dst = appendStringField(dst, `,"upos":`, word.UPOS)
	dst = appendStringField(dst, `,"xpos":`, word.XPOS)
	dst = appendStringField(dst, `,"feats":`, word.Feats)
	dst = appendNumberField(dst, `,"head":`, word.Head)
	dst = appendStringField(dst, `,"deprel":`, word.Deprel)
	dst = appendList(dst, `,"deps":`, word.Parents(), func(dst []byte, _ int, parent Parent) []byte {
		dst = appendNumberField(dst, `{"head":`, parent.Head)
		dst = appendStringField(dst, `,"deprel":`, parent.Label)
		return append(dst, '}')
	})
	dst = appendStringField(dst, `,"misc":`, word.Misc)
	dst = appendNumberField(appendNumberField(dst, `,"start":`, at.start), `,"end":`, at.end)
	if p := s.confidence(i); p != noConfidence {
		dst = appendConfidence(append(dst, `,"confidence":`...), p)
	}
	return append(dst, '}')
}

func appendJSONTree(dst []byte, _ int, tree ScoredTree) []byte {
	dst = appendScore(append(dst, `{"score":`...), tree.Score)
	dst = appendList(dst, `,"heads":`, tree.Heads, func(dst []byte, _, head int) []byte {
		return appendNumber(dst, head)
	})
	return append(appendList(dst, `,"deprels":`, tree.Labels, appendJSONItem), '}')
}

func appendJSONConstituent(dst []byte, _ int, c *Constituent) []byte {
	dst = appendJSONString(append(dst, `{"label":`...), c.Label)
	dst = appendNumberField(appendNumberField(dst, `,"first":`, c.Start+1), `,"last":`, c.End)
	return append(appendList(dst, `,"children":`, c.Children, appendJSONConstituent), '}')
}

// terms returns "head-label-dependent" for each arc between two words, but for
// punctuation. Each word stands as its lemma, or its form, in lower case.
func (s *Sentence) terms() []string {
	key := func(word *Word) string {
		text := word.Lemma
		if text == "" {
			text = word.Form
		}
		return strings.Map(func(r rune) rune {
			if r == '-' || unicode.IsSpace(r) || unicode.IsControl(r) {
				return '_'
			}
			return unicode.ToLower(r)
		}, text)
	}
	var terms []string
	for _, arc := range s.arcs() {
		if dependent := &s.Words[arc.dependent-1]; arc.head > 0 && !isPunctuation(dependent) {
			terms = append(terms, key(&s.Words[arc.head-1])+"-"+arc.label+"-"+key(dependent))
		}
	}
	return terms
}

// The field writers leave out what is absent: an empty list or string, a negative number.

func appendList[T any](dst []byte, key string, items []T, appendItem func([]byte, int, T) []byte) []byte {
	if len(items) == 0 {
		return dst
	}
	dst = append(append(dst, key...), '[')
	for i, item := range items {
		dst = append(appendItem(dst, i, item), ',')
	}
	dst[len(dst)-1] = ']'
	return dst
}

func appendStringField(dst []byte, key, value string) []byte {
	if value == "" {
		return dst
	}
	return appendJSONString(append(dst, key...), value)
}

func appendNumberField(dst []byte, key string, value int) []byte {
	if value < 0 {
		return dst
	}
	return appendNumber(append(dst, key...), value)
}

func appendJSONItem(dst []byte, _ int, text string) []byte { return appendJSONString(dst, text) }

// standsForItself marks the ASCII bytes that need no escape in a string. Most strings have no others.
var standsForItself = func() (table [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		table[c] = c != '"' && c != '\\'
	}
	return table
}()

// appendJSONString also escapes the Unicode line breaks, at which some readers
// of JSON Lines would split.
func appendJSONString(dst []byte, text string) []byte {
	const hex = "0123456789abcdef"
	plain := 0
	for plain < len(text) && standsForItself[text[plain]] {
		plain++
	}
	dst = append(append(dst, '"'), text[:plain]...)
	for _, r := range text[plain:] {
		switch {
		case r < utf8.RuneSelf && standsForItself[r]:
			dst = append(dst, byte(r))
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case r == '\n':
			dst = append(dst, `\n`...)
		case r == '\t':
			dst = append(dst, `\t`...)
		case breaksLine(r):
			dst = append(dst, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return append(dst, '"')
}

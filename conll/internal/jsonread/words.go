package jsonread

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// jsonWord is an item in a list of words.
type jsonWord struct {
	assemble.Entry
	raw jsonscan.Value
	// parts lists the words of a multiword token, where they stand inside it.
	parts jsonscan.Value
	// spelledBy counts the words after a multiword token that has no IDs.
	spelledBy int
	// formIsNumber is set while the only form is a number, which may be a hash of the real one.
	formIsNumber bool
	// numberedTag is a key that has a number for a tag.
	numberedTag string
}

func newJSONWord(raw jsonscan.Value) jsonWord { return jsonWord{Entry: assemble.NewEntry(), raw: raw} }

func (w *jsonWord) hasTag() bool { return w.UPOS != "" || w.XPOS != "" }

func (w *jsonWord) hasKnownTag() bool { return tagset.IsKnown(w.UPOS) || tagset.IsKnown(w.XPOS) }

// readWordObject takes a word's fields by their names, as a table's header gives them.
func readWordObject(v jsonscan.Value) jsonWord {
	word := newJSONWord(v)
	word.readMembers()
	return word
}

func (w *jsonWord) readMembers() {
	if !w.raw.IsObject() {
		return
	}
	var written, confidence string
	for members := w.raw.Cursor(); !members.Done(); {
		key, value, isNested := members.NextMember()
		role := table.RoleOfName(key)
		switch {
		case isNested:
			w.setNestedField(key, role, members.Next())
		case role.IsTag() && tagset.IsSpanLabel(value.Content):
		case role != table.Skip:
			w.setScalar(key, role, value)
		case key == "confidence":
			confidence = value.Content
		case key == "originalText":
			written = value.Content
		}
	}
	if confidence != "" {
		w.Misc = notation.WithAttribute(w.Misc, notation.ConfidenceAttribute+"="+confidence)
	}
	// CoreNLP may rewrite a word. Offsets can be kept only for what the text has, or for Penn's spelling of it.
	if written != "" && utf8.RuneCountInString(written) != utf8.RuneCountInString(w.Form) &&
		notation.Spellings[w.Form] == nil {
		w.Form = written
	}
}

// setField takes an item of a list beside the words.
func (w *jsonWord) setField(key string, role table.Role, value jsonscan.Value) {
	if value.IsObject() || value.IsArray() {
		w.setNestedField(key, role, value)
	} else if value.Exists() {
		w.setScalar(key, role, value.Scalar())
	}
}

// setScalar takes a string, a number, true, false or null.
func (w *jsonWord) setScalar(key string, role table.Role, value jsonscan.Scalar) {
	text, isString := value.Content, value.IsString
	isNumber := !isString && text != ""
	switch role {
	case table.Form:
		// Of two names for the form, one may hold a number or the whole sentence.
		if w.Form == "" || isString && text != "" && (w.formIsNumber || strings.Contains(w.Form, " ")) {
			w.Form, w.formIsNumber = text, isNumber
		}
	case table.UPOS, table.XPOS:
		if isNumber {
			w.numberedTag = key
		} else {
			w.setTag(role, notation.Present(strings.TrimSpace(text)))
		}
	case table.Lemma:
		if isString || text == w.Form {
			w.Lemma = notation.Present(text)
		}
	case table.Feats, table.Misc:
		if isString {
			w.Set(role, printedAttributes(text))
		}
	case table.Deprel, table.Deps:
		if isString && text != pythonNone && !strings.HasPrefix(text, "[") {
			w.Set(role, text)
		}
	default:
		w.Set(role, text)
	}
}

// setTag keeps the first of two tags with one role, unless only the second is known.
func (w *jsonWord) setTag(role table.Role, text string) {
	tag := &w.XPOS
	if role == table.UPOS {
		tag = &w.UPOS
	}
	if text != pythonNone && (*tag == "" || tagset.IsKnown(text) && !tagset.IsKnown(*tag)) {
		*tag = text
	}
}

// setNestedField takes a field that is itself a list or an object.
func (w *jsonWord) setNestedField(key string, role table.Role, value jsonscan.Value) {
	switch {
	case role == table.Deps && value.IsArray():
		w.Deps = depsOf(value)
	case role == table.Feats:
		w.Feats = attributesOf(value)
	case role == table.Misc:
		w.Misc = attributesOf(value)
	case role == table.Form && value.IsArray(), key == "expanded":
		w.parts = value
	case key == "dspan" && value.Len() == 2: // Trankit's offsets
		ends := value.Cursor()
		w.Start = wholeNumber(ends.Next())
		w.End = wholeNumber(ends.Next())
	case role == table.ID && value.IsArray(): // [2, 3] for a multiword token, and [2] for a word
		w.ID = wholeNumber(value.First())
		if value.Len() > 1 {
			for id := range value.Elements {
				w.First, w.Last = w.ID, wholeNumber(id)
			}
		}
	case role == table.Form || role.IsTag(): // such as {"tag": "NOUN", "score": 0.9}
		for key, inner := range value.Members {
			innerRole := table.RoleOfName(key)
			if innerRole.IsTag() == role.IsTag() && innerRole != table.ID && !inner.IsObject() {
				w.setField(key, innerRole, inner)
			}
		}
	}
}

// depsOf takes [{"head": 2, "deprel": "obj"}, …].
func depsOf(arcs jsonscan.Value) string {
	var buffer [2]document.Parent
	parents := buffer[:0]
	for arc := range arcs.Elements {
		parent := document.Parent{Head: document.NoHead}
		for members := arc.Cursor(); arc.IsObject() && !members.Done(); {
			key, value, isNested := members.NextMember()
			switch {
			case isNested:
				members.Next()
			case key == "head":
				parent.Head = assemble.NumberOf(value.Content)
			case key == "deprel":
				parent.Label = value.Content
			}
		}
		parents = append(parents, parent)
	}
	if len(parents) == 1 {
		return strconv.Itoa(parents[0].Head) + ":" + parents[0].Label
	}
	var word document.Word
	word.SetParents(slices.Clone(parents))
	return word.Deps
}

// wholeNumber returns a whole number that is not negative, and -1 for anything else.
func wholeNumber(v jsonscan.Value) int { return assemble.NumberOf(v.String()) }

// attributesOf takes {"A": 1, "B": 2} or ["A=1", "B=2"].
func attributesOf(v jsonscan.Value) string {
	var items []string
	for key, value := range v.Members {
		items = append(items, key+"="+value.String())
	}
	for item := range v.Elements {
		if v.IsArray() && strings.Contains(item.String(), "=") {
			items = append(items, item.String())
		}
	}
	return notation.JoinFeatures(items)
}

// pythonNone is what data sets have for an empty column, once Python has made a string of it.
const pythonNone = "None"

var dictionaryToAttributes = strings.NewReplacer("{'", "", "': '", "=", "', '", "|", "'}", "", "{}", "")

// printedAttributes takes "A=1|B=2", or a dictionary as Python prints it.
func printedAttributes(text string) string {
	switch {
	case text == pythonNone:
		return ""
	case strings.HasPrefix(text, "{"):
		return dictionaryToAttributes.Replace(text)
	}
	return text
}

// addWord checks a word, and adds it to the sentence.
func addWord(b *assemble.Builder, word *jsonWord) {
	count, parts := len(b.Sentence.Words), word.parts.Len()
	switch {
	case b.Fault != nil:
	case word.Form == "" && parts == 0 && !word.IsSpaceToken():
		b.Fail("entry %d, %s, is not a word with a form; %s", count+1, notation.Quote(word.raw.Text), shapeExample)
	case word.numberedTag != "" && !word.hasTag():
		b.FailWith(numberedTagsError(b.Sentence.Line, word.numberedTag))
	case word.spelledBy > 0:
		word.First, word.Last = count+1, count+word.spelledBy
		b.Add(&word.Entry)
	case parts == 0:
		b.Add(&word.Entry)
	default:
		if parts > 1 {
			word.First, word.Last = count+1, count+parts
			b.Add(&word.Entry)
		}
		for item := range word.parts.Elements {
			part := readWordObject(item)
			part.parts = jsonscan.Value{}
			if item.IsString() {
				part.Form = item.String()
			}
			addWord(b, &part)
		}
	}
}

func numberedTagsError(line int, key string) error {
	return source.SyntaxErrorf(line, "%s has numbers for tags, whose meaning only their data set knows; "+
		"write the tags' names, or leave the field out", notation.Quote(key))
}

// recordRun makes sentences of words that come one to a JSON value.
type recordRun struct {
	builder assemble.Builder
	breaks  assemble.BreakFinder
}

// recordOf reports whether a value is one word, and no document that has a "text" and a "tag".
func (r *recordRun) recordOf(v jsonscan.Value) (word jsonWord, isRecord bool) {
	if !v.IsObject() || holdsWords(v) {
		return word, false
	}
	word = readWordObject(v)
	text := v.Member("text")
	switch {
	case word.Form == "":
		return word, word.IsSpaceToken()
	case strings.Contains(word.UPOS, " ") || strings.Contains(word.XPOS, " "):
		return word, false // a sentence's tags in one string
	case word.hasKnownTag():
		return word, strings.Count(word.Form, " ") <= mostSpacesInWord
	case strings.Contains(text.String(), " ") || v.Member("content").Exists():
		return word, word.IsSpaceToken() && (r.breaks.Started || word.hasTag())
	}
	isAnnotated := word.hasTag() || word.numberedTag != "" || word.Sentence != "" || word.Lemma != ""
	return word, r.breaks.Started && !text.Exists() || isAnnotated && (r.breaks.Started || !text.Exists())
}

// mostSpacesInWord are those of a long name. More make a sentence.
const mostSpacesInWord = 3

// add returns the sentence that ends before the word, if one does.
func (r *recordRun) add(word *jsonWord, line int, enclosing document.Envelope, maxWords int) (finished readResult) {
	if r.breaks.EndsBefore(&word.Entry, word.Sentence == "") {
		finished = r.finish()
	}
	if !r.breaks.Started {
		r.builder.Start(newJSONSentence(line, enclosing), maxWords)
	}
	addWord(&r.builder, word)
	r.breaks.Pass(&word.Entry)
	return finished
}

func (r *recordRun) finish() readResult {
	if !r.breaks.Started {
		return readResult{}
	}
	r.breaks = assemble.BreakFinder{}
	return resultOf(r.builder.Finish())
}

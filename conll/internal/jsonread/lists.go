package jsonread

import (
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/assemble"
	"github.com/arcstream/arcstream/conll/internal/jsonscan"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// wordList steps through the words of a list, in which each is an object, a
// tuple, or a bare string that has its other fields in parallel lists.
type wordList struct {
	items  column
	length int
	// list is set until the first of its objects has been read, and tagKey if that had no tag by name.
	list   jsonscan.Value
	tagKey string
	// tuple has the roles of a tuple's items.
	tuple    table.Roles
	parallel []column
	hasTags  bool // in those
	// separator is that of strings such as "Dogs/NNS", or 0.
	separator table.Separator
	cells     []string
}

// column steps through a list, or through the values of an object whose keys
// are row numbers, as a data frame writes its columns.
type column struct {
	key    string
	role   table.Role
	cursor jsonscan.Cursor
	keyed  bool
}

func newColumn(key string, list jsonscan.Value) column {
	return column{key: key, role: table.RoleOfName(key), cursor: list.Cursor(), keyed: list.IsObject()}
}

func (c *column) next() jsonscan.Value {
	if c.keyed {
		c.cursor.Next()
	}
	return c.cursor.Next()
}

// isList reports whether a value can be a column.
func isList(v jsonscan.Value) bool {
	return v.IsArray() || v.IsObject() && wholeNumber(v.First()) >= 0
}

func firstItem(list jsonscan.Value) jsonscan.Value {
	items := newColumn("", list)
	return items.next()
}

func listLength(list jsonscan.Value) int {
	if list.IsObject() {
		return list.Len() / 2
	}
	return list.Len()
}

// namedList is a member of an object.
type namedList struct {
	key  string
	list jsonscan.Value
}

// parallelLists returns the lists beside the words that have a role.
func parallelLists(holder jsonscan.Value) []namedList {
	var lists, unnamed []namedList
	for key, list := range holder.Members {
		if !isList(list) {
			continue
		}
		role := table.RoleOfName(key)
		switch {
		case role == table.Form || key == "sentences":
		case role != table.Skip:
			lists = append(lists, namedList{key, list})
		case firstItem(list).IsString() && areTags(sampleItems(list)):
			unnamed = append(unnamed, namedList{table.XPOS.String(), list})
		}
	}
	return append(lists, unnamed...)
}

// areTags recognises Penn or universal tags under a name that does not say so, such as "labels".
func areTags(values []jsonscan.Value) bool {
	known, telling := 0, false
	for _, value := range values {
		if tagset.Classify(value.String()) != tagset.Other {
			known++
			telling = telling || tagset.IsTelling(value.String())
		}
	}
	return telling && 2*known > len(values)
}

// findTagKey returns the key under which a list's objects have tags, where no key's name says so.
func findTagKey(list jsonscan.Value) string {
	const mostKeys = 32
	sample := sampleItems(list)
	values := make([]jsonscan.Value, len(sample))
	tried := 0
	for key := range sample[0].Members {
		tried++
		if tried > mostKeys {
			break
		}
		for i, item := range sample {
			values[i] = item.Member(key)
		}
		if table.RoleOfName(key) == table.Skip && areTags(values) {
			return key
		}
	}
	return ""
}

// newWordList fails the sentence if the lists do not fit together.
func newWordList(list jsonscan.Value, beside []namedList, header jsonscan.Value, b *assemble.Builder) wordList {
	words := wordList{items: newColumn("", list), length: listLength(list)}
	switch first := firstItem(list); {
	case first.IsObject():
		words.list = list
	case first.IsArray():
		guess := inferTuples(list, header)
		words.tuple = guess.Roles
		if guess.Rival != nil {
			b.Fail("the words, such as %s, may be %s or %s; send objects, whose keys say which",
				notation.Quote(first.Text), guess.Roles, guess.Rival)
		}
		if guess.NumberedTags {
			b.FailWith(numberedTagsError(b.Sentence.Line, first.Text))
		}
	default:
		words.addParallelLists(beside, b)
		if !words.hasTags {
			words.separator = joinedItemsSeparator(list)
		}
	}
	return words
}

func (l *wordList) addParallelLists(lists []namedList, b *assemble.Builder) {
	numbered := ""
	for _, named := range lists {
		c, length := newColumn(named.key, named.list), listLength(named.list)
		isText := c.role.IsTag() || c.role == table.Lemma
		if length != l.length {
			if isText {
				b.Fail("%q has %d entries for %d words", named.key, length, l.length)
			}
			continue
		}
		var census listCensus
		if isText {
			census = takeListCensus(c)
		}
		switch {
		case c.role.IsTag() && 2*census.spanLabels > length:
		case c.role.IsTag() && 2*census.numbers > length:
			numbered = named.key
		case census.other.Exists() && (c.role.IsTag() || census.numbers == 0):
			b.Fail("%q holds %s where a string should be", named.key, notation.Quote(census.other.Text))
		default:
			l.parallel, l.hasTags = append(l.parallel, c), l.hasTags || c.role.IsTag()
		}
	}
	if numbered != "" && !l.hasTags {
		b.FailWith(numberedTagsError(b.Sentence.Line, numbered))
	}
}

// listCensus counts the items of a list that are not what its name says.
type listCensus struct {
	numbers, spanLabels int
	other               jsonscan.Value // the last that is neither a string nor null
}

func takeListCensus(c column) (census listCensus) {
	for item := c.next(); item.Exists(); item = c.next() {
		switch {
		case item.IsString() && tagset.IsSpanLabel(item.String()):
			census.spanLabels++
		case item.IsNumber() || c.role.IsTag() && wholeNumber(item) >= 0:
			census.numbers++
			census.other = item
		case !item.IsString() && item.Text != "null":
			census.other = item
		}
	}
	return census
}

// sampleItems returns the first items of a list.
func sampleItems(list jsonscan.Value) []jsonscan.Value {
	var sample []jsonscan.Value
	for items := newColumn("", list); !items.cursor.Done() && len(sample) < source.SampleLines; {
		sample = append(sample, items.next())
	}
	return sample
}

// joinedItemsSeparator recognises ["Dogs/NNS", "bark/VBP"].
func joinedItemsSeparator(list jsonscan.Value) table.Separator {
	if !strings.ContainsAny(firstItem(list).Text, "/_|") {
		return 0
	}
	var tokens []string
	for _, item := range sampleItems(list) {
		tokens = append(tokens, item.String())
	}
	format, _ := sniff.JoinedFormat(strings.Join(tokens, " "), true)
	if format == "" {
		return 0
	}
	return sniff.SeparatorOf(format)
}

func appendCells(cells []string, tuple jsonscan.Value) []string {
	for item := range tuple.Elements {
		cells = append(cells, item.String())
	}
	return cells
}

// inferTuples finds the roles in a list of lists, as in a table. There are none if
// the lists hold no tags, and so are sentences. The header may be absent.
func inferTuples(list, header jsonscan.Value) table.Guess {
	var buffer [4]string
	first := appendCells(buffer[:0], firstItem(list))
	if !header.Exists() && (len(first) == 2 && tagset.IsTelling(first[1]) || len(first) < 2) {
		return table.Guess{Roles: assemble.UsualTuple}
	}
	var rows [][]string
	for _, item := range sampleItems(list) {
		rows = append(rows, appendCells(nil, item))
	}
	if header.IsArray() && header.Len() > 0 {
		return table.InferWithHeader(appendCells(nil, header), rows, false)
	}
	guess := table.Infer(rows, false)
	tag := guess.Roles.TagColumn()
	isRegular := !slices.ContainsFunc(rows, func(row []string) bool { return len(row) != len(first) })
	tagComesFirst := tag == 0 && guess.Evidence == table.Plain
	hasCodes := tag >= 0 && tag < len(first) && tagset.IsCode(first[tag])
	switch {
	case guess.NumberedTags && isRegular && strings.Count(firstItem(list).Text, `"`) < 2*len(first):
		return guess
	case len(first) == 2 && (isRegular || guess.KnownTags > 0 || hasCodes) && !tagComesFirst:
		return table.Guess{Roles: assemble.UsualTuple}
	case tag >= 0 && (guess.Evidence == table.Plain || hasCodes || guess.KnownTags == len(rows)):
		return guess
	case isRegular && len(first) == len(assemble.UsualTuple) && table.AreAlike(first[0], first[2]):
		return table.Guess{Roles: assemble.UsualTuple}
	}
	return table.Guess{}
}

func (l *wordList) done() bool { return l.items.cursor.Done() }

// next overwrites word, which is too large to return for each.
func (l *wordList) next(word *jsonWord) {
	*word = jsonWord{Entry: assemble.NewEntry(), raw: l.items.next()}
	item := &word.raw
	if item.IsObject() {
		word.readMembers()
		if l.list.Exists() && !word.hasTag() && word.Last == 0 && !word.parts.Exists() {
			l.tagKey = findTagKey(l.list)
		}
		l.list.Text = ""
		if l.tagKey != "" {
			word.setField(l.tagKey, table.XPOS, item.Member(l.tagKey))
		}
		return
	}
	if item.IsArray() {
		roles := l.tuple
		if roles == nil {
			roles = assemble.UsualTuple
		}
		l.cells = appendCells(l.cells[:0], *item)
		if len(l.cells) <= len(roles) {
			word.Entry = assemble.EntryOfCells(roles, l.cells)
		}
		if word.Lemma != "" && assemble.IsSpanLabel(word.Lemma, word.Form) {
			word.Lemma = ""
		}
		return
	}
	word.Form = item.String()
	if l.separator != 0 {
		word.Form, word.XPOS, _ = sniff.CutTag(word.Form, l.separator)
	}
	for i := range l.parallel {
		c := &l.parallel[i]
		word.setField(c.key, c.role, c.next())
	}
	if !word.hasTag() && word.Head == document.NoHead && l.hasTags {
		word.spelledBy = l.spelledBy(word.Form)
	}
}

// spelledBy returns how many of the next words spell a form, or 0. Data sets made
// from CoNLL-U keep a multiword token's row among its words', with nothing but its form.
func (l *wordList) spelledBy(form string) int {
	const mostWords = 4
	ahead := l.items
	for count := 1; count <= mostWords; count++ {
		part := ahead.next().String()
		rest, found := strings.CutPrefix(form, part)
		if !found || part == "" || rest == "" && count == 1 {
			return 0
		}
		if rest == "" {
			return count
		}
		form = rest
	}
	return 0
}

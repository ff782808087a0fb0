package table

import (
	"slices"

	"github.com/arcstream/arcstream/internal/tagset"
)

// Evidence says how sure it is that some rows are a table of words, and not lines of prose.
type Evidence uint8

// The degrees of evidence.
const (
	None Evidence = iota
	// Faint rows can be read as a table, but so could "Come in" and "Boston, MA".
	Faint
	Plain
)

// Guess is what some rows show of their table.
type Guess struct {
	// Roles is nil if no column holds words.
	Roles Roles
	// Rival is a second reading that fits as well, or nil.
	Rival    Roles
	Evidence Evidence
	// KnownTags counts the Penn or universal tags in the best column of them.
	KnownTags int
	// NumberedTags is set if there are numbers where the tags should be.
	NumberedTags bool
	// RunningText is set if the words' column holds whole sentences.
	RunningText bool
	// FitsCoNLLU is set if the columns may be the first few of CoNLL-U's.
	FitsCoNLLU bool
}

// Infer finds the roles from what the columns hold. It goes by the rows of the
// commonest width, so a damaged one does not mislead it. If spaced is set the
// cells stood between spaces, and two of them may be one word.
func Infer(rows [][]string, spaced bool) Guess {
	regular := regularRows(rows)
	if len(regular) == 0 {
		return Guess{}
	}
	t := newSample(regular)
	t.spaced, t.ragged = spaced, len(regular) < len(rows)
	guess := t.infer()
	// Some lines of wrapped prose have the same number of words, by chance.
	isRagged := 3*len(regular) < 2*len(rows)
	if isRagged && guess.KnownTags < min(fewRows, (len(rows)+1)/2) {
		guess.Evidence = min(guess.Evidence, Faint)
	}
	return guess
}

// widestTable keeps the words of a long line of prose from being weighed as columns.
const widestTable = 64

// regularRows returns the rows of the commonest width. Of two widths it takes the
// lesser, since a word with the separator in it makes a row wider.
func regularRows(rows [][]string) [][]string {
	var counts [widestTable + 1]int
	for _, row := range rows {
		if len(row) > 1 && len(row) <= widestTable {
			counts[len(row)]++
		}
	}
	width := slices.Index(counts[:], slices.Max(counts[:]))
	if width == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(rows), func(row []string) bool { return len(row) != width })
}

// sample is some rows of one width, by column, with the roles found so far.
type sample struct {
	columns []*column
	roles   Roles
	rows    int
	spaced  bool
	ragged  bool // there were rows of other widths
	rival   Roles
}

func newSample(rows [][]string) *sample {
	t := &sample{rows: len(rows), roles: slices.Repeat(Roles{Skip}, len(rows[0]))}
	for i := range rows[0] {
		t.columns = append(t.columns, newColumn(rows, i))
	}
	return t
}

// find returns the first column, from one on, that has no role yet and passes a test; or -1.
func (t *sample) find(from int, test func(*column) bool) int {
	for i := from; i < len(t.columns); i++ {
		if t.roles[i] == Skip && test(t.columns[i]) {
			return i
		}
	}
	return -1
}

// assign gives a role to the column that find returns.
func (t *sample) assign(role Role, from int, test func(*column) bool) int {
	i := t.find(from, test)
	if i >= 0 {
		t.roles[i] = role
	}
	return i
}

// infer starts from the tags, which are the easiest to tell. The words are
// found from those, and the other columns from the words.
func (t *sample) infer() Guess {
	tag := t.findKnownTags()
	if tag >= 0 {
		t.roles[tag] = XPOS
	}
	form := t.findForm(tag)
	if form < 0 {
		return Guess{}
	}
	t.roles[form] = Form
	form = t.findLemma(form, tag)
	t.findCounters(form, tag)
	if tag < 0 {
		tag = t.findOtherTags(form)
	}
	if tag >= 0 {
		t.findSecondTags(form, tag)
	}
	t.findTree(form)
	words := t.columns[form]
	guess := Guess{Evidence: t.evidence(form, tag), RunningText: words.mostly(words.spaced)}
	guess.FitsCoNLLU = t.fitsCoNLLU(tag)
	if tag >= 0 {
		guess.KnownTags = t.columns[tag].known
		t.placeSpareWords(form, tag)
	} else {
		guess.NumberedTags = t.find(form, func(c *column) bool { return c.only(c.integers) }) >= 0
	}
	guess.Roles, guess.Rival = t.roles, t.rival
	return guess
}

// findKnownTags returns the column with the most Penn or universal tags, or -1.
// Words such as "in" and "." are tags too, and mostly stand to the left of theirs.
func (t *sample) findKnownTags() int {
	best := -1
	for i, c := range t.columns {
		if t.roles[i] != Skip || !c.holdsKnownTags() || t.echoesWords(i) {
			continue
		}
		if best < 0 {
			best = i
			continue
		}
		leader := t.columns[best]
		if c.known > leader.known || c.known == leader.known && (c.standard > leader.standard || t.isFirstWord(best)) {
			best = i
		}
	}
	if best < 0 {
		return -1
	}
	leader := t.columns[best]
	if t.isFirstWord(best) && leader.telling == 0 && !leader.mostly(leader.standard) {
		return -1
	}
	return best
}

// echoesWords recognises lemmas of which some pass for tags, such as "to" and "in":
// each is like its word in an earlier column.
func (t *sample) echoesWords(index int) bool {
	c := t.columns[index]
	if c.standard > 0 || c.only(c.known) {
		return false
	}
	return slices.ContainsFunc(t.columns[:index], func(words *column) bool { return c.only(c.alike(words)) })
}

// isFirstWord reports whether a column that passes for tags may be the words, as
// nothing but counters stands before it.
func (t *sample) isFirstWord(index int) bool {
	if index > 0 && t.columns[index].standard > 0 {
		return false
	}
	if index == len(t.columns)-1 || index == 0 && t.columns[0].telling > t.columns[1].telling {
		return false
	}
	return !slices.ContainsFunc(t.columns[:index], func(c *column) bool { return !c.counts() })
}

// findForm returns the first column that looks like words. In a row or two any
// word may look like something else, so the place before the tags counts for more there.
func (t *sample) findForm(tag int) int {
	holdsWords := func(c *column) bool {
		return 2*c.filled > t.rows && !c.only(c.withDigit) && !c.holdsLabels() && !c.repeats() &&
			(c.telling < 2 || !c.holdsKnownTags())
	}
	form := t.find(0, holdsWords)
	switch {
	case tag < 0 && form < 0:
		return t.find(0, func(c *column) bool { return c.filled > 0 && !c.holdsNumbers() })
	case tag <= 0:
		if form < 0 && tag == 0 {
			return 1
		}
		return form
	case form > tag && t.rows >= fewRows && !t.tagsNumbers(tag):
		return form
	case form >= 0 && form < tag && (form != 1 || !t.isNumberWord(tag)):
		return form
	}
	first := 0
	if tag > 1 && t.columns[0].counts() && !t.isNumberWord(tag) {
		first = 1
	}
	return first
}

// isNumberWord recognises "2 two CD", whose first column is a word and no ID.
func (t *sample) isNumberWord(tag int) bool {
	first, isInteger := integer(t.columns[0].cells[0])
	return isInteger && first > 1 && t.tagsNumbers(tag)
}

func (t *sample) tagsNumbers(tag int) bool {
	return !slices.ContainsFunc(t.columns[tag].cells, func(cell string) bool { return !tagset.IsNumberTag(cell) })
}

// findLemma looks for a column like the form's. It returns the form's column,
// which is the later of the two if the earlier is plainly its reduction.
func (t *sample) findLemma(form, tag int) int {
	const (
		rowsPerAlike = 3 // "is", "went" and "me" are unlike their lemmas
		clearLead    = 3
	)
	words := t.columns[form]
	lemma := t.assign(Lemma, form, func(c *column) bool {
		alike := c.alike(words)
		if c.known > alike && c.holdsKnownTags() && c.standard > words.standard {
			return false // tags, which are like their words where those are punctuation
		}
		if tag < 0 && alike <= words.punctuation {
			return false
		}
		return alike > 0 && rowsPerAlike*alike >= c.filled
	})
	if lemma < 0 {
		return form
	}
	backward, forward := words.reductions(t.columns[lemma]), t.columns[lemma].reductions(words)
	if backward > 1 && backward > clearLead*forward {
		t.roles[form], t.roles[lemma] = Lemma, Form
		return lemma
	}
	return form
}

// findCounters finds the columns that say where sentences end.
func (t *sample) findCounters(form, tag int) {
	for i := form - 1; i >= 0; i-- {
		c := t.columns[i]
		switch {
		case t.roles[i] != Skip, c.standard > 0 && c.holdsKnownTags(), c.holdsLabels():
		case c.counts() && !t.roles.Has(ID):
			t.roles[i] = ID
		case c.repeats() || c.ascends():
			t.roles[i] = Group
		case c.only(c.integers) && i == 0:
			t.roles[i] = Index
		}
	}
	// After the word, a column that repeats may be any label. Only a sentence's changes just after punctuation.
	words := t.columns[form].cells
	t.assign(Group, max(form, tag), func(c *column) bool {
		changes := c.changes()
		inSentence := func(row int) bool { return !tagset.IsPunctuation(words[row-1]) }
		return c.only(c.withDigit) && c.decimals == 0 && c.repeats() && len(changes) > 0 &&
			!slices.ContainsFunc(changes, inSentence)
	})
}

// findOtherTags finds the tags of a set that is not known: by their shape, or else by their place.
// After an ID, a word and a lemma the place comes first, as in CoNLL. Its features and
// labels may look more like codes than its tags do.
func (t *sample) findOtherTags(form int) int {
	mayHoldTags := func(c *column) bool {
		return c.filled > 0 && c.spaced == 0 && !c.holdsLabels() && !c.holdsNumbers()
	}
	if t.startsAsCoNLL() && t.find(form, mayHoldTags) == int(UPOS) {
		next := t.columns[UPOS]
		if !next.mostly(next.alike(t.columns[form])) {
			return t.assign(XPOS, form, mayHoldTags)
		}
	}
	tag := t.assign(XPOS, form, (*column).holdsCodes)
	if tag >= 0 {
		return tag
	}
	return t.assign(XPOS, form, mayHoldTags)
}

// startsAsCoNLL reports whether an ID, a word and a lemma stand before the other columns.
func (t *sample) startsAsCoNLL() bool {
	return len(t.roles) > int(UPOS) && slices.Equal(t.roles[:UPOS], Roles{ID, Form, Lemma})
}

// findSecondTags looks for tags of the other set. Two columns of one set are two
// readings, unless they agree.
func (t *sample) findSecondTags(form, tag int) {
	first, words := t.columns[tag], t.columns[form]
	second := t.find(0, func(c *column) bool {
		return c.holdsKnownTags() && c.standard+c.telling > 0 && !slices.Equal(c.cells, words.cells)
	})
	if second < 0 {
		// A treebank's own tags stand beside the universal ones.
		if first.holdsKnownTags() && !first.mostly(first.penn) && t.assign(XPOS, form, (*column).holdsCodes) >= 0 {
			t.roles[tag] = UPOS
		}
		return
	}
	other := t.columns[second]
	switch {
	case first.mostly(first.penn) && !other.mostly(other.penn):
		t.roles[second] = UPOS
	case other.mostly(other.penn) && !first.mostly(first.penn):
		t.roles[tag], t.roles[second] = UPOS, XPOS
	case first.extends(other), !other.only(other.known):
	case other.extends(first):
		t.roles[tag], t.roles[second] = Skip, XPOS
	case len(t.columns) >= predictedColumnsWidth && t.roles[0] == ID:
	default:
		t.rival = slices.Clone(t.roles)
		t.rival[tag], t.rival[second] = Skip, XPOS
	}
}

// predictedColumnsWidth is the least width of CoNLL-2009, where each column is
// followed by a tool's prediction of it.
const predictedColumnsWidth = 12

// findTree finds the features, the heads and their labels.
func (t *sample) findTree(form int) {
	t.assign(Feats, form, func(c *column) bool {
		return c.mostly(c.features) && !slices.Contains(c.cells, "SpaceAfter=No")
	})
	labels := t.assign(Deprel, form, (*column).holdsRelations)
	if labels < 0 && !t.roles.Has(ID) {
		return
	}
	head := t.assign(Head, form, func(c *column) bool {
		roots := 0
		for _, cell := range c.cells {
			n, isInteger := integer(cell)
			if !isInteger || n > t.rows {
				return false
			}
			if n == 0 {
				roots++
			}
		}
		return roots > 0 && 2*roots <= t.rows+1
	})
	if head >= 0 && labels < 0 {
		t.assign(Deprel, head, func(c *column) bool { return c.filled == t.rows && c.withDigit+c.punctuation == 0 })
	}
}

// placeSpareWords settles a column of words that is unlike the form's.
func (t *sample) placeSpareWords(form, tag int) {
	if t.roles.Has(Lemma) || t.rival != nil {
		return
	}
	spare := t.find(form, func(c *column) bool {
		return !c.holdsLabels() && !c.holdsNumbers() && !c.holdsCodes() && !c.only(c.relations) &&
			(t.rows < fewRows || !c.repeats())
	})
	if spare < 0 || spare > max(form, tag)+1 {
		return
	}
	before := spare < tag
	switch {
	case t.columns[spare].filled == 0:
		if before || len(t.columns) == spare+1 {
			t.roles[spare] = Lemma
		}
	case before && t.spaced:
		t.roles = slices.Delete(t.roles, spare, tag) // "New York NNP"
	case t.rows < fewRows:
		t.roles[spare] = Lemma
	case before:
		t.rival = slices.Clone(t.roles)
		t.rival[form], t.rival[spare] = Skip, Form
	}
}

// fitsCoNLLU looks for a column that holds what CoNLL-U has in another place.
func (t *sample) fitsCoNLLU(tag int) bool {
	if len(t.columns) > int(Sentence) || t.roles[ID] != ID || t.roles[Form] != Form || tag > int(XPOS) {
		return false
	}
	for i, c := range t.columns {
		place, role := Role(i), t.roles[i]
		switch {
		case place == Lemma && role.IsTag() && (len(t.columns) == i+1 || c.holdsKnownTags() || c.holdsCodes()),
			place == Lemma && role == Skip && (c.holdsLabels() || c.holdsNumbers()),
			place.IsTag() && (c.holdsLabels() || c.holdsNumbers()) && role != XPOS && role != UPOS,
			place == Feats && (c.holdsNumbers() || c.holdsSpanLabels()),
			place != role && (role == Lemma || role == Head || role == Deprel || role == Group):
			return false
		}
	}
	return t.columns[ID].cells[0] != "0"
}

func (t *sample) evidence(form, tag int) Evidence {
	words := t.columns[form]
	// Wrapped prose has lines of many words, and seldom the same number in each.
	mayBeWrapped := t.spaced && (t.ragged || len(t.columns) > fewRows || !t.explained())
	// Whatever stands beside them, these are the words of a sentence.
	isMark := func(word string) bool { return IsStop(word) || word == "," || word == ";" || word == ":" }
	hasWords := t.rows >= fewRows && words.lowerCase > 0 && words.spaced == 0
	if hasWords && !mayBeWrapped && slices.ContainsFunc(words.cells[1:], isMark) {
		return Plain
	}
	if tag < 0 {
		lemma := slices.Index(t.roles, Lemma)
		hasLemmas := lemma >= 0 && words.mostly(words.alike(t.columns[lemma])-1)
		hasEntities := t.find(form, (*column).holdsSpanLabels) >= 0
		if hasWords && len(words.changes()) > 1 && (hasLemmas && !mayBeWrapped || hasEntities) {
			return Plain
		}
		return Faint
	}
	tags := t.columns[tag]
	switch {
	case t.rows > 1 && words.spaced == 0 && t.startsAsCoNLL() && words.mostly(words.alike(t.columns[Lemma])):
		return Plain // a numbered list does not say the first word of each item twice
	case t.spaced && (words.telling > 0 && words.holdsKnownTags() || words.repeats() && len(tags.changes()) > 1):
		return None // a line of tags under a line of words, or lines such as "tag: NN"
	case t.spaced && t.rows == 1 && !t.explained():
		return Faint // a sentence that mentions a tag
	case tags.telling > 0 && (t.rows > 1 || words.spaced == 0):
		return Plain
	case words.mostly(words.spaced):
		return None
	case t.spaced && !t.explained() && tags.standard < fewRows:
		return Faint
	case tags.only(tags.known) && t.rows > 1 && (tags.standard > 1 && words.codes < t.rows || words.punctuation > 0),
		tags.only(tags.known) && len(slices.Compact(slices.Sorted(slices.Values(tags.cells)))) >= fewRows:
		return Plain
	case tags.holdsCodes() && tags.codes > 1 && words.lowerCase+words.punctuation > 0 && len(tags.changes()) > 0:
		return Plain
	}
	return Faint
}

// explained reports whether no column of words is left without a role.
func (t *sample) explained() bool {
	stray := t.find(0, func(c *column) bool {
		return c.filled > c.punctuation && !c.holdsNumbers() && !c.holdsSpanLabels()
	})
	return stray < 0
}

// IsStop reports whether a word is a full stop, or a mark that does its work.
func IsStop(word string) bool {
	switch word {
	case ".", "?", "!", "?!", "。", "！", "？", "؟", "।":
		return true
	}
	return false
}

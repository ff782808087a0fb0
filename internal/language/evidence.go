package language

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Costs and margins are in tenths of a nat. The margins were set on dev data.
const (
	perWordUnit   = int32(10 * WordUnit)
	perLetterUnit = int32(10 * LetterUnit)
	maxWordCost   = MaxCost * perWordUnit

	// doubtMargin is how much likelier than the default another language must be.
	doubtMargin = 70
	// clearMargin is how much likelier a text's language must be than that of the text around it.
	clearMargin = 300
	// kinMargin is how much likelier a language must be than its larger kin.
	kinMargin = 20

	// A word with a capital may be a name, which says little of its text's language. It counts for a share,
	// and all such words together for at most so many others, beside one for each word without a capital.
	nameDivisor = 2
	freeNames   = 1
)

// largerKin has the languages in which a short text is often good in another too, of which there is far more.
var largerKin = map[string][]string{"gl": {"pt", "es"}}

// A long text is judged on so many samples, of so many bytes each.
const samples, sampleBytes = 3, 128

// glanceBytes is about eight words.
const glanceBytes = 48

// Evidence is what some words say of their language. Its zero value says nothing.
type Evidence struct {
	costs [Count]int32
	// known and strange count the words whose letters some language has, and those whose letters none has.
	known, strange int32
}

// Add adds the evidence of more words.
func (e *Evidence) Add(other *Evidence) {
	for i, cost := range other.costs {
		e.costs[i] += cost
	}
	e.known, e.strange = e.known+other.known, e.strange+other.strange
}

// Fade takes a quarter off, so that a sum of evidence follows a document whose language changes.
func (e *Evidence) Fade() {
	for i, cost := range e.costs {
		e.costs[i] -= cost / 4
	}
	e.known, e.strange = e.known-e.known/4, e.strange-e.strange/4
}

// Likeliest returns the language that the words suit best, however little.
func (e *Evidence) Likeliest() string {
	if e.strange > e.known {
		return Undetermined
	}
	least := slices.Min(e.costs[:])
	likeliest := codes[slices.Index(e.costs[:], least)]
	for _, code := range largerKin[likeliest] {
		if e.costs[indexOf(code)] < least+kinMargin {
			return code
		}
	}
	return likeliest
}

// leadOver is how much likelier the likeliest language is than the given one. One that
// is not known costs what a known one does that is given no chance.
func (e *Evidence) leadOver(code string) int32 {
	index := indexOf(code)
	switch {
	case e.strange > e.known && code == Undetermined:
		return 0
	case e.strange > e.known:
		return (e.strange - e.known) * maxWordCost
	case index < 0:
		return slices.Max(e.costs[:]) - slices.Min(e.costs[:])
	}
	return e.costs[index] - slices.Min(e.costs[:])
}

// leads reports whether the likeliest language has a margin over all others.
func (e *Evidence) leads(margin int32) bool {
	if e.strange > e.known {
		return e.leadOver(English) >= margin
	}
	enough, near := slices.Min(e.costs[:])+margin, 0
	for _, cost := range e.costs {
		if cost < enough {
			near++
		}
	}
	return near == 1
}

// IsClear reports whether a few more words could not change the language.
func (e *Evidence) IsClear() bool { return e.leads(clearMargin) }

// Language returns that of a text on its own. For one that leaves a doubt it returns the default, and true.
func (e *Evidence) Language(byDefault string) (code string, isDefault bool) {
	// Words that do not suit the likeliest language either show a mixture: "Chili con carne night".
	misfit := min(slices.Min(e.costs[:]), maxWordCost)
	if e.leadOver(byDefault) >= doubtMargin+misfit {
		return e.Likeliest(), false
	}
	return byDefault, e.leadOver(byDefault) > 0 || !e.leads(doubtMargin)
}

// Confirms reports whether the words of a glance suit no language better than that of the text around
// them. If so, it gives them the weight of the words that they stand for.
func (e *Evidence) Confirms(around *Evidence) bool {
	const leastWords, weight = 2, 3
	if e.known < leastWords || e.leadOver(around.Likeliest()) > 0 {
		return false
	}
	for i := range e.costs {
		e.costs[i] *= weight
	}
	e.known *= weight
	return true
}

// Departs reports whether a text is clearly not in the language of the text around it.
func (e *Evidence) Departs(from string) bool { return e.leadOver(from) >= clearMargin }

// Reader gathers the evidence of one text after another. Its zero value reads with the bundled table.
type Reader struct {
	Table    Table
	splitter Splitter
	// The words are summed by their capitals.
	plain, capitalised, shouted wordSum
	known, strange              int32
	// unlisted holds the first words in Latin letters that the table lacks. They take longest, and are often not needed.
	unlisted      [maxUnlisted]unlistedWord
	unlistedCount int
}

// maxUnlisted is enough for most sentences.
const maxUnlisted = 16

// unlistedWord waits to be spelled.
type unlistedWord struct {
	sum     *wordSum
	letters [maxLetters + 2]rune
	length  int
}

// wordSum is the cost of some words. That of the listed ones waits in rows until that is full.
type wordSum struct {
	costs [Count]int32
	rows  rowSum
	words int32
}

func (s *wordSum) flush() {
	if s.rows.rows == 0 {
		return
	}
	for i, cost := range s.rows.take() {
		s.costs[i] += int32(cost) * perWordUnit
	}
}

// Read takes in more of the text in hand: all of a short one, and samples of a long one.
func (r *Reader) Read(text string) {
	if len(text) <= samples*sampleBytes {
		r.splitter.Split(text, r.addWord)
		return
	}
	for i := range samples {
		start := i * (len(text) - sampleBytes) / (samples - 1)
		r.splitter.Split(wholeWords(text, start, start+sampleBytes), r.addWord)
	}
}

// Glance is a quick Read, for text whose language is expected. It looks at a few words from each
// half, and passes over those that the table does not list, which take longest.
func (r *Reader) Glance(text string) {
	if len(text) <= 2*glanceBytes {
		r.splitter.Split(text, r.addListedWord)
		return
	}
	for _, middle := range [...]int{len(text) / 4, 3 * len(text) / 4} {
		r.splitter.Split(wholeWords(text, middle-glanceBytes/2, middle+glanceBytes/2), r.addListedWord)
	}
}

// wholeWords returns a stretch of a text, less the words or else the characters that its ends cut.
func wholeWords(text string, start, end int) string {
	for start < end && !utf8.RuneStart(text[start]) {
		start++
	}
	sample := text[start:end]
	if space := strings.IndexByte(sample, ' '); start > 0 && space >= 0 && space < len(sample)/2 {
		sample = sample[space:]
	}
	if space := strings.LastIndexByte(sample, ' '); end < len(text) && space > len(sample)/2 {
		sample = sample[:space]
	}
	return sample
}

func (r *Reader) sumFor(word *Word) *wordSum {
	switch {
	case word.AllCapitals:
		return &r.shouted
	case word.Capital && word.Latin: // A name in another script is no English one.
		return &r.capitalised
	}
	return &r.plain
}

func (r *Reader) addListedWord(word *Word) { r.lookUp(word) }

// lookUp adds the cost of a word, and reports true, if the table lists it.
func (r *Reader) lookUp(word *Word) bool {
	if r.Table == "" {
		r.Table = Table(bundled)
	}
	row := r.Table.find(WordKey(word.Bare()))
	if row == "" {
		return false
	}
	sum := r.sumFor(word)
	if sum.rows.add(row); sum.rows.rows == maxRows {
		sum.flush()
	}
	sum.words++
	r.known++
	return true
}

func (r *Reader) addWord(word *Word) {
	if r.lookUp(word) {
		return
	}
	// A few English words may be all that is listed of a text in another script, so those cannot wait.
	if !word.Latin || r.unlistedCount == maxUnlisted {
		r.addSpelled(word.Letters, word.Latin, r.sumFor(word))
		return
	}
	waiting := &r.unlisted[r.unlistedCount]
	waiting.sum, waiting.length = r.sumFor(word), copy(waiting.letters[:], word.Letters)
	r.unlistedCount++
}

func (r *Reader) addSpelled(letters []rune, isLatin bool, sum *wordSum) {
	if !r.spell(letters, sum) && !isLatin && !isIdeographic(letters[1]) {
		r.strange++
		return
	}
	sum.words++
	r.known++
}

// spell adds the cost of a word that is not listed, letter by letter. It reports whether the table has any of them.
func (r *Reader) spell(word []rune, sum *wordSum) bool {
	var letters rowSum
	for end, length := 2, 1; end <= len(word); end++ {
		// A run is listed only if it is without its last letter too.
		for length = min(length+1, Order); length > 0; length-- {
			if row := r.Table.find(RunKey(word[end-length : end])); row != "" {
				letters.add(row)
				break
			}
		}
	}
	if letters.rows <= 1 { // Its edge is always found.
		return false
	}
	costs := letters.take()
	least := slices.Min(costs[:])
	for i, cost := range costs {
		sum.costs[i] += min(int32(cost-least)*perLetterUnit, maxWordCost)
	}
	return true
}

// Evidence returns that of the text in hand, and starts on another.
func (r *Reader) Evidence() Evidence {
	// Words that are clear of their language, and are most of the text, leave no need to spell the rest.
	var e Evidence
	isSettled := r.unlistedCount <= int(r.known)
	if isSettled {
		e = r.soFar()
		isSettled = r.unlistedCount == 0 || e.IsClear()
	}
	if !isSettled {
		for i := range r.unlistedCount {
			word := &r.unlisted[i]
			r.addSpelled(word.letters[:word.length], true, word.sum)
		}
		e = r.soFar()
	}
	r.plain, r.capitalised, r.shouted = wordSum{}, wordSum{}, wordSum{}
	r.known, r.strange, r.unlistedCount = 0, 0, 0
	return e
}

// soFar joins the three sums.
func (r *Reader) soFar() Evidence {
	r.plain.flush()
	r.capitalised.flush()
	r.shouted.flush()
	words, names := &r.plain, &r.capitalised
	// Words in capitals are acronyms, unless the whole text is shouted.
	if r.shouted.words > r.plain.words+r.capitalised.words {
		words = words.plus(&r.shouted)
	} else if r.shouted.words > 0 {
		names = names.plus(&r.shouted)
	}
	e := Evidence{costs: words.costs, known: r.known, strange: r.strange}
	if names.words > 0 {
		const one = 256
		weight := min(one/nameDivisor, one*(words.words+freeNames)/names.words)
		for i, cost := range names.costs {
			e.costs[i] += cost * weight / one
		}
	}
	return e
}

// plus takes sums that have been flushed.
func (s wordSum) plus(other *wordSum) *wordSum {
	for i, cost := range other.costs {
		s.costs[i] += cost
	}
	s.words += other.words
	return &s
}

package text

import (
	"unicode/utf8"

	"github.com/arcstream/arcstream/features"
)

// margin is how many characters the templates look beyond a place, on each side.
const margin = 3

// chunk is a stretch of text between white space, with what the tokenizer's templates see of it.
// A place is the index of a character, and stands for the gap before it.
type chunk struct {
	text string
	// before and after are the neighbouring chunks, or empty. earlier is the one before before.
	earlier, before, after string
	// afterCapital says that a chunk since the last dot started with a capital. Such a
	// writer starts the next sentence with one too, so a dot before a small letter ends none.
	afterCapital bool
	startsUpper  bool
	// characters has a margin of edges on both sides, so the text's own are those from margin up to end.
	characters []character
	end        int

	// The rest is filled by describeRuns, only once a template needs it.
	runs      []run
	runOf     []int    // by place
	remainder []uint32 // by place: the hash of the characters from there to the end
	neighbour struct{ before, after, afterKind uint32 }
}

// run is letters, digits, or one mark several times, in a row.
type run struct {
	start, end int
	hash       uint32
	// shape tells the kinds of its first and last characters, roughly its length, and which mark it is.
	shape uint32
}

// moveTo starts on the next chunk. Its characters are not known until spell is called.
func (c *chunk) moveTo(before, text, after string) {
	if before == "" || before[len(before)-1] == '.' {
		c.afterCapital = false
	} else if c.startsUpper {
		c.afterCapital = true
	}
	c.earlier = c.before
	if before == "" {
		c.earlier = ""
	}
	c.before, c.text, c.after = before, text, after
}

func (c *chunk) spell() {
	var edges [margin]character
	c.characters = appendCharacters(append(c.characters[:0], edges[:]...), c.text)
	c.end = len(c.characters)
	c.characters = append(c.characters, edges[:]...)
	c.characters[c.end].start = len(c.text)
	c.runs = c.runs[:0]
}

// extend is a step of FNV-1a.
func extend(hash uint32, c character) uint32 { return (hash ^ uint32(c.folded)) * 16777619 }

func hashOf(characters []character) (hash uint32) {
	for _, character := range characters {
		hash = extend(hash, character)
	}
	return hash
}

func (c *chunk) hash(start, end int) uint32 { return hashOf(c.characters[start:end]) }

// RunKey is the key of a word in [TokenModel.Lexicon].
func RunKey(word string) uint32 { return hashOf(appendCharacters(nil, word)) }

// CapitalKey makes of a word's RunKey the key of its uses with a capital.
func CapitalKey(key uint32) uint32 { return features.Key(41, key) }

// useOf looks up the letters that start with a character, and have the given hash.
func useOf(lexicon Dictionary, first character, hash uint32) uint32 {
	if first.kind == upper {
		if use := lexicon.Get(CapitalKey(hash)); use >= 0 {
			return uint32(use)
		}
	}
	return uint32(lexicon.Get(hash))
}

// sameRun reports whether the characters on both sides of a place belong to one run.
func (c *chunk) sameRun(place int) bool {
	left, right := c.characters[place-1], c.characters[place]
	if left.kind.isLetter() {
		return right.kind.isLetter()
	}
	return left.folded == right.folded && left.kind == right.kind
}

func (c *chunk) describeRuns() {
	const longRun = 6
	c.runs = append(c.runs, run{}, run{}) // the edges, so that a template can look two runs away
	c.runOf = append(c.runOf[:0], make([]int, c.end)...)
	for place := margin; place < c.end; place++ {
		if !c.sameRun(place) {
			c.runs = append(c.runs, run{start: place})
		}
		c.runOf[place] = len(c.runs) - 1
		r, last := &c.runs[len(c.runs)-1], c.characters[place]
		r.end, r.hash = place+1, extend(r.hash, last)
		first, length := c.characters[r.start], min(r.end-r.start, longRun)
		r.shape = first.kind.inTemplates() | last.kind.inTemplates()<<3 | uint32(length)<<6
		if last.kind == mark {
			r.shape |= uint32(last.folded) << 9
		}
	}
	c.runs = append(c.runs, run{}, run{})

	c.remainder = append(c.remainder[:0], make([]uint32, c.end+1)...)
	for place := c.end - 1; place >= margin; place-- {
		c.remainder[place] = extend(c.remainder[place+1], c.characters[place])
	}
	c.neighbour.before, c.neighbour.after = features.Hash(c.before), features.Hash(c.after)
	c.neighbour.afterKind = uint32(upper) // The text's end is a sentence's, like the place before a capital.
	if first, size := utf8.DecodeRuneInString(c.after); size > 0 {
		c.neighbour.afterKind = describe(first).kind.inTemplates()
	}
}

// appendKeys appends the features of a boundary at a place. The token in hand started at tokenStart.
func (c *chunk) appendKeys(keys []uint32, tokenStart, place int, lexicon Dictionary) []uint32 {
	const longToken = 24 // Only so many of its characters are hashed, which keeps the time linear.
	const longAbbreviation = 5
	if len(c.runs) == 0 {
		c.describeRuns()
	}
	// The characters and their kinds, from three before the place to three after it.
	var char, kinds [2 * margin]uint32
	for i, character := range c.characters[place-margin : place+margin] {
		char[i], kinds[i] = uint32(character.folded), character.kind.inTemplates()
	}
	leftRun, rightRun := c.runOf[place-1], c.runOf[place]
	farLeft, left, right, farRight := &c.runs[leftRun-1], &c.runs[leftRun], &c.runs[rightRun], &c.runs[rightRun+1]
	leftHash, rightHash := left.hash, right.hash
	var inside uint32
	if leftRun == rightRun {
		inside = 1
		leftHash = c.hash(max(left.start, place-longToken), place)
		rightHash = c.hash(place, min(right.end, place+longToken))
	}
	token, rest := c.hash(max(tokenStart, place-longToken), place), c.remainder[place]
	tokenRuns := uint32(min(leftRun-c.runOf[tokenStart], margin))
	next := &c.neighbour
	leftUse := useOf(lexicon, c.characters[left.start], leftHash)
	rightUse := useOf(lexicon, c.characters[place], rightHash)
	farLeftUse := useOf(lexicon, c.characters[farLeft.start], farLeft.hash)
	farRightUse := useOf(lexicon, c.characters[farRight.start], farRight.hash)

	var afterCapital uint32
	if c.afterCapital {
		afterCapital = 1
	}

	key := features.Key
	return append(keys,
		key(1, kinds[2], kinds[3], inside),
		key(2, kinds[1], kinds[2], kinds[3], kinds[4], inside),
		key(3, char[2], kinds[3], tokenRuns),
		key(4, kinds[2], char[3], tokenRuns),
		key(5, char[2], char[3]),
		key(6, char[1], char[2], char[3]),
		key(7, char[2], char[3], char[4]),
		key(8, char[1], char[2], char[3], char[4]),
		key(9, char[0], char[1], char[2], char[3]),
		key(10, char[2], char[3], char[4], char[5]),
		key(11, kinds[1], char[2], kinds[3], tokenRuns),
		key(12, kinds[2], char[3], kinds[4]),
		key(13, leftHash, char[3]),
		key(14, char[2], rightHash),
		key(15, leftHash, rightHash),
		key(16, farLeft.hash, leftHash, kinds[3]),
		key(17, kinds[2], rightHash, farRight.hash),
		key(18, leftHash, rightHash, farRight.hash),
		key(19, left.shape, right.shape, inside),
		key(20, farLeft.shape, left.shape, right.shape, inside, tokenRuns),
		key(21, left.shape, right.shape, farRight.shape, inside),
		key(22, farLeft.shape, left.shape, right.shape, farRight.shape, inside),
		key(23, left.shape, right.shape, farRight.shape, c.runs[rightRun+2].shape, inside),
		key(24, token),
		key(25, token, char[3], kinds[4]),
		key(26, rest),
		key(27, token, rest),
		key(28, token, rest, next.afterKind),
		key(29, left.shape, rest, next.afterKind, tokenRuns),
		key(30, token, rest, next.after),
		key(31, token, rest, next.before),
		key(32, rest, next.after),
		key(33, leftUse, char[3], kinds[4], inside),
		key(34, leftUse, rest, next.afterKind),
		key(35, leftUse, left.shape, rest, next.afterKind),
		key(36, leftUse, char[3], kinds[4], min(tokenRuns, 1), next.afterKind),
		key(37, rightUse, char[2], kinds[1], kinds[3], inside),
		key(42, rest, next.afterKind, afterCapital),
		key(43, leftUse, rest, next.afterKind, afterCapital, min(uint32(place-left.start), longAbbreviation)),
		// The words on both sides of a mark: "went.home" lacks a space, and "main.go" does not.
		key(38, leftUse, right.shape, farRightUse, kinds[4], inside),
		key(39, farLeftUse, left.shape, rightUse, kinds[3], inside),
	)
}

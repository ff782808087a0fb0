package nn

import (
	"github.com/arcstream/arcstream/internal/kernel"
)

// EncoderRunner encodes one sentence at a time, on one goroutine.
type EncoderRunner struct {
	encoder    *Encoder
	recurrence *kernel.Recurrence
	cache      wordCache
	// places has each word's place in the cache.
	places []uint32
	// fresh is for the words that the cache lacks. freshWords says which they are, and rows has their vectors' rows.
	fresh      wordRows
	freshWords []int
	freshKeys  Input
	rows       Input

	vectors States
	// fromInput has each word's sums from the input layers of the level in hand. At
	// the first level they lie in the cache or in fresh, and at the others in fromBelow.
	fromInput [Directions][][]int16
	fromBelow [Directions][]int16 // [word][Gates]
	levels    [2]States           // They take turns as a level's output.

	vectorSum []int16
	zeros     []int16
}

// wordRows holds what the first level makes of several words: their vectors, and those times its input layers.
type wordRows struct {
	vectors States
	gates   int
	sums    [Directions][]int16 // [word][gates]
}

func (w *wordRows) resize(words int, sizes *Sizes) {
	w.vectors.resize(words, sizes.Embedding)
	w.gates = sizes.Gates()
	for direction := range Directions {
		w.sums[direction] = resize(w.sums[direction], words*w.gates)
	}
}

// copyRow sets a word's products to those of a word of from.
func (w *wordRows) copyRow(word int, from *wordRows, fromWord int) {
	copy(w.vectors.row(word), from.vectors.row(fromWord))
	for direction := range Directions {
		copy(w.sumsOf(word, direction), from.sumsOf(fromWord, direction))
	}
}

func (w *wordRows) sumsOf(word, direction int) []int16 {
	return w.sums[direction][word*w.gates:][:w.gates]
}

// NewRunner returns a runner for the encoder.
func (e *Encoder) NewRunner() *EncoderRunner {
	return &EncoderRunner{
		encoder:    e,
		recurrence: kernel.NewRecurrence(e.Sizes.Units),
		cache:      wordCache{sizes: &e.Sizes},
		vectorSum:  make([]int16, e.Sizes.Embedding),
		zeros:      make([]int16, e.Sizes.Embedding),
	}
}

// Run encodes a sentence. The result is valid until the next call.
func (r *EncoderRunner) Run(sentence *Input) Encoded {
	sizes, words := &r.encoder.Sizes, len(sentence.Ends)
	r.readWords(sentence)
	var below *States
	for level := range r.encoder.Levels {
		above := &r.levels[level%len(r.levels)]
		above.resize(words, sizes.State())
		r.runLevel(&r.encoder.Levels[level], below, above)
		below = above
	}
	// Only now may the cache change, since the first level read from it.
	for i, word := range r.freshWords {
		r.cache.offer(r.places[word], sentence.word(word), &r.fresh, i)
	}
	return Encoded{Vectors: r.vectors, States: *below}
}

// readWords fills r.vectors and r.fromInput, from the cache where it can.
func (r *EncoderRunner) readWords(sentence *Input) {
	sizes, words := &r.encoder.Sizes, len(sentence.Ends)
	r.vectors.resize(words, sizes.Embedding)
	for direction := range Directions {
		r.fromInput[direction] = resize(r.fromInput[direction], words)
	}
	r.freshKeys.Reset()
	r.freshWords = r.freshWords[:0]
	r.places = r.cache.appendPlaces(r.places[:0], sentence)
	for word, place := range r.places {
		if keys := sentence.word(word); r.cache.holds(place, keys) {
			r.setWord(word, &r.cache.products, int(place))
		} else {
			r.freshKeys.addWord(keys)
			r.freshWords = append(r.freshWords, word)
		}
	}

	r.fresh.resize(len(r.freshWords), sizes)
	r.embed(&r.freshKeys, &r.fresh.vectors)
	for direction := range Directions {
		r.encoder.Levels[0][direction].Input.apply(r.fresh.sums[direction], r.fresh.vectors)
	}
	for i, word := range r.freshWords {
		r.setWord(word, &r.fresh, i)
	}
}

// setWord gives a word of the sentence the products in a row of from.
func (r *EncoderRunner) setWord(word int, from *wordRows, row int) {
	copy(r.vectors.row(word), from.vectors.row(row))
	r.fromInput[Forward][word], r.fromInput[Backward][word] = from.sumsOf(row, Forward), from.sumsOf(row, Backward)
}

// embed fills in the words' vectors. The table is too large for the CPU's cache, so it
// asks for them all before it reads one, and the misses overlap.
func (r *EncoderRunner) embed(words *Input, vectors *States) {
	table := r.encoder.Vectors
	r.encoder.Vocabulary.LookUp(&r.rows, words)
	for range 2 { // A CPU drops a prefetch when too many are under way.
		kernel.PrefetchRows(table, r.rows.Keys, vectors.Width)
	}
	for i := range r.rows.Ends {
		clear(r.vectorSum)
		kernel.AddRows(r.vectorSum, table, r.rows.word(i))
		kernel.Activate(vectors.row(i), r.vectorSum, r.zeros, 0, -kernel.ActivationOne)
	}
}

// runLevel fills above. Only one matrix fits the CPU's first cache, so all words go through an input
// layer before the next starts. At the first level, where below is nil, readWords has done that.
func (r *EncoderRunner) runLevel(cells *[Directions]Cell, below, above *States) {
	if below != nil {
		gates := r.encoder.Sizes.Gates()
		for direction := range Directions {
			sums := resize(r.fromBelow[direction], below.Words*gates)
			cells[direction].Input.apply(sums, *below)
			r.fromBelow[direction] = sums
			for word := range r.fromInput[direction] {
				r.fromInput[direction][word] = sums[word*gates:]
			}
		}
	}
	recurrent := [Directions]*kernel.Matrix{cells[Forward].Recurrent.matrix, cells[Backward].Recurrent.matrix}
	r.recurrence.Run(above.Data, recurrent, &r.fromInput)
}

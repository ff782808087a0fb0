package nn

import (
	"slices"

	"github.com/arcstream/arcstream/internal/kernel"
)

// EncoderRunner encodes one sentence at a time, on one goroutine.
type EncoderRunner struct {
	encoder *Encoder
	cache   wordCache
	// words has what the first level starts from. It points into the cache, or into fresh.
	words []wordProducts
	// fresh is for the words that the cache lacks. freshKeys has their keys, and freshPlaces says which words they are.
	fresh       wordRows
	freshKeys   Input
	freshPlaces []int

	rows      Input
	vectors   States
	levels    [2]States           // They take turns as a level's output.
	fromBelow [Directions][]int16 // [word][Gates]: the products of a level's input layers
	sums      [Directions][]int16 // of the step in hand
	memory    [Directions][]int16
	restState []uint8 // what a cell sees before the first word: activations of 0
	vectorSum []int16
	zeros     []int16
}

// wordRows holds the wordProducts of several words, as matrices.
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

func (w *wordRows) products(word int) wordProducts {
	from, to := word*w.gates, (word+1)*w.gates
	return wordProducts{w.vectors.row(word), [Directions][]int16{w.sums[Forward][from:to], w.sums[Backward][from:to]}}
}

// NewRunner returns a runner for the encoder.
func (e *Encoder) NewRunner() *EncoderRunner {
	r := &EncoderRunner{
		encoder:   e,
		cache:     wordCache{sizes: &e.Sizes},
		restState: slices.Repeat([]uint8{kernel.ActivationOne}, e.Sizes.Units),
		vectorSum: make([]int16, e.Sizes.Embedding),
		zeros:     make([]int16, e.Sizes.Embedding),
	}
	for direction := range Directions {
		r.sums[direction], r.memory[direction] = make([]int16, e.Sizes.Gates()), make([]int16, e.Sizes.Units)
	}
	return r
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
	// Only now may the cache change, since r.words points into it.
	for i, word := range r.freshPlaces {
		r.cache.offer(r.freshKeys.word(i), &r.words[word])
	}
	return Encoded{Vectors: r.vectors, States: *below}
}

// readWords fills r.words and r.vectors, from the cache where it can.
func (r *EncoderRunner) readWords(sentence *Input) {
	sizes := &r.encoder.Sizes
	r.words = resize(r.words, len(sentence.Ends))
	r.freshKeys.Reset()
	r.freshPlaces = r.freshPlaces[:0]
	for word := range r.words {
		if keys := sentence.word(word); !r.cache.find(keys, &r.words[word]) {
			r.freshKeys.addWord(keys)
			r.freshPlaces = append(r.freshPlaces, word)
		}
	}

	r.fresh.resize(len(r.freshPlaces), sizes)
	r.embed(&r.freshKeys, &r.fresh.vectors)
	for direction := range Directions {
		r.encoder.Levels[0][direction].Input.apply(r.fresh.sums[direction], r.fresh.vectors)
	}
	for i, word := range r.freshPlaces {
		r.words[word] = r.fresh.products(i)
	}
	r.vectors.resize(len(r.words), sizes.Embedding)
	for word := range r.words {
		copy(r.vectors.row(word), r.words[word].vector)
	}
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

// runLevel fills above. All words go through the input layers before the recurrent ones start. At
// the first level, where below is nil, readWords has done that.
//
// Each step of a cell must wait for the one before. So the two directions
// take turns, and the CPU works on one while the other's results are on their way.
func (r *EncoderRunner) runLevel(cells *[Directions]Cell, below, above *States) {
	sizes, words := &r.encoder.Sizes, above.Words
	units, gates := sizes.Units, sizes.Gates()
	var previous [Directions][]uint8
	for direction := range Directions {
		if below != nil {
			r.fromBelow[direction] = resize(r.fromBelow[direction], words*gates)
			cells[direction].Input.apply(r.fromBelow[direction], *below)
		}
		clear(r.memory[direction])
		previous[direction] = r.restState
	}
	for step := range words {
		for direction := range Directions {
			i := Position(step, direction, words)
			fromInput := r.words[i].sums[direction]
			if below != nil {
				fromInput = r.fromBelow[direction][i*gates:]
			}
			cells[direction].Recurrent.matrix.MulAdd(r.sums[direction], fromInput, previous[direction])
		}
		for direction := range Directions {
			out := above.row(Position(step, direction, words))[direction*units:][:units]
			kernel.Cell(out, r.memory[direction], r.sums[direction])
			previous[direction] = out
		}
	}
}

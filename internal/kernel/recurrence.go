package kernel

import "slices"

// The directions in which a cell walks along a sentence.
const (
	Forward = iota
	Backward
	Directions
)

// GatesInUnit counts a unit's forget gate, its output gate and its candidate.
const GatesInUnit = 3

// Recurrence runs the two cells of a bidirectional LSTM, on one goroutine.
type Recurrence struct {
	units        int
	sums, memory [Directions][]int16
	rest         []uint8 // what a cell sees before its first word: activations of 0
}

// NewRecurrence takes the number of units in each direction.
func NewRecurrence(units int) *Recurrence {
	r := &Recurrence{units: units, rest: slices.Repeat([]uint8{ActivationOne}, units)}
	for direction := range Directions {
		r.sums[direction], r.memory[direction] = make([]int16, GatesInUnit*units), make([]int16, units)
	}
	return r
}

// Run fills out, which is indexed [word][direction][unit]. A cell's sums for a word are what fromInput has
// for that word, plus the product of its recurrent matrix with its output for the word before. See [Cell].
func (r *Recurrence) Run(out []uint8, recurrent [Directions]*Matrix, fromInput *[Directions][][]int16) {
	units, words := r.units, len(fromInput[Forward])
	out = out[:words*Directions*units]
	for direction, matrix := range recurrent {
		if matrix.inputs != units || matrix.outputs != GatesInUnit*units {
			panic("kernel: a recurrent matrix is of another size")
		}
		for _, sums := range fromInput[direction][:words] {
			_ = sums[matrix.outputs-1]
		}
	}
	isInterleaved := recurrent[Forward].interleaved != nil && recurrent[Backward].interleaved != nil
	if words == 0 || isInterleaved && recurrenceSIMD(r, out, recurrent, fromInput) {
		return
	}

	previous := [Directions][]uint8{r.rest, r.rest}
	clear(r.memory[Forward])
	clear(r.memory[Backward])
	// Each step of a cell must wait for the one before. So the two directions
	// take turns, and the CPU works on one while the other's results are on their way.
	for step := range words {
		at := [Directions]int{step, words - 1 - step}
		for direction, word := range at {
			recurrent[direction].MulAdd(r.sums[direction], fromInput[direction][word], previous[direction])
		}
		for direction, word := range at {
			previous[direction] = out[(word*Directions+direction)*units:][:units]
			Cell(previous[direction], r.memory[direction], r.sums[direction])
		}
	}
}

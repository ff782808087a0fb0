package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func random[T int8 | uint8 | int16 | uint32](rng *rand.Rand, n, low, high int) []T {
	values := make([]T, n)
	for i := range values {
		// A third are at the ends of the range, where saturation and wrapping show.
		values[i] = T([]int{low, high, 0, 0, 0, 0}[rng.IntN(6)])
		if values[i] == 0 {
			values[i] = T(low + rng.IntN(high-low+1))
		}
	}
	return values
}

// sameEverywhere runs compute on the same random input with each version.
func sameEverywhere[T comparable](t *testing.T, compute func(*rand.Rand) []T) {
	t.Helper()
	defer func() { useSIMD = hasSIMD() }()
	for seed := range uint64(50) {
		useSIMD = false
		portable := compute(rand.New(rand.NewPCG(seed, 0)))
		useSIMD = hasSIMD()
		if tuned := compute(rand.New(rand.NewPCG(seed, 0))); !slices.Equal(tuned, portable) {
			t.Fatalf("seed %d:\nSIMD     %v\nportable %v", seed, tuned, portable)
		}
	}
}

func TestMulAddEqualsThePlainProduct(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []int16 {
		inputs, outputs := InputBlock*(1+rng.IntN(70)), Block*(1+rng.IntN(7))
		weights, x := random[int8](rng, inputs*outputs, -127, 127), random[uint8](rng, inputs, 0, 128)
		switch size := int8(1 + rng.IntN(127)); rng.IntN(3) {
		case 0: // the largest sums that there can be, with weights of one size
			weights = slices.Repeat([]int8{size, -size, -size, size}, len(weights)/4)
			x = slices.Repeat([]uint8{uint8(128 * rng.IntN(2))}, inputs)
		case 1: // as small as trained weights
			weights = random[int8](rng, len(weights), -12, 12)
		}
		want := random[int16](rng, outputs, -32768, 32767)
		matrix, got, inPlace := NewMatrix(weights, inputs, outputs), make([]int16, outputs), slices.Clone(want)
		matrix.MulAdd(got, want, x)
		matrix.MulAdd(inPlace, inPlace, x)
		for i, weight := range weights {
			want[i%outputs] += int16(weight) * int16(x[i/outputs])
		}
		if !slices.Equal(got, want) || !slices.Equal(inPlace, want) {
			t.Fatalf("SIMD=%v: got %v, and in place %v, want %v", useSIMD, got, inPlace, want)
		}
		return got
	})
}

func TestMulAddRows(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []int16 {
		const inputs, stride = 2 * InputBlock, 38
		rows, outputs := rng.IntN(6), Block*(1+rng.IntN(5))
		dst := make([]int16, rows*outputs)
		NewMatrix(random[int8](rng, inputs*outputs, -127, 127), inputs, outputs).
			MulAddRows(dst, random[int16](rng, outputs, -999, 999), random[uint8](rng, rows*stride, 0, 128), rows, stride)
		return dst
	})
}

func TestCell(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) (trace []int16) {
		units := Shorts * (1 + rng.IntN(8))
		memory, out := make([]int16, units), make([]uint8, units)
		for step := range 20 {
			limit := 32767 >> (step % 4)
			Cell(out, memory, random[int16](rng, 3*units, -limit-1, limit))
			for i, activation := range out {
				if activation > 2*ActivationOne {
					t.Fatalf("activation %d is out of range", activation)
				}
				trace = append(trace, int16(activation), memory[i])
			}
		}
		return trace
	})
}

func TestRecurrence(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []uint8 {
		units, words := 32*(1+rng.IntN(3)), rng.IntN(12)
		gates := GatesInUnit * units
		var recurrent [Directions]*Matrix
		var fromInput [Directions][][]int16
		for direction := range Directions {
			most := 127 >> rng.IntN(6) // Large weights saturate every gate, and wrap the sums.
			recurrent[direction] = NewMatrix(random[int8](rng, units*gates, -most, most), units, gates)
			for range words {
				fromInput[direction] = append(fromInput[direction], random[int16](rng, gates, -SumOne, SumOne))
			}
		}
		r, out := NewRecurrence(units), make([]uint8, words*Directions*units)
		r.Run(out, recurrent, &fromInput)
		first := slices.Clone(out)
		if r.Run(out, recurrent, &fromInput); !slices.Equal(out, first) {
			t.Error("a run remembers the one before")
		}
		return out
	})
}

func TestAddRows(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []int16 {
		dst := random[int16](rng, 64*(1+rng.IntN(3)), -99, 99)
		AddRows(dst, random[int8](rng, 9*len(dst), -128, 127), random[uint32](rng, rng.IntN(30), 0, 8))
		return dst
	})
}

func TestActivate(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []uint8 {
		dst, limit := make([]uint8, 48), 32767>>rng.IntN(9)
		a, b := random[int16](rng, 48, -limit, limit), random[int16](rng, 48, -limit, limit)
		Activate(dst, a, b, rng.IntN(6), -64*rng.IntN(2))
		return dst
	})
}

func TestDots(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []int32 {
		dst := make([]int32, 4+4*rng.IntN(4))
		query := random[int16](rng, 16+16*rng.IntN(3), -32768, 32767)
		Dots(dst, query, random[int16](rng, 50*len(dst), -32768, 32767), 50)
		return dst
	})
}

func TestGemm(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []float32 {
		matrix := func() Dense {
			d := Dense{make([]float32, 12*100), 100}
			for i := range d.Data {
				d.Data[i] = rng.Float32() - 0.5
			}
			return d
		}
		c := matrix()
		Gemm(c, matrix(), matrix(), rng.IntN(12), rng.IntN(12), 16+16*rng.IntN(6))
		GemmTransposed(c, matrix(), matrix(), rng.IntN(12), rng.IntN(12), 16+16*rng.IntN(6))
		return c.Data
	})
}

func BenchmarkMulAdd(b *testing.B) {
	const inputs, outputs = 128, 192
	m := NewMatrix(random[int8](rand.New(rand.NewPCG(1, 0)), inputs*outputs, -8, 8), inputs, outputs)
	dst, x := make([]int16, outputs), make([]uint8, inputs)
	for b.Loop() {
		m.MulAdd(dst, dst, x)
	}
	b.ReportMetric(inputs*outputs*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "products/ns")
}

func TestArgMaxFindsTheFirstOfTheLargest(t *testing.T) {
	sameEverywhere(t, func(rng *rand.Rand) []int {
		values := random[int16](rng, 1+rng.IntN(100), -32768, rng.IntN(65535)-32767)
		values[rng.IntN(len(values))] = slices.Max(values) | int16(rng.IntN(2))
		got := ArgMax(values)
		if want := slices.Index(values, slices.Max(values)); got != want {
			t.Fatalf("SIMD=%v: got %d, want %d, in %v", useSIMD, got, want, values)
		}
		return []int{got}
	})
}

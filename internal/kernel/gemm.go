package kernel

// This file holds the float products with which the network is trained.

// Dense is a view of a float matrix whose rows lie Stride apart.
type Dense struct {
	Data   []float32
	Stride int
}

// Row returns the first width elements of a row.
func (d Dense) Row(row, width int) []float32 { return d.Data[row*d.Stride:][:width] }

// From returns the view whose corner is at the given row and column.
func (d Dense) From(row, column int) Dense { return Dense{d.Data[row*d.Stride+column:], d.Stride} }

// GemmBlock is what the number of columns in a product must be a multiple of.
const GemmBlock = 16

// Gemm adds a·b to c, where a is rows × inner, and b is inner × columns.
func Gemm(c, a, b Dense, rows, inner, columns int) {
	gemm(c, strided{a.Data, a.Stride, 1}, b, rows, inner, columns)
}

// GemmTransposed is Gemm with the transpose of a.
func GemmTransposed(c, a, b Dense, rows, inner, columns int) {
	gemm(c, strided{a.Data, 1, a.Stride}, b, rows, inner, columns)
}

// Add adds x to sum, whose length is a multiple of GemmBlock.
func Add(sum, x []float32) {
	one := [1]float32{1}
	gemm(Dense{Data: sum}, strided{data: one[:]}, Dense{Data: x}, 1, 1, len(sum))
}

// strided is the left factor of a product. Its element [row][k] is at row·rowStep + k·innerStep.
type strided struct {
	data               []float32
	rowStep, innerStep int
}

func gemm(c Dense, a strided, b Dense, rows, inner, columns int) {
	if rows == 0 || inner == 0 {
		return
	}
	_ = c.Row(rows-1, columns)
	_ = b.Row(inner-1, columns)
	_ = a.data[(rows-1)*a.rowStep+(inner-1)*a.innerStep]
	if useSIMD {
		gemmSIMD(&c, &a, &b, rows, inner, columns)
		return
	}
	for row := range rows {
		sums := c.Row(row, columns)
		for k := range inner {
			factor := a.data[row*a.rowStep+k*a.innerStep]
			for i, weight := range b.Row(k, columns) {
				sums[i] += float32(factor * weight) // The conversion forbids a fused multiply-add.
			}
		}
	}
}

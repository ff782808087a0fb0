package kernel

// Dense is a view of a float matrix whose rows lie Stride apart.
type Dense struct {
	Data   []float32
	Stride int
}

// Row returns the first width elements of a row.
func (d Dense) Row(row, width int) []float32 { return d.Data[row*d.Stride:][:width] }

// From returns the view whose corner is at the given row and column.
func (d Dense) From(row, column int) Dense { return Dense{d.Data[row*d.Stride+column:], d.Stride} }

// Gemm adds a·b to c, which is rows × columns. columns is a multiple of 16.
func Gemm(c, a, b Dense, rows, inner, columns int) {
	gemm(c, a.Data, a.Stride, 1, b, rows, inner, columns)
}

// GemmTransposed is Gemm with the transpose of a.
func GemmTransposed(c, a, b Dense, rows, inner, columns int) {
	gemm(c, a.Data, 1, a.Stride, b, rows, inner, columns)
}

func gemm(c Dense, a []float32, rowStep, innerStep int, b Dense, rows, inner, columns int) {
	if rows == 0 || inner == 0 {
		return
	}
	_, _, _ = c.Row(rows-1, columns), b.Row(inner-1, columns), a[(rows-1)*rowStep+(inner-1)*innerStep]
	if !vector {
		for row := range rows {
			sums := c.Row(row, columns)
			for k := range inner {
				factor := a[row*rowStep+k*innerStep]
				for i, weight := range b.Row(k, columns) {
					sums[i] += float32(factor * weight) // the conversion forbids fusing
				}
			}
		}
		return
	}
	whole := rows &^ 3
	if whole > 0 {
		// Columns outermost, so that a strip of b stays in the first cache.
		for column := 0; column < columns; column += 16 {
			gemmStripAVX2(&c.Data[column], &a[0], &b.Data[column], whole/4, inner, c.Stride, rowStep, innerStep, b.Stride)
		}
	}
	for row := whole; row < rows; row++ {
		gemmRowAVX2(&c.Data[row*c.Stride], &a[row*rowStep], &b.Data[0], inner, columns, innerStep, b.Stride)
	}
}

// Add adds x to sum, whose length is a multiple of 16.
func Add(sum, x []float32) {
	one := [1]float32{1}
	gemm(Dense{sum, 0}, one[:], 0, 0, Dense{x, 0}, 1, 1, len(sum))
}

package main

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/bench/internal/manual"
)

// chart draws UAS against words a second. The names stand in a column at the
// right, since the points lie too close together to carry them.
func chart(contenders []*contender) []byte {
	const left, right, top, bottom, lineHeight = 60.0, 560.0, 20.0, 380.0, 17.0
	points := slices.Clone(contenders)
	// TurboParser does not run here. This is one run of its standard model,
	// trained for 4 of its 10 epochs, on another machine.
	turbo := &contender{name: "TurboParser (measured apart)", peer: true, uas: 89.0, speeds: []float64{612}}
	points = append(points, turbo)
	slices.SortFunc(points, func(a, b *contender) int { return cmp.Compare(b.uas, a.uas) })
	high, low := math.Ceil(points[0].uas), math.Floor(points[len(points)-1].uas)
	x := func(speed float64) float64 { return left + (right-left)*(math.Log10(speed)-2.5)/3.5 }
	y := func(uas float64) float64 { return bottom - (bottom-top)*(uas-low)/(high-low) }

	var svg bytes.Buffer
	put := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	put(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 430" ` +
		`font-family="sans-serif" font-size="12" role="img">`)
	put(`<title>Accuracy against speed</title><rect width="800" height="430" fill="white"/>`)
	for uas := high; uas >= low; uas -= math.Ceil((high - low) / 10) {
		put(`<path d="M%v %.1fH%v" stroke="#eee"/><text x="%v" y="%.1f" text-anchor="end">%v</text>`,
			left, y(uas), right, left-8, y(uas)+4, uas)
	}
	for i, label := range []string{"1,000", "10,000", "100,000", "1,000,000"} {
		at := x(math.Pow10(3 + i))
		put(`<path d="M%.1f %vV%v" stroke="#eee"/><text x="%.1f" y="%v" text-anchor="middle">%s</text>`,
			at, top, bottom, at, bottom+18, label)
	}
	put(`<text x="310" y="420" text-anchor="middle">words a second on one core</text>`)
	put(`<text transform="translate(18 200) rotate(-90)" text-anchor="middle">` +
		`UAS on English-EWT test, gold tags</text>`)
	labelY := 0.0
	for i, c := range points {
		colour := "#0b5cad"
		if c.peer {
			colour = "#b3541e"
		}
		px, py := x(manual.Median(c.speeds)), y(c.uas)
		labelY = min(max(py, labelY+lineHeight), bottom+lineHeight*float64(i+1-len(points)))
		put(`<path d="M%.1f %.1fL%v %.1f" stroke="%s" opacity=".25"/>`, px, py, right+25, labelY, colour)
		put(`<circle cx="%.1f" cy="%.1f" r="4" fill="%s"/><text x="%v" y="%.1f" fill="%[3]s">%[6]s</text>`,
			px, py, colour, right+30, labelY+4, strings.ReplaceAll(c.name, "`", ""))
	}
	put(`</svg>`)
	return svg.Bytes()
}

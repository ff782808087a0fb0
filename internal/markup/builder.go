package markup

import "github.com/arcstream/arcstream/document"

// gap is what parts two runs of text. Of several in a row, the widest counts.
type gap uint8

const (
	noGap gap = iota
	space
	lineBreak
	blockBreak
)

var gapTexts = [...]string{noGap: "", space: " ", lineBreak: "\n", blockBreak: "\n\n"}

// builder gathers the stretches of a source that a reader sees, in their order.
type builder struct {
	source string
	plain  []byte
	edits  []document.Edit
	// done is the end of the last stretch, and pending the gap that has been asked for since.
	done    int
	pending gap
}

// part asks for a gap before the next stretch.
func (b *builder) part(g gap) { b.pending = max(b.pending, g) }

// breakLine is part for a line break, of which two in a row leave a blank line.
func (b *builder) breakLine() { b.pending = min(max(b.pending+1, lineBreak), blockBreak) }

// keep adds a stretch as it is.
func (b *builder) keep(start, end int) { b.replace(start, end, b.source[start:end]) }

// replace adds a text in the place of a stretch. It ignores one that starts before the last has ended.
func (b *builder) replace(start, end int, text string) {
	if start < b.done || start == end {
		return
	}
	if len(b.plain) == 0 {
		b.pending = noGap
	}
	b.put(start, gapTexts[b.pending])
	b.put(end, text)
	b.pending = noGap
}

// put adds a text in the place of the source from b.done to end.
func (b *builder) put(end int, text string) {
	if b.source[b.done:end] != text {
		at := len(b.plain)
		b.edits = append(b.edits, document.Edit{Start: at, End: at + len(text), SourceStart: b.done, SourceEnd: end})
	}
	b.plain, b.done = append(b.plain, text...), end
}

func (b *builder) finish() Text {
	b.put(len(b.source), "")
	if len(b.edits) == 0 {
		return Text{Plain: b.source}
	}
	return Text{Plain: string(b.plain), Markup: &document.Markup{Source: b.source, Edits: b.edits}}
}

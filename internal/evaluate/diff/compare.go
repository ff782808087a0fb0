package diff

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/notation"
)

// Reader returns one side's next annotation, or io.EOF.
type Reader func() (*Annotation, error)

// Only returns a Reader of one annotation.
func Only(a *Annotation) Reader {
	return func() (next *Annotation, err error) {
		if next, a = a, nil; next == nil {
			return nil, io.EOF
		}
		return next, nil
	}
}

// side reads one annotation ahead.
type side struct {
	name string
	read Reader
	placer
	// first is what was read to choose the placer, and ahead the next stretch. Both may be nil.
	first *Annotation
	ahead *stretch
}

// peek returns nil at the end.
func (s *side) peek() (*stretch, error) {
	for s.ahead == nil {
		next := s.first
		if s.first = nil; next == nil {
			var err error
			if next, err = s.next(); next == nil {
				return nil, err
			}
		}
		// A document without text has no trace in CoNLL-U.
		if len(next.Sentences) > 0 || !s.countsCharacters {
			s.ahead = s.stretchOf(next)
		}
	}
	return s.ahead, nil
}

func (s *side) next() (*Annotation, error) {
	next, err := s.read()
	if errors.Is(err, io.EOF) {
		return nil, nil
	}
	return next, err
}

func (s *side) take() (*stretch, error) {
	next, err := s.peek()
	s.ahead = nil
	return next, err
}

// Compare adds the differences of two annotations to the report. It holds no more of them than reaches
// from one place at which both end a sentence or a document to the next. It fails if they are of different inputs.
func (r *Report) Compare(readA, readB Reader) error {
	a, b := &side{name: "A", read: readA}, &side{name: "B", read: readB}
	var errA, errB error
	a.first, errA = a.next()
	b.first, errB = b.next()
	if err := cmp.Or(errA, errB); err != nil {
		return err
	}
	lackOffsets := !a.first.hasOffsets() || !b.first.hasOffsets()
	a.countsCharacters = a.first.hasWords() && b.first.hasWords() && lackOffsets
	b.countsCharacters = a.countsCharacters
	if a.first != nil && b.first != nil && a.first.hasWords() != b.first.hasWords() && lackOffsets {
		return errors.New("one side has no words, and so they can be aligned only if both have offsets")
	}
	for {
		x, errA := a.take()
		y, errB := b.take()
		switch err := cmp.Or(errA, errB); {
		case err != nil || x == nil && y == nil:
			return err
		case x == nil:
			return fmt.Errorf("input A ends where B goes on, at its %s", y.where)
		case y == nil:
			return fmt.Errorf("input B ends where A goes on, at its %s", x.where)
		case x.id != "" && y.id != "" && x.id != y.id:
			return fmt.Errorf("the documents are not in the same order: A has the id %s at its %s, where B has %s",
				notation.Quote(x.id), x.where, notation.Quote(y.id))
		}
		if !a.countsCharacters && !startAlike(x, y) {
			return fmt.Errorf("the texts differ: at its %s A has %s, where B has %s",
				x.where, notation.Quote(x.items[Sentences][0].text), notation.Quote(y.items[Sentences][0].text))
		}
		if err := catchUp(a, b, x, y); err != nil {
			return err
		}
		r.compare(x, y)
	}
}

func (a *Annotation) hasWords() bool {
	if a == nil || len(a.Sentences) == 0 { // A document without text is no sign that words are left out.
		return a != nil && (a.Sentences != nil || a.Entities == nil && a.References == nil && a.Relations == nil)
	}
	return a.Sentences[0].Words != nil
}

func (a *Annotation) hasOffsets() bool {
	return a == nil || len(a.Sentences) == 0 || a.Sentences[0].Start != nil
}

// startAlike is false for stretches whose first sentences start at one offset, with other characters.
func startAlike(x, y *stretch) bool {
	if len(x.items[Sentences]) == 0 || len(y.items[Sentences]) == 0 {
		return true
	}
	a, b := x.items[Sentences][0], y.items[Sentences][0]
	return a.field != b.field || a.start != b.start ||
		strings.HasPrefix(a.within.Text, b.within.Text) || strings.HasPrefix(b.within.Text, a.within.Text)
}

// catchUp lengthens whichever stretch ends first, until both end at one place or one's text is over.
func catchUp(a, b *side, x, y *stretch) error {
	for checked := 0; ; {
		shared := min(len(x.characters), len(y.characters))
		if !bytes.Equal(x.characters[checked:shared], y.characters[checked:shared]) {
			return differentTexts(x, y, checked)
		}
		checked = shared
		if x.end == y.end && !a.countsCharacters || len(x.characters) == len(y.characters) && a.countsCharacters {
			return nil
		}
		from, behind, other := a, x, y
		if y.end < x.end {
			from, behind, other = b, y, x
		}
		next, err := from.peek()
		switch {
		case err != nil:
			return err
		case next == nil && from.countsCharacters:
			return differentTexts(x, y, checked)
		case next == nil || !from.countsCharacters && (!behind.goesOnWith(next) || next.start >= other.end):
			return nil
		}
		from.ahead = nil
		behind.add(next)
	}
}

// differentTexts shows two stretches from a byte up to which they agree.
func differentTexts(x, y *stretch, from int) error {
	return fmt.Errorf("the texts differ: after its %s A has %s, where B after its %s has %s",
		x.where, notation.Quote(string(x.characters[from:])), y.where, notation.Quote(string(y.characters[from:])))
}

// compare takes a layer that a stretch lacks for an empty one. Only at the end is it known whether its side ever has that.
func (r *Report) compare(x, y *stretch) {
	for layer := range layerCount {
		tally := &r.tallies[layer]
		tally.inA, tally.inB = tally.inA || x.has[layer], tally.inB || y.has[layer]
		if x.has[layer] || y.has[layer] {
			c := comparison{report: r, layer: layer, tally: tally, of: x}
			c.compare(x.items[layer], y.items[layer])
		}
	}
}

// comparison is that of one layer in one stretch.
type comparison struct {
	report *Report
	layer  Layer
	tally  *tally
	of     *stretch
	// unpaired has the items that the other side has nothing at the place of, in order.
	unpaired []sidedItem
}

type sidedItem struct {
	*item
	isA bool
}

func (c *comparison) compare(a, b []item) {
	c.tally.A, c.tally.B = c.tally.A+len(a), c.tally.B+len(b)
	byPlace := func(x, y item) int { return x.compare(y.place) }
	slices.SortStableFunc(a, byPlace)
	slices.SortStableFunc(b, byPlace)
	for len(a)+len(b) > 0 {
		var at place
		if len(b) == 0 || len(a) > 0 && byPlace(a[0], b[0]) < 0 {
			at = a[0].place
		} else {
			at = b[0].place
		}
		inA, inB := countAt(a, at), countAt(b, at)
		c.pair(a[:inA], b[:inB])
		a, b = a[inA:], b[inB:]
	}
	if !layers[c.layer].ofWords {
		c.reportUnpaired()
	}
}

func countAt(items []item, at place) (count int) {
	for count < len(items) && items[count].place == at {
		count++
	}
	return count
}

// pair takes the items of one place. A predicate has several relations there if it has several subjects or objects.
func (c *comparison) pair(a, b []item) {
	var changed []*item
	for i := range a {
		twin := slices.IndexFunc(b, func(other item) bool { return slices.Equal(a[i].values, other.values) })
		if twin < 0 {
			changed = append(changed, &a[i])
			continue
		}
		c.tally.Same++
		b[0], b[twin] = b[twin], b[0]
		b = b[1:]
	}
	for ; len(changed) > 0 && len(b) > 0; changed, b = changed[1:], b[1:] {
		c.note(kindOfChange(c.layer, changed[0], &b[0]), changed[:1], []*item{&b[0]})
	}
	for _, left := range changed {
		c.unpaired = append(c.unpaired, sidedItem{left, true})
	}
	for i := range b {
		c.unpaired = append(c.unpaired, sidedItem{&b[i], false})
	}
}

// reportUnpaired makes one difference of the items of both sides that overlap: "U.S." against "U.S" and ".".
func (c *comparison) reportUnpaired() {
	for rest := c.unpaired; len(rest) > 0; {
		var a, b []*item
		for whole := rest[0].place; len(rest) > 0; rest = rest[1:] {
			next := rest[0]
			if len(a)+len(b) > 0 && (next.field != whole.field || next.start >= whole.end) {
				break
			}
			whole.end = max(whole.end, next.end)
			if next.isA {
				a = append(a, next.item)
			} else {
				b = append(b, next.item)
			}
		}
		if len(a) > 0 && len(b) > 0 {
			c.note(kindOfOverlap(c.layer, a, b), a, b)
			continue
		}
		for i := range a {
			c.note(kindOfOverlap(c.layer, a[i:i+1], nil), a[i:i+1], nil)
		}
		for i := range b {
			c.note(kindOfOverlap(c.layer, nil, b[i:i+1]), nil, b[i:i+1])
		}
	}
}

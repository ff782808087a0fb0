package text

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
)

// A list that has lost its line breaks still has its markers: bullets, or numbers and letters
// that count up. Each item starts a sentence, and the dot of "2." ends none.

const bullets = "•‣◦▪⁃●■"

func isBullet(r rune) bool { return r >= '•' && strings.ContainsRune(bullets, r) }

// enumeratorPattern matches "2.", "(b)", "iv)" and "3.)", before white space.
var enumeratorPattern = regexp.MustCompile(`^(\(?)(\d{1,2}|[a-zA-Z]|[ivx]{2,4}|[IVX]{2,4})(\.?\)|\.)[\s\pZ]+`)

var romanNumerals = strings.Fields("i ii iii iv v vi vii viii ix x xi xii xiii xiv xv")

// enumerator is a number or a letter that may mark an item.
type enumerator struct {
	opening, count, closing string
	// end is the offset at which the item's own text starts.
	end int
}

// enumeratorAt returns the one that starts at an offset, if a capital follows it.
func enumeratorAt(text string, start int) (e enumerator, found bool) {
	const longestMarker, longestSpace = len("(viii.)"), 16
	window := text[start:min(start+longestMarker+longestSpace, len(text))]
	// The pattern is slow, and few chunks are so short, and end in a dot or a bracket.
	length := 0
	for length < len(window) && length <= longestMarker && window[length] > ' ' && window[length] < utf8.RuneSelf {
		length++
	}
	if length < len("1.") || window[length-1] != '.' && window[length-1] != ')' {
		return e, false
	}
	match := enumeratorPattern.FindStringSubmatch(window)
	if match == nil {
		return e, false
	}
	e = enumerator{opening: match[1], count: match[2], closing: match[3], end: start + len(match[0])}
	next, _ := utf8.DecodeRuneInString(text[e.end:])
	return e, unicode.IsUpper(next)
}

// follows reports whether e comes next after another, in the same style.
func (e enumerator) follows(before enumerator) bool {
	if e.opening != before.opening || e.closing != before.closing {
		return false
	}
	if number, err := strconv.Atoi(before.count); err == nil {
		return e.count == strconv.Itoa(number+1)
	}
	if len(e.count) == 1 && len(before.count) == 1 && e.count[0] == before.count[0]+1 {
		return true
	}
	roman := func(count string) int { return slices.Index(romanNumerals, strings.ToLower(count)) }
	return roman(before.count) >= 0 && roman(e.count) == roman(before.count)+1
}

// isInitial reports whether the enumerator could as well be part of a name, as in "B. Okafor".
func (e enumerator) isInitial() bool {
	return len(e.count) == 1 && unicode.IsUpper(rune(e.count[0])) && e.closing == "."
}

// listReader finds the markers of one paragraph, from its start to its end.
type listReader struct {
	last enumerator
	// afterBullet is the index of the token after the last bullet.
	afterBullet int
}

// markerEnd returns the offset at which the marker that starts at a token ends, or that token's start.
func (l *listReader) markerEnd(text string, tokens []document.Token, i int) int {
	token := tokens[i]
	if text[token.Start] >= utf8.RuneSelf {
		if first, _ := utf8.DecodeRuneInString(text[token.Start:]); isBullet(first) {
			l.afterBullet = i + 1
			return token.End
		}
	}
	opensItem := i == l.afterBullet // which holds for the paragraph's first token too
	if !opensItem && tokens[i-1].End == token.Start {
		return token.Start
	}
	e, found := enumeratorAt(text, token.Start)
	if !found {
		return token.Start
	}
	previous := ""
	if !opensItem {
		previous = text[tokens[i-1].Start:tokens[i-1].End]
	}
	_, afterAbbreviation := CutDot(previous)
	atSentenceStart := opensItem || endsInStop(previous) && !afterAbbreviation
	isNext := e.follows(l.last) && previous != ","
	if e.isInitial() && (!isNext || !atSentenceStart) {
		if atSentenceStart {
			l.last = e // The network judges it, unless the next letter follows.
		}
		return token.Start
	}
	if !atSentenceStart && !isNext {
		return token.Start
	}
	l.last = e
	return e.end
}

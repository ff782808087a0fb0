package text

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcstream/arcstream/document"
)

// A footnote's mark stands after the stop of its sentence: "in 1932.[4] It was". Treebanks have
// few, and a mark hides the stop from both models. So they read the text as if it were not there.

const (
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹"
	// numberInBrackets is "[4]" or "[2, 5-7]".
	numberInBrackets = `\[\d{1,3}([-–,] ?\d{1,3})*\]`
	// noteInBrackets is "[a]", "[note 2]" or "[citation needed]".
	noteInBrackets = `\[\pL[\pL\d ?]{0,24}\]`
	raisedNumber   = `[` + superscripts + `]+(,[` + superscripts + `]+)*`
	// longestFootnote bounds the bytes that are searched for one mark.
	longestFootnote = 48
)

var (
	attachedFootnote = regexp.MustCompile(`^(` + numberInBrackets + `|` + noteInBrackets + `|` + raisedNumber + `)`)
	spacedFootnote   = regexp.MustCompile(`^` + numberInBrackets)
	// An extractor lowers a raised number to the line: "after the war.12 It was".
	loweredFootnote = regexp.MustCompile(`^\p{Ll}{3,}[)"”]?\.["”]?(\d{1,3})$`)
)

func isStop(r rune) bool { return r == '.' || r == '?' || r == '!' || r == '…' }

// closes recognises what may stand between a sentence's stop and its end.
func closes(r rune) bool { return r == '"' || r == '\'' || unicode.In(r, unicode.Pf, unicode.Pe) }

// endsInStop looks past closing quotes and brackets.
func endsInStop(text string) bool {
	const mostClosingBytes = 8
	tail := text[max(len(text)-mostClosingBytes, 0):]
	last, _ := utf8.DecodeLastRuneInString(strings.TrimRightFunc(tail, closes))
	return isStop(last)
}

// footnoteStart returns the offset in a chunk at which a footnote's mark follows a stop, or else the chunk's length.
func footnoteStart(chunk string) int {
	const shortestLowered = len("war.1")
	if last := chunk[len(chunk)-1]; last >= '0' && last <= '9' && len(chunk) >= shortestLowered && chunk[0] >= 'a' {
		if match := loweredFootnote.FindStringSubmatchIndex(chunk); match != nil {
			return match[2]
		}
	}
	for i, r := range chunk {
		opens := r == '[' || r >= utf8.RuneSelf && strings.ContainsRune(superscripts, r)
		if opens && endsInStop(chunk[:i]) {
			return i
		}
	}
	return len(chunk)
}

// footnoteEnd returns the offset at which the marks that start at a token end. That is
// the token's start if none do. The token must not be its paragraph's first.
func footnoteEnd(text string, previous, token document.Token) int {
	end := token.Start
	first := text[end]
	isDigit := first >= '0' && first <= '9'
	if first != '[' && first < utf8.RuneSelf && !isDigit || !endsInStop(text[:previous.End]) {
		return end
	}
	if isDigit {
		if previous.End == token.Start && isLoweredFootnote(text, token) {
			return token.End
		}
		return end
	}
	pattern := attachedFootnote
	if gap := text[previous.End:token.Start]; lineBreaks(gap) > 0 {
		return end
	} else if gap != "" {
		pattern = spacedFootnote
	}
	for {
		mark := pattern.FindString(text[end:min(end+longestFootnote, len(text))])
		if mark == "" {
			return end
		}
		end, pattern = end+len(mark), attachedFootnote
	}
}

func isLoweredFootnote(text string, token document.Token) bool {
	before := text[max(token.End-longestFootnote, 0):token.End]
	chunk := before[strings.LastIndexAny(before, " \n")+1:]
	return loweredFootnote.MatchString(chunk)
}

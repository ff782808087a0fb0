package detect

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/arcstream/arcstream/conll/internal/conllu"
	"github.com/arcstream/arcstream/conll/internal/prose"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/vertical"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// Prose has no form of its own: it is what is left when the input is nothing
// else. This file knows the things that are neither prose nor readable.

// sampleParagraph returns the lines up to the next blank one, or the first of them.
func sampleParagraph(ahead source.Lookahead) []string {
	var lines []string
	for size := 0; size < source.SampleBytes && len(lines) < source.SampleLines; {
		line, ok := ahead.Next()
		if !ok || line == "" && lines != nil {
			break
		}
		if line != "" {
			lines, size = append(lines, line[:min(len(line), source.SampleBytes)]), size+len(line)
		}
	}
	return lines
}

// showsTags recognises tagged text in a layout that is not known, by how many of
// its words are tags. It has one for each word, lemma and label, where even prose
// about grammar has far fewer.
func showsTags(lines []string) bool {
	var words, tags, telling int
	var attached []string // the different tags that a mark joins to what stands before them
	for _, line := range lines {
		if isTaggedLine(line) {
			return true
		}
		for line != "" {
			var before, word string
			before, word, line = cutWord(line)
			switch {
			case tagset.Classify(word) == tagset.Other:
				if tagset.HasLower(word) || len(word) > len("PROPN") {
					words++
				}
			case tagset.IsTelling(word):
				telling++
				tags++
				if isAttached(before) && !slices.Contains(attached, word) {
					attached = append(attached, word)
				}
			case word != "$":
				tags++
			}
		}
	}
	const (
		fewTags, wordsPerFewTags   = 2, 2
		manyTags, wordsPerManyTags = 4, 5
		wordsPerAttachedTag        = 10 // as in "Text=Dogs Begin=0 End=4 PartOfSpeech=NNS"
	)
	return telling >= fewTags && words <= wordsPerFewTags*tags && words >= telling/2 ||
		telling >= manyTags && words <= wordsPerManyTags*telling ||
		len(attached) >= fewTags && words <= wordsPerAttachedTag*telling
}

// isTaggedLine recognises a line that is no prose, however much prose stands around it.
func isTaggedLine(line string) bool {
	const leastSpaces = 2 // fewer tokens may be the last words of a wrapped line
	return strings.ContainsAny(line, "(<") && otherAnnotation.MatchString(line) ||
		strings.Contains(line, "\t") && conllu.IsRow(line) ||
		strings.Count(notation.TrimBlanks(line), " ") >= leastSpaces && sniff.IsJoined(line)
}

func isAttached(before string) bool {
	return strings.TrimRight(before, "/=_|") != before || before == ": "
}

// cutWord finds the first run of letters, of which "$" is one in tags.
func cutWord(text string) (before, word, after string) {
	isLetter := func(r rune) bool { return unicode.IsLetter(r) || r == '$' }
	rest := strings.TrimLeftFunc(text, func(r rune) bool { return !isLetter(r) })
	after = strings.TrimLeftFunc(rest, isLetter)
	return text[:len(text)-len(rest)], rest[:len(rest)-len(after)], after
}

var (
	// startTag is an XML or HTML element's, and not an address such as <ann@example.com>.
	startTag = regexp.MustCompile(`^<[A-Za-z][\w:.-]*(\s|/?>|$)`)
	// moreMarkup is an end tag, an empty element or an attribute, which "<Insert name here>" lacks.
	moreMarkup = regexp.MustCompile(`</[A-Za-z][\w:.-]*>|/>|<[A-Za-z][^<>]*\s[\w:-]+=["']|^<\w+>\s*<\w+[ >]`)
	// otherAnnotation starts a line with an arc, "nsubj(bark-2, Dogs-1)", or with a word's
	// analysis, "^Dogs/dog<n><pl>$".
	otherAnnotation = regexp.MustCompile(`^([\w:]+\(\S+-\d+, \S+-\d+\)$|\S*\w<[a-z]+><[a-z]+>)`)
	// angleTags are those of "The <DT> ferry <NN>".
	angleTags = regexp.MustCompile(`\S <[A-Z$]{2,5}[>/].*\S <[^\s<>a-z]{1,5}[>/]`)
)

// markupKind returns "XML" or "HTML" for text that starts as one of them, and else "".
func markupKind(text string) string {
	if !strings.HasPrefix(text, "<") {
		return ""
	}
	lower := strings.ToLower(text[:min(len(text), source.SampleBytes)])
	isDeclared := strings.HasPrefix(lower, "<?xml") || strings.HasPrefix(lower, "<!doctype") ||
		strings.HasPrefix(lower, "<html") || strings.HasPrefix(lower, "<!--") && moreMarkup.MatchString(lower)
	if !isDeclared && (!startTag.MatchString(lower) || !moreMarkup.MatchString(lower)) {
		return ""
	}
	for _, sign := range []string{"<html", "<!doctype html", "<body", "<div", "<p>", "<h1", "<a href", "<span"} {
		if strings.Contains(lower, sign) && !strings.HasPrefix(lower, "<?xml") {
			return "HTML"
		}
	}
	return "XML"
}

// unknownLayoutError names tagged text that no reader takes.
func unknownLayoutError(line source.Line) error {
	text := notation.TrimBlanks(line.Text)
	if angleTags.MatchString(text[:min(len(text), source.SampleBytes)]) {
		return source.SyntaxErrorf(line.Number, "%s has its tags in angle brackets, which are not read; write word/TAG",
			notation.Quote(text))
	}
	return source.SyntaxErrorf(line.Number, "%s seems to be tagged, in a layout that is not known; "+
		"write word/TAG, or a table with a word on each line and --columns (%s)", notation.Quote(text), source.AsText)
}

// titleBytes is how much text may turn out to be a title above tagged data.
const titleBytes = 256

// checkAfterTitle is called before each passage near the start of text that was recognised as
// such. A title is prose, but what comes under it may not be; and nothing that is
// tagged may be parsed as prose. Recognition then starts again, with prose ruled out.
func (d *Detector) checkAfterTitle() error {
	start := sniff.ReadPreamble(d.Source)
	if start.First == "" || !d.isTagged(&start) {
		return nil
	}
	d.Format, d.recognition = "", recognitionState{started: true, notProse: true}
	return taggedAfterTextError(start.Content.Line(), start.First)
}

// checkParagraph is called before each later passage, and refuses one that is tagged. After
// so much prose that may be an example in a book, so the passages after it are still text.
func (d *Detector) checkParagraph() error {
	if d.Prose.Midway {
		return nil // or a very long line would be scanned again for each of its passages
	}
	if !showsTags(sampleParagraph(d.Source.Ahead())) {
		return nil
	}
	refused, err := d.Prose.Read(document.Text)
	if err != nil {
		return err
	}
	line, text := prose.FirstText(refused)
	return taggedAfterTextError(line, text)
}

func taggedAfterTextError(line int, text string) error {
	return source.SyntaxErrorf(line,
		"%s is tagged, and the text above it is not; a file or a record holds one format (%s)",
		notation.Quote(notation.TrimBlanks(text)), source.AsText)
}

// isTagged reports whether the paragraph after a preamble plainly has tags.
func (d *Detector) isTagged(start *sniff.Preamble) bool {
	if d.Tables.StartsCoNLLU(start) || sniff.IsJoined(start.First) || opensTree(start.Content, true) {
		return true
	}
	lines := sampleParagraph(start.Content)
	found := vertical.SurveyLines(lines, nil)
	return found.KnownTags > 1 && found.IsTable(true) || showsTags(lines)
}

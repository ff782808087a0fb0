package markup

import (
	"bytes"
	"strconv"
	"strings"

	"golang.org/x/net/html"
)

// Only a browser's rules for building the tree can say which element a text is in, since end tags may
// be missing or misplaced. But the parser keeps no offsets. So the source is first cut into tokens, which
// have them, and the parser is given an outline: the same tags, with a number in the place of each text.

// maxTreeTags bounds the memory of the tree. Past it, as past the parser's own limit of 512 levels, the
// tokens are read one by one. That still leaves out scripts and styles, but finds no article.
const maxTreeTags = 200_000

// run is a text between two tags, or a <br>.
type run struct {
	start, end int
	// paragraph numbers the line of the page that it is on. It is leftOut if a reader does not see it.
	paragraph int32
	isBreak   bool
}

const leftOut = -1

// page is HTML that has been cut into tokens.
type page struct {
	source string
	runs   []run
	// tags has the traits of each start tag of the outline, which has its index for an attribute.
	tags    []traits
	outline []byte
	// hasBlocks is false for text with only inline tags, whose author parts paragraphs with blank lines.
	hasBlocks bool
	// hiding names the hidden formatting element that is open, or is "".
	hiding string
}

// addHTML adds a stretch of the source that is HTML. Of a whole page it may keep only the article.
func (b *builder) addHTML(start, end int, findsArticle bool) {
	p := page{source: b.source[start:end]}
	if p.tokenize() {
		if tree, err := html.Parse(bytes.NewReader(p.outline)); err == nil {
			p.layOut(tree, findsArticle && IsPage(p.source))
		}
	}
	paragraph := int32(leftOut)
	for _, r := range p.runs {
		text := p.source[r.start:r.end]
		switch {
		case r.isBreak && r.paragraph != leftOut:
			b.breakLine()
		case r.paragraph == leftOut && !isBlank(text):
		default:
			if !isBlank(text) && r.paragraph != paragraph {
				b.part(blockBreak)
				paragraph = r.paragraph
			}
			b.addWords(start+r.start, start+r.end, !p.hasBlocks)
		}
	}
}

const cdataStart, cdataEnd = "<![CDATA[", "]]>"

// insideCDATA returns the whole source, less the wrapper that it had in a feed. A browser would take
// that for a comment.
func insideCDATA(source string) (start, end int) {
	rest := strings.TrimLeft(source, htmlSpace)
	if !strings.HasPrefix(rest, cdataStart) {
		return 0, len(source)
	}
	start = len(source) - len(rest) + len(cdataStart)
	return start, start + len(strings.TrimSuffix(strings.TrimRight(source[start:], htmlSpace), cdataEnd))
}

const htmlSpace = " \t\r\n\f\ufeff"

func isBlank(text string) bool { return strings.Trim(text, htmlSpace) == "" }

// addWords adds a text with one space for each run of white space.
func (b *builder) addWords(start, end int, keepsBlankLines bool) {
	for start < end {
		length := start
		for length < end && (b.source[length] > ' ' || b.source[length] == ' ' && length > start &&
			length+1 < end && b.source[length+1] > ' ') {
			length++
		}
		b.addDecoded(start, length, false)
		breaks := 0
		for start = length; start < end && b.source[start] <= ' '; start++ {
			b.part(space)
			if b.source[start] == '\n' {
				breaks++
			}
		}
		if breaks > 1 && keepsBlankLines {
			b.part(blockBreak)
		}
	}
}

// tokenize fills the runs, as they are if there is no tree. It reports whether the outline is whole.
func (p *page) tokenize() bool {
	tokens := html.NewTokenizer(strings.NewReader(p.source))
	paragraph, tags, isCode := int32(0), 0, false
	for at := 0; ; {
		kind := tokens.Next()
		own := run{start: at, end: at + len(tokens.Raw()), paragraph: paragraph}
		at = own.end
		switch kind {
		case html.ErrorToken:
			return tags <= maxTreeTags
		case html.TextToken:
			if !isCode {
				p.addRun(own, tags <= maxTreeTags)
			}
		case html.StartTagToken, html.SelfClosingTagToken, html.EndTagToken:
			name, hasAttributes := tokens.TagName()
			is := elements[string(name)]
			if is&block != 0 {
				paragraph++
				p.hasBlocks = true
			}
			if kind == html.SelfClosingTagToken {
				tokens.NextIsNotRawText() // XHTML's <script/> has no end tag to wait for.
			}
			isCode = kind == html.StartTagToken && rawText[string(name)] != 0
			if tags++; string(name) == "br" {
				own.isBreak = true
				p.addRun(own, tags <= maxTreeTags)
			} else if tags <= maxTreeTags {
				p.addTag(tokens, kind, string(name), hasAttributes)
			}
		default:
		}
	}
}

// rawText lists the elements whose content the tokenizer gives as one text.
var rawText = traitTable(map[traits]string{noProse: "iframe noembed noframes noscript script style textarea title xmp"})

func (p *page) addRun(r run, inOutline bool) {
	if inOutline && !isBlank(p.source[r.start:r.end]) {
		p.outline = append(strconv.AppendInt(p.outline, int64(len(p.runs)), 10), ';')
	}
	p.runs = append(p.runs, r)
}

func (p *page) addTag(tokens *html.Tokenizer, kind html.TokenType, name string, hasAttributes bool) {
	is := elements[name]
	if name == "plaintext" { // After it the parser would see no tags.
		return
	}
	if hasAttributes && kind != html.EndTagToken {
		is = attributeTraits(tokens, name)
	}
	// The parser would copy an unclosed formatting element into every paragraph after it. So
	// those are left out, but for one that hides its text, which becomes a <span>.
	switch {
	case is&formatting == 0:
	case is&hidden != 0 && p.hiding == "":
		p.hiding, name = name, "span"
	case kind == html.EndTagToken && name == p.hiding:
		p.hiding, name = "", "span"
	default:
		return
	}
	if kind != html.EndTagToken {
		p.outline = append(append(append(p.outline, '<'), name...), " i="...)
		p.outline = append(strconv.AppendInt(p.outline, int64(len(p.tags)), 10), '>')
		p.tags = append(p.tags, is)
	}
	if kind == html.EndTagToken || kind == html.SelfClosingTagToken && is&block == 0 {
		p.outline = append(append(append(p.outline, "</"...), name...), '>')
	}
}

// traitsOf takes an element of the outline's tree. One that the parser has added has no index.
func (p *page) traitsOf(node *html.Node) traits {
	if len(node.Attr) > 0 {
		if index, err := strconv.Atoi(node.Attr[0].Val); err == nil && index < len(p.tags) {
			return p.tags[index]
		}
	}
	return elements[node.Data]
}

// runsOf yields those that a text of the outline's tree stands for.
func (p *page) runsOf(node *html.Node) func(yield func(*run) bool) {
	return func(yield func(*run) bool) {
		for number := range strings.SplitSeq(node.Data, ";") {
			if index, err := strconv.Atoi(number); err == nil && index < len(p.runs) && !yield(&p.runs[index]) {
				return
			}
		}
	}
}

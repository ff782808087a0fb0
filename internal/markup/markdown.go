package markup

import (
	"regexp"
	"strings"
	"sync"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// markdownParser reads CommonMark, with GitHub's tables, task lists, footnotes and struck-out text.
var markdownParser = sync.OnceValue(func() parser.Parser {
	return goldmark.New(
		goldmark.WithExtensions(extension.Table, extension.TaskList, extension.Strikethrough),
		goldmark.WithParserOptions(parser.WithInlineParsers(util.Prioritized(markCounter{}, 0))),
	).Parser()
})

// instruction is for the site or the renderer, and not for the reader: the label of a footnote, in a sentence
// or before its note; the kind of an alert; a template's tag; a heading's id.
var instruction = regexp.MustCompile(
	`^(\[\^[^\s\]]{1,40}\]:?|\[![A-Z]{1,12}\]|\{[{%][^\n]{0,200}?[%}]\}|\{#[\w-]{1,80}\})`)

const longestInstruction = 256

// noteStart would be taken for the definition of a link, if its note is one word.
var noteStart = regexp.MustCompile(`(?m)^\[\^[^\s\]]{1,40}\]:`)

// markdown is a source that is being read as that.
type markdown struct {
	*builder
	// bytes is the source from offset on, which is after any front matter.
	bytes  []byte
	offset int
	// isGuessed says that this may be prose, with a name in angle brackets. keepsIndented says that
	// only a few marks show it to be Markdown, so that an indented paragraph is no code.
	isGuessed, keepsIndented bool
	// inScript says that the text is between the tags of a script or a style.
	inScript bool
}

func (b *builder) addMarkdown(isGuessed bool) {
	lines := withLineFeeds(b.source)
	offset := len(frontMatter.FindString(lines))
	if offset == 0 && strings.HasPrefix(b.source, "\ufeff") {
		offset = len("\ufeff")
	}
	m := markdown{builder: b, bytes: []byte(lines[offset:]), offset: offset, isGuessed: isGuessed}
	for _, at := range noteStart.FindAllIndex(m.bytes, -1) {
		m.bytes[at[1]-1] = ';'
	}
	m.keepsIndented = isGuessed && !hasMarkdownLine(lines[:min(len(lines), DetectBytes)])
	tree := markdownParser().Parse(text.NewReader(m.bytes))
	_ = ast.Walk(tree, func(node ast.Node, entering bool) (ast.WalkStatus, error) { // It returns no error.
		if node.Type() == ast.TypeBlock {
			m.part(blockBreak)
			m.inScript = false
		}
		if entering && !m.enter(node) {
			return ast.WalkSkipChildren, nil
		}
		return ast.WalkContinue, nil
	})
}

// withLineFeeds is for a text whose lines end in CR alone, which the parser does not know. No offset moves.
func withLineFeeds(source string) string {
	if strings.Contains(source, "\n") {
		return source
	}
	return strings.ReplaceAll(source, "\r", "\n")
}

// enter adds a node's own text, and reports whether its children are prose.
func (m *markdown) enter(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.Text:
		if !m.inScript {
			m.addText(node)
		}
	case *ast.AutoLink:
		label := node.Label(m.bytes) // a part of m.bytes
		if start := cap(m.bytes) - cap(label); start >= 0 && start+len(label) <= len(m.bytes) {
			m.keep(m.offset+start, m.offset+start+len(label))
		}
	case *ast.RawHTML:
		m.addTag(node.Segments)
	case *ast.HTMLBlock:
		if start, end := m.extent(node.Lines()); m.isTag(start, end) {
			m.addHTML(start, max(end, m.offset+node.ClosureLine.Stop), false)
		} else {
			m.addWords(start, end, false)
		}
	case *ast.CodeBlock:
		if start, end := m.extent(node.Lines()); m.keepsIndented {
			m.addWords(start, end, true)
		}
	case *ast.Image:
		return false
	}
	return true
}

func (m *markdown) extent(lines *text.Segments) (start, end int) {
	if lines.Len() == 0 {
		return 0, 0
	}
	return m.offset + lines.At(0).Start, m.offset + lines.At(lines.Len()-1).Stop
}

// addText decodes escapes and character references, but not in code.
func (m *markdown) addText(node *ast.Text) {
	start, end := max(m.offset+node.Segment.Start, m.done), m.offset+node.Segment.Stop
	if node.IsRaw() {
		m.keep(min(start, end), end)
		return
	}
	for at := start; at < end; at++ {
		switch c := m.source[at]; {
		case c == '\\' && at+1 < end && util.IsPunct(m.source[at+1]):
			m.addDecoded(start, at, true)
			m.replace(at, at+2, m.source[at+1:at+2])
			at++
			start = at + 1
		case c == '{', c == '[' && at+1 < len(m.source) && strings.ContainsRune("^!", rune(m.source[at+1])):
			// The parser cuts texts at brackets, so it may run on into the next.
			ahead := m.source[at:min(at+longestInstruction, len(m.source))]
			if length := len(instruction.FindString(ahead)); length > 0 {
				m.addDecoded(start, at, true)
				m.put(at+length, "")
				start, at = at+length, at+length-1
			}
		}
	}
	m.addDecoded(min(start, end), end, true)
	if node.HardLineBreak() {
		m.part(lineBreak)
	} else if node.SoftLineBreak() {
		m.part(space)
	}
}

// isTag tells HTML from a name in angle brackets, which CommonMark takes for a tag too.
func (m *markdown) isTag(start, end int) bool {
	written := strings.TrimLeft(m.source[start:end], " \t")
	match := tagPattern.FindStringSubmatch(written)
	return !m.isGuessed || match == nil || match[1] != "" || elements[strings.ToLower(match[2])] != 0
}

func (m *markdown) addTag(lines *text.Segments) {
	start, end := m.extent(lines)
	if !m.isTag(start, end) {
		m.addWords(start, end, false)
	} else if match := tagPattern.FindStringSubmatch(m.source[start:end]); match != nil {
		switch name := strings.ToLower(match[2]); {
		case name == "br":
			m.breakLine()
		case elements[name]&block != 0:
			m.part(blockBreak)
		case rawText[name] != 0:
			m.inScript = match[1] == ""
		}
	}
}

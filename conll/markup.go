package conll

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/markup"
)

// Markup says what plain text is extracted from. Offsets count in the source all the same.
type Markup string

// The kinds of markup.
const (
	// MarkupAuto recognises HTML and Markdown, and takes anything else for [MarkupProse].
	MarkupAuto = Markup(markup.Auto)
	// MarkupNone takes the text as it is.
	MarkupNone = Markup(markup.None)
	// MarkupProse only decodes character references, such as "&amp;".
	MarkupProse    = Markup(markup.Prose)
	MarkupHTML     = Markup(markup.HTML)
	MarkupMarkdown = Markup(markup.Markdown)
	// MarkupPDF is text that has come out of a PDF extractor.
	MarkupPDF = Markup(markup.PDF)
)

// Markups lists them.
func Markups() []Markup {
	return []Markup{MarkupAuto, MarkupNone, MarkupProse, MarkupHTML, MarkupMarkdown, MarkupPDF}
}

// ParseMarkup returns the markup of that name, in any letter case.
func ParseMarkup(name string) (Markup, error) {
	if kind := Markup(strings.ToLower(name)); name == "" || slices.Contains(Markups(), kind) {
		return kind, nil
	}
	return "", fmt.Errorf("it takes auto, none, prose, html, markdown or pdf, not %q", name)
}

var markupsByType = map[string]Markup{
	"text/html":             MarkupHTML,
	"application/xhtml+xml": MarkupHTML,
	"text/markdown":         MarkupMarkdown,
	"text/x-markdown":       MarkupMarkdown,
	"text/plain":            MarkupProse,
}

var markupsByExtension = map[string]Markup{
	".html":     MarkupHTML,
	".htm":      MarkupHTML,
	".xhtml":    MarkupHTML,
	".md":       MarkupMarkdown,
	".markdown": MarkupMarkdown,
	".txt":      MarkupProse,
}

// MarkupOfFile returns what a file's extension shows, also before ".gz", or else [MarkupAuto].
func MarkupOfFile(name string) Markup {
	if kind, listed := markupsByExtension[filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))]; listed {
		return kind
	}
	return MarkupAuto
}

// withMediaType lets a type overrule any markup but none. Producers call much "text/plain", so that
// overrules only auto.
func (m Markup) withMediaType(mediaType string) Markup {
	kind, listed := markupsByType[strings.ToLower(strings.TrimSpace(mediaType))]
	if !listed || m == "" || m == MarkupNone || kind == MarkupProse && m != MarkupAuto {
		return m
	}
	return kind
}

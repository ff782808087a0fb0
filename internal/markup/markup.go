// Package markup extracts what a reader sees from HTML, Markdown and the text of a PDF, with a map back to the source.
package markup

import (
	"strings"

	"github.com/arcstream/arcstream/document"
)

// Kind names a kind of markup.
type Kind string

// The kinds.
const (
	// Auto has [Detect] say which.
	Auto Kind = "auto"
	None Kind = "none"
	// Prose has no markup but character references.
	Prose    Kind = "prose"
	HTML     Kind = "html"
	Markdown Kind = "markdown"
	// PDF is text that has come out of a PDF extractor.
	PDF Kind = "pdf"
)

// IsReadWhole reports whether any part of such a text can bear on any other.
func (k Kind) IsReadWhole() bool { return k == HTML || k == Markdown || k == PDF }

// Options say how to read a text.
type Options struct {
	Kind Kind
	// WholePage keeps all the visible text of an HTML page, and not only its article.
	WholePage bool
}

// Text is what was extracted. A blank line parts its blocks.
type Text struct {
	Plain string
	// Markup is nil if Plain is the source.
	Markup *document.Markup
}

// LimitError says that markup is so built that reading it would take time out of step with its size.
type LimitError struct {
	// Offset is the byte of the source at which that shows.
	Offset int
	Cause  string
}

func (e *LimitError) Error() string { return e.Cause }

// Extract takes valid UTF-8. It fails only with a [*LimitError], and only for Markdown that was named.
func Extract(source string, options Options) (Text, error) {
	b := builder{source: source}
	kind, isGuessed := options.Kind, options.Kind == Auto
	if isGuessed {
		kind = Detect(source)
	}
	if kind == Markdown {
		if err := CheckMarkdown(source); err != nil && !isGuessed {
			return Text{}, err
		} else if err != nil {
			kind = Prose
		}
	}
	switch {
	case kind == HTML:
		start, end := insideCDATA(source)
		b.addHTML(start, end, !options.WholePage)
	case kind == Markdown:
		b.addMarkdown(isGuessed)
	case kind == PDF:
		b.addPDF()
	case kind == Prose && strings.Contains(source, "&"):
		b.addProse()
	default:
		return Text{Plain: source}, nil
	}
	return b.finish(), nil
}

package prose

import (
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/charset"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/markup"
	"github.com/arcstream/arcstream/internal/notation"
)

// HTML, Markdown and PDF text are extracted whole, since any part can bear on any other. Prose
// has at most character references, which each passage decodes for itself, so it still streams.

// extracted is a source with markup, whose plain text is being read.
type extracted struct {
	markup *document.Markup
	plain  Reader
	// at counts the bytes of the plain text that have been read.
	at int
}

// Read returns the next paragraph of running text, or the next line of the other two formats.
func (r *Reader) Read(format document.Format) (*document.RawText, error) {
	r.Source.RestoreSkipped()
	if !r.begun {
		r.begun = true
		if err := r.extractWhole(format); err != nil {
			return nil, err
		}
	}
	if r.whole != nil {
		return r.readExtracted(format)
	}
	for {
		raw, err := r.readPassage(format)
		if err != nil || r.Markup.Kind == "" || format == document.Tokens {
			return raw, err
		}
		options := r.Markup
		if options.Kind != markup.None && (format == document.Text || raw.Unfinished || raw.Resumes) {
			options.Kind = markup.Prose
		}
		text, err := markup.Extract(raw.Text, options)
		if err != nil {
			return nil, source.LimitErrorf(raw.Line, "%v", err)
		}
		raw.Text, raw.Markup = text.Plain, text.Markup
		if raw.Markup == nil || raw.Resumes || strings.TrimFunc(raw.Text, document.IsSpace) != "" {
			return raw, nil
		}
	}
}

// IsExtracted reports whether the source has turned out to have markup, and has been read whole.
func (r *Reader) IsExtracted() bool { return r.whole != nil }

func (r *Reader) extractWhole(format document.Format) error {
	s, kind := r.Source, r.Markup.Kind
	if format != document.Text {
		return nil
	}
	if kind == markup.Auto {
		kind = markup.Detect(s.Head(markup.DetectBytes))
	}
	if !kind.IsReadWhole() {
		return nil
	}
	for len(s.Unread) <= s.MaxBytes && s.Fill() {
	}
	if len(s.Unread) > s.MaxBytes {
		if r.Markup.Kind == markup.Auto && kind == markup.Markdown {
			return nil // It is more likely a corpus, of which some texts have a few marks.
		}
		s.Abandon()
		return source.LimitErrorf(s.Line, "%s is read whole, and this is longer than the limit of %d bytes; "+
			"send each document on its own, or say --markup none", kind, s.MaxBytes)
	}
	whole, err := r.decodeWhole(kind)
	s.Abandon()
	if err != nil {
		return err
	}
	text, err := markup.Extract(whole, r.Markup)
	if limit, isLimit := errors.AsType[*markup.LimitError](err); isLimit {
		return source.LimitErrorf(s.Line+notation.CountLineBreaks(whole[:limit.Offset]), "%v", err)
	} else if err != nil {
		return err
	}
	plain := source.OfText(text.Plain, s.MaxWords)
	r.whole = &extracted{markup: text.Markup, plain: Reader{Source: &plain}}
	return nil
}

// decodeWhole heeds the <meta> of a page that is not UTF-8, unless the user has named an encoding.
func (r *Reader) decodeWhole(kind markup.Kind) (string, error) {
	s := r.Source
	if kind == markup.HTML && !s.Encoding.Named && !utf8.ValidString(s.Unread) {
		const guessed = "windows-1252"
		if encoding, name, _ := charset.DetermineEncoding([]byte(s.Head(markup.DetectBytes)), ""); name != guessed {
			return encoding.NewDecoder().String(s.Unread)
		}
	}
	return s.DecodeProse(s.Unread, s.Line)
}

func (r *Reader) readExtracted(format document.Format) (*document.RawText, error) {
	raw, err := r.whole.plain.readPassage(format)
	if err != nil {
		return nil, err
	}
	written := raw.Text
	if r.whole.markup != nil {
		raw.Markup, _ = r.whole.markup.Slice(r.whole.at, r.whole.at+len(raw.Text))
		written = raw.Markup.Source
	}
	raw.Line, raw.Offset = r.Source.Line, r.Offset
	r.whole.at += len(raw.Text)
	r.Source.Line += notation.CountLineBreaks(written)
	r.Offset += utf8.RuneCountInString(written)
	return raw, nil
}

// beforeReference moves the end of an unfinished passage to before a character reference that it would cut in two.
func beforeReference(text string) int {
	tail := text[max(len(text)-markup.LongestReference, 1):]
	at := strings.LastIndexByte(tail, '&')
	if at < 0 || strings.ContainsAny(tail[at:], "; \n") {
		return len(text)
	}
	return len(text) - len(tail) + at
}

// Package detect recognises an input's format, from its first lines.
package detect

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/filetype"
	"github.com/arcstream/arcstream/conll/internal/joined"
	"github.com/arcstream/arcstream/conll/internal/jsonread"
	"github.com/arcstream/arcstream/conll/internal/prose"
	"github.com/arcstream/arcstream/conll/internal/sheet"
	"github.com/arcstream/arcstream/conll/internal/sniff"
	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
	"github.com/arcstream/arcstream/conll/internal/vertical"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/markup"
	"github.com/arcstream/arcstream/internal/notation"
	"github.com/arcstream/arcstream/internal/tagset"
)

// Detector recognises the format of a source, and sets that format's reader up for it.
type Detector struct {
	Source *source.Source
	// Format is the zero Format until it is known.
	Format document.Format
	Tables *vertical.Reader
	Joined *joined.Reader
	Prose  *prose.Reader

	recognition recognitionState
}

// recognitionState is what a detector remembers between sentences.
type recognitionState struct {
	started bool
	// notProse is set once some of the input has shown tags. If that part is
	// refused, the rest must not pass for prose.
	notProse bool
	// seemsProse is set if the input was taken for prose by its start. Tags may yet follow.
	seemsProse bool
	// refusals counts the lines that were in no format.
	refusals int
}

// Recognise settles the format before a sentence is read, if that is still to do.
func (d *Detector) Recognise() error {
	state := &d.recognition
	isFirst := !state.started
	state.started = true
	switch {
	case d.Format == "":
		d.Source.KeepsSkipped = d.Source.AllowText
		format, err := d.detect()
		d.Source.KeepsSkipped = false
		d.Format = format
		state.notProse, state.seemsProse = format != document.Text, format == document.Text
		return err
	case isFirst:
		d.Source.ByteAt(0)
		kind := filetype.Name(d.Source.Unread)
		if kind != "" {
			return d.Source.GiveUp(0, "this is %s", kind)
		}
	case d.Prose.IsExtracted():
	case state.seemsProse && d.Prose.Offset > titleBytes:
		return d.checkParagraph()
	case state.seemsProse:
		return d.checkAfterTitle()
	}
	return nil
}

// detect recognises the format. It tries first those that show in one line, and
// for the others looks no further than their readers would, unless it is in doubt.
// If it fails it consumes a line or all the input, so that the next call gets on.
func (d *Detector) detect() (document.Format, error) {
	if !d.Source.SkipSpace() {
		return "", io.EOF
	}
	allowText := d.Source.AllowText && !d.recognition.notProse
	if jsonread.Starts(d.Source, allowText) {
		return document.JSON, nil
	}
	start := sniff.ReadPreamble(d.Source)
	if d.Tables.StartsCoNLLU(&start) {
		d.Tables.AdoptCoNLLU()
		return document.CoNLLU, nil
	}
	kind := filetype.Describe(d.Source.Unread)
	if kind != "" {
		return "", d.Source.GiveUp(0, "this is %s", kind)
	}
	named := d.Prose.Markup.Kind
	if allowText && (named.IsReadWhole() || named == markup.Auto && markup.IsPage(d.Source.Unread)) {
		return document.Text, nil
	}
	if isJSONAfterRemark(&start) {
		return "", d.Source.GiveUp(d.Source.Line, "JSON follows this line, which is no JSON; remove the line (%s)",
			source.AsText)
	}
	allowText = allowText && !start.HasMetadata
	if start.First != "" {
		format, err := d.detectTagged(&start, allowText)
		if format != "" || err != nil {
			return format, err
		}
	}
	return d.detectUntagged(&start, allowText)
}

// detectTagged returns "" and no error for input that is in none of the tagged formats.
func (d *Detector) detectTagged(start *sniff.Preamble, allowText bool) (document.Format, error) {
	first := notation.TrimBlanks(start.First[:min(len(start.First), source.SampleBytes)])
	if opensTree(start.Content, allowText) {
		return document.PTB, nil
	}
	// A row may have a word with a slash in it, and a header has names with underscores.
	fields := table.Blanks.Split(nil, first)
	mayBeRow := strings.Contains(first, "\t") && tagset.IsKnown(fields[1]) || table.NamesColumns(fields) ||
		vertical.StartsPipeTable(first)
	if !mayBeRow {
		strict := allowText && d.Tables.Named == nil || len(fields) == 1
		format, rival := sniff.JoinedFormat(first, strict)
		if format != "" && (len(fields) > 1 || !strings.ContainsAny(first[1:len(first)-1], ",;")) {
			return d.adoptJoined(format, rival, start)
		}
	}
	found := d.Tables.SurveyTable(start)
	if found.IsNumberOrWord() {
		return "", d.refuseLine(func(line source.Line) error {
			return source.SyntaxErrorf(line.Number,
				"%s could be an ID, a word and a tag, or a word, a tag and a lemma; "+
					"choose with --from conllu or --from vertical (for a record, with its content-type)",
				notation.Quote(notation.TrimBlanks(start.First)))
		})
	}
	if found.IsTable(d.Source.AllowText) {
		if err := d.Tables.AdoptTable(&found, start, found.Format()); err != nil {
			return "", err
		}
		return found.Format(), nil
	}
	// The first line says little if it is one token, or has lost its tags.
	lines := sampleParagraph(start.Content)
	format, rival := sniff.JoinedFormat(strings.Join(lines, "\n"), true)
	if format == "" && !mayBeRow {
		format, rival = sniff.JoinedFormat(first, allowText)
	}
	if format == "" {
		return "", nil
	}
	return d.adoptJoined(format, rival, start)
}

// detectUntagged tells prose from what cannot be read.
func (d *Detector) detectUntagged(start *sniff.Preamble, allowText bool) (document.Format, error) {
	lines := sampleParagraph(start.Content)
	kind, hasTags := markupKind(d.Source.Unread), showsTags(lines)
	isOneLongWord := len(start.First) > d.Source.MaxBytes && !strings.ContainsFunc(lines[0], document.IsSpace)
	columns := ""
	if allowText && !hasTags {
		columns = sheet.Columns(d.Source)
	}
	switch {
	case columns != "" && !strings.HasPrefix(start.First, "|"): // A table in Markdown is a document.
		return "", d.Source.GiveUp(start.Content.Line(),
			"this is a table with running text in it; name a column with --field: %s (%s)", columns, source.AsText)
	case allowText && d.showsMarkup(kind, hasTags):
		return document.Text, nil
	case kind == "HTML" && allowText:
		return "", d.Source.GiveUp(d.Source.Line, "this is HTML; read it with --markup html (%s)", source.AsText)
	case kind != "":
		return "", d.Source.GiveUp(d.Source.Line,
			"this is %s, which is not read; extract its text or its tagged words first (%s)", kind, source.AsText)
	case len(start.First) > d.Source.MaxBytes && (!allowText || isOneLongWord):
		err := d.Source.LineTooLong(start.Content.Line())
		d.Source.Abandon() // the line may have no end
		return "", err
	case hasTags && !slices.ContainsFunc(lines[1:], sniff.IsJoined):
		return "", d.refuseLine(unknownLayoutError)
	case allowText && !hasTags:
		return document.Text, nil
	case start.First == "" && !start.HasMarkup:
		return document.CoNLLU, nil // nothing but comments
	}
	return "", d.refuseLine(func(line source.Line) error {
		return sniff.UntaggedLineError(d.Source,
			line.Number, line.Text)
	})
}

// showsMarkup takes what [markupKind] and [showsTags] have said. XML may have some of HTML's tags too.
func (d *Detector) showsMarkup(kind string, hasTags bool) bool {
	if d.Prose.Markup.Kind != markup.Auto || hasTags && kind != "HTML" {
		return false
	}
	head := d.Source.Head(markup.DetectBytes)
	return markup.Detect(head).IsReadWhole() && (kind != "XML" || markup.StartsWithTag(head))
}

// refuseLine consumes lines up to the first that is not blank or a comment, and returns an error about that one.
func (d *Detector) refuseLine(describe func(source.Line) error) error {
	for {
		line, err := d.Source.NextLine()
		if err != nil {
			return err
		}
		text := notation.TrimBlanks(line.Text)
		if text != "" && !sniff.IsComment(text) {
			d.skipHopelessLines()
			return describe(line)
		}
	}
}

// skipHopelessLines keeps input in no format from costing a whole sample for each
// of its lines. After the first few refusals, one stands for the sample.
func (d *Detector) skipHopelessLines() {
	const patientRefusals = 16
	d.recognition.refusals++
	if d.recognition.refusals <= patientRefusals {
		return
	}
	for range source.SampleLines {
		line, err := d.Source.NextLine()
		if err == nil && line.Text == "" || errors.Is(err, io.EOF) {
			return
		}
	}
}

// adoptJoined settles on joined tokens, if there is one reading of them.
func (d *Detector) adoptJoined(format, rival document.Format, start *sniff.Preamble) (document.Format, error) {
	if rival != "" {
		return "", d.refuseLine(func(line source.Line) error {
			return source.SyntaxErrorf(line.Number,
				"%s could be word%cTAG or word%cTAG; choose with --from %s or --from %s "+
					"(for a record, with its content-type)",
				notation.Quote(line.Text), sniff.SeparatorOf(format), sniff.SeparatorOf(rival), format, rival)
		})
	}
	if !strings.ContainsFunc(notation.TrimBlanks(start.First), notation.IsBlank) {
		d.Joined.FindTokenPerLine(sniff.SeparatorOf(format), start.Content)
	}
	return format, nil
}

// isJSONAfterRemark recognises JSON under a comment or a code fence, which JSON has no place for.
func isJSONAfterRemark(start *sniff.Preamble) bool {
	ahead, hasRemark := start.Content, start.Content.Offset > 0
	line, _ := ahead.Next()
	for strings.HasPrefix(line, "//") && !sniff.IsJoined(line) && ahead.Offset < source.SampleBytes {
		line, _ = ahead.Next()
		hasRemark = true
	}
	return hasRemark && jsonLine.MatchString(line[:min(len(line), source.SampleBytes)])
}

// jsonLine starts a list of lists of strings or an object, or is the first of several lines that do.
var jsonLine = regexp.MustCompile(`^\s*(\[*\s*\{\s*"[^"]*"\s*:|\[\[+"[^"]*",|[\[{]$)`)

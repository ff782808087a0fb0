package conll

import (
	"mime"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll/internal/source"
	"github.com/arcstream/arcstream/conll/internal/table"
)

// DefaultMaxBytes is the limit that holds where [ReadOptions] sets none.
const DefaultMaxBytes = 8 << 20

// ReadOptions configures reading. The zero value recognises the format and the
// encoding, and has the default limits.
type ReadOptions struct {
	Format Format
	// Encoding is a name such as "utf-8" or "windows-1252". A byte-order mark
	// overrules it.
	Encoding string
	// MaxWords limits a sentence.
	MaxWords int
	// MaxBytes limits a record, before and after it is unpacked. In a stream
	// it limits one sentence or one JSON document.
	MaxBytes int
	// AllowUntagged accepts a table's or a JSON sentence in which no word has a tag.
	AllowUntagged bool
	// AllowText accepts plain text: the formats [Text], [Lines] and [Tokens].
	// [Reader.ReadUnit] returns it as raw text, a paragraph or a line at a time.
	AllowText bool
	// SpacesInWords reads "New York/NNP" as one word. Without it that is
	// refused, since "New" may have lost its tag.
	SpacesInWords bool
	// Columns gives the roles of a table's columns, or of a token's fields, such
	// as "form,_,xpos". Without it they are found from a header or from the content.
	Columns string
	// Markup is that of plain text. The zero value is none, whatever a content-type says.
	Markup Markup
	// WholePage keeps all the visible text of an HTML page, and not only its article.
	WholePage bool
}

// CheckEncoding reports whether name can be a [ReadOptions] Encoding.
func CheckEncoding(name string) error {
	_, err := source.FindEncoding(name)
	return err
}

// CheckColumns reports whether a list can be a [ReadOptions] Columns.
func CheckColumns(list string) error {
	if list == "" {
		return nil
	}
	_, err := table.ParseRoles(list)
	return err
}

// WithContentType returns o with the format, the markup and the encoding that a
// content-type header settles. A type that names no format of ours, such as
// text/plain, leaves the format as it was. A format's bare name counts too.
func (o ReadOptions) WithContentType(contentType string) ReadOptions {
	mediaType := contentType
	if strings.Contains(contentType, ";") {
		var parameters map[string]string
		mediaType, parameters, _ = mime.ParseMediaType(contentType)
		if charset := parameters["charset"]; charset != "" {
			o.Encoding = charset
		}
		o.SpacesInWords = o.SpacesInWords || parameters["spaces-in-words"] == "true"
	}
	o.Markup = o.Markup.withMediaType(mediaType)
	name := strings.ToLower(strings.TrimSpace(mediaType))
	name = strings.TrimPrefix(name[strings.LastIndexAny(name, "/+")+1:], "x-")
	name = strings.ReplaceAll(name, "-", "")
	switch {
	case name == "ndjson" || name == "jsonl" || name == "jsonlines":
		o.Format = JSON
	case Format(name) == Text && !strings.EqualFold(strings.TrimSpace(mediaType), Text.ContentType()):
		// Producers write "text" and "application/text" for anything, tagged or not.
	case slices.Contains(InputFormats(), Format(name)):
		o.Format = Format(name)
	}
	return o
}

// WriteOptions configures writing. The zero value writes CoNLL-U.
type WriteOptions struct {
	Format Format
	// Source says where the sentences came from, such as a file's name or
	// "topic/partition/offset". A missing sent_id is made of it and the
	// sentence's Index.
	Source string
	// Terms adds to JSON the head-label-dependent terms that a search engine indexes.
	Terms bool
	// Relations adds to each JSON document a list of its sentences' [Sentence.Relations].
	Relations bool
	// References adds a list of their [Sentence.References].
	References bool
	// Enhanced writes a sentence's Enhanced words, where it has them, so that DEPS holds the enhanced graph.
	Enhanced bool
	// Omit leaves out of JSON what an index does not need.
	Omit Omission
	// Into makes JSON the input's own document, with the annotation of each field under
	// this key. The sentences must have been read under [Reader.SetFields].
	Into string
}

// Omission names a part of JSON output that can be left out. The zero value names none.
type Omission string

// The omissions.
const (
	// OmitWords keeps a sentence's text, comments, terms and warnings, without what refers to its words.
	OmitWords Omission = "words"
	// OmitSentences keeps only the relations, and the layers of spans.
	OmitSentences Omission = "sentences"
)

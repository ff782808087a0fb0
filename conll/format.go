package conll

import (
	"fmt"
	"mime"
	"slices"
	"strings"
)

// Format names a way of writing sentences down. The zero value is recognised
// from the content when reading, and is CoNLL-U when writing.
type Format string

// The formats. [InputFormats] and [OutputFormats] say which way each one goes.
const (
	CoNLLU     Format = "conllu"
	CoNLLX     Format = "conllx"
	Slash      Format = "slash"      // word/TAG, a sentence a line
	Underscore Format = "underscore" // word_TAG, a sentence a line
	Pipe       Format = "pipe"       // word|TAG, a sentence a line
	Vertical   Format = "vertical"   // a table with a word on each line, such as TSV or CSV
	JSON       Format = "json"       // JSON and JSON Lines
	PTB        Format = "ptb"        // Penn Treebank brackets
	Text       Format = "text"       // running text
	Lines      Format = "lines"      // a sentence a line, not yet cut into words
	Tokens     Format = "tokens"     // a sentence a line, with spaces between its words
	SVG        Format = "svg"        // arc diagrams
	Tree       Format = "tree"       // indented trees for a terminal
)

// InputFormats lists the formats that can be read.
func InputFormats() []Format {
	return []Format{CoNLLU, CoNLLX, Slash, Underscore, Pipe, Vertical, JSON, PTB, Text, Lines, Tokens}
}

// OutputFormats lists the formats that can be written.
func OutputFormats() []Format {
	return []Format{CoNLLU, CoNLLX, JSON, PTB, SVG, Tree}
}

// ParseInputFormat returns the readable format of that name. Both "" and
// "auto" give the zero Format.
func ParseInputFormat(name string) (Format, error) {
	if name == "" || name == "auto" {
		return "", nil
	}
	return findFormat(name, "input", InputFormats())
}

// ParseOutputFormat returns the writable format of that name, and CoNLL-U for "".
func ParseOutputFormat(name string) (Format, error) {
	if name == "" {
		return CoNLLU, nil
	}
	return findFormat(name, "output", OutputFormats())
}

func findFormat(name, direction string, formats []Format) (Format, error) {
	format := Format(strings.ReplaceAll(strings.ToLower(name), "-", ""))
	switch format {
	case "jsonl":
		format = JSON
	case "csv", "tsv":
		format = Vertical
	}
	if slices.Contains(formats, format) {
		return format, nil
	}
	return "", unknownFormatError(name, direction, formats)
}

func unknownFormatError(name, direction string, formats []Format) error {
	names := make([]string, len(formats))
	for i, known := range formats {
		names[i] = string(known)
	}
	return fmt.Errorf("%s is not an %s format; choose from %s", quote(name), direction, strings.Join(names, ", "))
}

// ContentType returns the format's media type.
func (f Format) ContentType() string {
	switch f {
	case "", CoNLLU:
		return "text/x-conllu"
	case JSON:
		return "application/json"
	case SVG:
		return "image/svg+xml"
	case Tree:
		return "text/plain; charset=utf-8"
	}
	return "text/x-" + string(f)
}

// WithContentType returns o with the format and the encoding that a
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

package conll

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/internal/notation"
)

// InputFormats lists the formats that can be read.
func InputFormats() []Format {
	return []Format{CoNLLU, CoNLLX, Slash, Underscore, Pipe, Vertical, JSON, PTB, Text, Lines, Tokens}
}

// OutputFormats lists the formats that can be written.
func OutputFormats() []Format {
	return []Format{CoNLLU, CoNLLX, JSON, SpaCy, PTB, SVG, Tree}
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
	return fmt.Errorf("%s is not an %s format; choose from %s", notation.Quote(name),
		direction, strings.Join(names, ", "))
}

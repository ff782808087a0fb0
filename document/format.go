package document

// Format names a way of writing sentences down. The zero value is recognised
// from the content when reading, and is CoNLL-U when writing.
type Format string

// The formats. Package conll says which way each one goes.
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
	Lines      Format = "lines"      // a sentence a line, not yet tokenized
	Tokens     Format = "tokens"     // a sentence a line, with spaces between its words
	SpaCy      Format = "spacy"      // JSON Lines for spaCy's Doc.from_json
	SVG        Format = "svg"        // arc diagrams
	Tree       Format = "tree"       // indented trees for a terminal
)

// ContentType returns the format's media type.
func (f Format) ContentType() string {
	switch f {
	case "", CoNLLU:
		return "text/x-conllu"
	case JSON:
		return "application/json"
	case SpaCy:
		return "application/x-ndjson"
	case SVG:
		return "image/svg+xml"
	case Tree:
		return "text/plain; charset=utf-8"
	}
	return "text/x-" + string(f)
}

// IsText reports whether the format is one of [Text], [Lines] and [Tokens],
// which are read as passages.
func (f Format) IsText() bool { return f == Text || f == Lines || f == Tokens }

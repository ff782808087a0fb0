package pipeline

import (
	"cmp"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// Options say what is read, what is asked of the decoder, and what is written.
// The zero value recognises the input's format, and writes CoNLL-U.
type Options struct {
	Input   Input
	Request document.Request
	Output  Output
}

// Input says how bytes become documents. [conll.ReadOptions] describes the fields that it shares.
type Input struct {
	Format   document.Format
	Encoding string
	Columns  string
	// Fields, if any, makes the input JSON objects, and names their fields that hold text.
	Fields []string
	// Markup is [conll.MarkupAuto] if it is not set.
	Markup    conll.Markup
	WholePage bool
	// Language is an ISO 639 code, which all the input is then taken to be in. If it is "" or
	// [AutoLanguage], each text's is identified. One that leaves a doubt gets DefaultLanguage, or else English.
	Language, DefaultLanguage string
	// TaggedOnly refuses plain text, and words that have no tags.
	TaggedOnly         bool
	SpacesInWords      bool
	MaxWords, MaxBytes int
}

func (in *Input) readOptions() conll.ReadOptions {
	return conll.ReadOptions{
		Format:        in.Format,
		Encoding:      in.Encoding,
		Columns:       in.Columns,
		Markup:        cmp.Or(in.Markup, conll.MarkupAuto),
		WholePage:     in.WholePage,
		SpacesInWords: in.SpacesInWords,
		MaxWords:      in.MaxWords,
		MaxBytes:      in.MaxBytes,
		AllowText:     !in.TaggedOnly,
		AllowUntagged: !in.TaggedOnly,
	}
}

// WithContentType returns the input with the format, the markup and the encoding that a
// content-type header settles.
func (in Input) WithContentType(contentType string) Input {
	settled := in.readOptions().WithContentType(contentType)
	in.Encoding, in.SpacesInWords = settled.Encoding, settled.SpacesInWords
	if len(in.Fields) == 0 { // Otherwise the header speaks of the object, and Format of the text in it.
		in.Format = settled.Format
	}
	if len(in.Fields) == 0 || settled.Markup != conll.MarkupProse {
		in.Markup = settled.Markup
	}
	return in
}

// forFile returns the input with the markup that a file's extension settles. That says nothing of the text in fields.
func (in Input) forFile(name string) Input {
	if len(in.Fields) == 0 && cmp.Or(in.Markup, conll.MarkupAuto) == conll.MarkupAuto {
		in.Markup = conll.MarkupOfFile(name)
	}
	return in
}

// Output says how documents become bytes. [conll.WriteOptions] describes the fields that it shares.
type Output struct {
	Format document.Format
	// Layers names what is wanted beside the trees: [Entities], [Enhanced], [References], [Relations],
	// or a registered layer.
	Layers []string
	Terms  bool
	Omit   conll.Omission
	Into   string
	// Source starts the sent_id of each sentence that has none. [Pipeline.Run] takes each [Source]'s ID instead.
	Source string
}

func (o *Output) has(layer string) bool { return slices.Contains(o.Layers, layer) }

// spanLayers lists the output's layers of spans. They are in the order of their stages, so that
// the same options give the same bytes, in whatever order they were given.
func (o *Output) spanLayers() (names []string) {
	if o.has(Entities) {
		names = append(names, Entities)
	}
	for _, stage := range registered() {
		if o.has(stage.Adds) {
			names = append(names, stage.Adds)
		}
	}
	return names
}

func (o *Output) writeOptions() conll.WriteOptions {
	return conll.WriteOptions{
		Format:     o.Format,
		Source:     o.Source,
		Terms:      o.Terms,
		Enhanced:   o.has(Enhanced),
		References: o.has(References),
		Relations:  o.has(Relations),
		Omit:       o.Omit,
		Into:       o.Into,
	}
}

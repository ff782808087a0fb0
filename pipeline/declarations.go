package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/language"
)

// maxKBest bounds the time and the memory of one sentence's list of trees.
const maxKBest = 1000

// Declared returns every option, in the order in which help lists them. The option
// of each stage comes from the stage itself.
func Declared() []Option {
	var layers []Option
	for _, stage := range allStages() {
		if stage.Usage != "" {
			layers = append(layers, stage.option())
		}
	}
	return slices.Concat(mainOptions, layers, rareOptions)
}

var mainOptions = []Option{
	{
		Name: "from", Key: "input.format",
		Usage:   "the input `format`: " + strings.Join(inputFormats, ", ") + " (default: recognised)",
		Choices: inputFormats,
		value:   text(func(o *Options) *document.Format { return &o.Input.Format }, conll.ParseInputFormat),
	},
	{
		Name: "to", Key: "outputs[].format",
		Usage:   "the output `format`: " + strings.Join(outputFormats, ", ") + " (default conllu)",
		Choices: outputFormats,
		value:   text(func(o *Options) *document.Format { return &o.Output.Format }, parseOutputFormat),
	},
	{
		Name: "tagged-only", Key: "input.tagged_only", ForOperator: true,
		Usage: "refuse plain text, and words that have no tags",
		value: toggle(func(o *Options) *bool { return &o.Input.TaggedOnly }),
	},
	{
		Name: "retag", Key: "decoders.*.retag",
		Usage: "ignore the input's tags, lemmas and features, and predict them",
		value: toggle(func(o *Options) *bool { return &o.Request.Retag }),
	},
	{
		Name: "field", Key: "input.fields",
		Usage: "read JSON documents or a CSV table, and parse the text in the field of this `name`; may be repeated",
		value: list(func(o *Options) *[]string { return &o.Input.Fields }),
	},
	{
		Name: "markup", Key: "input.markup",
		Usage:   "the `kind` of markup in plain text: " + strings.Join(markups, ", ") + " (default auto)",
		Choices: markups,
		value:   text(func(o *Options) *conll.Markup { return &o.Input.Markup }, conll.ParseMarkup),
	},
	{
		Name: "language", Key: "input.language",
		Usage:   "take all input to be in the language of this ISO 639-1 `code` (default auto: identify each text's)",
		Choices: append([]string{AutoLanguage}, language.Codes()...),
		value:   text(func(o *Options) *string { return &o.Input.Language }, parseLanguage),
	},
	{
		Name: "into", Key: "outputs[].into",
		Usage: "write each document as it came, with the annotation under this `key`",
		value: text(func(o *Options) *string { return &o.Output.Into }, anyText),
	},
	{
		Name: "confidence", Key: "decoders.*.confidence",
		Usage: "add the probability that each head is right",
		value: toggle(func(o *Options) *bool { return &o.Request.Confidence }),
	},
	{
		Name: "k-best", Key: "decoders.*.k_best", Default: "1",
		Usage: "add the `N` best trees, with their scores",
		value: count(func(o *Options) *int { return &o.Request.KBest }, maxKBest),
	},
	{
		Name: "keep-heads", Key: "decoders.*.keep_heads",
		Usage: "keep the heads that the input gives, and parse the rest",
		value: toggle(func(o *Options) *bool { return &o.Request.KeepHeads }),
	},
	{
		Name: "terms", Key: "outputs[].terms",
		Usage: "add head-label-dependent terms to JSON",
		value: toggle(func(o *Options) *bool { return &o.Output.Terms }),
	},
}

var rareOptions = []Option{
	{
		Name: "omit", Key: "outputs[].omit",
		Usage:   "leave a `part` out of JSON: words, or sentences",
		Choices: omissions,
		value:   text(func(o *Options) *conll.Omission { return &o.Output.Omit }, parseOmission),
	},
	{
		Name: "default-language", Key: "input.default_language",
		Usage:   "the `code` of the language of a text that is too short to tell (default en)",
		Choices: language.Codes(),
		value:   text(func(o *Options) *string { return &o.Input.DefaultLanguage }, checked(CheckLanguage)),
	},
	{
		Name: "whole-page", Key: "input.whole_page",
		Usage: "keep all the visible text of an HTML page, and not only its article",
		value: toggle(func(o *Options) *bool { return &o.Input.WholePage }),
	},
	{
		Name: "encoding", Key: "input.encoding",
		Usage: "the input's encoding, by `name`, such as windows-1250 (default: recognised)",
		value: text(func(o *Options) *string { return &o.Input.Encoding }, checked(conll.CheckEncoding)),
	},
	{
		Name: "columns", Key: "input.columns",
		Usage: "the roles of a table's columns, a `list` such as form,_,xpos (default: recognised)",
		value: text(func(o *Options) *string { return &o.Input.Columns }, checked(conll.CheckColumns)),
	},
	{
		Name:  "spaces-in-words", // In the stream a record's content-type says this.
		Usage: `read "New York/NNP" as one word`,
		value: toggle(func(o *Options) *bool { return &o.Input.SpacesInWords }),
	},
	{
		Name: "max-words", Key: "limits.sentence_words", Default: fmt.Sprint(conll.DefaultMaxWords), ForOperator: true,
		Usage: "refuse a sentence of more than `N` words; in plain text, split it",
		value: count(func(o *Options) *int { return &o.Input.MaxWords }, unlimited),
	},
	{
		Name: "max-bytes", Key: "limits.record_bytes", Default: fmt.Sprint(conll.DefaultMaxBytes), ForOperator: true,
		Usage: "refuse a sentence, a JSON document or a text with markup of more than `N` bytes",
		value: count(func(o *Options) *int { return &o.Input.MaxBytes }, unlimited),
	},
}

var (
	inputFormats  = namesOf(conll.InputFormats())
	outputFormats = namesOf(conll.OutputFormats())
	markups       = namesOf(conll.Markups())
	omissions     = []string{string(conll.OmitWords), string(conll.OmitSentences)}
)

func namesOf[T ~string](values []T) []string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = string(value)
	}
	return names
}

// parseOutputFormat leaves an empty name to [Options.Complete].
func parseOutputFormat(name string) (document.Format, error) {
	if name == "" {
		return "", nil
	}
	return conll.ParseOutputFormat(name)
}

// parseLanguage spells auto as the zero value, so that equal options compare as equal.
func parseLanguage(code string) (string, error) {
	if code == AutoLanguage {
		return "", nil
	}
	return code, CheckLanguage(code)
}

// CheckLanguage reports why a text that is not empty cannot name a language.
func CheckLanguage(code string) error {
	if code != "" && !language.IsCode(code) {
		return fmt.Errorf("it takes an ISO 639 code in small letters, such as de or pt, not %q", code)
	}
	return nil
}

func parseOmission(name string) (conll.Omission, error) {
	if name != "" && !slices.Contains(omissions, name) {
		return "", fmt.Errorf("it takes words or sentences, not %q", name)
	}
	return conll.Omission(name), nil
}

// Package plugins is the SDK for writing a decoder that arcstream can run, and
// swap, without a redeploy.
//
// A plugin is a program whose main function calls [Serve]. The processor starts
// it, sends it batches of tagged sentences over gRPC, checks every tree that
// comes back, and restarts it if it fails. The author supplies a [Decoder],
// which parses one sentence at a time; Serve spreads each batch over all cores.
// One that is a [Tagger] and a [Segmenter] too is given plain text as it comes.
//
// To bring only a search algorithm, and score with arcstream's own model, see
// [github.com/arcstream/arcstream/plugins/builtin.ServeSearch]. A plugin in
// another language implements decoder.proto, which is in this folder. Either way,
// "arcstream plugin test -- COMMAND" says whether it keeps the contract.
package plugins

import (
	_ "embed"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// Proto is the text of decoder.proto, the contract.
//
//go:embed decoder.proto
var Proto string

// Decoder parses sentences. Only one goroutine uses it at a time, so it may
// keep scratch memory.
type Decoder interface {
	// Parse returns a tree with one root. The request asks only for what the
	// plugin has declared in its [Capabilities].
	//
	// An error says that the sentence is at fault, and makes its record a dead
	// letter. If the plugin is at fault, panic or exit: it will be restarted.
	//
	// The sentence's memory is reused once the batch is answered. The analysis
	// is read until then, so the next call must not overwrite it.
	Parse(sentence *conll.Sentence, request conll.Request) (*conll.Analysis, error)
}

// Tagger is a [Decoder] of a plugin that declares [Capabilities.Tag].
type Tagger interface {
	// Tag predicts each word's lemma, tags and features from the forms alone, for
	// a sentence that something else will parse. Errors are as for Parse.
	Tag(sentence *conll.Sentence) ([]conll.Tags, error)
}

// Segmenter is a [Decoder] of a plugin that declares [Capabilities.Segment].
type Segmenter interface {
	// Segment returns sentences that pass [conll.Passage.Check]. They then come to
	// Parse, without tags. Errors are as for Parse.
	Segment(passage conll.Passage) ([]conll.Segment, error)
}

// Settings is what the config file says to a plugin.
type Settings struct {
	// Model is the path of a private copy of the model file, or "" for none.
	Model string
	// Options holds the decoder's options. Refuse any that you do not know.
	Options map[string]string
}

// Plugin is a decoder that has been loaded.
type Plugin struct {
	Info
	// NewDecoder is called once for each core.
	NewDecoder func() (Decoder, error)
}

// Info describes a plugin.
type Info struct {
	// Name is short, such as "left-branching". It is required.
	Name string
	// Summary is one line on the algorithm.
	Summary string
	// ModelHash is a hash of the model's content, for the arcstream-model
	// header. If it is empty the host hashes the model file, or else the program.
	ModelHash string
	Capabilities
	// TaggedOnly is for a plugin that cannot tag, and for which the tags of the
	// bundled English model would be wrong. Plain text and untagged words are then
	// refused with this reason.
	TaggedOnly string
	// Models is for a plugin that has one for each of several languages, and chooses by the Language of a
	// passage or a sentence. Text and untagged words in any other language are not sent to it, and go
	// through without annotation. A plugin that leaves it empty is sent everything.
	Models Models
	// Language is the ISO 639 code of a plugin with one model, if that is known. Text whose
	// language is in doubt is then said to be in this one.
	Language string
}

// Capabilities says what a decoder can do beside heads and labels. Any decoder
// may fill missing tags and give warnings.
type Capabilities struct {
	// Confidence says that it honours [conll.Request.Confidence].
	Confidence bool
	// KBest says that it honours [conll.Request.KBest].
	KBest bool
	// KeepHeads says that it honours [conll.Request.KeepHeads].
	KeepHeads bool
	// MultiParent says that it may fill [conll.Analysis.ExtraParents].
	MultiParent bool
	// Constituents says that it may fill [conll.Analysis.Constituents].
	Constituents bool
	// Tag says that it is a [Tagger], and that its Parse fills [conll.Analysis.Tags]
	// for a sentence that has none, and under [conll.Request.Retag].
	Tag bool
	// Segment says that it is a [Segmenter]. That needs Tag too.
	Segment bool
	// Entities says that it honours [conll.Request.Entities]. A plugin that does not gets
	// the entities of the bundled models.
	Entities bool
}

// Names lists the capabilities that are set, as decoder.proto spells them.
func (c Capabilities) Names() []string {
	names := []string{}
	add := func(has bool, name string) {
		if has {
			names = append(names, name)
		}
	}
	add(c.Confidence, "confidence")
	add(c.KBest, "k_best")
	add(c.KeepHeads, "keep_heads")
	add(c.MultiParent, "multi_parent")
	add(c.Constituents, "constituents")
	add(c.Tag, "tag")
	add(c.Segment, "segment")
	add(c.Entities, document.EntityLayer)
	return names
}

// Limit returns the part of a request that the capabilities cover.
func (c Capabilities) Limit(request conll.Request) conll.Request {
	request.Confidence = request.Confidence && c.Confidence
	request.KeepHeads = request.KeepHeads && c.KeepHeads
	request.Retag = request.Retag && c.Tag
	request.Entities = request.Entities && c.Entities
	if !c.KBest && request.KBest > 1 {
		request.KBest = 0
	}
	return request
}

// Package annotate is the one path from input bytes to output bytes, given
// something that parses. The parse command, the Kafka stream and POST /v1/parse
// all take it.
//
//	bytes ─▶ piece.read ─▶ (the caller's parser) ─▶ piece.apply ─▶ enhance ─▶ writer.append ─▶ bytes
//
// This file holds the stages, which work on a piece: a run of sentences that is
// read, parsed, written and dropped as one. An option of reading belongs in
// [Input] and one of writing in [Output], and reaches every caller from there.
//
// Two drivers run the stages. A [Record] is a value in memory, which is annotated
// whole or not at all; its caller takes each step, and so can parse many records
// in one call. A [Stream] reads files of any length, and goes on past a bad sentence.
package annotate

import "github.com/arcstream/arcstream/conll"

// Input says how bytes become sentences.
type Input struct {
	conll.ReadOptions
	// Fields, if any, makes the input JSON documents, and names their fields that hold text.
	Fields []string
}

// WithContentType returns the input with the format and the encoding that a
// content-type header settles.
func (in Input) WithContentType(contentType string) Input {
	format := in.Format
	in.ReadOptions = in.ReadOptions.WithContentType(contentType)
	if len(in.Fields) > 0 { // the header speaks of the document, and the format of the text in it
		in.Format = format
	}
	return in
}

// Size measures a run of sentences. Until it is parsed, a passage counts as one
// sentence with an estimated number of Words, and is left out of Longest.
type Size struct {
	Sentences int
	Words     int
	// Longest is the number of words in the longest sentence.
	Longest int
	// Passages counts those that are plain text, and Untagged those that have words but no tags.
	Passages, Untagged int
}

func (s *Size) add(sentence *conll.Sentence) {
	if sentence.HasNoText() && sentence.Analysis != nil {
		return
	}
	s.Sentences++
	if sentence.Passage != nil {
		s.Passages++
		s.Words += sentence.Passage.EstimateWords()
		return
	}
	if !sentence.Tagged() {
		s.Untagged++
	}
	s.Words += len(sentence.Words)
	s.Longest = max(s.Longest, len(sentence.Words))
}

// sentenceReader is a reader of a stream or of a record.
type sentenceReader interface {
	Read() (*conll.Sentence, error)
}

// piece is a run of sentences on its way through the stages.
type piece struct {
	sentences []*conll.Sentence
	size      Size
}

// read is the first stage. It adds the next sentence to the piece, or returns
// the reader's error, which is io.EOF at the end.
func (p *piece) read(from sentenceReader) error {
	sentence, err := from.Read()
	if err != nil {
		return err
	}
	p.add(sentence)
	return nil
}

func (p *piece) add(sentence *conll.Sentence) {
	p.sentences = append(p.sentences, sentence)
	p.size.add(sentence)
}

// apply is the stage after the parser. It gives each sentence its analysis, and
// puts a passage's sentences in its place.
func (p *piece) apply(analyses []*conll.Analysis, numbers *numbering) {
	for i, sentence := range p.sentences {
		sentence.Apply(analyses[i])
	}
	p.expand(numbers)
}

// writer is the last stage. It appends one output to a buffer.
type writer struct {
	output  Output
	encoder *conll.Encoder
	buffer  []byte
}

func (w *writer) append(sentences ...*conll.Sentence) error {
	for _, sentence := range sentences {
		buffer, err := w.encoder.AppendSentence(w.buffer, w.output.enhance(sentence))
		if err != nil {
			return err
		}
		w.buffer = buffer
	}
	return nil
}

// end completes the output.
func (w *writer) end() {
	w.buffer = w.encoder.AppendEnd(w.buffer)
}

package wire

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins/internal/pb"
)

// PackRequest turns sentences into columns. The heads and labels of the input
// cross only when they are to be kept.
func PackRequest(sentences []*conll.Sentence, request conll.Request) *pb.ParseRequest {
	packed := &pb.ParseRequest{
		Lengths:    make([]uint32, len(sentences)),
		Confidence: request.Confidence,
		KBest:      uint32(max(request.KBest, 0)),
		KeepHeads:  request.KeepHeads,
		Retag:      request.Retag,
		Layers:     PackLayerNames(request.Entities),
	}
	columns := writers.Get().(*[6]columnWriter)
	defer writers.Put(columns)
	forms, lemmas, upos, xpos, feats, labels := &columns[0], &columns[1], &columns[2], &columns[3], &columns[4], &columns[5]
	for i, sentence := range sentences {
		packed.Lengths[i] = uint32(len(sentence.Words))
		for j := range sentence.Words {
			word := &sentence.Words[j]
			forms.add(word.Form)
			lemmas.add(word.Lemma)
			upos.add(word.UPOS)
			xpos.add(word.XPOS)
			feats.add(word.Feats)
			if request.KeepHeads {
				packed.GivenHeads = append(packed.GivenHeads, packHead(word.Head))
				labels.add(word.Deprel)
			}
		}
	}
	packed.Forms, packed.Lemmas, packed.Feats = forms.finish(), lemmas.finish(), feats.finish()
	packed.Upos, packed.Xpos, packed.GivenLabels = upos.finish(), xpos.finish(), labels.finish()
	for _, sentence := range sentences {
		forms.add(strings.ReplaceAll(sentence.Language, separator, replacement))
	}
	packed.Languages = forms.finish()
	if checkColumns(packed) != nil {
		return PackRequest(withoutSeparators(sentences), request)
	}
	return packed
}

// withoutSeparators is for the rare batch in which a word holds a NUL.
func withoutSeparators(sentences []*conll.Sentence) (cleaned []*conll.Sentence) {
	for _, sentence := range sentences {
		words := slices.Clone(sentence.Words)
		for i := range words {
			word := &words[i]
			for _, value := range []*string{&word.Form, &word.Lemma, &word.UPOS, &word.XPOS, &word.Feats, &word.Deprel} {
				*value = strings.ReplaceAll(*value, separator, replacement)
			}
		}
		cleaned = append(cleaned, &conll.Sentence{Words: words, Language: sentence.Language})
	}
	return cleaned
}

func checkColumns(packed *pb.ParseRequest) error {
	count := sum(packed.Lengths)
	return errors.Join(
		checkColumn("forms", packed.Forms, count),
		checkColumn("lemmas", packed.Lemmas, count),
		checkColumn("upos", packed.Upos, count),
		checkColumn("xpos", packed.Xpos, count),
		checkColumn("feats", packed.Feats, count),
		checkColumn("given_labels", packed.GivenLabels, count),
		checkColumn("languages", packed.Languages, len(packed.Lengths)),
	)
}

// packHead keeps a head that is out of range from wrapping into it.
func packHead(head int) int32 {
	return int32(min(max(head, -1<<31), 1<<31-1))
}

// UnpackedRequest is a request as sentences. Its memory serves one request after another.
type UnpackedRequest struct {
	Sentences []conll.Sentence
	Request   conll.Request
	words     []conll.Word
}

// Unpack replaces the batch's content.
func (u *UnpackedRequest) Unpack(packed *pb.ParseRequest) error {
	count := sum(packed.Lengths)
	if err := checkColumns(packed); err != nil {
		return err
	}
	if packed.KeepHeads && len(packed.GivenHeads) != count {
		return fmt.Errorf("given_heads has %d values for %d words", len(packed.GivenHeads), count)
	}
	u.Request = conll.Request{
		Confidence: packed.Confidence, KBest: int(packed.KBest), KeepHeads: packed.KeepHeads, Retag: packed.Retag,
		Entities: HasEntities(packed.Layers),
	}

	forms, lemmas, feats := columnReader(packed.Forms), columnReader(packed.Lemmas), columnReader(packed.Feats)
	upos, xpos, labels := columnReader(packed.Upos), columnReader(packed.Xpos), columnReader(packed.GivenLabels)
	u.words = slices.Grow(u.words[:0], count)[:count]
	for i := range u.words {
		word := &u.words[i]
		*word = conll.Word{Head: conll.NoHead}
		word.Form, word.Lemma, word.Feats = forms.next(), lemmas.next(), feats.next()
		word.UPOS, word.XPOS = upos.next(), xpos.next()
		if packed.KeepHeads {
			word.Head, word.Deprel = int(packed.GivenHeads[i]), labels.next()
		}
	}
	u.Sentences = u.Sentences[:0]
	words, languages := u.words, columnReader(packed.Languages)
	for _, length := range packed.Lengths {
		u.Sentences = append(u.Sentences, conll.Sentence{Words: words[:length:length], Language: languages.next()})
		words = words[length:]
	}
	return nil
}

// Clear lets go of the request. A batch that waits for the next would otherwise keep all its text
// in memory, and have the garbage collector follow each word's pointers into it.
func (u *UnpackedRequest) Clear() {
	clear(u.words)
	clear(u.Sentences)
}

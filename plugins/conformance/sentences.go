package conformance

import (
	"strings"

	"github.com/arcstream/arcstream/conll"
)

// ordinary returns sentences that any plugin must parse.
func ordinary() []*conll.Sentence {
	return []*conll.Sentence{
		tagged("Bees/NOUN/NNS gather/VERB/VBP pollen/NOUN/NN ./PUNCT/."),
		tagged("Stop/VERB/VB"),
		tagged("She/PRON/PRP saw/VERB/VBD the/DET/DT comet/NOUN/NN with/ADP/IN a/DET/DT telescope/NOUN/NN ./PUNCT/."),
		tagged("The/DET/DT bridge/NOUN/NN that/PRON/WDT we/PRON/PRP crossed/VERB/VBD yesterday/NOUN/NN was/AUX/VBD old/ADJ/JJ " +
			"and/CCONJ/CC narrow/ADJ/JJ ./PUNCT/."),
		tagged("Good/ADJ/JJ morning/NOUN/NN"),
		tagged("If/SCONJ/IN it/PRON/PRP rains/VERB/VBZ ,/PUNCT/, they/PRON/PRP will/AUX/MD close/VERB/VB the/DET/DT gates/NOUN/NNS ./PUNCT/."),
	}
}

// tagged reads words written as form/UPOS/XPOS.
func tagged(text string) *conll.Sentence {
	sentence := &conll.Sentence{}
	for word := range strings.FieldsSeq(text) {
		parts := strings.Split(word, "/")
		sentence.Words = append(sentence.Words, conll.Word{
			Form: parts[0], Lemma: strings.ToLower(parts[0]), UPOS: parts[1], XPOS: parts[2], Head: conll.NoHead,
		})
	}
	return sentence
}

// altered returns the ordinary sentences with each word changed.
func altered(change func(*conll.Word)) []*conll.Sentence {
	sentences := ordinary()
	for _, sentence := range sentences {
		for i := range sentence.Words {
			change(&sentence.Words[i])
		}
	}
	return sentences
}

// awkward returns a sentence for each form that breaks a careless plugin.
func awkward() (sentences []*conll.Sentence) {
	for _, form := range []string{"_", "#", "two words", "a\tb", "a\nb", `"\`, "(", "|", "%s", "naïve", "句子", "🌊", "\u2028"} {
		sentence := ordinary()[0]
		sentence.Words[0].Form, sentence.Words[0].Lemma = form, form
		sentences = append(sentences, sentence)
	}
	return sentences
}

// long joins ordinary sentences until there are so many words.
func long(words int) *conll.Sentence {
	sentence := &conll.Sentence{}
	for len(sentence.Words) < words {
		for _, part := range ordinary() {
			sentence.Words = append(sentence.Words, part.Words...)
		}
	}
	sentence.Words = sentence.Words[:words]
	return sentence
}

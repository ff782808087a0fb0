package model

import (
	"fmt"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/internal/language"
)

const (
	// A treebank's language is judged on so many runs of its words, each of so many words at least.
	languageSamples, languageSampleWords = 200, 40
	// agreeingPercent of them must have one language. Those of a language that is not known scatter over its relatives.
	agreeingPercent = 90
)

// languageOf returns that of some sentences, or "" if it is not clear.
func languageOf(sentences []*conll.Sentence) string {
	var reader language.Reader
	votes, samples := map[string]int{}, 0
	for start := 0; start < len(sentences); start += len(sentences)/languageSamples + 1 {
		for at, words := start, 0; at < len(sentences) && words < languageSampleWords; at++ {
			for _, word := range sentences[at].Words {
				reader.Read(word.Form)
			}
			words += len(sentences[at].Words)
		}
		samples++
		if evidence := reader.Evidence(); evidence.IsClear() {
			votes[evidence.Likeliest()]++
		}
	}
	for code, count := range votes {
		if 100*count >= agreeingPercent*samples && code != language.Undetermined {
			return code
		}
	}
	return ""
}

func checkLanguage(code string) error {
	if code != "" && !language.IsCode(code) {
		return fmt.Errorf("the language %q is no ISO 639 code, such as de or grc", code)
	}
	return nil
}

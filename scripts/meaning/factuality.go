package main

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/internal/meaning/en"
	"github.com/arcstream/arcstream/internal/meaning/enhance"
	"github.com/arcstream/arcstream/internal/meaning/factuality"
	"github.com/arcstream/arcstream/internal/meaning/linear"
	"github.com/arcstream/arcstream/internal/meaning/relations"
)

const (
	factsFile         = "facts/ewt.train.jsonl.gz"
	factualityPenalty = 4
	// sureRating is the rating from which people agree that something happened, and its negative that it did not.
	sureRating = 2
)

// ratedSentence has tokens between spaces. A rating is a word's index, and a number from -3 to 3.
type ratedSentence struct {
	Text    string       `json:"text"`
	Ratings [][2]float64 `json:"ratings"`
}

func (c *corpora) trainFactuality() (linear.Model, error) {
	text, err := c.read(factsFile)
	if err != nil {
		return "", err
	}
	var questions []question
	for line := range strings.Lines(text) {
		var rated ratedSentence
		if err := json.Unmarshal([]byte(line), &rated); err != nil {
			return "", fmt.Errorf("%s: %w", factsFile, err)
		}
		parsed, err := c.parse(rated.Text, document.Tokens)
		if err != nil {
			return "", fmt.Errorf("%s: %w", factsFile, err)
		}
		g := enhance.Graph(parsed.Sentences[0], en.Lexicon())
		factuality.Features(g, relations.Doers(g), func(id int, keys []uint32) {
			for _, rating := range rated.Ratings {
				if int(rating[0]) == id-1 {
					happened := min(max((rating[1]+sureRating)/(2*sureRating), 0), 1)
					questions = append(questions, question{[]answer{{keys, happened}, {nil, 1 - happened}}, true})
				}
			}
		})
	}
	fmt.Printf("factuality: %d rated clauses that the rules leave in doubt\n", len(questions))
	return learn(questions, factualityPenalty), nil
}

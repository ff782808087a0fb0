package checked

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/plugins"
	"github.com/arcstream/arcstream/plugins/internal/process"
	"github.com/arcstream/arcstream/plugins/internal/wire"
)

// A plugin's own words go into headers and logs, so they are bounded.
const (
	maxReason   = 1000
	maxWarnings = 16
)

// checkAnswers makes the text of each refusal safe, and checks the other answers.
func checkAnswers(answers []wire.Answer, check func(i int) error) ([]wire.Answer, error) {
	for i, answer := range answers {
		if answer.Err != nil {
			answers[i].Err = wire.Refusal(process.Shorten(answer.Err.Error(), maxReason))
		} else if err := check(i); err != nil {
			return nil, badAnswer(err)
		}
	}
	return answers, nil
}

var warningCode = regexp.MustCompile(`^[a-z][a-z0-9_]{0,39}$`)

// checkAnalysis holds an analysis to the contract, and makes its text safe.
func checkAnalysis(
	analysis *conll.Analysis, sentence *conll.Sentence, request conll.Request, can plugins.Capabilities,
) error {
	// The tags are left to checkPredictedTags, which has the sentence to hold them to.
	tree := *analysis
	tree.Tags = nil
	if err := tree.Check(len(sentence.Words)); err != nil {
		return err
	}
	switch {
	case analysis.ExtraParents != nil && !can.MultiParent:
		return errors.New("it has extra parents, and the plugin did not declare multi_parent")
	case analysis.Constituents != nil && !can.Constituents:
		return errors.New("it has phrases, and the plugin did not declare constituents")
	case len(analysis.KBest) > max(request.KBest, 1):
		return fmt.Errorf("it has %d trees, where %d were asked for", len(analysis.KBest), max(request.KBest, 1))
	case request.KBest > 1 && (len(analysis.KBest) == 0 || !slices.Equal(analysis.KBest[0].Heads, analysis.Heads)):
		return errors.New("its k best trees do not start with its best tree")
	}
	if err := checkPredictedTags(analysis.Tags, sentence, request, can); err != nil {
		return err
	}
	for i := 0; request.KeepHeads && i < len(sentence.Words); i++ {
		if given := sentence.Words[i].Head; given != conll.NoHead && given != analysis.Heads[i] {
			return fmt.Errorf("word %d was to keep the head %d, and has %d", i+1, given, analysis.Heads[i])
		}
	}
	if can.MultiParent && analysis.ExtraParents == nil {
		// DEPS is to be written even where no word has a second parent.
		analysis.ExtraParents = make([][]conll.Parent, len(sentence.Words))
	}
	return checkWarnings(analysis.Warnings)
}

// checkPredictedTags requires tags where they are due, and lets none replace the input's.
func checkPredictedTags(
	tags []conll.Tags, sentence *conll.Sentence, request conll.Request, can plugins.Capabilities,
) error {
	due := can.Tag && (request.Retag || !sentence.Tagged())
	switch {
	case due && tags == nil:
		return errors.New("it has no tags for a sentence that was to be tagged")
	case due:
		return sentence.CheckTags(tags)
	case tags != nil && !can.Tag:
		return errors.New("it has tags, and the plugin did not declare tag")
	case tags != nil:
		return errors.New("it has tags for a sentence that was to keep its own")
	}
	return nil
}

// checkWarnings also makes their messages safe.
func checkWarnings(warnings []conll.Warning) error {
	if len(warnings) > maxWarnings {
		return fmt.Errorf("it has more than %d warnings", maxWarnings)
	}
	for i, warning := range warnings {
		if !warningCode.MatchString(warning.Code) {
			const rule = "is not up to 40 lower-case letters, digits and underscores"
			return fmt.Errorf("the warning code %q %s", process.Shorten(warning.Code, process.MaxQuote), rule)
		}
		warnings[i].Message = process.Shorten(warning.Message, maxReason)
	}
	return nil
}

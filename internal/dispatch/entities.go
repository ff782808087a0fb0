package dispatch

import (
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/host"
)

// A plugin that declares entities finds them as it parses. For any other, the bundled
// model finds them afterwards, in the words that the plugin has parsed.

func (d *decoder) lacksEntities(request document.Request) bool {
	return request.Entities && !d.declared.Entities
}

// recipient is a parsed sentence that waits for its entities.
type recipient struct {
	analysis *document.Analysis
	// answer is that of the sentence, or of the passage that holds it.
	answer *host.Answer
}

// addEntities gives the tasks' answers their entities, which ask gets from the tagger.
func addEntities(
	by *tagger, tasks []*task, answers [][]host.Answer, ask func([]*host.Record) ([]host.Answer, error),
) error {
	var records []*host.Record
	var recipients []recipient
	for i, t := range tasks {
		if slices.ContainsFunc(answers[i], func(a host.Answer) bool { return a.Err != nil }) {
			continue // It becomes a dead letter.
		}
		record := &host.Record{}
		t.recognisedBy = by
		for j, unit := range t.read {
			answer := &answers[i][j]
			if !isRaw(unit) {
				record.Units, recipients = append(record.Units, unit), append(recipients,
					recipient{answer.Analysis, answer})
				continue
			}
			for _, s := range answer.Analysis.Segmentation.Sentences {
				record.Units, recipients = append(record.Units, s), append(recipients, recipient{s.Analysis, answer})
			}
		}
		if len(record.Units) > 0 {
			records = append(records, record)
		}
	}
	if len(records) == 0 {
		return nil
	}
	found, err := ask(records)
	if err != nil {
		return err
	}
	for i, to := range recipients {
		if found[i].Err != nil {
			to.answer.Err = fmt.Errorf("%s: %w", by.name, found[i].Err)
			continue
		}
		to.analysis.Entities = found[i].Analysis.Entities
	}
	return nil
}

package dispatch

import (
	"context"
	"fmt"
	"slices"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/host"
)

// A plugin that declares segment and tag is given a record as it was read. For any
// other, what the record lacks is first supplied by a [tagger]:
//
//	the record ─▶ tagger ─▶ sentences that the plugin can take ─▶ plugin ─▶ answers for the record
//
// Each step has its own supervision, so a failure is laid at the right door.

// needs says what a record lacks. Text lacks tags too.
type needs struct{ words, tags bool }

func isRaw(unit document.Unit) bool {
	_, raw := unit.(*document.RawText)
	return raw
}

func needsOf(units []document.Unit) (n needs) {
	for _, unit := range units {
		n.words = n.words || isRaw(unit)
		n.tags = n.tags || !unit.Tagged()
	}
	return n
}

func (r *Input) needs() needs {
	n := needsOf(r.Units)
	n.words = n.words || r.Whole.Passages > 0
	n.tags = n.tags || n.words || r.Whole.Untagged > 0
	return n
}

// refuses reports whether the decoder has said that it takes no such record.
func (d *decoder) refuses(n needs) bool { return n.tags && d.declared.TaggedOnly != "" }

func (d *decoder) refusal() *RecordError {
	return &RecordError{CauseRefused, fmt.Sprintf("the input needs tagging: %s: %s", d.title, d.declared.TaggedOnly)}
}

// taggerFor returns the tagger that a record must pass first, or nil.
func (d *decoder) taggerFor(n needs) *tagger {
	switch {
	case n.tags && !d.declared.Tag:
		return d.taggers.tagging
	case n.words && !d.declared.Segment:
		return d.taggers.segmenting
	}
	return nil
}

// possibleTaggers lists those that some record of the decoder may need.
func (d *decoder) possibleTaggers() (possible []*tagger) {
	text := needs{words: true, tags: true}
	if !d.refuses(text) && d.taggerFor(text) != nil {
		possible = append(possible, d.taggerFor(text))
	}
	if d.lacksEntities(d.spec.Request) {
		possible = append(possible, d.taggers.recognising)
	}
	return possible
}

// task is a record on its way through one decoder. It is kept through an outage, so
// that the tagger's work is done once, and the host knows which records have waited.
type task struct {
	decoder *decoder
	// all holds the sentences and passages as they were read, and read those in a language that the decoder takes.
	all, read []document.Unit
	// finished says that the answers have been given away, so that the same sentences would start afresh.
	finished bool
	// tagger is nil if the plugin is given those as they are.
	tagger *tagger
	retag  bool

	tagging, parsing host.Record
	// tagged is nil until the tagger has answered. It then has an element for each of
	// read, which is empty for a sentence that needed nothing.
	tagged []host.Answer
	// recognisedBy is the tagger that found the entities, or nil.
	recognisedBy *tagger
}

// begin points the task at some or all of a record's sentences, unless it is at work on them.
func (t *task) begin(d *decoder, n needs, retag bool, all []document.Unit) {
	if t.decoder == d && !t.finished && slices.Equal(t.all, all) {
		return
	}
	read := d.models.taken(all)
	t.all, t.finished = all, false
	n.tags = n.tags || retag
	t.decoder, t.read, t.tagger, t.retag, t.tagged = d, read, d.taggerFor(n), retag, nil
	t.parsing.Units, t.recognisedBy = read, nil
	if t.tagger == nil {
		return
	}
	t.parsing.Units, t.tagging.Units = nil, nil
	for _, unit := range read {
		if t.needsTagger(unit) {
			t.tagging.Units = append(t.tagging.Units, unit)
		}
	}
}

func (t *task) needsTagger(unit document.Unit) bool {
	if t.tagger.spec.Stage == host.Segmenting {
		return isRaw(unit)
	}
	return t.retag || !unit.Tagged()
}

// takeTags takes the tagger's leading answers, and returns the rest. If one is an
// error, the record is lost, and the plugin is given nothing of it.
func (t *task) takeTags(answers []host.Answer) (rest []host.Answer) {
	t.tagged = make([]host.Answer, len(t.read))
	var units []document.Unit
	failed := false
	for i, unit := range t.read {
		if !t.needsTagger(unit) {
			units = append(units, unit)
			continue
		}
		answer := answers[0]
		t.tagged[i], answers = answer, answers[1:]
		if answer.Err != nil {
			t.tagged[i].Err = fmt.Errorf("%s: %w", t.tagger.name, answer.Err)
			failed = true
			continue
		}
		switch unit := unit.(type) {
		case *document.RawText:
			for _, sentence := range answer.Analysis.Segmentation.Sentences {
				units = append(units, sentence)
			}
		case *document.Sentence:
			tagged := &document.Sentence{Words: slices.Clone(unit.Words), Language: unit.Language}
			tagged.SetTags(answer.Analysis.Tags)
			units = append(units, tagged)
		}
	}
	if !failed {
		t.parsing.Units = units
	}
	return answers
}

// finish joins the plugin's answers for the task with the tagger's, into one for each of read.
func (t *task) finish(parsed []host.Answer) []host.Answer {
	if t.tagger == nil {
		return parsed
	}
	answers := t.tagged
	t.finished = true
	if len(t.parsing.Units) == 0 {
		return answers
	}
	for i, unit := range t.read {
		if isRaw(unit) {
			found := answers[i].Analysis.Segmentation.Sentences
			answers[i].Err = applyAll(found, parsed)
			parsed = parsed[len(found):]
			continue
		}
		if parsed[0].Err == nil && answers[i].Analysis != nil {
			parsed[0].Analysis.Tags = answers[i].Analysis.Tags
		}
		answers[i], parsed = parsed[0], parsed[1:]
	}
	return answers
}

// applyAll gives a passage's sentences their answers, or returns the first error.
func applyAll(sentences []*conll.Sentence, answers []host.Answer) error {
	for i, sentence := range sentences {
		if answers[i].Err != nil {
			return fmt.Errorf("in its sentence on line %d: %w", sentence.Line, answers[i].Err)
		}
		sentence.Apply(answers[i].Analysis)
	}
	return nil
}

// annotate takes tasks through the decoder, and returns the answers of each. After
// an error, those are the leading tasks' that were finished.
func (d *decoder) annotate(
	ctx context.Context, tasks []*task, request document.Request,
) (answers [][]host.Answer, model string, err error) {
	answers, model, err = d.annotateTaken(ctx, tasks, request)
	for i := range answers {
		answers[i] = d.models.complete(tasks[i].all, answers[i])
	}
	return answers, model, err
}

// annotateTaken is annotate for the units that the decoder takes.
func (d *decoder) annotateTaken(
	ctx context.Context, tasks []*task, request document.Request,
) (answers [][]host.Answer, model string, err error) {
	for _, by := range [...]*tagger{d.taggers.segmenting, d.taggers.tagging} {
		if err := runTagger(ctx, by, tasks); err != nil {
			return nil, "", err
		}
	}
	records := make([]*host.Record, 0, len(tasks))
	for _, t := range tasks {
		if len(t.parsing.Units) > 0 {
			records = append(records, &t.parsing)
		}
	}
	parsing := ctx
	if request != d.spec.Request {
		parsing = host.WithRequest(ctx, request)
	}
	var parsed []host.Answer
	if model = d.declared.ModelHash; len(records) > 0 {
		parsed, model, err = d.parse(parsing, records...)
	}
	answers = make([][]host.Answer, 0, len(tasks))
	for _, t := range tasks {
		count := len(t.parsing.Units)
		if err != nil && len(parsed) == 0 {
			break
		}
		answers = append(answers, t.finish(parsed[:count]))
		parsed = parsed[count:]
	}
	if !d.lacksEntities(request) {
		return answers, model, err
	}
	if err == nil {
		err = addEntities(d.taggers.recognising, tasks, answers, func(records []*host.Record) ([]host.Answer, error) {
			return d.taggers.recognising.run(ctx, records)
		})
	}
	if err != nil {
		return nil, "", err // No task is finished without its entities.
	}
	return answers, model, nil
}

// runTagger has the tagger do its part of those tasks that are waiting for it.
func runTagger(ctx context.Context, by *tagger, tasks []*task) error {
	var waiting []*task
	var records []*host.Record
	for _, t := range tasks {
		if t.tagger == by && t.tagged == nil && len(t.read) > 0 {
			waiting, records = append(waiting, t), append(records, &t.tagging)
		}
	}
	if len(waiting) == 0 {
		return nil
	}
	answers, err := by.run(ctx, records)
	if err != nil {
		return err
	}
	for _, t := range waiting {
		answers = t.takeTags(answers)
	}
	return nil
}

// try is annotate for one record, by [host.Plugin.TryUnits].
func (d *decoder) try(
	ctx context.Context, units []document.Unit, request conll.Request,
) (answers []host.Answer, model string, err error) {
	n := needsOf(units)
	if d.refuses(needs{tags: n.tags || request.Retag}) {
		return nil, "", d.refusal()
	}
	var t task
	t.begin(d, n, request.Retag, units)
	if t.tagger != nil {
		answers, err = t.tagger.try(ctx, t.tagging.Units)
		if err != nil {
			return nil, "", err
		}
		t.takeTags(answers)
	}
	answers, model, err = d.plugin.TryUnits(ctx, t.parsing.Units, request)
	if err != nil {
		return nil, "", err
	}
	answers = t.finish(answers)
	if by := d.taggers.recognising; d.lacksEntities(request) {
		err = addEntities(by, []*task{&t}, [][]host.Answer{answers},
			func(records []*host.Record) ([]host.Answer, error) {
				return by.try(ctx, records[0].Units)
			})
	}
	var made provenance
	made.add(&t, model)
	return d.models.complete(units, answers), made.model(), err
}

// eachAnalysis calls visit with the analysis of a sentence, or with those of a passage's sentences.
func eachAnalysis(analysis *conll.Analysis, visit func(*conll.Analysis)) {
	if analysis.Segmentation == nil {
		visit(analysis)
		return
	}
	for _, sentence := range analysis.Segmentation.Sentences {
		visit(sentence.Analysis)
	}
}

func countSentences(analyses ...*conll.Analysis) (count int) {
	for _, analysis := range analyses {
		eachAnalysis(analysis, func(*conll.Analysis) { count++ })
	}
	return count
}

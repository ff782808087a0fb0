package dispatch

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/plugins/host"
)

// outageRetry is how often a batch with no working decoder looks again.
const outageRetry = 50 * time.Millisecond

// workload is one call of Dispatch, as far as it has got.
type workload struct {
	records []Input
	results []Result
	needs   []needs
	tasks   []task
	// measures holds those of the records whose text a route has asked the length of.
	measures map[int]*measure
	// pending lists the records that have no result yet, in order.
	pending []int
	// down lists the decoders that have turned the batch away since it last paused.
	down  []*decoder
	waits *waitReporter
}

// group is the part of a batch that goes to one decoder.
type group struct {
	decoder *decoder
	members []member
	// switches are those that can take the group away to a faster decoder.
	switches []*lagSwitch
	// finished counts the leading members that have their results.
	finished int
	// down says that the decoder is the reason why the others have none.
	down bool
}

type member struct {
	record int
	task   *task
	route  *route
	role   role
}

// groupParser writes the results of a group's leading records, and counts them. It
// returns an error unless that is all of them.
type groupParser func(ctx context.Context, w *workload, group *group) (finished int, err error)

// dispatch routes and parses in rounds. A record that a round leaves unfinished is
// routed afresh: to a fallback, to a faster decoder, or by the next table, which is
// how a fixed config ends an outage.
func (d *Dispatcher) dispatch(ctx context.Context, records []Input, parse groupParser) ([]Result, error) {
	w := newWorkload(records, newWaitReporter(ctx))
	defer w.waits.stop()
	for {
		current := d.table.Load()
		w.measureAll(ctx, current, d.liveTaggers.segmenting)
		groups := w.assign(current)
		stuck := len(w.pending)
		w.parseAll(ctx, groups, parse)
		if len(w.pending) == 0 {
			for i := range w.results {
				d.metrics.countLanguage(&w.results[i])
			}
			return w.results, nil
		}
		if len(w.pending) == stuck && current == d.table.Load() {
			select {
			case <-ctx.Done():
			case <-d.life.Done():
			case <-time.After(outageRetry):
			}
			w.down = nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if d.life.Err() != nil {
			return nil, errors.New("the decoders have been stopped")
		}
	}
}

func newWorkload(records []Input, waits *waitReporter) *workload {
	w := &workload{
		records: records,
		results: make([]Result, len(records)),
		needs:   make([]needs, len(records)),
		tasks:   make([]task, len(records)),
		pending: make([]int, len(records)),
		waits:   waits,
	}
	for i := range records {
		w.needs[i] = records[i].needs()
		w.pending[i] = i
	}
	return w
}

// assign sorts the pending records by decoder. It writes the result of a record
// that no route takes, and leaves pending those whose decoders are all down.
func (w *workload) assign(t *table) (groups []*group) {
	var stuck []int
	var blocked []*route
	for _, i := range w.pending {
		if w.results[i].Err != nil {
			continue // It could not be measured.
		}
		unsure := w.awaitsLength(t, i)
		if unsure != nil {
			stuck, blocked = append(stuck, i), appendOnce(blocked, unsure)
			continue
		}
		route, fault := t.routeOf(&w.records[i], w.measures[i])
		if fault != nil {
			w.results[i].Err = fault
			continue
		}
		role, ok := route.choose(&w.records[i], w.needs[i], w.down)
		if !ok {
			stuck, blocked = append(stuck, i), appendOnce(blocked, route)
			continue
		}
		decoder := route.decoders[role]
		if decoder.refuses(w.needs[i]) {
			w.results[i].Err = decoder.refusal()
			route.counts[role].Add(1)
			continue
		}
		at := slices.IndexFunc(groups, func(g *group) bool { return g.decoder == decoder })
		if at < 0 {
			at = len(groups)
			groups = append(groups, &group{decoder: decoder, members: make([]member, 0, len(w.pending))})
		}
		group := groups[at]
		w.tasks[i].parsing.Fallback = route.standIn(role, w.needs[i], w.down)
		group.members = append(group.members, member{i, &w.tasks[i], route, role})
		// A route with no faster decoder is watched too, since a reload may give it one.
		faster := route.decoders[onLag]
		if faster != decoder && !slices.Contains(w.down, faster) {
			group.switches = appendOnce(group.switches, route.lag)
		}
	}
	w.pending = stuck
	if len(blocked) > 0 {
		w.waits.blockOn(blocked)
	}
	return groups
}

func appendOnce[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// parseAll parses the groups side by side, and makes pending what they leave.
func (w *workload) parseAll(ctx context.Context, groups []*group, parse groupParser) {
	var others sync.WaitGroup
	for i, group := range groups {
		if i < len(groups)-1 {
			others.Go(func() { w.parseUntilDrop(ctx, group, parse) })
		} else {
			w.parseUntilDrop(ctx, group, parse)
		}
	}
	others.Wait()
	for _, group := range groups {
		if group.down {
			w.down = append(w.down, group.decoder)
		}
		for _, member := range group.members[group.finished:] {
			w.pending = append(w.pending, member.record)
		}
	}
	slices.Sort(w.pending)
}

// parseUntilDrop parses a group, unless one of its routes drops to a faster decoder
// first. A slow decoder may need minutes for the batch, and the lag is high now.
func (w *workload) parseUntilDrop(ctx context.Context, group *group, parse groupParser) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for _, lag := range group.switches {
		stop := context.AfterFunc(lag.untilDrop(), cancel)
		defer stop()
	}
	var err error
	group.finished, err = parse(ctx, w, group)
	group.down = err != nil && ctx.Err() == nil
}

// begin says which of a member's sentences the group's decoder is to parse next.
func (w *workload) begin(group *group, member member, units []document.Unit) {
	member.task.begin(group.decoder, w.needs[member.record], group.decoder.spec.Request.Retag, units)
}

// parse gives a group's tasks to its decoder.
func (w *workload) parse(ctx context.Context, group *group) (answers [][]host.Answer, model string, err error) {
	// A call holds the records of one partition, in order.
	first := &w.records[group.members[0].record]
	overtaken := func() bool { return group.decoder.furthest.overtook(first) }
	tasks := make([]*task, len(group.members))
	for i, member := range group.members {
		tasks[i] = member.task
		member.task.parsing.Overtaken = overtaken
	}
	w.waits.beginParse(group.decoder)
	defer w.waits.endParse(group.decoder)
	return group.decoder.annotate(ctx, tasks, group.decoder.spec.Request)
}

// parseGroup is the [groupParser] of records that are parsed whole.
func (d *Dispatcher) parseGroup(ctx context.Context, w *workload, group *group) (finished int, err error) {
	total := 0
	for _, member := range group.members {
		w.begin(group, member, w.records[member.record].Units)
		total += len(member.task.all)
	}
	answers, model, err := w.parse(ctx, group)
	analyses := make([]*conll.Analysis, total)
	var samples sampler
	var lastParsed *Input
	for i, member := range group.members[:len(answers)] {
		record, result := &w.records[member.record], &w.results[member.record]
		count := len(record.Units)
		var made provenance
		made.add(member.task, model)
		*result = member.result(model, &made)
		result.Err = collect(analyses, answers[i], record.Units, 0, group.decoder.title)
		if result.Err == nil {
			result.Analyses = analyses[:count:count]
			lastParsed = record
			if member.route.shadow != nil && member.role == primary {
				samples.offer(member.route.shadow, record, result.Analyses)
			}
		}
		member.route.counts[member.role].Add(1)
		analyses = analyses[count:]
	}
	if lastParsed != nil {
		group.decoder.furthest.note(lastParsed)
	}
	d.runShadows(samples)
	return len(answers), err
}

package dispatch

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/arcstream/arcstream/document"
	"github.com/arcstream/arcstream/pipeline"
	"github.com/arcstream/arcstream/plugins/host"
)

// NoModel is the [Result.Model] of a record that has gone through without annotation.
const NoModel = "none"

// languageModels is what a plugin has declared of its languages.
type languageModels struct {
	pipeline.Coverage
	// hashes is empty for a plugin with one model.
	hashes map[string]string
}

func languageModelsOf(declared *host.Status) languageModels {
	hashes := declared.Models.Hashes()
	return languageModels{pipeline.Coverage{Languages: slices.Sorted(maps.Keys(hashes)), Own: declared.Language}, hashes}
}

// appendHashes adds those of the models that some units were given to. own is the plugin's model for any other language.
func (m *languageModels) appendHashes(hashes []string, units []document.Unit, own string) []string {
	for _, unit := range units {
		code, _ := document.LanguageOf(unit)
		hash, isListed := m.hashes[code]
		if !isListed {
			hash = own
		}
		hashes = appendOnce(hashes, hash)
	}
	return hashes
}

// taken returns the units that the plugin is to be given.
func (m *languageModels) taken(units []document.Unit) []document.Unit {
	isLeft := func(unit document.Unit) bool { return !m.Takes(unit) }
	if !slices.ContainsFunc(units, isLeft) {
		return units
	}
	return slices.DeleteFunc(slices.Clone(units), isLeft)
}

// complete takes the answers for the units that were taken, and returns one for each of all.
func (m *languageModels) complete(all []document.Unit, answers []host.Answer) []host.Answer {
	if len(answers) < len(all) {
		given := answers
		answers = make([]host.Answer, len(all))
		for i, unit := range all {
			if m.Takes(unit) {
				answers[i], given = given[0], given[1:]
			} else {
				answers[i].Analysis = document.Unannotated(unit)
			}
		}
	}
	for i, unit := range all {
		m.Settle(unit, answers[i].Analysis)
	}
	return answers
}

// provenance gathers what made a record's output, over all its chunks.
type provenance struct {
	// own has the hashes of the plugin's models, and bundled those of the models that stood in for it.
	own, bundled []string
	languages    document.LanguageTally
}

// add takes a finished task, and the hash that the plugin gave of its model.
func (p *provenance) add(t *task, model string) {
	p.own = t.decoder.models.appendHashes(p.own, t.read, model)
	for _, by := range [...]*tagger{t.tagger, t.recognisedBy} {
		if by != nil && by.plugin.Load() != nil {
			p.bundled = by.models.appendHashes(p.bundled, t.read, by.model)
		}
	}
	for _, unit := range t.all {
		p.languages.Add(t.decoder.models.LanguageOf(unit), unit.EstimateWords())
	}
}

// model spells [Result.Model]. The chunks of a request finish in any order, so the hashes are sorted.
func (p *provenance) model() string {
	if len(p.own) == 0 {
		return NoModel
	}
	if len(p.own) == 1 && len(p.bundled) == 0 {
		return p.own[0]
	}
	slices.Sort(p.own)
	slices.Sort(p.bundled)
	return strings.Join(slices.Concat(p.own, p.bundled), "+")
}

// mainLanguage returns that of most of a record's text.
func (r *Input) mainLanguage() string {
	if r.Language != "" {
		return r.Language
	}
	var languages document.LanguageTally
	pipeline.TallyLanguages(&languages, r.Units...)
	return languages.Main()
}

// countLanguage counts a record that has an output.
func (m *metrics) countLanguage(result *Result) {
	if result.Err == nil && result.Language != "" {
		m.languages.WithLabelValues(result.Language, strconv.FormatBool(result.Model != NoModel)).Inc()
	}
}

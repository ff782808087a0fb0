package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// Problem is a rule that the options break.
type Problem struct {
	// Option names the option that is at fault, and Value is its value, where that matters.
	Option, Value string
	// Complaint goes on from there, as in "needs --to json".
	Complaint string
	Severity  Severity
}

// Severity says what becomes of options that have a [Problem].
type Severity int

const (
	// Impossible options are refused everywhere.
	Impossible Severity = iota
	// Futile says that the option has no effect, although the work can be done. It is
	// refused, unless a release has accepted it in that place. It then gets a warning.
	Futile
)

// Spell says how a user writes an option, with its value unless that is "": "--to json"
// on the command line, "format: json" in the config, and "to=json" in a query.
type Spell func(option, value string) string

// Message returns the whole complaint.
func (p Problem) Message(spell Spell) string { return spell(p.Option, p.Value) + " " + p.Complaint }

// Complete fills in what follows from other options. Call it before [Options.Check].
func (o *Options) Complete() {
	if o.Output.Format == "" && o.Output.Into != "" {
		o.Output.Format = document.JSON
	}
}

// Check returns each rule between options that they break.
func (o *Options) Check(spell Spell) []Problem {
	c := checker{Options: o, spell: spell}
	c.checkInput()
	c.checkJSON()
	c.checkRoom()
	c.checkOmit()
	c.checkInto()
	return c.found
}

type checker struct {
	*Options
	spell Spell
	found []Problem
}

func (c *checker) report(severity Severity, option, value, format string, args ...any) {
	c.found = append(c.found, Problem{option, value, fmt.Sprintf(format, args...), severity})
}

func (c *checker) checkInput() {
	in := &c.Input
	from := c.spell("from", string(in.Format))
	if in.TaggedOnly && in.Format.IsText() {
		c.report(Futile, "tagged-only", "", "would refuse all input of %s", from)
	}
	c.checkMarkup()
	if in.DefaultLanguage != "" && in.Language != "" && in.Language != AutoLanguage {
		c.report(Futile, "default-language", "", "has no effect beside %s", c.spell("language", in.Language))
	}
	if len(in.Fields) == 0 {
		return
	}
	if in.TaggedOnly {
		c.report(Impossible, "field", "", "takes plain text, and only tagged input is allowed")
	}
	if in.Format != "" && in.Format != document.JSON && !in.Format.IsText() {
		c.report(Impossible, "field", "", "takes JSON documents, not %s", from)
	}
	for i, name := range in.Fields {
		switch {
		case name == "":
			c.report(Impossible, "field", "", "needs a name")
		case slices.Contains(in.Fields[:i], name):
			c.report(Impossible, "field", name, "is given twice")
		}
	}
}

func (c *checker) checkMarkup() {
	in := &c.Input
	isRecognised := in.Markup == "" || in.Markup == conll.MarkupAuto
	if in.WholePage && !isRecognised && in.Markup != conll.MarkupHTML {
		c.report(Futile, "whole-page", "", "is for HTML, not %s", c.spell("markup", string(in.Markup)))
	}
	if isRecognised || in.Markup == conll.MarkupNone {
		return
	}
	switch in.Format {
	case "", document.JSON, document.Text, document.Lines:
		if in.TaggedOnly {
			c.report(Futile, "markup", string(in.Markup), "is for plain text, and only tagged input is allowed")
		}
	default:
		c.report(Futile, "markup", string(in.Markup), "is for plain text, not %s", c.spell("from", string(in.Format)))
	}
}

// checkJSON finds the options that only JSON has.
func (c *checker) checkJSON() {
	out := &c.Output
	if out.Format == document.JSON {
		return
	}
	needsJSON := func(severity Severity, option string, given bool) {
		if given {
			c.report(severity, option, "", "needs %s", c.spell("to", "json"))
		}
	}
	needsJSON(Futile, "terms", out.Terms)
	needsJSON(Impossible, References, out.has(References))
	needsJSON(Impossible, Relations, out.has(Relations))
	needsJSON(Impossible, "into", out.Into != "")
	needsJSON(Impossible, "omit", out.Omit != "")
	for _, layer := range out.spanLayers() {
		needsJSON(Impossible, layer, layer != Entities)
	}
}

// checkRoom finds what brackets, and spaCy's format, have no place for.
func (c *checker) checkRoom() {
	format := c.Output.Format
	if format != document.PTB && format != document.SpaCy {
		return
	}
	lacks := func(severity Severity, option string, given bool) {
		if given {
			c.report(severity, option, "", "has no place in %s", c.spell("to", string(format)))
		}
	}
	lacks(Impossible, Enhanced, c.Output.has(Enhanced))
	lacks(Impossible, Entities, c.Output.has(Entities) && format == document.PTB)
	lacks(Futile, "confidence", c.Request.Confidence)
	lacks(Futile, "k-best", c.Request.KBest > 1)
}

func (c *checker) checkOmit() {
	out := &c.Output
	if out.Omit != conll.OmitSentences {
		return
	}
	if !out.has(Relations) && !out.has(References) && len(out.spanLayers()) == 0 {
		c.report(Impossible, "omit", string(out.Omit), "leaves nothing without %s or %s",
			c.spell(Relations, ""), c.spell(Entities, ""))
	}
	if out.Terms {
		c.report(Impossible, "omit", string(out.Omit), "leaves no place for %s", c.spell("terms", ""))
	}
}

func (c *checker) checkInto() {
	into := c.Output.Into
	if into == "" {
		return
	}
	if len(c.Input.Fields) == 0 {
		c.report(Impossible, "into", "", "needs %s, to say where the text is", c.spell("field", ""))
	}
	for _, name := range c.Input.Fields {
		if strings.HasPrefix(name+".", into+".") {
			c.report(Impossible, "into", into, "would overwrite %s", c.spell("field", name))
		}
	}
}

// Capabilities say what a decoder offers beside heads and labels.
type Capabilities struct{ Confidence, KBest, KeepHeads, Constituents bool }

// CheckDecoder returns each option that the decoder of that name cannot honour.
func (o *Options) CheckDecoder(name string, can Capabilities) []Problem {
	c := checker{Options: o}
	needs := func(severity Severity, option, value string, given, offered bool) {
		if given && !offered {
			c.report(severity, option, value, "is not offered by the decoder %s", name)
		}
	}
	needs(Futile, "confidence", "", o.Request.Confidence, can.Confidence)
	needs(Futile, "k-best", "", o.Request.KBest > 1, can.KBest)
	needs(Futile, "keep-heads", "", o.Request.KeepHeads, can.KeepHeads)
	needs(Impossible, "to", string(document.PTB), o.Output.Format == document.PTB, can.Constituents)
	return c.found
}

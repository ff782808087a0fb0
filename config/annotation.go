package config

import (
	"slices"
	"strings"
)

// validateAnnotation checks the keys that say what an output holds beside the trees.
func (o *Output) validateAnnotation(p *problems, key string) {
	isJSON := o.Format == "json"
	if o.Enhanced && o.Format == "ptb" {
		p.add(key+".enhanced", "brackets have no place for enhanced dependencies")
	}
	if o.Relations && !isJSON {
		p.add(key+".relations", "relations need format: json")
	}
	if o.Omit != "" {
		p.oneOf(key+".omit", o.Omit, "words", "sentences")
	}
	switch {
	case o.Omit != "" && !isJSON:
		p.add(key+".omit", "needs format: json")
	case o.Omit == "sentences" && !o.Relations:
		p.add(key+".omit", "leaves nothing without relations: true")
	case o.Omit == "sentences" && o.Terms:
		p.add(key+".omit", "leaves no place for terms, which stand in the sentences")
	}
}

func (in *Input) validateFields(p *problems) {
	if len(in.Fields) == 0 {
		return
	}
	if in.TaggedOnly {
		p.add("input.fields", "they hold plain text, which input.tagged_only refuses")
	}
	if in.Format != "auto" && in.Format != "json" && slices.Contains(taggedFormats, in.Format) {
		p.add("input.fields", "they need JSON documents, and input.format is %s", in.Format)
	}
	for i, name := range in.Fields {
		switch {
		case name == "":
			p.add(indexKey("input.fields", i), "must not be empty")
		case slices.Contains(in.Fields[:i], name):
			p.add(indexKey("input.fields", i), "%q is listed twice", name)
		}
	}
}

func (o *Output) validateInto(p *problems, key string, fields []string) {
	if o.Into == "" {
		return
	}
	if o.Format != "json" {
		p.add(key+".into", "needs format: json")
	}
	if len(fields) == 0 {
		p.add(key+".into", "needs input.fields, to say where the text is")
	}
	for _, name := range fields {
		if strings.HasPrefix(name+".", o.Into+".") {
			p.add(key+".into", "%q would overwrite the field %q", o.Into, name)
		}
	}
}

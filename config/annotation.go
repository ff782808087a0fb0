package config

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

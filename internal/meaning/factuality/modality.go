package factuality

import (
	"cmp"
	"strings"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// addModality weakens a clause by its own words.
func (j *judge) addModality(v *Verdict, id int) {
	head := &j.Nodes[id]
	for _, child := range head.Children {
		word := &j.Nodes[child]
		switch word.Relation {
		case "aux", "cop":
			if !j.Lexicon.Negations[word.Key] {
				j.addAuxiliary(v, child)
			}
		case "mark":
			j.addMarker(v, child)
		case "advmod", "obl":
			if j.HasChild(child, "det") { // "por la mañana"
				break
			}
			switch j.Lexicon.Adverbs[word.Key] {
			case lexicon.Opens:
				v.suppose(word.Key)
			case lexicon.Alleges:
				v.attribute(open, word.Key, syntax.None)
			case lexicon.Reports:
				v.attribute(reported, word.Key, syntax.None)
			default:
			}
		case "amod", "det":
			if j.Lexicon.DoubtfulModifiers[word.Key] && j.IsEventNoun(id) {
				v.suppose(word.Key)
			}
		}
	}
	j.addInflection(v, id)
	if j.Lexicon.Cautious {
		j.addCaution(v, id)
	}
	if j.isQuestion(id) {
		v.suppose(Question)
	}
	if j.isCommand(id) {
		v.suppose(Command)
	}
}

func (j *judge) addAuxiliary(v *Verdict, id int) {
	word := &j.Nodes[id]
	isModal := j.Lexicon.Modals[word.Key] && (!j.Lexicon.Obligations[word.Key] || !word.HasFeature("Tense", "Past"))
	if isModal || word.XPOS == "MD" || word.Feature("Mood") == "Cnd" && j.Lexicon.Inflections == nil {
		modal := cmp.Or(j.Lexicon.ModalSpellings[word.Key], word.Key)
		v.weaken(open, modal)
		v.hypothetical = v.hypothetical || !j.Lexicon.DenyingModals[modal]
		return
	}
	// An adverbial that starts with its auxiliary is a condition: "had it sold the mill".
	clause := &j.Nodes[word.Head]
	isInverted := id == clause.Subtree.First && j.Child(word.Head, "nsubj") > id
	if isInverted && clause.Relation == "advcl" && j.Lexicon.InvertsConditions {
		v.suppose(word.Key)
	}
}

func (j *judge) addMarker(v *Verdict, id int) {
	word, head := &j.Nodes[id], j.Nodes[id].Head
	if text := j.MarkerText(id); j.Lexicon.Conditionals[text] && !j.concedes(id) {
		v.suppose(strings.ReplaceAll(text, "_", " "))
		return
	}
	// An infinitive that completes no verb gives a purpose or a plan: "a bid to buy", "Contoso to buy".
	government := j.governments[head]
	isPurpose := j.Lexicon.PurposeMarkers[word.Key] && government.Link == lexicon.Infinitive
	switch j.Nodes[head].Relation {
	case "xcomp", "ccomp", "conj":
	default:
		if isPurpose && government.Governor == syntax.None {
			v.weaken(open, word.Key)
		}
	}
}

// concedes reports whether a conditional marker, with the word before it, takes its clause for granted: "même si".
func (j *judge) concedes(marker int) bool {
	return j.Lexicon.Cautious && j.Lexicon.FactMarkers[j.Nodes[marker-1].Key+"_"+j.Nodes[marker].Key]
}

// isCommand also takes a bare infinitive that is a sentence of its own, since taggers miss many imperatives.
func (j *judge) isCommand(id int) bool {
	word := &j.Nodes[id]
	for _, child := range word.Children {
		if auxiliary := &j.Nodes[child]; auxiliary.Relation == "aux" && strings.Contains(auxiliary.Feats, "Mood=Imp") {
			return true
		}
	}
	isMain := word.Head == syntax.None || word.Relation == "parataxis"
	return strings.Contains(word.Feats, "Mood=Imp") ||
		word.XPOS == "VB" && isMain && !j.HasChild(id, "nsubj", "csubj", "mark", "expl")
}

// addSources finds who says so, where that is not the governor: "according to the bank", or "…, the bank said".
func (j *judge) addSources(v *Verdict, id int) {
	for _, child := range j.Nodes[id].Children {
		switch word := &j.Nodes[child]; word.Relation {
		case "obl", "nmod":
			j.addNamedSource(v, child)
		default:
			if j.isSpeechTag(child) {
				to := reported
				if j.SpeechEffect(child) == lexicon.Alleges {
					to = open
				}
				v.attribute(to, word.Key, j.speaker(syntax.Government{Governor: child}))
			}
		}
	}
	if id == j.TopDown[0] {
		j.addTrailingSource(v)
	}
}

func (j *judge) addNamedSource(v *Verdict, noun int) bool {
	marker := j.Child(noun, "case")
	if pair := [2]string{j.Nodes[marker].Key, j.Nodes[noun].Key}; j.Lexicon.SourceNouns[pair] {
		v.attribute(reported, strings.ToLower(j.Nodes[marker].Form)+" "+j.Nodes[noun].Form, j.Child(noun, "nmod"))
		return true
	}
	if marker == syntax.None || !j.Lexicon.SourceMarkers[j.MarkerText(marker)] {
		return false
	}
	v.attribute(reported, strings.ReplaceAll(j.MarkerText(marker), "_", " "), noun)
	return true
}

// addTrailingSource gives the whole sentence a source that ends it after a comma, wherever the tree hangs that.
func (j *judge) addTrailingSource(v *Verdict) {
	root := &j.Nodes[j.TopDown[0]]
	for _, id := range j.TopDown {
		word := &j.Nodes[id]
		isTrailing := word.Subtree.Last == root.Subtree.Last && j.Nodes[word.Subtree.First-1].Form == ","
		if isTrailing && word.Depth > root.Depth+1 && j.addNamedSource(v, id) {
			return
		}
	}
}

// isSpeechTag reports whether a word is a verb of saying that has nothing of its own to say.
func (j *judge) isSpeechTag(id int) bool {
	word := &j.Nodes[id]
	if word.Relation != "parataxis" && word.Relation != "advcl" {
		return false
	}
	effect := j.SpeechEffect(id)
	if !word.IsVerb() || !effect.Attributes() || effect == lexicon.Denies || j.HasChild(id, "ccomp", "xcomp") {
		return false
	}
	if marker := j.Child(id, "mark"); marker != syntax.None && !j.Lexicon.SpeechMarkers[j.Nodes[marker].Key] {
		return false
	}
	object := j.Child(id, "obj")
	return j.HasTense(id) && (object == syntax.None || j.CanAct(object)) && // "she told reporters"
		(word.Relation == "parataxis" || !j.HasChild(id, "advmod") || j.HasChild(id, "mark"))
}

package checked

import (
	"context"
	"fmt"
	"time"

	"github.com/arcstream/arcstream/conll"
	"github.com/arcstream/arcstream/document"
)

// A new process is health-checked before it is used: it must parse a probe, a
// short sentence, in each form of input that it has declared.

// probeSentence also notes how long that took.
func (p *Process) probeSentence(ctx context.Context) error {
	sent := time.Now()
	answers, err := p.call(ctx, []*conll.Sentence{Probe()}, p.spec.Request)
	p.ProbeTime = time.Since(sent)
	if err == nil {
		err = answers[0].Err
	}
	if err != nil {
		return fmt.Errorf("it failed on the probe sentence: %w", err)
	}
	return nil
}

// probeText tries the stages that the plugin has declared before its parser, so
// that a broken one is refused before it gets the stream.
func (p *Process) probeText(ctx context.Context) error {
	if !p.Info.Tag {
		return nil
	}
	probes := []document.Unit{untaggedProbe()}
	if p.Info.Segment {
		probes = append(probes, textProbe())
	}
	answers, err := p.Annotate(ctx, probes, p.spec.Request, nil)
	for i := 0; err == nil && i < len(answers); i++ {
		err = answers[i].Err
	}
	if err != nil {
		return fmt.Errorf("it failed on the probe text: %w", err)
	}
	return nil
}

// Probe returns the sentence that a process must parse before it is used. It
// has every column, so that any model finds one that it knows.
func Probe() *conll.Sentence {
	const head = conll.NoHead
	const past = "Mood=Ind|Tense=Past|VerbForm=Fin"
	return &conll.Sentence{Words: []conll.Word{
		{Form: "The", Lemma: "the", UPOS: "DET", XPOS: "DT", Feats: "Definite=Def|PronType=Art", Head: head},
		{Form: "river", Lemma: "river", UPOS: "NOUN", XPOS: "NN", Feats: "Number=Sing", Head: head},
		{Form: "carried", Lemma: "carry", UPOS: "VERB", XPOS: "VBD", Feats: past, Head: head},
		{Form: "leaves", Lemma: "leaf", UPOS: "NOUN", XPOS: "NNS", Feats: "Number=Plur", Head: head},
		{Form: ".", Lemma: ".", UPOS: "PUNCT", XPOS: ".", Head: head},
	}}
}

// untaggedProbe returns the forms of [Probe].
func untaggedProbe() *conll.Sentence {
	probe := Probe()
	probe.SetTags(make([]conll.Tags, len(probe.Words)))
	return probe
}

// textProbe returns [Probe] as plain text.
func textProbe() *document.RawText {
	return &document.RawText{Line: 1, Passage: document.Passage{Text: "The river carried leaves.", Format: conll.Text}}
}

"""Loads each line as spaCy does, and prints what spaCy then sees."""

import json
import sys

import spacy
from spacy import displacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import Doc

vocab = spacy.blank("en").vocab
matcher = DependencyMatcher(vocab)
verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"DEP": "ROOT"}}
matcher.add("object", [[verb, {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "object", "RIGHT_ATTRS": {"DEP": "obj"}}]])
for line in sys.stdin.buffer:
    written = json.loads(line)
    doc = Doc(vocab).from_json(written, validate=True)
    sentences = list(doc.sents) if len(doc) else []
    assert [s.start for s in sentences][1:] == [doc.char_span(s["start"], s["end"]).start for s in written["sents"]][1:]
    if doc.ents:
        assert doc.ents[0].label_ in displacy.render(doc, style="ent") and "<svg" in displacy.render(doc)
    seen = {
        "Text": doc.text,
        "Tokens": "|".join(t.text for t in doc if t.pos_ != "SPACE"),
        "Sentences": len(sentences),
        "Entities": "|".join(f"{e.text}/{e.label_}" for e in doc.ents),
        "Objects": "|".join(f"{doc[v].lemma_} {doc[o].lemma_}" for _, (v, o) in matcher(doc)),
    }
    print(json.dumps(seen))

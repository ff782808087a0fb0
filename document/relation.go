package document

// Relation is a predicate with its arguments: who did what to whom.
type Relation struct {
	Predicate Phrase
	// Subject is who acts and Object what is acted on, in the passive voice too.
	// Either may be nil.
	Subject, Object *Phrase
	Arguments       []Argument
	Negated         bool
	// Modality holds the lemmas of the words that make the relation less than a
	// plain statement, such as "may", "if" or "want", and "?" in a question.
	Modality []string
	// Confidence estimates the probability that the parse links the predicate to
	// its subject and object rightly. It counts only if the analysis has confidences.
	Confidence float32
}

// Phrase is a run of words in a [Relation].
type Phrase struct {
	// Head, First and Last are the IDs of words.
	Head, First, Last int
	// Lemma is the head's, with the rest of a name or a verb's particle.
	Lemma string
}

// Argument is a part of a [Relation] other than its subject and its object.
type Argument struct {
	// Role is an enhanced label, such as "iobj" or "obl:from".
	Role string
	Phrase
}

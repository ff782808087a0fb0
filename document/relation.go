package document

// Relation is a predicate with its arguments: who did what to whom.
type Relation struct {
	Predicate Phrase
	// Nominal says that the predicate is a noun, such as "sale". Its lemma is the verb's.
	Nominal bool
	// Subject is who acts and Object what is acted on, in the passive voice too.
	// Either may be nil.
	Subject, Object *Phrase
	Arguments       []Argument
	// Source is who says so, or nil. It may be in another sentence.
	Source     *Mention
	Factuality Factuality
	Negated    bool
	// Modality holds the lemmas of the words that make the relation less than a
	// plain statement, such as "may", "if" or "want", and "?" in a question.
	Modality []string
	// Confidence estimates the probability that the parse links the predicate to
	// its subject and object rightly. It counts only if the analysis has confidences.
	Confidence float32
}

// Factuality says whether a [Relation] happened, as far as the text goes.
type Factuality string

const (
	// Fact is for what happened, or holds. It is neither negated nor has a modality.
	Fact Factuality = "fact"
	// Reported is for what happened according to somebody. It has a modality.
	Reported Factuality = "reported"
	// Possible is for what is planned, wanted, asked, ordered, conditional, alleged or yet to come. It has a modality.
	Possible Factuality = "possible"
	// Denied is for what did not happen. It is negated.
	Denied Factuality = "denied"
)

// Phrase is a run of words in a [Relation].
type Phrase struct {
	// Head, First and Last are the IDs of words.
	Head, First, Last int
	// Lemma is the head's, with the rest of a name or a verb's particle.
	Lemma string
	// Type is that of the named entity which the phrase is, or "".
	Type string
	// Referent is the earlier mention that names the thing best, or nil.
	Referent *Mention
}

// Argument is a part of a [Relation] other than its subject and its object.
type Argument struct {
	// Role is an enhanced label, such as "iobj" or "obl:from".
	Role string
	Phrase
}

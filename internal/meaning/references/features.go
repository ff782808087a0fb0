package references

import (
	"slices"

	"github.com/arcstream/arcstream/internal/meaning/lexicon"
	"github.com/arcstream/arcstream/internal/meaning/linear"
	"github.com/arcstream/arcstream/internal/meaning/syntax"
)

// tally counts the candidates that are nearer to the anaphor than the one in hand.
type tally struct {
	mentions, subjects int
	entities           []*entity
	coming             comingSubject
}

// comingSubject is the subject that an anaphor stands before, as "his" does in "In his speech, Okafor".
type comingSubject struct {
	// isNamed and isNoun are both false if there is none, or it is a pronoun.
	isNamed, isNoun bool
	// entity is nil unless it is a name that the text has had.
	entity *entity
}

func (r *Resolver) comingSubject(m *mention) comingSubject {
	id := m.phrase.Head
	for above := r.Nodes[id].Head; above != syntax.None; above = r.Nodes[above].Head {
		subject := r.Child(above, "nsubj")
		switch word := &r.Nodes[subject]; {
		case subject <= id || word.Subtree.First <= id:
		case word.IsName() || r.EntityOf(subject) != nil:
			name := r.nameAt(subject)
			return comingSubject{isNamed: true, entity: r.namesake(name, keyOf(r.wordsOf(name)...))}
		default:
			return comingSubject{isNoun: word.IsNoun()}
		}
	}
	return comingSubject{}
}

// atom says what there is, and whether it is an entity.
func (c comingSubject) atom(e *entity) linear.Atom {
	flag := linear.Flag
	return linear.Key(0, flag(c.isNamed), flag(c.isNoun), flag(c.entity != nil), flag(c.entity != nil && c.entity == e))
}

func (t *tally) add(m *mention) {
	t.mentions++
	if m.isSubject {
		t.subjects++
	}
	if !slices.Contains(t.entities, m.entity) {
		t.entities = append(t.entities, m.entity)
	}
}

// genderFit says how an entity's gender compares with a pronoun's, and how well that is known.
func genderFit(m *mention, e *entity) linear.Atom {
	compare := func(gender lexicon.Gender) linear.Atom {
		return linear.Flag(gender != lexicon.NoGender) + linear.Flag(gender != lexicon.NoGender && gender == m.gender)
	}
	return linear.Key(0, compare(e.gender), compare(e.guessedGender), compare(e.pronounGender))
}

// appendPairKeys describes an anaphor with one mention that it might go back to.
func (r *Resolver) appendPairKeys(keys []uint32, m, c *mention, nearer *tally) []uint32 {
	const farthest, wordsPerStep = 4, 4
	key, flag, bucket, word := linear.Key, linear.Flag, linear.Bucket, linear.Word
	e := c.entity
	class, kind := linear.Atom(m.pronounClass()), linear.Atom(c.kind)
	back := linear.Atom(min(m.sentence-c.sentence, farthest))
	near := min(back, 2)
	sort := key(0, word(e.best.class), word(e.best.phrase.Type), flag(c.plural))
	isLatest := flag(!slices.Contains(nearer.entities, e))
	keys = append(keys,
		// How far back it is.
		key(1, back),
		key(2, back, class),
		key(3, near, m.role),
		key(4, bucket((m.position-c.position)/wordsPerStep)),
		key(5, bucket(nearer.mentions), class),
		key(6, bucket(len(nearer.entities)), isLatest),
		key(7, bucket(nearer.subjects), flag(c.isSubject)),
		key(8, flag(m.paragraph == c.paragraph), kind),
		key(9, flag(m.inQuotes), flag(c.inQuotes), flag(m.speaks)),
		key(10, flag(m.inBrackets), flag(c.inBrackets)),
		// What part it plays.
		key(11, c.role),
		key(12, c.role, near),
		key(13, c.role, m.role),
		key(14, c.role, m.role, min(back, 1)),
		key(15, c.role, class),
		key(16, c.clause, flag(c.isSubject)),
		key(17, c.clause, flag(c.isSubject), near),
		key(18, c.marker, c.role),
		key(19, c.determiner, kind),
		key(20, flag(c.governor == m.governor), flag(c.role == m.role)),
		key(21, flag(c.speaks), flag(m.speaks), min(back, 1)),
		// What it is.
		key(22, class, sort),
		key(23, class, kind, near),
		key(24, class, kind, linear.Atom(e.best.kind)),
		key(25, class, genderFit(m, e)),
		key(26, class, linear.Atom(e.pronoun)),
		key(27, class, kind, bucket(c.percent/wordsPerStep/wordsPerStep)),
		key(28, class, word(e.best.word)),
		key(29, m.governor, word(e.best.class)),
		key(30, class, m.role, word(e.best.class)),
		// How much the text is about it.
		key(31, class, bucket(e.mentions)),
		key(32, bucket(e.subjects), isLatest),
		key(33, bucket(e.mentions), near),
		key(34, bucket(e.best.position/wordsPerStep), linear.Atom(e.best.kind)),
		key(35, flag(e.best == c), flag(c.phrase.First == c.phrase.Last), kind, class),
		// Whether the clause goes on to name it.
		key(39, nearer.coming.atom(e), class),
		key(40, nearer.coming.atom(e), m.role),
	)
	if m.describes {
		how := linear.Atom(r.fit(m, e))
		keys = append(keys, key(36, how), key(37, how, word(m.class)), key(38, how, near))
	}
	if back == 0 {
		keys = r.appendSyntaxKeys(keys, m, c)
	}
	return keys
}

// appendSyntaxKeys describes the way through the tree between two mentions of one sentence.
func (r *Resolver) appendSyntaxKeys(keys []uint32, m, c *mention) []uint32 {
	const longest = 4
	key, flag := linear.Key, linear.Flag
	// Each climbs to the lowest word that is above both.
	from, to := m.phrase.Head, r.topOf(c.phrase.Head)
	var up, down, lastUp, lastDown linear.Atom
	ups, downs, clauses, binds := 0, 0, 0, 0
	for from != to {
		if r.Nodes[from].Depth < r.Nodes[to].Depth {
			lastDown = linear.Word(r.Nodes[to].Deprel)
			down, to = key(0, down, lastDown), r.Nodes[to].Head
			downs++
			continue
		}
		lastUp = linear.Word(r.Nodes[from].Deprel)
		up, from = key(0, up, lastUp), r.Nodes[from].Head
		ups++
		if r.IsPredicate(from) {
			clauses++
			if binds == 0 && r.isSubjectOf(c, from) {
				binds = clauses
			}
		}
	}
	bound := linear.Atom(min(binds, longest))
	keys = append(keys,
		key(41, bound, m.role),
		key(42, bound, flag(m.reflexive)),
		key(43, lastUp, lastDown),
		key(44, lastUp, lastDown, m.role),
		key(45, lastUp, down),
		key(46, linear.Atom(min(ups, longest)), linear.Atom(min(downs, longest))),
		key(47, bound, lastUp, flag(c.speaks)),
		key(48, flag(r.Nodes[from].IsVerb()), lastUp, lastDown),
		key(49, linear.Bucket(m.position-c.position), m.role),
	)
	if ups+downs <= longest+1 {
		keys = append(keys, key(50, up, down))
	}
	return keys
}

// appendNoneKeys describes an anaphor as one that goes back to no mention.
func (r *Resolver) appendNoneKeys(keys []uint32, m *mention, candidates *tally) []uint32 {
	key, flag, word := linear.Key, linear.Flag, linear.Word
	id := m.phrase.Head
	class, head := linear.Atom(m.pronounClass()), &r.Nodes[r.Nodes[id].Head]
	complement := &r.Nodes[r.Child(r.Nodes[id].Head, "ccomp", "xcomp", "advcl", "acl")]
	return append(keys,
		key(60, class),
		key(61, class, m.role),
		key(62, class, m.governor),
		key(63, class, m.role, word(head.UPOS), flag(r.Child(r.Nodes[id].Head, "cop") != syntax.None)),
		key(64, class, m.role, word(head.UPOS), word(complement.Deprel)),
		key(65, class, word(r.Nodes[id-1].Key)),
		key(66, class, word(r.Nodes[min(id+1, len(r.Nodes)-1)].Key)),
		key(67, class, linear.Bucket(candidates.mentions)),
		key(68, class, candidates.coming.atom(nil)),
		key(69, class, flag(m.inQuotes)),
		key(70, class, linear.Bucket(m.sentence)),
		key(71, class, flag(m.describes), word(m.class)),
	)
}

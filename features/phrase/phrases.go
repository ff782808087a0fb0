package phrase

// This file is the phrase-structure feature set (section 3.1 of the paper). The
// classes are those of Charniak and Johnson (2005) and Huang (2008).

// AppendSpan appends the features of a labelled span, whatever is under it: the
// class Edges.
func (x *Extractor) AppendSpan(keys []uint32, category *Category, start, end int32) []uint32 {
	label, length := category.hash, bucket(end-start)
	before2, before, first := x.at(start-2), x.at(start-1), x.at(start)
	last, after, after2 := x.at(end-1), x.at(end), x.at(end+1)
	inside := upTo2(after.commas-first.commas) |
		upTo2(after.verbs-first.verbs)<<2 |
		upTo2(after.coordinators-first.coordinators)<<4
	unbalanced := flag(after.brackets != first.brackets)
	return append(keys,
		key(1, label, length, 0, 0, 0),
		key(2, label, length, after.tag, 0, 0),
		key(3, label, length, before.tag, 0, 0),
		key(4, label, before.word, 0, 0, 0),
		key(5, label, first.word, 0, 0, 0),
		key(6, label, last.word, 0, 0, 0),
		key(7, label, after.word, 0, 0, 0),
		key(8, label, before.tag, first.tag, 0, 0),
		key(9, label, last.tag, after.tag, 0, 0),
		key(10, label, before.tag, after.tag, 0, 0),
		key(11, label, first.tag, last.tag, length, 0),
		key(12, label, before.tag, first.tag, last.tag, after.tag),
		key(13, label, before2.tag, before.tag, first.tag, 0),
		key(14, label, last.tag, after.tag, after2.tag, 0),
		key(15, label, before.word, first.tag, 0, 0),
		key(16, label, before.tag, first.word, 0, 0),
		key(17, label, last.word, after.tag, 0, 0),
		key(18, label, last.tag, after.word, 0, 0),
		key(19, label, before.word, first.word, 0, 0),
		key(20, label, last.word, after.word, 0, 0),
		key(21, label, first.word, last.word, 0, 0),
		key(22, label, before.word, after.word, 0, 0),
		key(23, label, first.shape, last.shape, upTo2(end-start-1), after.tag),
		key(24, label, last.suffix, after.tag, 0, 0),
		key(25, label, before.tag, first.suffix, 0, 0),
		key(26, label, unbalanced, 0, 0, 0),
		key(27, label, inside, before.tag, 0, 0),
		key(28, label, inside, after.tag, 0, 0),
	)
}

// sideOf says whether child i is before the head, the head, or after it.
func (p *Production) sideOf(i int) uint64 { return flag(i >= p.head) + flag(i > p.head) }

// AppendLocal appends the features that a production decides alone.
func (x *Extractor) AppendLocal(keys []uint32, p *Production) []uint32 {
	label, children := p.Parent.hash, p.Children
	start, end := children[0].Start, children[len(children)-1].End
	keys = append(keys,
		// Rule
		key(30, p.rule, 0, 0, 0, 0),
		key(31, p.rule, bucket(end-start), 0, 0, 0),
		key(32, p.rule, x.at(start-1).tag, 0, 0, 0),
		key(33, p.rule, x.at(end).tag, 0, 0, 0),
		key(34, p.rule, x.at(start-1).tag, x.at(end).tag, 0, 0),
		key(35, p.rule, x.at(start).word, 0, 0, 0),
		key(36, p.rule, x.at(end-1).word, 0, 0, 0),
		key(37, p.rule, x.at(start-1).word, 0, 0, 0),
		key(38, p.rule, x.at(end).word, 0, 0, 0),
	)
	var previous, earlier uint64
	for i, child := range children {
		side, first := p.sideOf(i), x.at(child.Start)
		keys = append(keys,
			// NGrams
			key(40, label, child.hash, side, 0, 0),
			key(41, label, previous, child.hash, side, flag(i+1 == len(children))),
			key(42, label, earlier, previous, child.hash, side),
		)
		if child.Category == x.Tag(child.Start) {
			keys = append(keys,
				// Tag. With the tags given, it is the same in every tree.
				key(43, first.word, first.tag, 0, 0, 0),
				// Word
				key(44, first.word, first.tag, label, 0, 0),
				key(45, first.word, label, previous, flag(i+1 == len(children)), 0),
			)
		}
		if i > 0 {
			pair, last := Mix(Mix(label, previous), child.hash), x.at(child.Start-1)
			keys = append(keys,
				// Edges, where two children meet
				key(46, pair, last.word, 0, 0, 0),
				key(47, pair, first.word, 0, 0, 0),
				key(48, pair, last.tag, first.tag, 0, 0),
				key(49, pair, last.shape, first.shape, 0, 0),
				key(50, pair, bucket(child.Start-children[i-1].Start), bucket(child.End-child.Start), 0, 0),
			)
		}
		previous, earlier = child.hash, previous
	}
	p.eachConjunctPair(func(i, j int, last uint64) {
		a, b := children[i], children[j]
		firstA, lastA, firstB, lastB := x.at(a.Start), x.at(a.End-1), x.at(b.Start), x.at(b.End-1)
		difference := (b.End - b.Start) - (a.End - a.Start)
		keys = append(keys,
			// CoParLen
			key(51, bucket(max(difference, -difference)), flag(difference < 0), last, 0, 0),
			key(52, bucket(max(difference, -difference)), flag(difference < 0), label, 0, 0),
			// CoPar, at the top and along the edges
			key(53, label, flag(a.hash == b.hash), 0, 0, 0),
			key(54, label, flag(firstA.word == firstB.word), flag(lastA.word == lastB.word), 0, 0),
			key(55, label, flag(firstA.shape == firstB.shape), flag(lastA.shape == lastB.shape), 0, 0),
		)
	})
	return keys
}

// eachConjunctPair visits the neighbouring conjuncts of a coordination.
func (p *Production) eachConjunctPair(visit func(i, j int, last uint64)) {
	if !p.coordinated {
		return
	}
	previous, parted := none, false
	for j, child := range p.Children {
		if child.classes.meets(coordinators) || child.classes.meets(separators) {
			parted = true
		} else if !child.classes.meets(punctuation) && !child.classes.meets(asides) {
			if parted && previous != none {
				visit(previous, j, flag(j+1 == len(p.Children)))
			}
			previous, parted = j, false
		}
	}
}

// AppendNonLocal appends the features that reach into the subtrees under a production.
func (x *Extractor) AppendNonLocal(keys []uint32, p *Production, children []int32) []uint32 {
	label, headChild := p.Parent.hash, &x.subtrees[children[p.head]]
	head, function := x.at(headChild.head), x.at(x.subtrees[children[p.function]].function)
	keys = append(keys,
		// Rule, with its heads
		key(60, p.rule, head.word, 0, 0, 0),
		key(61, p.rule, head.tag, function.tag, 0, 0),
		key(62, p.rule, function.word, 0, 0, 0),
	)
	for i, number := range children {
		child, side := &x.subtrees[number], p.sideOf(i)
		mod, marker := x.at(child.head), x.at(child.function)
		if int(number) >= len(x.categories) {
			keys = append(keys,
				// Rule, with its parent
				key(63, child.rule, label, side, 0, 0),
				key(64, child.rule, p.rule, uint64(i), 0, 0),
				// Word, for the heads of phrases
				key(65, mod.word, child.label, label, side, 0),
			)
			if i != p.head {
				keys = append(keys,
					// WProj
					key(66, mod.word, mod.tag, child.label, 0, 0),
					// HeadTree
					key(67, child.spine, label, 0, 0, 0),
					key(68, child.spine, mod.word, 0, 0, 0),
				)
			}
			if i != p.function {
				keys = append(keys,
					key(69, child.functionSpine, marker.word, 0, 0, 0),
					key(70, child.functionSpine, label, side, 0, 0),
				)
			}
		}
		if i != p.function {
			relation := Mix(Mix(label+side, x.subtrees[children[p.function]].label), child.label)
			keys = append(keys,
				// Heads, functional
				key(71, relation, function.word, marker.word, 0, 0),
				key(72, relation, function.word, marker.tag, 0, 0),
				key(73, relation, function.tag, marker.word, 0, 0),
				key(74, relation, function.tag, marker.tag, 0, 0),
				key(75, relation, function.suffix, marker.word, 0, 0),
			)
		}
		if i != p.head && (child.head != child.function || head != function) {
			keys = append(keys,
				// Heads, content
				key(76, label, child.label, head.word, mod.word, 0),
				key(77, label, child.label, head.tag, mod.word, 0),
				key(78, label, child.label, head.word, mod.tag, 0),
			)
		}
		if i > 0 {
			previous := &x.subtrees[children[i-1]]
			tree := Mix(Mix(label, previous.rightEdge), child.leftEdge)
			last, first := x.at(p.Children[i].Start-1), x.at(p.Children[i].Start)
			keys = append(keys,
				// NGramTree, of the two words that meet here
				key(80, tree, 0, 0, 0, 0),
				key(81, tree, last.word, 0, 0, 0),
				key(82, tree, first.word, 0, 0, 0),
				key(83, tree, last.word, first.word, 0, 0),
				// NGrams, lexicalised
				key(84, label, previous.label, child.label, x.at(previous.function).word, marker.word),
			)
		}
	}
	p.eachConjunctPair(func(i, j int, _ uint64) {
		a, b := &x.subtrees[children[i]], &x.subtrees[children[j]]
		depth := flag(a.label == b.label)
		for level := range a.shapes {
			depth += flag(a.shapes[level] == b.shapes[level])
		}
		headA, headB := x.at(a.head), x.at(b.head)
		functionA, functionB := x.at(a.function), x.at(b.function)
		sameWord, sameSuffix := flag(headA.word == headB.word), flag(headA.suffix == headB.suffix)
		sameShape, sameTag := flag(headA.shape == headB.shape), flag(headA.tag == headB.tag)
		keys = append(keys,
			// CoPar
			key(90, depth, 0, 0, 0, 0),
			key(91, depth, label, a.label, 0, 0),
			key(92, label, sameWord, sameSuffix, sameShape, sameTag),
			key(93, label, flag(functionA.word == functionB.word), flag(functionA.tag == functionB.tag), 0, 0),
			key(94, a.rule, b.rule, 0, 0, 0),
		)
	})
	return keys
}

package symmetry

// A form is a kind and an unordered set of labelled parts, each of which is a
// form or a leaf. Equal forms are stored once, so the order and the repetition
// of constraints and of their terms leave no trace. A permutation of the leaves
// that takes the set of asserted forms to itself is a symmetry.

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/graph"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
)

// node is a leaf or a form. Its parts have lower numbers.
type node int32

const noNode node = -1

// tag says what a node is, or what a part is to its form.
type tag struct {
	word    word
	a, b, c int64
}

// tagID numbers the tags. A word with no numbers is its own tagID.
type tagID uint32

// part is a node in the high half, and a tagID in the low half.
type part uint64

func partOf(n node, label tagID) part { return part(n)<<32 | part(label) }

func (p part) node() node { return node(p >> 32) }

func (p part) label() tagID { return tagID(p) }

type nodeHead struct {
	kind tagID
	tier uint8
	leaf bool
	// asserted forms are constraints, and are part of no other form.
	asserted bool
	// end is where the node's parts end, and those of the next begin.
	end int32
}

type forms struct {
	heads []nodeHead
	parts []part
	tags  map[tag]tagID
	// table finds a form by its hash, with open addressing.
	table  []node
	budget *perm.Budget

	// nodeAt has the node of each vertex of the graph.
	nodeAt []node
	check  *formCheck
}

func newForms(budget *perm.Budget) *forms {
	return &forms{tags: map[tag]tagID{}, table: slices.Repeat([]node{noNode}, 1<<8), budget: budget}
}

func (f *forms) id(t tag) tagID {
	if t == (tag{word: t.word}) {
		return tagID(t.word)
	}
	id, known := f.tags[t]
	if !known {
		id = tagID(wordCount) + tagID(len(f.tags))
		f.tags[t] = id
	}
	return id
}

func (f *forms) leaf(kind tagID, tier uint8) node {
	f.budget.Spend(partWork)
	f.heads = grow.Append(f.heads, nodeHead{kind: kind, tier: tier, leaf: true, end: int32(len(f.parts))})
	return node(len(f.heads) - 1)
}

// form returns the form with these parts, which it reorders.
func (f *forms) form(kind tagID, parts ...part) node { return f.add(kind, false, parts) }

// assert is form for a constraint.
func (f *forms) assert(kind tagID, parts ...part) { f.add(kind, true, parts) }

func (f *forms) add(kind tagID, asserted bool, parts []part) node {
	f.budget.Spend(partWork * len(parts))
	parts = f.countRepeats(parts)
	slot := f.find(kind, asserted, parts)
	if *slot != noNode {
		return *slot
	}
	added := node(len(f.heads))
	*slot = added
	for _, p := range parts {
		f.parts = grow.Append(f.parts, p)
	}
	f.heads = grow.Append(f.heads, nodeHead{kind: kind, tier: otherVertices, asserted: asserted, end: int32(len(f.parts))})
	if 2*len(f.heads) > len(f.table) {
		f.rehash()
	}
	return added
}

// countRepeats sorts parts, and gives one that is repeated a label that says how
// often, since a graph does not keep an edge twice.
func (f *forms) countRepeats(parts []part) []part {
	slices.Sort(parts)
	kept := parts[:0]
	for i, end := 0, 0; i < len(parts); i = end {
		p := parts[i]
		for end < len(parts) && parts[end] == p {
			end++
		}
		if end-i > 1 {
			p = partOf(p.node(), f.id(tag{word: repeated, a: int64(p.label()), b: int64(end - i)}))
		}
		kept = append(kept, p)
	}
	if len(kept) < len(parts) {
		slices.Sort(kept)
	}
	return kept
}

func (f *forms) partsOf(n node) []part {
	if n == 0 {
		return f.parts[:f.heads[0].end]
	}
	return f.parts[f.heads[n-1].end:f.heads[n].end]
}

// find returns the slot of the table that has the form, or else would.
func (f *forms) find(kind tagID, asserted bool, parts []part) *node {
	hash := uint64(kind)
	for _, p := range parts {
		hash = (hash ^ hash>>32 ^ uint64(p)) * 0x9e3779b97f4a7c15
	}
	hash = (hash ^ hash>>32) * 0x9e3779b97f4a7c15
	for i := hash >> 32; ; i++ {
		slot := &f.table[i&uint64(len(f.table)-1)]
		if n := *slot; n == noNode || f.heads[n].kind == kind && f.heads[n].asserted == asserted && slices.Equal(f.partsOf(n), parts) {
			return slot
		}
	}
}

func (f *forms) rehash() {
	size := len(f.table)
	for size < 4*len(f.heads) {
		size *= 2
	}
	f.table = slices.Repeat([]node{noNode}, size)
	for n, head := range f.heads {
		if !head.leaf {
			*f.find(head.kind, head.asserted, f.partsOf(node(n))) = node(n)
		}
	}
}

// graph draws each node as a vertex with an arc to each part, except that a
// constraint of two parts is just an edge. The leaves that came before all forms
// keep their numbers.
func (f *forms) graph() *graph.Graph {
	var b graph.Builder
	b.Reserve(len(f.parts))
	vertexOf := make([]graph.Vertex, len(f.heads))
	for n, head := range f.heads {
		parts := f.partsOf(node(n))
		if head.asserted && len(parts) == 2 {
			from, to := parts[0], parts[1]
			if from.label() > to.label() {
				from, to = to, from
			}
			label := graph.Label(f.id(tag{word: pair, a: int64(head.kind), b: int64(from.label()), c: int64(to.label())}))
			if from.label() == to.label() {
				b.AddEdge(vertexOf[from.node()], vertexOf[to.node()], label)
			} else {
				b.AddArc(vertexOf[from.node()], vertexOf[to.node()], label)
			}
			continue
		}
		colour := graph.Colour{Tier: head.tier, Kind: 2 * uint32(head.kind)}
		if head.asserted {
			colour.Kind++
		}
		vertexOf[n], f.nodeAt = b.AddVertex(colour), grow.Append(f.nodeAt, node(n))
		for _, p := range parts {
			b.AddArc(vertexOf[n], vertexOf[p.node()], graph.Label(p.label()))
		}
	}
	return b.Graph()
}

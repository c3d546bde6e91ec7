package graph

// Every path of individualisations ends in a numbering of the vertices. The
// paths of two equivalent markings correspond, so the least of them, by its
// traces and then by the renumbered graph, is the same for both. Two paths that
// give the same graph show an automorphism, which spares the search its copies.

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
)

// Form is the SHA-256 digest of a marked graph in its canonical numbering.
type Form [sha256.Size]byte

// Mark gives a vertex a further colour, which must not be 0.
type Mark struct {
	Vertex Vertex
	Value  uint64
}

// Canoniser tells which markings of a graph its automorphisms take to each
// other. It is not safe for concurrent use.
type Canoniser struct {
	*partition
	marks []uint64 // by vertex

	path, bestPath     []Vertex
	traces, bestTraces []trace
	bestLeaf           []Vertex
	best               Form
	automorphisms      []perm.Perm

	certificate []byte
	next        []int
}

// NewCanoniser prepares for many markings of g, which share the budget.
func NewCanoniser(g *Graph, budget *perm.Budget) *Canoniser {
	n := len(g.colours)
	return &Canoniser{
		partition: newPartition(g, budget), marks: make([]uint64, n),
		certificate: make([]byte, 8*(2*n+len(g.halves))), next: make([]int, n),
	}
}

// Form returns a value that two markings share exactly when an automorphism
// takes one to the other. A marking names a vertex at most once. Form reports
// false if the budget ran out.
func (c *Canoniser) Form(marking []Mark) (Form, bool) {
	for _, m := range marking {
		c.marks[m.Vertex] = m.Value
		c.touch(m.Vertex, m.Value)
	}
	c.refine(c.splitTouched(0))
	c.bestLeaf, c.bestTraces, c.automorphisms = c.bestLeaf[:0], c.bestTraces[:0], c.automorphisms[:0]
	c.explore(0)
	c.undo(0)
	for _, m := range marking {
		c.marks[m.Vertex] = 0
	}
	return c.best, !c.budget.Exhausted()
}

// explore searches below the current path, and returns the depth at which the
// search goes on.
func (c *Canoniser) explore(from place) int {
	depth := len(c.path)
	cell, from, ok := c.target(from)
	if !ok {
		return c.visitLeaf()
	}
	candidates := slices.Clone(c.members(cell))
	slices.Sort(candidates)
	orbits, known := perm.NewOrbits(len(candidates)), 0
	var tried []perm.Point
	for i, v := range candidates {
		if len(tried) > 0 {
			c.joinCandidates(orbits, candidates, c.automorphisms[known:])
			known = len(c.automorphisms)
		}
		if c.budget.Exhausted() || slices.ContainsFunc(tried, func(t perm.Point) bool { return orbits.Root(t) == orbits.Root(perm.Point(i)) }) {
			continue
		}
		tried = append(tried, perm.Point(i))
		splits, resume := len(c.splits), depth
		c.path, c.traces = append(c.path, v), append(c.traces, c.individualise(v))
		if slices.Compare(c.traces, c.bestTraces[:min(depth+1, len(c.bestTraces))]) <= 0 || len(c.bestLeaf) == 0 {
			resume = c.explore(from)
		}
		c.path, c.traces = c.path[:depth], c.traces[:depth]
		if c.undo(splits); resume < depth {
			return resume
		}
	}
	return depth
}

// joinCandidates applies those automorphisms that fix the current path.
func (c *Canoniser) joinCandidates(orbits *perm.Orbits, candidates []Vertex, automorphisms []perm.Perm) {
	for _, a := range automorphisms {
		if slices.ContainsFunc(c.path, func(v Vertex) bool { return a.Image(v) != v }) {
			continue
		}
		for i, v := range candidates {
			if j, found := slices.BinarySearch(candidates, a.Image(v)); found {
				orbits.Join(perm.Point(i), perm.Point(j))
			}
		}
	}
}

func (c *Canoniser) visitLeaf() int {
	form, order := c.digest(), -1
	if len(c.bestLeaf) > 0 {
		if order = slices.Compare(c.traces, c.bestTraces); order == 0 {
			order = bytes.Compare(form[:], c.best[:])
		}
	}
	if order < 0 {
		c.best, c.bestLeaf = form, append(c.bestLeaf[:0], c.vertices...)
		c.bestPath, c.bestTraces = append(c.bestPath[:0], c.path...), append(c.bestTraces[:0], c.traces...)
	}
	if order != 0 {
		return len(c.path)
	}
	var moves []perm.Move
	for i, v := range c.vertices {
		if v != c.bestLeaf[i] {
			moves = append(moves, perm.Move{From: c.bestLeaf[i], To: v})
		}
	}
	c.automorphisms = append(c.automorphisms, perm.Of(moves))
	shared := 0
	for c.path[shared] == c.bestPath[shared] {
		shared++
	}
	return shared
}

// digest hashes the graph with each vertex numbered by its place. The colours
// need no mention, since each place always has the same one.
func (c *Canoniser) digest() Form {
	c.budget.Spend(c.g.Size())
	put := func(word int, x uint64) { binary.LittleEndian.PutUint64(c.certificate[8*word:], x) }
	word := 0
	for _, v := range c.vertices {
		degree := len(c.g.edgesAt(v))
		put(word, c.marks[v])
		put(word+1, uint64(degree))
		c.next[v], word = word+2, word+2+degree
	}
	// Writing each edge at its other end leaves every list sorted.
	for i, v := range c.vertices {
		for _, e := range c.g.edgesAt(v) {
			put(c.next[e.to()], uint64(newHalfEdge(Vertex(i), e.code())))
			c.next[e.to()]++
		}
	}
	return sha256.Sum256(c.certificate)
}

// Package graph finds the automorphisms and the canonical forms of coloured
// graphs, by individualisation and refinement (McKay and Piperno, Practical
// graph isomorphism II, 2014).
package graph

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
)

// Vertex counts the vertices from 0.
type Vertex = perm.Point

// Colour is what an automorphism must keep of a vertex.
type Colour struct {
	// Tier says which vertices the search tells apart first: the lowest.
	Tier uint8
	Kind uint32
}

// Label is what an automorphism must keep of an edge. It is below 2³⁰.
type Label uint32

// halfEdge is an edge as one of its ends sees it: the other end in the high
// half, and a code for the label and the direction in the low half.
type halfEdge uint64

func newHalfEdge(to Vertex, code uint32) halfEdge { return halfEdge(to)<<32 | halfEdge(code) }

func (e halfEdge) to() Vertex { return Vertex(e >> 32) }

func (e halfEdge) code() uint32 { return uint32(e) }

// codeOf scrambles a label and a direction, one to one, so that different sets
// of codes seldom have equal sums. It is never 0.
func codeOf(label Label, direction uint32) uint32 {
	x := (uint32(label)<<2 | direction) * 0x9e3779b1
	x = (x ^ x>>15) * 0x85ebca6b
	return x ^ x>>13
}

// The directions of an edge.
const (
	undirected = iota + 1
	outward
	inward
)

// Builder collects a graph. Its zero value is an empty one.
type Builder struct {
	colours []Colour
	edges   []edge
}

type edge struct {
	from, to Vertex
	label    Label
	directed bool
}

// AddVertex adds a vertex.
func (b *Builder) AddVertex(c Colour) Vertex {
	b.colours = append(b.colours, c)
	return Vertex(len(b.colours) - 1)
}

// Reserve makes room for some more edges and arcs.
func (b *Builder) Reserve(edges int) { b.edges = slices.Grow(b.edges, edges) }

// AddEdge joins two vertices. Adding the same edge again changes nothing.
func (b *Builder) AddEdge(u, v Vertex, l Label) { b.edges = append(b.edges, edge{u, v, l, false}) }

// AddArc is AddEdge for an edge whose direction must be kept.
func (b *Builder) AddArc(from, to Vertex, l Label) {
	b.edges = append(b.edges, edge{from, to, l, true})
}

// Graph is a graph with coloured vertices and labelled edges. It never changes.
type Graph struct {
	colours []Colour
	// The edges at v are halves[start[v]:start[v+1]], in ascending order.
	start  []int
	halves []halfEdge
}

// Graph returns what was built.
func (b *Builder) Graph() *Graph {
	n := len(b.colours)
	g := &Graph{colours: b.colours, start: make([]int, n+1), halves: make([]halfEdge, 2*len(b.edges))}
	for _, e := range b.edges {
		g.start[e.from+1]++
		g.start[e.to+1]++
	}
	for v := range n {
		g.start[v+1] += g.start[v]
	}
	next := slices.Clone(g.start)
	for _, e := range b.edges {
		out, in := codeOf(e.label, undirected), codeOf(e.label, undirected)
		if e.directed {
			out, in = codeOf(e.label, outward), codeOf(e.label, inward)
		}
		g.halves[next[e.from]] = newHalfEdge(e.to, out)
		next[e.from]++
		g.halves[next[e.to]] = newHalfEdge(e.from, in)
		next[e.to]++
	}
	kept := 0
	for v := range n {
		own := g.halves[g.start[v]:next[v]]
		slices.Sort(own)
		g.start[v] = kept
		kept += copy(g.halves[kept:], slices.Compact(own))
	}
	g.start[n], g.halves = kept, g.halves[:kept]
	return g
}

// Size returns the number of vertices, plus twice that of the edges.
func (g *Graph) Size() int { return len(g.colours) + len(g.halves) }

func (g *Graph) edgesAt(v Vertex) []halfEdge { return g.halves[g.start[v]:g.start[v+1]] }

// keeps reports whether a permutation is an automorphism. It is given twice: as
// its moves, and as the image of every vertex.
func (g *Graph) keeps(moves []perm.Move, image []Vertex, budget *perm.Budget) bool {
	for _, m := range moves {
		from, to := g.edgesAt(m.From), g.edgesAt(m.To)
		if g.colours[m.From] != g.colours[m.To] || len(from) != len(to) {
			return false
		}
		budget.Spend(1 + len(from))
		for _, e := range from {
			if _, found := slices.BinarySearch(to, newHalfEdge(image[e.to()], e.code())); !found {
				return false
			}
		}
	}
	return true
}

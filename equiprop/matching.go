package equiprop

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/scc"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

const unmatched = -1

// matching matches terms to distinct values, and finds the strongly connected
// components of the graph in which a term points to the owner of each of its
// values. One more node, the pool, owns the unmatched values and points to
// every term.
type matching struct {
	values []int64
	edges  [][]int32 // for each term, indices into values
	owner  []int32   // for each value, its term

	visited   []int32 // for each value, the term whose search reached it last
	component []int32 // for each node, one node of its component
}

// solve reports whether every term can have a value of its own.
func (m *matching) solve(terms []ir.View) bool {
	m.values = ir.UnionOfValues(terms)
	m.edges = m.edges[:0]
	for _, t := range terms {
		edges, from := make([]int32, t.Len()), 0
		for i := range edges {
			if m.values[from] != t.Value(i) {
				skip, _ := slices.BinarySearch(m.values[from:], t.Value(i))
				from += skip
			}
			edges[i] = int32(from)
			from++
		}
		m.edges = append(m.edges, edges)
	}
	m.owner = slices.Repeat([]int32{unmatched}, len(m.values))
	m.visited = slices.Repeat([]int32{unmatched}, len(m.values))
	for term := range int32(len(terms)) {
		if !m.augment(term, term) {
			return false
		}
	}
	m.findComponents()
	return true
}

func (m *matching) findComponents() {
	next := make([][]int32, m.pool()+1)
	for term, edges := range m.edges {
		next[term], next[m.pool()] = make([]int32, len(edges)), append(next[m.pool()], int32(term))
		for i, value := range edges {
			next[term][i] = m.holder(value)
		}
	}
	m.component = append(slices.Clone(next[m.pool()]), m.pool())
	scc.Find(m.pool()+1, func(node int32) []int32 { return next[node] }, func(component []int32) {
		for _, node := range component {
			m.component[node] = component[0]
		}
	})
}

func (m *matching) augment(term, search int32) bool {
	for _, value := range m.edges[term] {
		if m.owner[value] == unmatched {
			m.owner[value] = term
			return true
		}
	}
	for _, value := range m.edges[term] {
		if m.visited[value] != search {
			m.visited[value] = search
			if m.augment(m.owner[value], search) {
				m.owner[value] = term
				return true
			}
		}
	}
	return false
}

func (m *matching) pool() int32 { return int32(len(m.edges)) }

func (m *matching) holder(value int32) int32 {
	if m.owner[value] == unmatched {
		return m.pool()
	}
	return m.owner[value]
}

// possible reports whether some matching gives value to term.
func (m *matching) possible(term int, value int32) bool {
	return m.component[term] == m.component[m.holder(value)]
}

// needed reports whether every matching uses value.
func (m *matching) needed(value int32) bool {
	return m.component[m.holder(value)] != m.component[m.pool()]
}

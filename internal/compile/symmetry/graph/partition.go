package graph

// Refinement splits the cells of an ordered partition until any two vertices of
// a cell have alike edges into every cell. Each step depends only on the places
// of cells and on the edges between them, never on the numbers of vertices, so
// an automorphism carries one refinement to another with the same trace.

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
)

// place is an index into partition.vertices. A cell is known by its first.
type place int32

// trace is a hash of the steps of a refinement.
type trace uint64

func (t trace) with(x uint64) trace {
	h := (uint64(t) ^ x) * 0x9e3779b97f4a7c15
	return trace(h ^ h>>29)
}

// split records that a cell was cut from the end of another.
type split struct{ cell, parent place }

// position is all that refinement reads of a vertex, in one cache line.
type position struct {
	place, cell place
	// weight is what the vertex is about to be sorted by.
	weight uint64
}

type partition struct {
	g        *Graph
	budget   *perm.Budget
	vertices []Vertex
	at       []position // by vertex
	size     []place    // by cell
	splits   []split

	queue  []place
	queued []bool // by cell
	// touched has the vertices whose weight is not 0.
	touched      []Vertex
	touchedIn    []place // by cell, how many
	touchedCells []place
}

// newPartition returns the refinement of the partition by colours.
func newPartition(g *Graph, budget *perm.Budget) *partition {
	n := len(g.colours)
	p := &partition{
		g: g, budget: budget, vertices: perm.Perm{}.Images(n),
		at: make([]position, n), size: make([]place, n),
		queued: make([]bool, n), touchedIn: make([]place, n),
	}
	key := func(v Vertex) uint64 { return uint64(g.colours[v].Tier)<<32 | uint64(g.colours[v].Kind) }
	slices.SortFunc(p.vertices, func(u, v Vertex) int { return cmp.Compare(key(u), key(v)) })
	var cell place
	for i, v := range p.vertices {
		if i == 0 || key(v) != key(p.vertices[i-1]) {
			cell = place(i)
			p.enqueue(cell)
		}
		p.at[v].place, p.at[v].cell = place(i), cell
		p.size[cell]++
	}
	p.refine(0)
	p.splits = p.splits[:0]
	return p
}

// clone shares the memory that is clear between refinements.
func (p *partition) clone() *partition {
	c := *p
	c.vertices, c.at = slices.Clone(p.vertices), slices.Clone(p.at)
	c.size, c.splits = slices.Clone(p.size), slices.Clone(p.splits)
	return &c
}

func (p *partition) members(cell place) []Vertex { return p.vertices[cell : cell+p.size[cell]] }

func (p *partition) enqueue(cell place) {
	if !p.queued[cell] {
		p.queued[cell] = true
		p.queue = append(p.queue, cell)
	}
}

// individualise gives each vertex a cell of its own, at the end of the one it
// had, and refines.
func (p *partition) individualise(vertices ...Vertex) trace {
	for i, v := range vertices {
		p.touch(v, uint64(i+1))
	}
	return p.refine(p.splitTouched(0))
}

// touch adds to the weight of v. The sum must not be 0.
func (p *partition) touch(v Vertex, weight uint64) {
	if p.at[v].weight == 0 {
		p.touched = append(p.touched, v)
	}
	p.at[v].weight += weight
}

func (p *partition) refine(t trace) trace {
	for head := 0; head < len(p.queue); head++ { //nolint:intrange // the queue grows
		cell := p.queue[head]
		p.queued[cell] = false
		for _, v := range p.members(cell) {
			edges := p.g.edgesAt(v)
			p.budget.Spend(1 + len(edges))
			for _, e := range edges {
				if p.size[p.at[e.to()].cell] > 1 {
					p.touch(e.to(), uint64(e.code()))
				}
			}
		}
		t = p.splitTouched(t)
	}
	p.queue = p.queue[:0]
	return t
}

// splitTouched splits each cell by the weights of its vertices, and clears them.
func (p *partition) splitTouched(t trace) trace {
	p.budget.Spend(2 * len(p.touched))
	for _, v := range p.touched {
		cell := p.at[v].cell
		if p.touchedIn[cell] == 0 {
			p.touchedCells = append(p.touchedCells, cell)
		}
		p.touchedIn[cell]++
		from, to := p.at[v].place, cell+p.size[cell]-p.touchedIn[cell]
		other := p.vertices[to]
		p.vertices[from], p.at[other].place = other, from
		p.vertices[to], p.at[v].place = v, to
	}
	slices.Sort(p.touchedCells)
	for _, cell := range p.touchedCells {
		t = p.splitCell(cell, t)
		p.touchedIn[cell] = 0
	}
	for _, v := range p.touched {
		p.at[v].weight = 0
	}
	p.touched, p.touchedCells = p.touched[:0], p.touchedCells[:0]
	return t
}

// splitCell takes a cell whose touched vertices are at its end.
func (p *partition) splitCell(cell place, t trace) trace {
	end := cell + p.size[cell]
	first := end - p.touchedIn[cell]
	tail := p.vertices[first:end]
	if slices.ContainsFunc(tail, func(v Vertex) bool { return p.at[v].weight != p.at[tail[0]].weight }) {
		slices.SortFunc(tail, func(u, v Vertex) int { return cmp.Compare(p.at[u].weight, p.at[v].weight) })
		for i, v := range tail {
			p.at[v].place = first + place(i)
		}
	}
	before := len(p.splits)
	for i := end - 1; i >= first; i-- {
		weight := p.at[p.vertices[i]].weight
		if i > first && weight == p.at[p.vertices[i-1]].weight {
			continue
		}
		if t = t.with(uint64(i)).with(weight); i > cell {
			p.size[i] = cell + p.size[cell] - i
			p.size[cell] -= p.size[i]
			for _, v := range p.members(i) {
				p.at[v].cell = i
			}
			p.splits = append(p.splits, split{i, cell})
		}
	}
	// The edges into one part follow from those into the whole and into the
	// other parts, so the largest need not be counted (Hopcroft, 1971).
	spared := cell
	for _, s := range p.splits[before:] {
		if !p.queued[cell] && p.size[s.cell] > p.size[spared] {
			spared = s.cell
		}
	}
	if spared != cell {
		p.enqueue(cell)
	}
	for _, s := range p.splits[before:] {
		if s.cell != spared {
			p.enqueue(s.cell)
		}
	}
	return t
}

// undo goes back to when there were so many splits.
func (p *partition) undo(splits int) {
	for _, s := range slices.Backward(p.splits[splits:]) {
		for _, v := range p.members(s.cell) {
			p.at[v].cell = s.parent
		}
		p.size[s.parent] += p.size[s.cell]
	}
	p.splits = p.splits[:splits]
}

// target chooses the cell to individualise in: a small one of the lowest tier.
// All cells before from must be single vertices, and the same is true of the
// from that it returns. It reports false if all cells are.
func (p *partition) target(from place) (cell, nextFrom place, ok bool) {
	n, start := place(len(p.vertices)), from
	for from < n && p.size[from] == 1 {
		from++
	}
	if p.budget.Spend(int(from - start)); from == n {
		return 0, from, false
	}
	const mostCompared = 1024
	cell = from
	tier := p.g.colours[p.vertices[from]].Tier
	for c, seen := from, 0; c < n && seen < mostCompared && p.size[cell] > 2 && p.g.colours[p.vertices[c]].Tier == tier; c += p.size[c] {
		if seen++; p.size[c] > 1 && p.size[c] < p.size[cell] {
			cell = c
		}
		p.budget.Spend(1)
	}
	return cell, from, true
}

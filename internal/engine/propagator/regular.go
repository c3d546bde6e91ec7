package propagator

// The accepted words are the paths of a layered graph, with a node for each
// position and state. A node dies when it has no live edge in, or none out, and a
// symbol stays while a live edge has it. This is domain consistent. Only the
// layers next to a change are revised, and the edges are never stored, since
// every layer has those of the automaton.
//
// A removal is explained by a cut: from the symbol's edges back through the nodes
// that the start no longer reached, and on through those that no longer led to
// acceptance, up to the edges whose symbols were lost.
//
// Pesant, "A regular language membership constraint for finite sequences of
// variables" (2004); Gange, Stuckey and Szymanek, "MDD propagators with
// explanation" (2011).

import (
	"iter"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/internal/engine/integer"
)

type regular struct {
	out    [][]automaton.Arc
	layers []layer // one more than there are positions
	// inGraph has the nodes that were on a path when the constraint was posted.
	inGraph bitset
	dead    []integer.Reversible // a bitset
	// died has, for a dead node, the revision in which it lost its last edge in,
	// or the negation of the one in which it lost its last edge out.
	died     []int64
	revision int64
	pending  worklist // of positions

	marked      bitset // nodes, during one call
	letters     []bool // during one call
	atDeadNodes []edge // during one call
}

// layer has a node for each state from first up to, not including, end.
type layer struct {
	first, end automaton.State
	base       int       // a state's node is base + state
	lits       []cnf.Lit // by letter: that this position has it
}

type bitset []uint64

func (b bitset) has(i int) bool { return b[i>>6]>>(i&63)&1 != 0 }
func (b bitset) add(i int)      { b[i>>6] |= 1 << (i & 63) }
func (b bitset) remove(i int)   { b[i>>6] &^= 1 << (i & 63) }

func (s *Poster) postRegular(xs []integer.View, a *automaton.Automaton, guard cnf.Lit) {
	p := &regular{out: a.Out, layers: make([]layer, len(xs)+1), pending: newWorklist(len(xs)), letters: make([]bool, len(a.Symbols))}
	allowed := func(i int, symbol int64) bool { return s.Contains(xs[i], symbol) }
	accepts, err := a.Trim(s.ctx, len(xs), allowed, func(i int, moves []automaton.Arc) {
		if len(moves) == 0 {
			return
		}
		if i == len(xs)-1 {
			p.addLayer(i+1, moves, func(m automaton.Arc) automaton.State { return m.To })
		}
		p.addLayer(i, moves, func(m automaton.Arc) automaton.State { return m.From })
		clear(p.letters)
		for _, m := range moves {
			p.letters[m.Letter] = true
		}
		p.layers[i].lits = s.requireOneOf(xs[i], a.Symbols, p.letters, guard)
	})
	if err != nil {
		return // Commit reports it
	}
	if !accepts {
		s.Clause(guard.Not())
		return
	}
	p.dead, p.marked = make([]integer.Reversible, len(p.inGraph)), make(bitset, len(p.inGraph))
	p.died = make([]int64, 64*len(p.inGraph))
	w := s.Add(p, guard, integer.Moderate)
	for i := range xs {
		for _, lit := range p.layers[i].lits {
			s.WatchLit(lit.Not(), w.Reporting(i))
		}
	}
}

// addLayer gives layer i a node for one end of each move. Layers come last first,
// and their nodes follow one another.
func (p *regular) addLayer(i int, moves []automaton.Arc, end func(automaton.Arc) automaton.State) {
	l := layer{first: end(moves[0])}
	for _, m := range moves {
		l.first, l.end = min(l.first, end(m)), max(l.end, end(m)+1)
	}
	l.base = -int(l.first)
	if i+1 < len(p.layers) {
		l.base += p.layers[i+1].base + int(p.layers[i+1].end)
	}
	for 64*len(p.inGraph) < l.base+int(l.end) {
		p.inGraph = append(p.inGraph, 0)
	}
	for _, m := range moves {
		p.inGraph.add(l.base + int(end(m)))
	}
	p.layers[i] = l
}

// requireOneOf posts that x is one of the chosen values, and returns a literal for
// each value, which is false for the others.
func (s *Poster) requireOneOf(x integer.View, values []int64, chosen []bool, guard cnf.Lit) []cnf.Lit {
	s.EncodeValuesUpTo(x, len(values))
	lits, some := slices.Repeat([]cnf.Lit{cnf.False}, len(values)), []cnf.Lit{guard.Not()}
	for i, value := range values {
		if chosen[i] {
			lits[i] = s.Equals(x, value)
			some = append(some, lits[i])
		}
	}
	all := s.ValueLits(x)
	if len(all) != len(some)-1 || slices.ContainsFunc(some[1:], s.IsFalse) {
		s.Clause(some...)
		slices.Sort(some)
		for _, v := range all {
			if _, kept := slices.BinarySearch(some, v.Lit); !kept {
				s.Clause(guard.Not(), v.Lit.Not())
			}
		}
	}
	return lits
}

func (p *regular) isDead(node int) bool { return uint64(p.dead[node>>6].Get())>>(node&63)&1 != 0 }

func (p *regular) isLive(node int) bool { return p.inGraph.has(node) && !p.isDead(node) }

func (p *regular) kill(s integer.State, node int, when int64) {
	word := &p.dead[node>>6]
	s.Set(word, word.Get()|1<<(node&63))
	p.died[node] = when
}

func (p *regular) Propagate(s integer.State) bool {
	for p.pending.begin(s); p.pending.size > 0; {
		if !p.revise(s, p.pending.pop()) {
			return false
		}
	}
	return true
}

// anyLetter stands in the note of a failure. A note is a position, a letter and a revision.
const anyLetter = -1

// revise drops the nodes and symbols that no live edge at position i touches.
func (p *regular) revise(s integer.State, i int) bool {
	here, next := &p.layers[i], &p.layers[i+1]
	p.revision++
	clear(p.letters)
	work, anyEdge := int(here.end-here.first), false
	for state := here.first; state < here.end; state++ {
		from := here.base + int(state)
		if !p.isLive(from) {
			continue
		}
		work += len(p.out[state])
		leads := false
		for _, arc := range p.out[state] {
			if to := next.base + int(arc.To); next.has(arc.To) && !s.IsFalse(here.lits[arc.Letter]) && p.isLive(to) {
				p.marked.add(to)
				p.letters[arc.Letter], leads, anyEdge = true, true, true
			}
		}
		if !leads {
			p.kill(s, from, -p.revision)
			p.pending.push(max(i-1, 0))
		}
	}
	s.Charge(work / 2)
	if !anyEdge {
		return s.Fail(s.Note(int64(i), anyLetter, p.revision))
	}
	for to := next.base + int(next.first); to < next.base+int(next.end); to++ {
		if !p.marked.has(to) && p.isLive(to) {
			p.kill(s, to, p.revision)
			if i+2 < len(p.layers) {
				p.pending.push(i + 1)
			}
		}
		p.marked.remove(to)
	}
	for letter, lit := range here.lits {
		if !p.letters[letter] && !s.IsFalse(lit) && !s.Checking() && !s.SetLit(lit.Not(), s.Note(int64(i), int64(letter), p.revision)) {
			return false
		}
	}
	return true
}

func (l *layer) has(state automaton.State) bool { return l.first <= state && state < l.end }

// edge joins two nodes of the graph.
type edge struct {
	from, to int
	letter   int32
}

func (p *regular) edges(i int, wanted func(edge) bool) iter.Seq[edge] {
	here, next := &p.layers[i], &p.layers[i+1]
	return func(yield func(edge) bool) {
		for state := here.first; state < here.end; state++ {
			for _, arc := range p.out[state] {
				e := edge{here.base + int(state), next.base + int(arc.To), arc.Letter}
				if next.has(arc.To) && wanted(e) && p.inGraph.has(e.from) && p.inGraph.has(e.to) && here.lits[e.letter] != cnf.False && !yield(e) {
					return
				}
			}
		}
	}
}

func (p *regular) Explain(s integer.Explanation, tag integer.Tag, _ int64) {
	note := s.Notes(tag)
	at, letter, revision := int(note[0]), int32(note[1]), note[2]
	before, after := p.cut(s, at, revision, func(e edge) bool { return letter == anyLetter || e.letter == letter })
	first, last := at, at
	for before {
		first--
		before, _ = p.cut(s, first, revision, func(e edge) bool { return p.marked.has(e.to) })
	}
	for after {
		last++
		_, after = p.cut(s, last, revision, func(e edge) bool { return p.marked.has(e.from) })
	}
	lowest, highest := &p.layers[last+1], &p.layers[first]
	clear(p.marked[(lowest.base+int(lowest.first))>>6 : (highest.base+int(highest.end)+63)>>6])
}

// cut says why the wanted edges at position i were dead before a revision. It names
// lost symbols, or else marks the dead nodes that are still to be explained, and
// reports whether there are any before the position, and after it.
func (p *regular) cut(s integer.Explanation, i int, revision int64, wanted func(edge) bool) (before, after bool) {
	unreached := func(node int) bool { return p.isDead(node) && 0 < p.died[node] && p.died[node] < revision }
	deadEnd := func(node int) bool { return p.isDead(node) && -revision < p.died[node] && p.died[node] < 0 }
	lits, lost := p.layers[i].lits, 0
	clear(p.letters)
	p.atDeadNodes = p.atDeadNodes[:0]
	for e := range p.edges(i, wanted) {
		if unreached(e.from) || deadEnd(e.to) {
			p.atDeadNodes = append(p.atDeadNodes, e)
		} else if !p.letters[e.letter] {
			p.letters[e.letter] = true
			lost++
		}
	}
	s.Charge(int(p.layers[i].end-p.layers[i].first) + len(p.atDeadNodes))
	// That the position had one symbol is shorter than all that it had lost.
	if only := slices.IndexFunc(lits, s.WasTrue); only >= 0 && lost > 1 {
		s.NeedLit(lits[only])
		for letter := range p.letters {
			p.letters[letter] = letter != only
		}
	} else {
		for letter, isLost := range p.letters {
			if isLost {
				s.NeedLit(lits[letter].Not())
			}
		}
	}
	for _, e := range p.atDeadNodes {
		switch {
		case p.letters[e.letter]:
		case unreached(e.from):
			p.marked.add(e.from)
			before = true
		default:
			p.marked.add(e.to)
			after = true
		}
	}
	return before, after
}

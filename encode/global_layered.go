package encode

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// A table and an automaton both become a reduced layered graph, whose paths are
// the allowed words. Each edge gets a literal. A node is the disjunction of its
// edges in, and also of its edges out; an edge implies one of its symbols, and a
// symbol one of its edges. Unit propagation is then arc consistent, in about
// three clauses an edge (Bacchus, CP 2007; Abío, Gange, Mayer-Eichberger and
// Stuckey, CPAIOR 2016). Rows that share a beginning or an end share edges, and
// a run without branches is a single literal. Nothing needs the graph to be
// deterministic.

func (c *compiler) lowerLayered(guard cnf.Lit, constraint *model.Constraint) bool {
	xs := constraint.Args[0].Terms
	allowed := func(i int, symbol int64) bool { return c.canEqual(xs[i], symbol) }
	var graph automaton.Graph
	var err error
	switch constraint.Op {
	case model.Table:
		graph, err = automaton.OfRows(c.ctx, len(xs), constraint.Args[1], allowed)
	case model.Regular:
		graph, err = automaton.Unroll(c.ctx, constraint, allowed)
	default:
		return false
	}
	abortIf(err)
	abortIf(graph.Reduce(c.ctx))
	c.acceptedWord(guard, xs, graph)
	return true
}

// edgeLength counts the moves at the front that join the same two nodes.
func edgeLength(moves []automaton.Move) int {
	n := 1
	for n < len(moves) && moves[n].From == moves[0].From && moves[n].To == moves[0].To {
		n++
	}
	return n
}

func layeredSize(graph automaton.Graph) (size int64) {
	for _, moves := range graph.Layers {
		for ; len(moves) > 0; size += 3 {
			moves = moves[edgeLength(moves):]
		}
	}
	return size
}

// acceptedWord says guard ⇒ xs labels a path through the graph.
func (c *compiler) acceptedWord(guard cnf.Lit, xs []model.Term, graph automaton.Graph) {
	if graph.Empty {
		c.p.Assert(guard.Not())
		return
	}
	c.chose("layered graph", "it propagates fully")
	c.charge(layeredSize(graph))
	nodes := []cnf.Lit{guard}
	for i, moves := range graph.Layers {
		nodes = c.layer(guard, xs[i], nodes, moves)
	}
	c.p.Unify(nodes[0], guard)
}

// layer encodes the moves out of nodes on the symbol x, and returns the nodes
// that they reach.
func (c *compiler) layer(guard cnf.Lit, x model.Term, nodes []cnf.Lit, moves []automaton.Move) []cnf.Lit {
	abortIf(c.ctx.Err())
	var reached int
	for _, move := range moves {
		reached = max(reached, int(move.To)+1)
	}
	out, in := make([][]cnf.Lit, len(nodes)), make([][]cnf.Lit, reached)
	var supports byValue
	// shared has the symbols that lie on an edge together with others.
	shared := map[int64]bool{}
	var clause []cnf.Lit
	for len(moves) > 0 {
		symbols, edge := moves[:edgeLength(moves)], c.p.NewLit()
		from, to := symbols[0].From, symbols[0].To
		out[from], in[to] = append(out[from], edge), append(in[to], edge)
		clause = append(clause[:0], edge.Not())
		for _, move := range symbols {
			supports.add(move.Symbol, edge)
			clause = append(clause, c.equals(x, move.Symbol))
			if len(symbols) > 1 {
				shared[move.Symbol] = true
			}
		}
		if int64(len(symbols)) < c.valueCount(x) {
			c.p.Clause(clause...)
		}
		moves = moves[len(symbols):]
	}
	for _, symbol := range supports.keys {
		if edges := supports.lits[symbol]; guard == cnf.True && len(edges) == 1 && !shared[symbol] {
			c.p.Unify(c.equals(x, symbol), edges[0])
		} else {
			c.p.Clause(append(edges, guard.Not(), c.equals(x, symbol).Not())...)
		}
	}
	c.forbidOthers(guard, x, &supports)
	for node, edges := range out {
		c.p.Unify(nodes[node], c.p.Any(edges...))
	}
	return lists.Map(in, func(edges []cnf.Lit) cnf.Lit { return c.p.Any(edges...) })
}

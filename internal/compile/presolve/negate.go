package presolve

import (
	"fmt"

	"github.com/waggle-solver/waggle/internal/compile/automaton"
	"github.com/waggle-solver/waggle/model"
)

// The negation of a global constraint is mostly the claim that a witness
// exists: a value taken twice, a time of overload, a closed set of nodes. That
// is far smaller than reifying the global's decomposition.

func isGlobal(op model.Op) bool {
	return !isFunction(op) && op != model.Sum && op != model.Or && op != model.Xor && op != model.Ite
}

// splitReifiedGlobals replaces each by its two halves, and reports whether
// there were any.
func (p *presolver) splitReifiedGlobals() bool {
	found := false
	for id := range p.constraints {
		if p.constraints[id].Mode != model.Reified || !isGlobal(p.constraints[id].Op) || p.states[id].dead || p.stopped() {
			continue
		}
		c, before := p.constraints[id], p.work
		found, p.states[id].dead, p.statement = true, true, c.Statement
		p.imply(c.Control, &c)
		p.forbid(c.Control.Not(), &c)
		p.budget += budgetPerTerm * (p.work - before)
	}
	return found
}

// forbidGlobal posts b ⇒ ¬ body of c.
func (p *presolver) forbidGlobal(b model.Term, c *model.Constraint) {
	g, xs := when(b), c.Args[0].Terms
	switch c.Op {
	case model.AllDiff:
		p.someValueTwice(g, xs, nil)
	case model.AllDiffCond:
		p.someValueTwice(g, xs, c.Args[1].Terms)
	case model.Arrays:
		rel := model.Lt
		if c.Rel == model.Lt {
			rel = model.Leq
		}
		p.arrays(g, c.Args[1].Terms, rel, xs)
	case model.Table:
		p.noRow(g, xs, c.Args[1])
	case model.Regular:
		p.rejected(g, c)
	case model.GCC:
		p.someCountWrong(g, xs, c.Args[1].Terms, c.Args[2].Terms)
	case model.Circuit:
		p.noCircuit(g, xs)
	case model.Inverse:
		p.notInverse(g, xs, c.Args[1].Terms)
	case model.Disjunctive:
		p.overload(g, xs, c.Args[1].Terms, nil, yes)
	case model.Cumulative:
		p.overload(g, xs, c.Args[1].Terms, c.Args[2].Terms, c.Args[3].Term())
	default:
		p.err = fmt.Errorf("%s has no negation", c.Op.Signature(c.Rel, model.Hold).Name)
	}
}

// witnessAmong returns a new integer that can take the value of any of xs.
func (p *presolver) witnessAmong(xs []model.Term) model.Term {
	if len(xs) == 0 {
		return no
	}
	var ranges []model.Range
	for _, x := range xs {
		ranges = append(ranges, p.values(x)...)
	}
	return p.newInt(model.Union(ranges...))
}

func (p *presolver) someValueTwice(g guard, xs, present []model.Term) {
	value, takes := p.witnessAmong(xs), make([]model.Term, len(xs))
	for i, x := range xs {
		takes[i] = p.test(x, model.Eq, value)
		if present != nil {
			takes[i] = p.allOf(takes[i], present[i])
		}
	}
	p.sum(g, takes, model.Geq, model.Const(2))
}

// valueTests makes one Boolean for each value that a term is compared with.
type valueTests map[int64]model.Term

func (tests valueTests) equals(p *presolver, x model.Term, value int64) model.Term {
	b, known := tests[value]
	if !known {
		b = p.equals(x, value)
		tests[value] = b
	}
	return b
}

func (p *presolver) noRow(g guard, xs []model.Term, rows model.Arg) {
	tests, differs := make([]valueTests, len(xs)), make([]model.Term, len(xs))
	for i := range tests {
		tests[i] = valueTests{}
	}
	for r := 0; r < rows.Rows && !p.stopped(); r++ {
		for i, value := range rows.Row(r) {
			differs[i] = tests[i].equals(p, xs[i], value.Offset).Not()
		}
		p.or(g, differs...)
	}
}

// rejected follows the set of states that the word reaches, which serves for
// nondeterministic automata too.
func (p *presolver) rejected(g guard, c *model.Constraint) {
	xs := c.Args[0].Terms
	graph := p.unroll(c)
	if graph.Empty {
		return
	}
	reached := make([]model.Term, graph.States)
	reached[0] = yes
	for i, layer := range graph.Layers {
		if p.stopped() {
			return
		}
		tests, ways := valueTests{}, make([][]model.Term, graph.States)
		for _, move := range layer {
			ways[move.To] = append(ways[move.To], p.allOf(reached[move.From], tests.equals(p, xs[i], move.Symbol)))
		}
		for state, into := range ways {
			if reached[state] = no; len(into) > 0 {
				reached[state] = p.anyOf(into...)
			}
		}
	}
	for _, accepts := range reached {
		p.or(g, accepts.Not())
	}
}

func (p *presolver) unroll(c *model.Constraint) automaton.Graph {
	xs := c.Args[0].Terms
	graph, err := automaton.Unroll(p.ctx, c, func(i int, symbol int64) bool {
		p.work++
		return p.contains(xs[i], symbol)
	})
	if err != nil {
		p.err, graph.Empty = err, true
	}
	return graph
}

func (p *presolver) someCountWrong(g guard, xs, values, counts []model.Term) {
	wrong, takes := make([]model.Term, len(values)), make([]model.Term, len(xs))
	for j := 0; j < len(values) && !p.stopped(); j++ {
		for i, x := range xs {
			takes[i] = p.equals(x, values[j].Offset)
		}
		wrong[j] = p.newBool()
		p.sum(exactlyWhen(wrong[j]), takes, model.Neq, counts[j])
	}
	p.or(g, wrong...)
}

// noCircuit uses that successors in range form one cycle unless some set of
// nodes, neither empty nor full, cannot be left.
func (p *presolver) noCircuit(g guard, successors []model.Term) {
	nodes := model.Interval(0, int64(len(successors))-1)
	inside := make([]model.Term, len(successors))
	for i := range inside {
		inside[i] = p.newBool()
	}
	var faults, outside []model.Term
	for i := 0; i < len(successors) && !p.stopped(); i++ {
		faults = append(faults, p.isMember(successors[i], nodes).Not())
		outside = append(outside, inside[i].Not())
		for j := range p.values(successors[i]).Intersect(nodes).Values() {
			p.clause(outside[i], p.equals(successors[i], j).Not(), inside[j])
		}
	}
	p.or(g, append(faults, p.allOf(p.anyOf(inside...), p.anyOf(outside...)))...)
}

func (p *presolver) notInverse(g guard, xs, ys []model.Term) {
	if len(xs) != len(ys) {
		return
	}
	indices := model.Interval(0, int64(len(xs))-1)
	var faults []model.Term
	for i := 0; i < len(xs) && !p.stopped(); i++ {
		faults = append(faults, p.isMember(xs[i], indices).Not())
		for j := range p.values(xs[i]).Intersect(indices).Values() {
			faults = append(faults, p.allOf(p.equals(xs[i], j), p.equals(ys[j], int64(i)).Not()))
		}
	}
	p.or(g, faults...)
}

// overload says that the capacity is passed when some task starts. Without
// uses, each task uses 1.
func (p *presolver) overload(g guard, starts, durations, uses []model.Term, capacity model.Term) {
	time, loads := p.witnessAmong(starts), make([]model.Term, len(starts))
	for i, start := range starts {
		unfinished := p.newBool()
		p.sum(exactlyWhen(unfinished), []model.Term{start, durations[i]}, model.Gt, time)
		loads[i] = p.allOf(p.test(start, model.Leq, time), unfinished)
		if uses != nil {
			loads[i] = p.product(loads[i], uses[i])
		}
	}
	p.sum(g, loads, model.Gt, capacity)
}

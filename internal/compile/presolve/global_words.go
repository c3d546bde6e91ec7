package presolve

import (
	"cmp"
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/model"
)

func wordGlobal(op model.Op) global {
	switch op {
	case model.Arrays:
		return global{simplify: (*presolver).simplifyLex, forbid: (*presolver).notLex}
	case model.Table:
		return global{simplify: (*presolver).simplifyTable, forbid: (*presolver).noRow}
	case model.Regular:
		return global{simplify: (*presolver).simplifyRegular, forbid: (*presolver).rejected}
	default:
		return global{}
	}
}

func (p *presolver) simplifyLex(c *model.Constraint) verdict {
	xs, ys := c.Args[0].Terms, c.Args[1].Terms
	// The first position that cannot be a tie ends the comparison.
	ended := false
	p.keepItems(c, 2, func(i int) bool {
		switch {
		case ended || xs[i] == ys[i]:
			return false
		case p.max(xs[i]) < p.min(ys[i]):
			ended, c.Rel = true, model.Leq
		case p.min(xs[i]) > p.max(ys[i]):
			ended, c.Rel = true, model.Lt
		}
		return !ended
	})
	switch n := len(c.Args[0].Terms); {
	case n == 0:
		return p.decide(c, c.Rel == model.Leq)
	case n == 1:
		p.fire(globalToSimpler)
		p.compare(guardOf(c), xs[0], c.Rel, ys[0])
		return dropped
	case p.tightens(c):
		p.atMost(xs[0], p.max(ys[0]))
		p.atLeast(ys[0], p.min(xs[0]))
	}
	return kept
}

func (p *presolver) notLex(g guard, c *model.Constraint) {
	p.arrays(g, c.Args[1].Terms, [...]model.Rel{model.Leq: model.Lt, model.Lt: model.Leq}[c.Rel], c.Args[0].Terms)
}

func (p *presolver) simplifyTable(c *model.Constraint) verdict {
	xs, rows := c.Args[0].Terms, c.Args[1]
	var possible []int
	p.work += int64(len(rows.Terms))
	for r := range rows.Rows {
		if slices.EqualFunc(xs, rows.Row(r), func(x, value model.Term) bool { return p.contains(x, value.Offset) }) {
			possible = append(possible, r)
		}
	}
	if len(possible) == 0 {
		return p.decide(c, false)
	}
	if len(possible) < rows.Rows || slices.ContainsFunc(xs, model.Term.IsConst) {
		p.fire(tableRows)
		cells := make([]model.Term, 0, len(possible)*len(xs))
		for _, r := range possible {
			for i, value := range rows.Row(r) {
				if !xs[i].IsConst() {
					cells = append(cells, value)
				}
			}
		}
		xs, rows = slices.DeleteFunc(xs, model.Term.IsConst), model.Arg{Terms: cells, Rows: len(possible)}
		c.Args[0].Terms, c.Args[1] = xs, rows
	}
	if len(xs) == 1 {
		p.fire(globalToSimpler)
		p.member(guardOf(c), xs[0], constants(rows.Terms))
		return dropped
	}
	for i := 0; i < len(xs) && p.tightens(c); i++ {
		supported := map[int64]bool{}
		for r := range rows.Rows {
			supported[rows.Terms[r*len(xs)+i].Offset] = true
		}
		p.restrict(xs[i], model.DomainOf(slices.Collect(maps.Keys(supported))...))
	}
	return kept
}

func (p *presolver) noRow(g guard, c *model.Constraint) {
	xs, rows := c.Args[0].Terms, c.Args[1]
	equals, differs := p.sharedEquals(xs), make([]model.Term, len(xs))
	for r := 0; r < rows.Rows && !p.stopped(); r++ {
		for i, value := range rows.Row(r) {
			differs[i] = equals(i, value.Offset).Not()
		}
		p.or(g, differs...)
	}
}

func (p *presolver) simplifyRegular(c *model.Constraint) verdict {
	if !p.tightens(c) {
		return kept
	}
	xs, a := c.Args[0].Terms, automaton.New(c)
	accepts, err := a.Trim(p.ctx, len(xs), p.allows(xs), func(i int, moves []automaton.Arc) {
		const movesPerWork = 8
		p.work += int64(len(moves) / movesPerWork)
		supported, all := map[int64]bool{}, p.values(xs[i]).Size()
		for m := 0; m < len(moves) && int64(len(supported)) < all; m++ {
			supported[a.Symbols[moves[m].Letter]] = true
		}
		p.restrict(xs[i], model.DomainOf(slices.Collect(maps.Keys(supported))...))
	})
	p.err = cmp.Or(p.err, err)
	if !accepts {
		return p.decide(c, false)
	}
	return kept
}

func (p *presolver) allows(xs []model.Term) func(int, int64) bool {
	return func(i int, symbol int64) bool {
		p.work++
		return p.contains(xs[i], symbol)
	}
}

// rejected follows the set of states that the word reaches, which serves for
// nondeterministic automata too.
func (p *presolver) rejected(g guard, c *model.Constraint) {
	xs := c.Args[0].Terms
	graph, err := automaton.Unroll(p.ctx, c, p.allows(xs))
	p.err = cmp.Or(p.err, err)
	if graph.Empty || err != nil {
		return
	}
	equals, reached := p.sharedEquals(xs), make([]model.Term, graph.States)
	reached[0] = yes
	for i, layer := range graph.Layers {
		if p.stopped() {
			return
		}
		ways := make([][]model.Term, graph.States)
		for _, move := range layer {
			ways[move.To] = append(ways[move.To], p.allOf(reached[move.From], equals(i, move.Symbol)))
		}
		for state, into := range ways {
			reached[state] = no
			if len(into) > 0 {
				reached[state] = p.anyOf(into...)
			}
		}
	}
	for _, accepts := range reached {
		p.or(g, accepts.Not())
	}
}

// sharedEquals makes one Boolean for each xs[i] = value that is asked for.
func (p *presolver) sharedEquals(xs []model.Term) func(i int, value int64) model.Term {
	made := map[[2]int64]model.Term{}
	return func(i int, value int64) model.Term {
		key := [2]int64{int64(i), value}
		if _, known := made[key]; !known {
			made[key] = p.equals(xs[i], value)
		}
		return made[key]
	}
}

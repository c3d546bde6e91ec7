package pb

// These rewritings keep the number of solutions.

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// lineariseDivisions writes the division of a wide x ≥ 0 by a constant k > 1 as
// x = k·q + r, which can be counted a binary digit at a time.
func (r *rewriter) lineariseDivisions() {
	for i := range len(r.m.Constraints) {
		c := r.m.Constraints[i]
		if c.Op != model.Div && c.Op != model.Mod {
			continue
		}
		x, divisor, z := c.Args[0].Term(), c.Args[1].Term(), c.Args[2].Term()
		k := divisor.Offset
		lo, hi := r.m.Bounds(x)
		least, most := r.m.Bounds(z)
		const safe = 1 << 60 // the equation then stays within ±2^62
		if !divisor.IsConst() || !z.IsConst() && z.Var == x.Var || k <= 1 || lo < 0 || hi > safe || k > hi || r.span(x) <= unaryDomain || least < 0 ||
			c.Op == model.Mod && most >= k || c.Op == model.Div && most > hi/k {
			continue
		}
		var equation linear
		equation.Add(x, -1)
		other := model.Variable{Domain: model.Interval(0, k-1), Statement: c.Statement}
		if c.Op == model.Mod {
			other.Domain = model.Interval(lo/k, hi/k)
		}
		fresh := r.Declare(other)
		if c.Op == model.Mod {
			z, fresh = fresh, z
		}
		equation.Add(z, k)
		equation.Add(fresh, 1)
		r.Drop(i)
		r.Post(model.Constraint{Op: model.Sum, Statement: c.Statement,
			Args: []model.Arg{model.List(equation.Terms...), model.Scalar(model.Const(-equation.Constant))}})
		// Both follow from x.
		if r.m.Variables[x.Var].Shown {
			for _, t := range equation.Terms {
				r.m.Variables[t.Var].Shown = true
			}
		}
	}
}

// showDetermined shows the one hidden variable of an equation. It follows from
// the others, and a counter may split only on what is shown.
func (r *rewriter) showDetermined() {
	isHidden := func(t model.Term) bool { return !r.m.Variables[t.Var].Shown }
	for i := range r.m.Constraints {
		if !r.IsEquation(i) {
			continue
		}
		terms := r.m.Constraints[i].Args[0].Terms
		if at := slices.IndexFunc(terms, isHidden); at >= 0 && !slices.ContainsFunc(terms[at+1:], isHidden) {
			r.m.Variables[terms[at].Var].Shown = true
		}
	}
}

// dropDetermined eliminates the singletons that add nothing to a count. Going
// backward takes a chain of running totals apart in one pass.
func (r *rewriter) dropDetermined() {
	for i := len(r.m.Constraints) - 1; i >= 0; i-- {
		place := r.result(i, r.IsSingleton)
		if place < 0 {
			continue
		}
		z, definition := r.m.Constraints[i].Args[0].Terms[place].Var, r.SolveFor(i, place)
		if !r.m.Variables[z].Shown || !slices.ContainsFunc(definition.Terms, func(t model.Term) bool { return !r.m.Variables[t.Var].Shown }) {
			r.eliminate(z, definition)
		}
	}
}

package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// A comparison of two integers takes a clause for each value in each direction,
// so one that follows from others is worth finding.

// mergeAlternatives looks for a ⇔ Σ ≤ j and b ⇔ Σ > k, with j ≤ k, of which one
// must hold. Both cannot, so b is ¬a, and a ⇒ Σ ≤ j and ¬a ⇒ Σ > k say it all.
// It expects every constraint to have been visited.
func (p *presolver) mergeAlternatives() {
	var definitions []constraintID // by control, counted from 1
	for i, n := 0, len(p.constraints); i < n; i++ {
		c := &p.constraints[i]
		if p.states[i].dead || c.Mode != model.Reified || c.Op != model.Sum || c.Rel != model.Leq || len(c.Args[0].Terms) < 2 || p.isGrouped(c) {
			continue
		}
		if definitions == nil {
			definitions = make([]constraintID, len(p.vars))
		}
		b := c.Control
		if earlier := definitions[b.Var]; earlier == 0 || !p.mergeAlternative(earlier-1, b, constraintID(i), b.Not()) && !p.mergeAlternative(constraintID(i), b, earlier-1, b.Not()) {
			definitions[b.Var] = constraintID(i + 1)
		}
	}
	for i, n := 0, len(p.constraints); i < n && definitions != nil; i++ {
		c := &p.constraints[i]
		if p.states[i].dead || c.Op != model.Or || c.Mode != model.Hold || len(c.Args[0].Terms) != 2 {
			continue
		}
		a, b := c.Args[0].Terms[0], c.Args[0].Terms[1]
		if first, second := definitions[a.Var]-1, definitions[b.Var]-1; first >= 0 && second >= 0 {
			_ = p.mergeAlternative(first, a, second, b) || p.mergeAlternative(second, b, first, a)
		}
	}
}

// mergeAlternative takes a ∨ b, and reports whether low makes a an upper bound
// and high makes b a greater lower bound on the same sum.
func (p *presolver) mergeAlternative(low constraintID, a model.Term, high constraintID, b model.Term) bool {
	below, above := p.constraints[low], p.constraints[high]
	if p.states[low].dead || p.states[high].dead || below.Control != a || above.Control != b.Not() ||
		below.Args[1].Term().Offset > above.Args[1].Term().Offset || !slices.Equal(below.Args[0].Terms, above.Args[0].Terms) {
		return false
	}
	p.fire(alternativePrecedences)
	p.states[low].dead, p.states[high].dead = true, true
	p.statement = below.Statement
	p.imply(a, &below)
	p.statement = above.Statement
	p.forbid(b, &above)
	p.equate(a, b.Not())
	return true
}

// dropImpliedPrecedences drops x - z ≤ k where x - y ≤ i and y - z ≤ j hold, and
// i + j ≤ k. Bounds propagate along the two as they did along the one.
func (p *presolver) dropImpliedPrecedences() {
	type precedence struct {
		to     model.Var
		weight int64
		id     constraintID
	}
	var from [][]precedence
	for i := range p.constraints {
		c := &p.constraints[i]
		if p.states[i].dead || c.Mode != model.Hold || c.Rel != model.Leq || !p.isDifference(c) || p.isGrouped(c) {
			continue
		}
		if from == nil {
			from = make([][]precedence, len(p.vars))
		}
		x, y := c.Args[0].Terms[0], c.Args[0].Terms[1]
		if x.Scale < 0 {
			x, y = y, x
		}
		from[x.Var] = append(from[x.Var], precedence{y.Var, c.Args[1].Term().Offset, constraintID(i)})
	}
	direct := make([]*precedence, len(from)) // from the current variable, by end
	for _, firsts := range from {
		if len(firsts) < 2 {
			continue
		}
		for i := range firsts {
			direct[firsts[i].to] = &firsts[i]
		}
		for _, first := range firsts {
			if p.work += int64(len(from[first.to])); !p.simplifying() {
				return
			}
			for _, second := range from[first.to] {
				// Only live constraints vouch for another, so none vouches for itself.
				if whole := direct[second.to]; whole != nil && arith.SatAdd(first.weight, second.weight) <= whole.weight &&
					!p.states[first.id].dead && !p.states[second.id].dead && !p.states[whole.id].dead {
					p.fire(impliedPrecedence)
					p.states[whole.id].dead = true
				}
			}
		}
		for _, first := range firsts {
			direct[first.to] = nil
		}
	}
}

package presolve

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

type definedBy struct {
	x        model.Var
	equation constraintID
}

// inlineSums starts a pass over the locks by inlining into every sum.
func (p *presolver) inlineSums() *polarity {
	pass := p.countLocks()
	for id := constraintID(0); int(id) < len(p.constraints) && p.simplifying() && !p.stopped(); id++ {
		pass.inlineInto(id)
	}
	pass.loosened = pass.loosened[:0]
	return pass
}

// inlineInto replaces each variable of a sum that occurs elsewhere only in the
// equation that defines it.
func (p *polarity) inlineInto(id constraintID) {
	if p.constraints[id].Op != model.Sum || p.states[id].dead {
		return
	}
	c := p.constraints[id]
	terms, size := p.scratch[:0], arith.Abs(c.Args[1].Term().Offset)
	for _, t := range c.Args[0].Terms {
		size = arith.SatAdd(size, p.magnitude(t))
	}
	// The locks must stay as they are until the new sum is posted.
	var inlined []definedBy
	for _, t := range c.Args[0].Terms {
		definitionID, own, ok := p.soleDefinition(t, id)
		if !ok {
			terms = append(terms, t)
			continue
		}
		// own + rest = k, so t is factor·(k - rest - own.Offset) + t.Offset.
		definition, factor := &p.constraints[definitionID], t.Scale*own.Scale
		k, grown := definition.Args[1].Term(), size
		for _, other := range definition.Args[0].Terms {
			grown = arith.SatAdd(grown, arith.SatMul(arith.Abs(factor), arith.SatAdd(p.magnitude(other), arith.Abs(other.Offset))))
		}
		if grown >= limit/4 {
			terms = append(terms, t)
			continue
		}
		terms = append(terms, k.Plus(-own.Offset).Times(factor).Plus(t.Offset))
		for _, other := range definition.Args[0].Terms {
			if other != own {
				terms = append(terms, other.Times(-factor))
			}
		}
		size, inlined = grown, append(inlined, definedBy{t.Var, definitionID})
		p.states[definitionID].dead = true
	}
	p.scratch = terms
	if len(inlined) > 0 {
		p.statement = c.Statement
		p.sum(guardOf(&c), terms, c.Rel, c.Args[1].Term())
		p.drop(id)
	}
	for _, gone := range inlined {
		p.retire(gone.equation, gone.x, inlinedSum)
	}
}

// soleDefinition finds the equation that is the only occurrence of t's variable
// other than t in the sum user, and that never leaves the variable's domain.
func (p *polarity) soleDefinition(t model.Term, user constraintID) (id constraintID, own model.Term, ok bool) {
	if t.IsConst() || !p.isFree(t.Var) || isOn(p.objective(), t.Var) {
		return 0, own, false
	}
	rising, falling := p.locks[t.Var][up.of(t)], p.locks[t.Var][down.of(t)]
	id = rising.holders ^ user
	if c := &p.constraints[user]; c.Rel == model.Leq && c.Mode != model.Reified {
		ok = falling == lock{1, id}
	} else {
		ok = falling == rising
	}
	if !ok || rising.count != 2 || id == user || p.states[id].dead || !isEquation(&p.constraints[id]) {
		return 0, own, false
	}
	own, lo, hi, ok := p.solveFor(&p.constraints[id], t.Var)
	return id, own, ok && p.min(own) <= lo && hi <= p.max(own)
}

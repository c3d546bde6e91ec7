package flatzinc

// A "var int" has no domain, but a model's variable needs one. Most get it
// from the constraints that hold unconditionally. The others are cut off at a
// reach, free variables first so that the ones defined from them need no cut.
// The variables of a sum or product that could overflow are then cut further.

import (
	"errors"
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

const (
	// usualReach is how far an open end is first assumed to lie from zero or from
	// the other end.
	usualReach = 1_000_000_000
	// reachFactor is how much further it lies after each widening, up to fullReach.
	reachFactor = 1 << 16
	// fullReach leaves room for one more value on each side; see Program.Beyond.
	fullReach = compilerLimit - 2
	// leastReach is where avoiding an overflow gives up.
	leastReach = 100
)

func widened(reach int64) int64 { return min(arith.SatMul(reach, reachFactor), fullReach) }

// openInteger is a variable that was declared without finite bounds.
type openInteger struct {
	interval
	defined bool // a constraint gives it as a function of others
}

// assumption is the bounds that follow once some variables are cut off.
type assumption struct {
	*inference
	step func()
	// cuts are what is assumed, and order lists their variables.
	cuts  map[model.Var]interval
	order []model.Var
}

// boundIntegers gives every variable its domain, and then posts the powers.
func (p *parser) boundIntegers() {
	program := &p.program
	program.stated = len(p.model.Constraints)
	if len(p.unbounded) > 0 {
		program.inferred = newInference(p)
		program.inferred.propagate(p.step)
		if !program.inferred.contradiction {
			program.inferred.refuteEquations(p.step)
		}
		p.assumeBounds()
		clear(p.unbounded)
	}
	for _, w := range p.powers {
		first := len(p.model.Constraints)
		w.lower()
		if program.inferred != nil {
			program.powers = append(program.powers, postedPower{[]model.Term{w.base, w.exponent, w.result}, first, len(p.model.Constraints)})
		}
	}
}

func (p *parser) assumeBounds() {
	program := &p.program
	open := slices.Sorted(maps.Keys(p.unbounded))
	a := p.assume(open, program.reach)
	for a.contradiction && len(a.cuts) > 0 && program.reach < fullReach {
		wider := p.assume(open, widened(program.reach))
		if p.setDomains(open, wider) != nil {
			break
		}
		a, program.reach = wider, widened(program.reach)
	}
	if err := p.setDomains(open, a); err != nil {
		panic(abort{err})
	}
	program.Assumed, program.cuts, program.refuted = a.order, a.cuts, a.contradiction
	if a.contradiction {
		p.statement = a.culprit
		p.postFalse()
	}
	if len(a.order) > 0 {
		first := p.model.Variables[a.order[0]]
		p.warnAt(p.model.Statement(first.Statement).Start,
			"%s has no bounds, so %s is assumed (variables with assumed bounds: %d); "+
				"solve widens them as needed, but domains are faster and let every search end in a proof",
			quoted(first.Name), a.bounds[a.order[0]].domain(), len(a.order))
	}
}

// setDomains also checks the constraints again, now that no domain is a stand-in.
func (p *parser) setDomains(open []model.Var, a *assumption) error {
	for _, v := range open {
		p.model.Variables[v].Domain = standIn()
		if !a.contradiction {
			p.model.Variables[v].Domain = a.bounds[v].domain()
		}
	}
	for _, c := range p.model.Constraints {
		p.step()
		if err := p.model.Check(c); err != nil {
			return model.Diagnostics{p.model.Errorf(c.Statement, "this constraint: %v", errors.Unwrap(err))}
		}
	}
	return nil
}

func (p *parser) assume(open []model.Var, reach int64) *assumption {
	a := &assumption{inference: p.program.inferred.clone(), step: p.step, cuts: map[model.Var]interval{}}
	for _, v := range open {
		if !p.unbounded[v].defined {
			a.closeEnds(v, reach)
		}
	}
	// A result may be open only because its bounds overflow, as at the end of a
	// long product. It should then reach as far as the other results do.
	for _, v := range open {
		if known := p.program.inferred.bounds[v]; p.unbounded[v].defined && known.isFinite() {
			reach = max(reach, known.magnitude())
		}
	}
	for _, v := range open {
		a.closeEnds(v, reach)
		a.cut(v, point(compilerLimit).mirrored())
	}
	for i := range p.model.Constraints {
		p.step()
		for c := &p.model.Constraints[i]; !a.fits(c, p.program.inferred) && a.halveWidest(c); {
			p.step()
		}
	}
	return a
}

func (a *assumption) closeEnds(v model.Var, reach int64) {
	known := a.bounds[v]
	cut := point(min(arith.SatAdd(known.distance(), reach), fullReach)).mirrored()
	if known.lo != -infinity {
		cut.lo = -infinity
	}
	if known.hi != infinity {
		cut.hi = infinity
	}
	a.cut(v, cut)
}

// cut assumes that v lies in allowed, unless that is known.
func (a *assumption) cut(v model.Var, allowed interval) {
	if a.contradiction || a.bounds[v].within(allowed) {
		return
	}
	if earlier, again := a.cuts[v]; again {
		allowed = allowed.meet(earlier)
	} else {
		a.order = append(a.order, v)
	}
	a.cuts[v] = allowed
	delete(a.moves, v) // a cut is never one move too many
	a.narrow(v.Term(), allowed)
	a.propagate(a.step)
}

// fits reports whether the compiler can take c, or cuts are no remedy.
func (a *assumption) fits(c *model.Constraint, inferred *inference) bool {
	withRoom := func(t model.Term) interval {
		if t.IsConst() || !a.isOpen(t.Var) {
			return a.of(t)
		}
		return a.of(t).plus(point(t.Scale).mirrored())
	}
	if !a.mentionsOpen(c) {
		return true
	}
	if sum, isSum := sumOf(c); isSum {
		var total interval
		for _, s := range sum {
			total = total.plus(withRoom(s.term).times(point(s.weight)).join(point(0)))
		}
		return total.magnitude() < compilerLimit
	}
	if c.Op == model.Times {
		return withRoom(c.Args[0].Term()).times(withRoom(c.Args[1].Term())).magnitude() <= compilerLimit
	}
	// Any other constraint may come to add up to four of its arguments.
	for _, arg := range c.Args {
		for _, t := range arg.Terms {
			if !inferred.of(t).isFinite() && !t.IsConst() && withRoom(t).magnitude() > compilerLimit/4 {
				return false
			}
		}
	}
	return true
}

// halveWidest cuts the widest operands of c, and reports whether there were any.
func (a *assumption) halveWidest(c *model.Constraint) bool {
	operands := c
	if c.Op == model.Times {
		operands = &model.Constraint{Args: c.Args[:2]}
	}
	open := slices.DeleteFunc(slices.Collect(operands.Vars()), func(v model.Var) bool { return !a.isOpen(v) })
	var reach int64
	for _, v := range open {
		reach = max(reach, a.bounds[v].magnitude()-a.bounds[v].distance())
	}
	if a.contradiction || reach <= leastReach {
		return false
	}
	for _, v := range open {
		a.cut(v, point(arith.SatAdd(a.bounds[v].distance(), reach/2)).mirrored())
	}
	return true
}

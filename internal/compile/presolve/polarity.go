package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/model"
)

// A constraint locks a variable upward if raising the variable could break it,
// and likewise downward (Achterberg, 2007). A variable whose value nobody needs
// can be moved wherever it is not locked. So if only its own definition locks
// it upward, the definition need only bound it from above: any solution can be
// repaired by raising it to its true value. For a Boolean, that is half
// reification (Plaisted and Greenbaum, 1986; Feydy, Somogyi, Stuckey, CP 2011).

type direction uint8

const (
	up direction = iota
	down
)

// of returns the way that t's variable moves when t moves in the direction d.
func (d direction) of(t model.Term) direction {
	if t.Scale < 0 {
		return 1 - d
	}
	return d
}

// lock counts the constraints that lock a variable in one direction.
type lock struct {
	count int32
	// holders is the exclusive or of their ids, which names the last one left.
	holders constraintID
}

// objectiveLock holds the objective in the direction in which it gets worse.
const objectiveLock constraintID = -1

// polarity is one pass over the locks. Until its last step it only posts and
// drops constraints and fixes variables, so the terms that it reads stay valid.
type polarity struct {
	*presolver
	locks [][2]lock
	// loosened has the variables to look at.
	loosened []model.Var
	// counted is the number of constraints whose locks are in.
	counted int
}

func (p *presolver) countLocks() *polarity {
	pass := &polarity{presolver: p}
	pass.countNew()
	if objective := p.objective(); !objective.IsConst() {
		pass.change(objective.Var, up.of(objective), objectiveLock, 1)
	}
	return pass
}

// usePolarity applies the rules on locks, and reports whether any fired.
func (p *presolver) usePolarity() bool {
	free := func(v variable) bool { return !v.pinned && !v.replaced }
	if !slices.ContainsFunc(p.vars, free) {
		return false
	}
	before := p.fired
	pass := p.inlineSums()
	for x := range p.vars {
		if pass.isFree(model.Var(x)) {
			pass.loosened = append(pass.loosened, model.Var(x))
		}
	}
	for len(pass.loosened) > 0 && !p.stopped() {
		last := len(pass.loosened) - 1
		x := pass.loosened[last]
		pass.loosened = pass.loosened[:last]
		pass.examine(x)
	}
	pass.mergeForcedLiterals()
	return before != p.fired
}

// mergeForcedLiterals ends a pass. If only the clause b ∨ c wants b true, then b
// may as well be false whenever c holds, so b is ¬c. A disjunction of two
// half-reified constraints is left with one Boolean.
func (p *polarity) mergeForcedLiterals() {
	// A variable that takes another's place has more locks than were counted.
	inherited := make([]bool, len(p.locks))
	for x, locks := range p.locks {
		for _, l := range locks {
			if l.count != 1 || l.holders == objectiveLock || inherited[x] || !p.isFree(model.Var(x)) {
				continue
			}
			clause := &p.constraints[l.holders]
			if clause.Op != model.Or || clause.Mode != model.Hold || len(clause.Args[0].Terms) != 2 {
				continue
			}
			b, c := clause.Args[0].Terms[0], clause.Args[0].Terms[1]
			if !isOn(b, model.Var(x)) {
				b, c = c, b
			}
			if c = p.resolve(c); c.IsConst() || c.Var == b.Var {
				continue
			}
			if b.Scale > 0 {
				c = c.Not()
			}
			p.fire(forcedLiteral)
			inherited[c.Var] = true
			p.substitute(b.Var, c, forcedLiteral)
		}
	}
}

func (p *polarity) isFree(x model.Var) bool { return !p.vars[x].pinned && !p.vars[x].replaced }

// countNew adds the locks of the constraints posted since the last call.
func (p *polarity) countNew() {
	p.locks = append(p.locks, make([][2]lock, len(p.vars)-len(p.locks))...)
	for ; p.counted < len(p.constraints); p.counted++ {
		if !p.states[p.counted].dead {
			p.count(constraintID(p.counted), 1)
		}
	}
}

func (p *polarity) count(id constraintID, step int32) {
	c := &p.constraints[id]
	locksUp, locksDown := true, true
	if c.Mode != model.Reified {
		locksUp, locksDown = c.Op != model.Or, c.Op != model.Sum || c.Rel != model.Leq
	}
	hold := func(t model.Term, locksUp, locksDown bool) {
		if locksUp && !t.IsConst() {
			p.change(t.Var, up.of(t), id, step)
		}
		if locksDown && !t.IsConst() {
			p.change(t.Var, down.of(t), id, step)
		}
	}
	for _, arg := range variableArgs(c.Op, c.Args) {
		p.work += int64(len(arg.Terms))
		for _, t := range arg.Terms {
			hold(t, locksUp, locksDown)
		}
	}
	hold(c.Control, true, c.Mode == model.Reified)
}

func (p *polarity) change(x model.Var, d direction, id constraintID, step int32) {
	l := &p.locks[x][d]
	l.count += step
	l.holders ^= id
	if step < 0 && l.count <= 1 {
		p.loosened = append(p.loosened, x)
	}
}

// retire drops the definition of x in favour of what was just posted, and keeps
// it for Restore.
func (p *polarity) retire(id constraintID, x model.Var, r rule) {
	p.fire(r)
	definition := p.constraints[id]
	p.repairs = grow.Append(p.repairs, repair{target: x, definition: &definition})
	p.drop(id)
}

func (p *polarity) drop(id constraintID) {
	p.countNew()
	p.states[id].dead = true
	p.count(id, -1)
}

func (p *polarity) examine(x model.Var) {
	if !p.isFree(x) {
		return
	}
	p.work++
	locks, v := p.locks[x], &p.vars[x]
	p.cause = dominatedVariable
	switch {
	case locks[down].count == 0:
		p.fix(x.Term(), v.lo)
		return
	case locks[up].count == 0:
		p.fix(x.Term(), v.hi)
		return
	}
	for d, l := range locks {
		if l.count != 1 || l.holders == objectiveLock {
			continue
		}
		c := p.constraints[l.holders]
		p.statement = c.Statement
		if locks[up] == locks[down] && p.alwaysSolvable(&c, x) {
			p.retire(l.holders, x, unusedDefinition)
			return
		}
		if r, ok := p.loosen(&c, x, direction(d)); ok {
			p.retire(l.holders, x, r)
			return
		}
	}
	p.expandComparisons(x)
}

// alwaysSolvable reports whether x, which occurs once in c, has a value that
// satisfies c whatever the others are.
func (p *polarity) alwaysSolvable(c *model.Constraint, x model.Var) bool {
	if !isFunction(c.Op) {
		return c.Op == model.Xor || c.Mode == model.Reified && isOn(c.Control, x)
	}
	z, operands := resultOf(c)
	return isUnitOn(z, x) && subset(p.image(c.Op, operands), p.values(z))
}

func isOn(t model.Term, x model.Var) bool { return !t.IsConst() && t.Var == x }

func isUnitOn(t model.Term, x model.Var) bool { return t.Var == x && arith.Abs(t.Scale) == 1 }

// loosen posts the half of c that keeps x from going too far in the direction
// d, if c defines x.
func (p *polarity) loosen(c *model.Constraint, x model.Var, d direction) (rule, bool) {
	switch {
	case c.Mode == model.Reified && isOn(c.Control, x):
		if c.Op == model.Sum && len(c.Args[0].Terms) == 1 {
			// This is a bit of the integer, and costs nothing.
			return "", false
		}
		if d.of(c.Control) == up {
			p.imply(c.Control, c)
		} else {
			p.forbid(c.Control.Not(), c)
		}
		return halfReified, true
	case isEquation(c):
		return oneSidedDefinition, p.loosenEquation(c, x, d)
	case c.Op == model.Max:
		z, operands := resultOf(c)
		if !isUnitOn(z, x) || d.of(z) != down || len(p.vars[x].domain) > 1 || p.image(c.Op, operands).Min() < p.min(z) {
			return "", false
		}
		for _, operand := range operands[0].Terms {
			p.compare(always, operand, model.Leq, z)
		}
		return oneSidedDefinition, true
	default:
		return "", false
	}
}

func isEquation(c *model.Constraint) bool {
	return c.Op == model.Sum && c.Rel == model.Eq && c.Mode == model.Hold
}

// solveFor returns the term ±x of the equation c, and the bounds that the other
// terms give it. It fails if x has another coefficient, or holes.
func (p *polarity) solveFor(c *model.Constraint, x model.Var) (own model.Term, lo, hi int64, ok bool) {
	if len(p.vars[x].domain) > 1 {
		return own, 0, 0, false
	}
	lo, hi = c.Args[1].Term().Offset, c.Args[1].Term().Offset
	p.work += int64(len(c.Args[0].Terms))
	for _, t := range c.Args[0].Terms {
		if isOn(t, x) {
			own = t
		} else {
			lo, hi = lo-p.max(t), hi-p.min(t)
		}
	}
	return own, lo, hi, isUnitOn(own, x)
}

func (p *polarity) loosenEquation(c *model.Constraint, x model.Var, d direction) bool {
	if !p.simplifying() {
		return false
	}
	own, lo, hi, ok := p.solveFor(c, x)
	rel, reachable := model.Leq, hi <= p.max(own)
	if d.of(own) == down {
		rel, reachable = model.Geq, lo >= p.min(own)
	}
	if ok && reachable {
		p.sum(always, c.Args[0].Terms, rel, c.Args[1].Term())
	}
	return ok && reachable
}

package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/model"
)

// constraintID is an index into presolver.constraints.
type constraintID int32

type state struct {
	dead, queued bool
	// long constraints wait until the short ones have nothing left to do.
	long bool
	// checked is set once the ranges of the terms are known to fit.
	checked bool
}

const longConstraint = 64

// watchID is an index into agenda.watches; 0 ends a list.
type watchID int32

// watch is a link in a variable's list of constraints.
type watch struct {
	constraint constraintID
	next       watchID
}

// agenda is what is left to do.
type agenda struct {
	states      []state
	watches     []watch
	changedVars []model.Var
	short, long []constraintID
	// current is a copy of the constraint being visited, since posting may
	// move the original.
	current model.Constraint
}

// post adds a constraint, which takes over the terms of args.
func (p *presolver) post(op model.Op, rel model.Rel, g guard, args ...model.Arg) {
	id := constraintID(len(p.constraints))
	c := model.Constraint{Op: op, Rel: rel, Mode: g.mode, Control: g.control, Statement: p.statement, Args: p.argSlab.Clone(args)}
	size := 1
	for _, arg := range args {
		size += len(arg.Terms)
	}
	for _, arg := range variableArgs(op, args) {
		for _, t := range arg.Terms {
			p.watch(t, id)
		}
	}
	p.watch(g.control, id)
	p.work += int64(size)
	p.constraints = grow.Append(p.constraints, c)
	p.states = append(p.states, state{long: size > longConstraint})
	p.enqueue(id)
}

func (p *presolver) watch(t model.Term, id constraintID) {
	if t = p.resolve(t); !t.IsConst() {
		v := &p.vars[t.Var]
		p.watches = grow.Append(p.watches, watch{id, v.firstWatch})
		v.firstWatch = watchID(len(p.watches) - 1)
	}
}

func (p *presolver) enqueue(id constraintID) {
	switch s := &p.states[id]; {
	case s.queued:
	case s.long:
		s.queued, p.long = true, append(p.long, id)
	default:
		s.queued, p.short = true, append(p.short, id)
	}
}

func (p *presolver) markChanged(x model.Var) {
	if v := &p.vars[x]; !v.changed {
		v.changed = true
		p.changedVars = append(p.changedVars, x)
	}
}

// wake queues the constraints of x, and hands them on if x has been replaced.
func (p *presolver) wake(x model.Var) {
	v := &p.vars[x]
	v.changed = false
	link := &v.firstWatch
	for *link != 0 {
		p.work++
		if w := &p.watches[*link]; p.states[w.constraint].dead {
			*link = w.next
		} else {
			p.enqueue(w.constraint)
			link = &w.next
		}
	}
	if view := p.resolve(x.Term()); !view.IsConst() && view.Var != x {
		root := &p.vars[view.Var]
		*link = root.firstWatch
		root.firstWatch, v.firstWatch = v.firstWatch, 0
	}
}

// propagate visits constraints until nothing changes. It sweeps forward and
// backward in turn, so that a chain of precedences settles in two sweeps.
func (p *presolver) propagate() {
	var batch []constraintID
	for backward := false; !p.stopped(); backward = !backward {
		for _, x := range p.changedVars {
			p.wake(x)
		}
		p.changedVars = p.changedVars[:0]
		queue := &p.short
		if len(p.short) == 0 {
			queue = &p.long
		}
		if batch, *queue = *queue, batch[:0]; len(batch) == 0 {
			return
		}
		slices.Sort(batch)
		if backward {
			slices.Reverse(batch)
		}
		for _, id := range batch {
			p.states[id].queued = false
			if !p.states[id].dead && !p.stopped() {
				p.visit(id)
			}
		}
	}
}

// verdict is what became of a constraint under a rule.
type verdict uint8

const (
	kept    verdict = iota
	dropped         // it always holds now, or others have taken its place
	changed         // it was rewritten in place, and needs another look
)

func (p *presolver) visit(id constraintID) {
	p.current = p.constraints[id]
	c := &p.current
	p.statement = c.Statement
	p.refresh(c, &p.states[id])
	v := changed
	for v == changed && p.err == nil {
		v = p.rewrite(c)
		if v == changed {
			p.refresh(c, &p.states[id])
		}
	}
	p.constraints[id] = *c
	if v == dropped || p.simplifying() && p.share(c, id) == dropped {
		p.states[id].dead = true
	}
}

// variableArgs leaves out the arguments that are only data, and may be large.
func variableArgs(op model.Op, args []model.Arg) []model.Arg {
	if op == model.Table || op == model.Regular {
		return args[:1]
	}
	return args
}

// refresh resolves the terms of c, and checks their ranges.
func (p *presolver) refresh(c *model.Constraint, s *state) {
	c.Control = p.resolve(c.Control)
	// A sum checks its terms once they are merged.
	check := c.Op != model.Sum && c.Op != model.Or
	for _, arg := range variableArgs(c.Op, c.Args) {
		p.work += int64(len(arg.Terms))
		for i, t := range arg.Terms {
			stale := t.IsConst() && t.Var != 0 || !t.IsConst() && p.vars[t.Var].replaced
			if stale {
				arg.Terms[i] = p.resolve(t)
			}
			if (stale || !s.checked) && check && !p.fits(arg.Terms[i]) {
				p.overflow()
			}
		}
	}
	s.checked = true
}

func (p *presolver) fits(t model.Term) bool {
	lo, hi := p.bounds(t)
	if t.Offset != 0 && !t.IsConst() {
		bareLo, bareHi := p.bounds(t.Plus(-t.Offset))
		lo, hi = min(lo, bareLo), max(hi, bareHi)
	}
	return -limit <= lo && hi <= limit
}

// rewrite applies the rules for c, whose terms are resolved.
func (p *presolver) rewrite(c *model.Constraint) verdict {
	if c.Mode != model.Hold && c.Control.IsConst() {
		return p.dropControl(c)
	}
	if c.Op == model.Sum {
		return p.rewriteSum(c)
	}
	if !p.resultsFit(c) {
		p.overflow()
	}
	if !p.simplifying() {
		return kept
	}
	switch c.Op {
	case model.Or:
		return p.simplifyOr(c)
	case model.Xor:
		return p.simplifyXor(c)
	case model.Ite:
		return p.simplifyIte(c)
	default:
	}
	if !slices.ContainsFunc(c.Args, func(arg model.Arg) bool { return !allConstant(arg.Terms) }) {
		return p.decide(c, c.BodyHolds(nil))
	}
	if isFunction(c.Op) {
		return p.simplifyFunction(c)
	}
	p.cause = globalDomains
	return globalOf(c.Op).simplify(p, c)
}

// dropControl rewrites a constraint whose control is constant.
func (p *presolver) dropControl(c *model.Constraint) verdict {
	on := c.Control.Offset == 1
	switch {
	case on && c.Op != model.Ite:
		c.Mode, c.Control = model.Hold, model.Term{}
		return changed
	case on:
		p.imply(yes, c)
	case c.Mode == model.Reified:
		p.forbid(yes, c)
	}
	return dropped
}

// decide settles a constraint whose body is known to be true or false.
func (p *presolver) decide(c *model.Constraint, holds bool) verdict {
	p.cause = refuted
	if holds {
		p.cause = entailed
	}
	switch {
	case holds && c.Mode == model.Reified:
		p.fix(c.Control, 1)
	case holds:
		p.fire(entailed)
	case c.Mode == model.Hold:
		p.fire(refuted)
		p.fail()
	default:
		p.fix(c.Control, 0)
	}
	return dropped
}

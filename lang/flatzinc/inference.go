package flatzinc

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// maxRefinements bounds how often a finite end of one variable moves, since
// x < y and y < x would move theirs by one for ever.
const maxRefinements = 32

// inference propagates bounds onto the unbounded integers, and no others.
type inference struct {
	model    *model.Model
	bounds   map[model.Var]interval
	moves    map[model.Var]int
	rules    []rule
	watchers map[model.Var][]int // indices of rules

	trial *trial // takes the narrowings while one alternative of a clause is tried

	queue         []int
	queued        []bool
	contradiction bool
	culprit       model.StatementID // of the last rule to run
}

// rule narrows bounds by one statement.
type rule struct {
	statement model.StatementID
	apply     func(*inference)
}

func newInference(p *parser) *inference {
	in := &inference{model: p.model, bounds: map[model.Var]interval{}, moves: map[model.Var]int{}, watchers: map[model.Var][]int{}}
	for v, open := range p.unbounded {
		in.bounds[v] = open.interval
	}
	index := in.indexGuards()
	for i := range p.model.Constraints {
		p.step()
		switch c := &p.model.Constraints[i]; {
		case c.Mode != model.Hold:
		case c.Op == model.Or:
			in.watchClause(c.Args[0].Terms, c.Statement, index)
		case in.watchAll(c):
			in.add(rule{c.Statement, func(in *inference) { in.constrain(c) }})
		}
	}
	for _, b := range index.cases {
		p.step()
		in.watchClause([]model.Term{b.Term(), b.Term().Not()}, p.model.Variables[b].Statement, index)
	}
	for _, w := range p.powers {
		if base, exponent, result := w.base, w.exponent, w.result; w.mode == model.Hold {
			in.watchAll(&model.Constraint{Args: []model.Arg{model.List(base, exponent, result)}})
			in.add(rule{w.item, func(in *inference) { in.power(base, exponent, result) }})
		}
	}
	return in
}

func (in *inference) isOpen(v model.Var) bool {
	_, open := in.bounds[v]
	return open
}

func (in *inference) mentionsOpen(c *model.Constraint) bool {
	for v := range c.Vars() {
		if in.isOpen(v) {
			return true
		}
	}
	return false
}

// watchAll makes the next rule to be added wake when a variable of c narrows,
// and reports whether any can.
func (in *inference) watchAll(c *model.Constraint) (watched bool) {
	for v := range c.Vars() {
		if in.isOpen(v) {
			in.watchers[v], watched = append(in.watchers[v], len(in.rules)), true
		}
	}
	return watched
}

func (in *inference) add(r rule) {
	in.queue, in.queued = append(in.queue, len(in.rules)), append(in.queued, true)
	in.rules = append(in.rules, r)
}

func (in *inference) clone() *inference {
	copied := *in
	copied.bounds, copied.moves = maps.Clone(in.bounds), map[model.Var]int{}
	copied.queue, copied.queued = slices.Clone(in.queue), slices.Clone(in.queued)
	return &copied
}

func (in *inference) of(t model.Term) interval {
	if t.IsConst() {
		return point(t.Offset)
	}
	return in.known(t.Var).times(point(t.Scale)).plus(point(t.Offset))
}

func (in *inference) known(v model.Var) interval {
	if in.trial != nil {
		if known, narrowed := in.trial.bounds[v]; narrowed {
			return known
		}
	}
	if known, open := in.bounds[v]; open {
		return known
	}
	return hull(in.model.Variables[v].Domain)
}

// narrow records that t lies in allowed.
func (in *inference) narrow(t model.Term, allowed interval) {
	if t.IsConst() || !in.isOpen(t.Var) {
		return
	}
	known := in.known(t.Var)
	narrowed := known.meet(allowed.minus(point(t.Offset)).over(t.Scale))
	closesEnd := known.lo == -infinity && narrowed.lo != -infinity || known.hi == infinity && narrowed.hi != infinity
	switch {
	case narrowed.lo > narrowed.hi:
		in.contradiction = true
	case in.trial != nil:
		in.trial.bounds[t.Var], in.trial.narrowed = narrowed, append(in.trial.narrowed, t.Var)
	case narrowed != known && (closesEnd || in.moves[t.Var] < maxRefinements):
		in.bounds[t.Var] = narrowed
		in.moves[t.Var]++
		for _, r := range in.watchers[t.Var] {
			if !in.queued[r] {
				in.queue, in.queued[r] = append(in.queue, r), true
			}
		}
	}
}

// propagate runs the rules to a fixpoint, and calls step as it works.
func (in *inference) propagate(step func()) {
	for len(in.queue) > 0 && !in.contradiction {
		step()
		next := in.queue[0]
		in.queue, in.queued[next] = in.queue[1:], false
		in.culprit = in.rules[next].statement
		in.rules[next].apply(in)
	}
}

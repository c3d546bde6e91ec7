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
	index := controlledBy(p.model)
	for i := range p.model.Constraints {
		p.step()
		switch c := &p.model.Constraints[i]; {
		case c.Mode != model.Hold:
		case c.Op == model.Or:
			in.watchClause(c, index)
		case in.watchAll(c):
			in.add(rule{c.Statement, func(in *inference) { in.constrain(c) }})
		}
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

func (in *inference) constrain(c *model.Constraint) {
	at := func(i int) model.Term { return c.Args[i].Term() }
	list := func(i int) []model.Term { return c.Args[i].Terms }
	upTo := func(i int) interval { return interval{0, int64(len(list(i)))} }
	switch c.Op {
	case model.Compare, model.BoolToInt:
		in.linear([]model.Term{at(0)}, nil, c.Rel, at(1))
	case model.Plus:
		in.linear([]model.Term{at(0), at(1)}, nil, model.Eq, at(2))
	case model.Linear:
		in.linear(list(1), list(0), c.Rel, at(2))
	case model.Between:
		in.narrow(at(0), interval{at(1).Offset, at(2).Offset})
	case model.Times:
		in.times(at(0), at(1), at(2))
	case model.Div, model.Mod:
		in.divide(c.Op, at(0), at(1), at(2))
	case model.Abs:
		in.narrow(at(1), interval{0, in.of(at(0)).magnitude()})
		in.narrow(at(0), in.of(at(1)).mirrored())
	case model.Max2, model.Min2:
		in.extreme(c.Op == model.Max2, []model.Term{at(0), at(1)}, at(2))
	case model.Max, model.Min:
		in.extreme(c.Op == model.Max, list(0), at(1))
	case model.Element:
		in.narrow(at(0), interval{0, int64(len(list(1)) - 1)})
		in.narrowToOneOf(at(2), list(1), 0, 1)
	case model.Table:
		for column, x := range list(0) {
			in.narrowToOneOf(x, list(1), column, len(list(0)))
		}
	case model.Regular:
		for _, x := range list(0) {
			in.narrowToOneOf(x, list(2), 1, 3)
		}
	case model.Among, model.GCC, model.BoolSum:
		in.narrowAll(list(len(c.Args)-1), upTo(0))
	case model.Circuit, model.Inverse:
		for i := range c.Args {
			in.narrowAll(list(i), upTo(0))
		}
	case model.Disjunctive, model.Cumulative:
		for i := range c.Args[1:] {
			in.narrowAll(list(i+1), interval{0, infinity})
		}
	default:
	}
}

func (in *inference) narrowAll(ts []model.Term, allowed interval) {
	for _, t := range ts {
		in.narrow(t, allowed)
	}
}

// narrowToOneOf records that t equals one of the items from first, by stride.
func (in *inference) narrowToOneOf(t model.Term, items []model.Term, first, stride int) {
	if first >= len(items) {
		in.contradiction = true
		return
	}
	some := nothing()
	for i := first; i < len(items); i += stride {
		some = some.join(in.of(items[i]))
	}
	in.narrow(t, some)
}

// linear takes Σ weights[i]·xs[i] rel z; without weights, each is 1.
func (in *inference) linear(xs, weights []model.Term, rel model.Rel, z model.Term) {
	// The sum minus z lies in slack.
	slack := [...]interval{
		model.Eq: point(0), model.Neq: everything(),
		model.Leq: {-infinity, 0}, model.Lt: {-infinity, -1},
		model.Geq: {0, infinity}, model.Gt: {1, infinity},
	}[rel]
	weight := func(i int) int64 {
		if weights == nil {
			return 1
		}
		return weights[i].Offset
	}
	after := make([]interval, len(xs)+1) // after[i] is the sum from i on
	for i, x := range slices.Backward(xs) {
		after[i] = after[i+1].plus(in.of(x).times(point(weight(i))))
	}
	in.narrow(z, after[0].minus(slack))
	rest := in.of(z).plus(slack)
	for i, x := range xs {
		if weight(i) != 0 {
			in.narrow(x, rest.minus(after[i+1]).over(weight(i)))
			rest = rest.minus(in.of(x).times(point(weight(i))))
		}
	}
}

func (in *inference) times(x, y, z model.Term) {
	in.narrow(z, in.of(x).times(in.of(y)))
	if x == y {
		in.power(x, model.Const(2), z)
	}
	// A factor is no larger than the product, unless the other factor is 0.
	zero := point(0)
	for _, factors := range [][2]model.Term{{x, y}, {y, x}} {
		if !zero.within(in.of(z)) || !zero.within(in.of(factors[1])) {
			in.narrow(factors[0], in.of(z).mirrored())
		}
	}
}

func (in *inference) divide(op model.Op, x, y, z model.Term) {
	dividend, divisor := in.of(x), in.of(y)
	if op == model.Mod {
		in.narrow(z, dividend.join(point(0)).meet(divisor.mirrored()))
		return
	}
	if divisor.lo >= 0 {
		in.narrow(z, dividend.join(point(0)))
	}
	in.narrow(z, dividend.mirrored())
	in.narrow(x, in.of(z).times(divisor).plus(divisor.mirrored()))
}

func (in *inference) extreme(isMax bool, xs []model.Term, z model.Term) {
	in.narrowToOneOf(z, xs, 0, 1)
	for _, x := range xs {
		if isMax {
			in.narrow(z, in.of(x).atLeast())
			in.narrow(x, in.of(z).atMost())
		} else {
			in.narrow(z, in.of(x).atMost())
			in.narrow(x, in.of(z).atLeast())
		}
	}
}

func (in *inference) power(base, exponent, result model.Term) {
	bases, exponents := in.of(base), in.of(exponent)
	largest := raise(max(bases.magnitude(), 1), max(exponents.hi, 0))
	in.narrow(result, interval{-largest, largest})
	if bases.lo >= 0 || exponents.lo == exponents.hi && exponents.lo%2 == 0 {
		in.narrow(result, interval{0, infinity})
	}
	if results := in.of(result); exponents.lo >= 1 && results.isFinite() {
		in.narrow(base, point(root(results.magnitude(), exponents.lo)).mirrored())
	}
	if results := in.of(result); (bases.lo >= 2 || bases.hi <= -2) && results.isFinite() {
		in.narrow(exponent, interval{-infinity, maxExponent})
	}
}

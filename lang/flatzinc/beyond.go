package flatzinc

// What lies beyond the assumed bounds is infinite, but has a finite relaxation.
// Each variable gets one more value at each end, which stands for all the values
// past that end. A constraint is kept wherever those stand-ins cannot make it
// fail: x + y ≤ 5 still holds when a great x is clamped, but not a very negative
// one. So every solution of the file, clamped, is a solution of the relaxation.

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// postedPower is a power, and the range of constraints that it became. Those
// are right only within the assumed bounds.
type postedPower struct {
	operands   []model.Term
	first, end int
}

// Beyond returns a model that has a solution if the assumed bounds hide one that
// is still wanted, after a complete search of Model. So if it has none, the
// findings are final. It is nil if that is plain without a search.
func (p *Program) Beyond(found Findings) *model.Model {
	if len(p.Assumed) == 0 {
		return nil
	}
	in := p.afterFindings(found)
	doubtful := p.doubtful(in, p.toExceed(found))
	if len(doubtful) == 0 {
		return nil
	}
	// Without constraints it has a solution, and so proves nothing.
	r := &relaxation{model: &model.Model{Source: p.Model.Source, Statements: p.Model.Statements}, ends: map[model.Var]ends{}}
	if p.refuted {
		return r.model
	}
	r.declare(p.Model.Variables, in)
	for i := range p.stated {
		r.relax(p.Model.Constraints[i])
	}
	for _, w := range p.powers {
		outside := r.outside(w.operands...)
		for _, c := range p.Model.Constraints[w.first:w.end] {
			r.postUnless(outside, c)
		}
	}
	if better := found.better(p.Model.Goal); better != everything() {
		r.relax(model.Constraint{Op: model.Between, Args: []model.Arg{model.Scalar(p.Model.Goal.Objective), constantArg(better.lo), constantArg(better.hi)}})
	}
	var outside []model.Term
	for _, v := range doubtful {
		outside = append(outside, r.outside(v.Term())...)
	}
	r.clause(outside)
	return r.model
}

type relaxation struct {
	model *model.Model
	ends  map[model.Var]ends
}

// ends has the Booleans that say that a variable's true value may be below or
// above the value that it has. Each is false if it cannot be.
type ends struct{ below, above model.Term }

func (r *relaxation) declare(variables []model.Variable, in *inference) {
	r.model.Variables = slices.Clone(variables)
	for _, v := range slices.Sorted(maps.Keys(in.bounds)) {
		known, assumed := in.bounds[v], hull(variables[v].Domain)
		room := assumed.plus(interval{-1, 1})
		clamp := func(k int64) int64 { return min(max(k, room.lo), room.hi) }
		r.model.Variables[v].Domain = model.Interval(clamp(known.lo), clamp(known.hi))
		var e ends
		if known.lo < assumed.lo {
			e.below = r.compare(model.Reified, v.Term(), model.Leq, room.lo)
		}
		if known.hi > assumed.hi {
			e.above = r.compare(model.Reified, v.Term(), model.Geq, room.hi)
		}
		r.ends[v] = e
	}
}

func (r *relaxation) endsOf(t model.Term) ends {
	e := r.ends[t.Var]
	switch {
	case t.IsConst():
		return ends{}
	case t.Scale < 0:
		return ends{e.above, e.below}
	default:
		return e
	}
}

// outside returns Booleans of which one holds if some term is clamped.
func (r *relaxation) outside(terms ...model.Term) (literals []model.Term) {
	for _, t := range terms {
		e := r.endsOf(t)
		literals = append(literals, e.below, e.above)
	}
	return slices.DeleteFunc(literals, model.Term.IsConst)
}

func (r *relaxation) boolean() model.Term {
	return r.model.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true}).Term()
}

// post leaves out a constraint that could overflow, which only relaxes further.
func (r *relaxation) post(c model.Constraint) { _ = r.model.Post(c) }

// control posts the body of c under a new Boolean, and returns that.
func (r *relaxation) control(mode model.Mode, c model.Constraint) model.Term {
	c.Mode, c.Control = mode, r.boolean()
	r.post(c)
	return c.Control
}

func (r *relaxation) compare(mode model.Mode, t model.Term, rel model.Rel, k int64) model.Term {
	return r.control(mode, model.Constraint{Op: model.Compare, Rel: rel, Args: []model.Arg{model.Scalar(t), constantArg(k)}})
}

func (r *relaxation) clause(literals ...[]model.Term) {
	r.post(model.Constraint{Op: model.Or, Args: []model.Arg{model.List(slices.Concat(literals...)...)}})
}

func (r *relaxation) relax(c model.Constraint) {
	var outside []model.Term
	for _, arg := range c.Args {
		outside = append(outside, r.outside(arg.Terms...)...)
	}
	at := func(i int) model.Term { return c.Args[i].Term() }
	holds := c.Mode == model.Hold
	var off []model.Term
	if !holds {
		off = append(off, c.Control.Not())
	}
	switch sum, isSum := sumOf(&c); {
	case len(outside) == 0:
		r.post(c)
	case isSum:
		r.relaxSum(off, sum, c.Rel)
		if c.Mode == model.Reified {
			r.relaxSum([]model.Term{c.Control}, sum, c.Rel.Not())
		}
	case c.Op == model.Between:
		r.relaxBetween(c, off)
	case holds && c.Op == model.Abs:
		r.relaxExtreme(model.Leq, []model.Term{at(0), at(0).Times(-1)}, at(1))
	case holds && c.Op == model.Max2:
		r.relaxExtreme(model.Leq, []model.Term{at(0), at(1)}, at(2))
	case holds && c.Op == model.Min2:
		r.relaxExtreme(model.Geq, []model.Term{at(0), at(1)}, at(2))
	case holds && c.Op == model.Max:
		r.relaxExtreme(model.Leq, c.Args[0].Terms, at(1))
	case holds && c.Op == model.Min:
		r.relaxExtreme(model.Geq, c.Args[0].Terms, at(1))
	case holds && c.Op == model.Times && r.keepsSign(at(0)) && r.keepsSign(at(1)):
		r.relaxTimes(at(0), at(1), at(2))
	default:
		r.postUnless(outside, c)
	}
}

// postUnless posts c for when none of the excuses holds.
func (r *relaxation) postUnless(excuses []model.Term, c model.Constraint) {
	switch c.Mode {
	case model.Hold:
		r.clause(excuses, []model.Term{r.control(model.Implied, c)})
	case model.Implied:
		r.clause(excuses, []model.Term{c.Control.Not(), r.control(model.Implied, c)})
	case model.Reified:
		truth := r.control(model.Reified, c)
		r.clause(excuses, []model.Term{c.Control.Not(), truth})
		r.clause(excuses, []model.Term{c.Control, truth.Not()})
	}
}

// relaxSum posts "sum rel 0" for when none of the excuses holds.
func (r *relaxation) relaxSum(excuses []model.Term, sum []summand, rel model.Rel) {
	switch rel {
	case model.Eq:
		r.clause(excuses, r.mayHold(sum, model.Leq))
		r.clause(excuses, r.mayHold(sum, model.Geq))
	case model.Neq:
		r.clause(excuses, r.mayHold(sum, model.Lt), r.mayHold(sum, model.Gt))
	default:
		r.clause(excuses, r.mayHold(sum, rel))
	}
}

func (r *relaxation) relaxBetween(c model.Constraint, excuses []model.Term) {
	var elsewhere []model.Term
	for i, rel := range []model.Rel{model.Geq, model.Leq} {
		if end := c.Args[i+1].Term(); point(end.Offset).isFinite() {
			sum := []summand{{1, c.Args[0].Term()}, {-1, end}}
			r.relaxSum(excuses, sum, rel)
			elsewhere = append(elsewhere, r.mayHold(sum, rel.Not())...)
		}
	}
	if c.Mode == model.Reified {
		r.clause([]model.Term{c.Control}, elsewhere)
	}
}

// mayHold returns Booleans of which one can hold if the inequality "sum rel 0"
// holds of the true values.
func (r *relaxation) mayHold(sum []summand, rel model.Rel) (literals []model.Term) {
	var weights, terms []model.Term
	for _, s := range sum {
		weights, terms = append(weights, model.Const(s.weight)), append(terms, s.term)
		if e := r.endsOf(s.term); (s.weight > 0) == (rel == model.Leq || rel == model.Lt) {
			literals = append(literals, e.below)
		} else {
			literals = append(literals, e.above)
		}
	}
	body := model.Constraint{Op: model.Linear, Rel: rel, Args: []model.Arg{model.List(weights...), model.List(terms...), constantArg(0)}}
	return append(literals, r.control(model.Implied, body))
}

// relaxExtreme posts that x rel z for each of xs, and that one of them reaches z.
func (r *relaxation) relaxExtreme(rel model.Rel, xs []model.Term, z model.Term) {
	var reached []model.Term
	for _, x := range xs {
		r.clause(r.mayHold([]summand{{1, x}, {-1, z}}, rel))
		reached = append(reached, r.mayHold([]summand{{-1, x}, {1, z}}, rel)...)
	}
	r.clause(reached)
}

// keepsSign reports whether clamping only moves t toward zero, and not to it.
func (r *relaxation) keepsSign(t model.Term) bool {
	e := r.endsOf(t)
	lo, hi := r.model.Bounds(t)
	return (e.below.IsConst() || lo < 0) && (e.above.IsConst() || hi > 0)
}

// relaxTimes uses that the product of clamped factors has the sign of the true
// product, and no greater magnitude.
func (r *relaxation) relaxTimes(x, y, z model.Term) {
	span := func(t model.Term) interval {
		lo, hi := r.model.Bounds(t)
		return interval{lo, hi}
	}
	products := span(x).times(span(y))
	if products.magnitude() > compilerLimit {
		return
	}
	product := r.model.Declare(model.Variable{Domain: products.domain()})
	r.post(model.Constraint{Op: model.Times, Args: []model.Arg{model.Scalar(x), model.Scalar(y), model.Scalar(product.Term())}})
	e := ends{r.compare(model.Implied, product.Term(), model.Lt, 0), r.compare(model.Implied, product.Term(), model.Gt, 0)}
	r.clause(r.outside(x, y), []model.Term{e.below.Not()})
	r.clause(r.outside(x, y), []model.Term{e.above.Not()})
	r.ends[product] = e
	r.relaxSum(nil, []summand{{1, product.Term()}, {-1, z}}, model.Eq)
}

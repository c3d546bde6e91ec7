package pb

// A variable z that an equation z = Σ defines costs bits and an adder. Where
// only the objective or the output reads z, the terms of Σ serve as well, and
// only the bounds of z remain, as constraints on Σ. Linear programming calls
// such a variable a column singleton.

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// linear is a sum of terms and a constant.
type linear struct {
	terms     []model.Term
	constant  int64
	overflown bool
}

// add adds k·t, and keeps the offset of t in the constant.
func (l *linear) add(t model.Term, k int64) {
	scale, scaleFits := arith.Mul(t.Scale, k)
	offset, offsetFits := arith.Mul(t.Offset, k)
	constant, constantFits := arith.Add(l.constant, offset)
	l.constant, l.overflown = constant, l.overflown || !scaleFits || !offsetFits || !constantFits
	if scale != 0 {
		l.terms = append(l.terms, model.Term{Var: t.Var, Scale: scale})
	}
}

// rewriter changes a model in presolve's normal form.
type rewriter struct {
	m *model.Model
	// dropped marks the constraints that are gone, and uses counts each
	// variable's places in the others.
	dropped []bool
	uses    []int
	// definitions gives the variables that are gone.
	definitions map[model.Var]linear
	objective   linear
}

func newRewriter(m *model.Model) *rewriter {
	r := &rewriter{m: m, dropped: make([]bool, len(m.Constraints)), uses: make([]int, len(m.Variables)), definitions: map[model.Var]linear{}}
	for i := range m.Constraints {
		r.countUses(i, 1)
	}
	return r
}

func (r *rewriter) countUses(constraint, change int) {
	for v := range r.m.Constraints[constraint].Vars() {
		r.uses[v] += change
	}
}

func (r *rewriter) declare(v model.Variable) model.Term {
	r.uses = append(r.uses, 0)
	return r.m.Declare(v).Term()
}

func (r *rewriter) post(c model.Constraint) {
	r.m.Constraints, r.dropped = append(r.m.Constraints, c), append(r.dropped, false)
	r.countUses(len(r.dropped)-1, 1)
}

func (r *rewriter) drop(constraint int) {
	r.dropped[constraint] = true
	r.countUses(constraint, -1)
}

// postAtMost posts sign·Σ terms ≤ k, in the mode and for the statement of like.
func (r *rewriter) postAtMost(like model.Constraint, terms []model.Term, sign, k int64) {
	signed := make([]model.Term, len(terms))
	for i, t := range terms {
		signed[i] = t.Times(sign)
	}
	like.Op, like.Rel, like.Args = model.Sum, model.Leq, []model.Arg{model.List(signed...), model.Scalar(model.Const(k))}
	r.post(like)
}

// bounds are those of a sum in normal form, or of a part of it, so they fit.
func (r *rewriter) bounds(terms []model.Term) (lo, hi int64) {
	for _, t := range terms {
		least, most := r.m.Bounds(t)
		lo, hi = arith.SatAdd(lo, least), arith.SatAdd(hi, most)
	}
	return lo, hi
}

func (r *rewriter) span(t model.Term) uint64 {
	lo, hi := r.m.Bounds(t)
	return uint64(hi - lo)
}

// result returns the place of the term that an equation is taken to define: one
// that is wanted, has the weight ±1 and is as wide as any other. It may be narrower if
// it stands alone on its side, or is an objective that nothing else reads.
// The place is -1 if there is none.
func (r *rewriter) result(constraint int, wanted func(model.Var) bool) int {
	c := &r.m.Constraints[constraint]
	if r.dropped[constraint] || c.Op != model.Sum || c.Mode != model.Hold || c.Rel != model.Eq {
		return -1
	}
	widest := uint64(2) // of Booleans alone, none is the result
	bySign := map[bool]int{}
	for _, t := range c.Args[0].Terms {
		widest = max(widest, r.span(t))
		bySign[t.Scale > 0]++
	}
	return slices.IndexFunc(c.Args[0].Terms, func(t model.Term) bool {
		z := r.m.Goal.Objective
		isTotal := r.span(t) > 1 && (bySign[t.Scale > 0] == 1 || !z.IsConst() && z.Var == t.Var && r.uses[t.Var] == 1)
		return arith.Abs(t.Scale) == 1 && wanted(t.Var) && (r.span(t) == widest || isTotal)
	})
}

// solveFor returns what the variable at a place of a sum equals if the sum is tight.
func (r *rewriter) solveFor(constraint, place int) (definition linear) {
	c := &r.m.Constraints[constraint]
	sign := c.Args[0].Terms[place].Scale
	definition.add(c.Args[1].Term(), sign)
	for i, t := range c.Args[0].Terms {
		if i != place {
			definition.add(t, -sign)
		}
	}
	return definition
}

func (r *rewriter) isSingleton(v model.Var) bool {
	return r.uses[v] == 1 && len(r.m.Variables[v].Domain) == 1
}

// eliminate replaces the equation that defines the singleton z by its bounds.
func (r *rewriter) eliminate(z model.Var, equation int, definition linear) {
	like, domain := r.m.Constraints[equation], r.m.Variables[z].Domain
	r.drop(equation)
	lo, hi := r.bounds(definition.terms)
	if most := arith.SatAdd(domain.Max(), -definition.constant); most < hi {
		r.postAtMost(like, definition.terms, 1, most)
	}
	if least := arith.SatAdd(domain.Min(), -definition.constant); least > lo {
		r.postAtMost(like, definition.terms, -1, -least)
	}
	r.definitions[z], r.m.Variables[z].Shown = definition, false
}

// deepestElimination limits how many definitions nest. The map writes each out
// in full, which for a chain of running totals would be quadratic.
const deepestElimination = 8

// expandObjective replaces each sum in the objective by its terms, and those by
// theirs. Each equation serves once.
func (r *rewriter) expandObjective() {
	sumsOf := map[model.Var][]int{}
	for i := range r.m.Constraints {
		if c := &r.m.Constraints[i]; c.Op == model.Sum && c.Mode == model.Hold {
			for v := range c.Vars() {
				sumsOf[v] = append(sumsOf[v], i)
			}
		}
	}
	if z := r.m.Goal.Objective; !z.IsConst() && r.isSingleton(z.Var) && len(sumsOf[z.Var]) == 1 {
		r.tighten(sumsOf[z.Var][0])
	}
	var level linear
	level.add(r.m.Goal.Objective, 1)
	served := map[int]bool{}
	for depth := 0; len(level.terms) > 0; depth++ {
		next := linear{constant: level.constant, overflown: level.overflown}
		for _, t := range level.terms {
			isTerm := func(v model.Var) bool { return v == t.Var }
			at := slices.IndexFunc(sumsOf[t.Var], func(i int) bool { return !served[i] && r.result(i, isTerm) >= 0 })
			if at < 0 {
				r.objective.terms = append(r.objective.terms, t)
				continue
			}
			equation := sumsOf[t.Var][at]
			served[equation] = true
			definition := r.solveFor(equation, r.result(equation, isTerm))
			next.add(model.Const(definition.constant), t.Scale)
			for _, part := range definition.terms {
				next.add(part, t.Scale)
			}
			if r.isSingleton(t.Var) && depth < deepestElimination {
				r.eliminate(t.Var, equation, definition)
			}
		}
		level = next
	}
	r.objective.constant, r.objective.overflown = level.constant, level.overflown
}

// tighten turns z ≥ Σ, the only constraint on an objective z that is minimised,
// into z = Σ, unless the domain of z could stop it short of Σ.
func (r *rewriter) tighten(constraint int) {
	c, goal := &r.m.Constraints[constraint], r.m.Goal
	terms := c.Args[0].Terms
	place := slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == goal.Objective.Var })
	falls := (goal.Sense == model.Minimize) == (goal.Objective.Scale > 0)
	if c.Rel != model.Leq || arith.Abs(terms[place].Scale) != 1 || falls != (terms[place].Scale < 0) {
		return
	}
	least, _ := r.bounds(slices.Concat(terms[:place], terms[place+1:]))
	if _, most := r.m.Bounds(terms[place]); arith.SatAdd(least, most) >= c.Args[1].Term().Offset {
		c.Rel = model.Eq
	}
}

// substituted returns l without the variables that are gone.
func (r *rewriter) substituted(l linear) linear {
	result := linear{constant: l.constant, overflown: l.overflown}
	var add func(t model.Term, k int64)
	add = func(t model.Term, k int64) {
		definition, gone := r.definitions[t.Var]
		if t.IsConst() || !gone {
			result.add(t, k)
			return
		}
		result.add(model.Const(t.Offset), k)
		k, fits := arith.Mul(k, t.Scale)
		result.overflown = result.overflown || !fits
		result.add(model.Const(definition.constant), k)
		for _, part := range definition.terms {
			add(part, k)
		}
	}
	for _, t := range l.terms {
		add(t, 1)
	}
	return result
}

package propagator

import (
	"context"
	"slices"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// generator draws small constraints in normal form.
type generator struct {
	*rapid.T
	model.Model
	space int64
	// plain rules out repeated variables, and holes unless holey is set.
	plain, holey bool
}

const largestSpace = 6000

func (g *generator) number(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(g.T, "n") }

func (g *generator) oneIn(n int) bool { return g.number(1, n) == n }

// variable declares a variable within lo..hi.
func (g *generator) variable(lo, hi int) model.Term {
	from := g.number(lo, (lo+hi)/2)
	d := model.Interval(int64(from), int64(hi-g.number(0, (hi-from)/2)))
	if (!g.plain || g.holey) && d.Size() > 2 && g.oneIn(3) {
		d = d.Without(model.DomainOf(int64(g.number(from+1, int(d.Max())-1))))
	}
	return g.declare(d)
}

// declare returns a variable over d, or one of its values once exhaustive
// search would take too long.
func (g *generator) declare(d model.Domain) model.Term {
	if d.Size() == 1 || max(g.space, 1)*d.Size() > largestSpace {
		return model.Const(rapid.SampledFrom(slices.Collect(d.Values())).Draw(g.T, "value"))
	}
	g.space = max(g.space, 1) * d.Size()
	return g.Declare(model.Variable{Domain: d, Shown: true}).Term()
}

// term returns a view with values within lo..hi, now and then on an old variable.
func (g *generator) term(lo, hi int) model.Term {
	if !g.plain && len(g.Variables) > 0 && g.oneIn(5) {
		t := model.Var(g.number(0, len(g.Variables)-1)).Term()
		if g.oneIn(2) {
			t = t.Not()
		}
		if least, most := g.Bounds(t); most-least <= int64(hi-lo) {
			return t.Plus(int64(g.number(lo, hi-int(most-least))) - least)
		}
	}
	switch kind := g.number(0, 7); {
	case kind == 7:
		return model.Const(int64(g.number(lo, hi)))
	case kind == 6:
		return g.variable(1-hi, 1-lo).Not()
	case kind == 5 && !g.plain && hi-lo >= 4:
		return g.variable(0, (hi-lo)/2).Times(2).Plus(int64(lo))
	}
	return g.variable(lo, hi)
}

func (g *generator) terms(n, lo, hi int) model.Arg {
	terms := make([]model.Term, n)
	for i := range terms {
		terms[i] = g.term(lo, hi)
	}
	return model.List(terms...)
}

func (g *generator) constants(n, lo, hi int) model.Arg {
	terms := make([]model.Term, n)
	for i := range terms {
		terms[i] = model.Const(int64(g.number(lo, hi)))
	}
	return model.List(terms...)
}

// amounts returns durations or uses, which are mostly constant.
func (g *generator) amounts(n, hi int) model.Arg {
	amounts := g.constants(n, 1, hi)
	for i := range amounts.Terms {
		if !g.plain && g.oneIn(5) {
			amounts.Terms[i] = g.term(0, hi)
		} else if !g.plain && g.oneIn(5) { // an optional task
			amounts.Terms[i] = g.term(0, 1).Times(amounts.Terms[i].Offset)
		}
	}
	return amounts
}

func (g *generator) divisor() model.Arg {
	switch g.number(0, 3) {
	case 0:
		return g.terms(1, 1, 5)
	case 1:
		return g.terms(1, -5, -1)
	case 2:
		return g.constants(1, 1, 5)
	}
	return model.Scalar(g.declare(model.DomainOf(-3, -2, 1, 4)))
}

func (g *generator) arguments(op model.Op) []model.Arg {
	switch op {
	case model.Sum:
		xs := g.terms(g.number(1, 4), -3, 5)
		for i, x := range xs.Terms {
			xs.Terms[i] = x.Times(rapid.SampledFrom([]int64{1, -1, 1, -1, 2, -3, 5}).Draw(g.T, "scale"))
		}
		return []model.Arg{xs, g.constants(1, -6, 6)}
	case model.Times:
		x := g.terms(1, -5, 6)
		if g.oneIn(4) {
			return []model.Arg{x, x, g.terms(1, -3, 30)}
		}
		return []model.Arg{x, g.terms(1, -5, 6), g.terms(1, -20, 20)}
	case model.Div, model.Mod:
		return []model.Arg{g.terms(1, -14, 14), g.divisor(), g.terms(1, -5, 5)}
	case model.Abs:
		return []model.Arg{g.terms(1, -9, 7), g.terms(1, -2, 9)}
	case model.Max:
		return []model.Arg{g.terms(g.number(1, 4), -2, 5), g.terms(1, -2, 5)}
	case model.Element:
		if !g.plain && g.oneIn(3) { // long enough to be incremental
			const n = 16
			index, result, few, list := g.declare(model.Interval(0, n-1)), g.terms(1, -2, 5), g.terms(3, -2, 5).Terms, g.constants(n, -2, 2)
			for i, k := range list.Terms {
				list.Terms[i] = few[i%len(few)].Plus(k.Offset)
			}
			return []model.Arg{model.Scalar(index), list, result}
		}
		n := g.number(1, 4)
		if g.oneIn(4) {
			return []model.Arg{g.terms(1, 0, n-1), g.constants(n, -2, 5), g.terms(1, -2, 5)}
		}
		return []model.Arg{g.terms(1, 0, n-1), g.terms(n, -2, 5), g.terms(1, -2, 5)}
	case model.AllDiff:
		n := g.number(0, 6)
		return []model.Arg{g.terms(n, 0, n+g.number(0, 4))}
	case model.GCC:
		n := g.number(0, 3)
		return []model.Arg{g.terms(g.number(0, 4), 0, 3), g.constants(n, 0, 3), g.terms(n, -1, 3)}
	case model.NValue:
		n := g.number(0, 5)
		return []model.Arg{g.terms(n, 0, g.number(2, 12)), g.terms(1, 0, n)}
	case model.Table:
		width, n := g.number(0, 4), g.number(0, 14)
		return []model.Arg{g.terms(width, 0, 4), {Terms: g.constants(width*n, 0, 4).Terms, Rows: n}}
	case model.Regular:
		states := g.number(1, 4)
		moves := model.Arg{Rows: g.number(states, 4*states)}
		for range moves.Rows {
			moves.Terms = slices.Concat(moves.Terms, g.constants(1, 0, states-1).Terms, g.constants(1, 0, 2).Terms, g.constants(1, 0, states-1).Terms)
		}
		return []model.Arg{g.terms(g.number(0, 7), 0, g.number(2, 3)), model.Scalar(moves.Terms[0]), moves, g.constants(g.number(1, 2), 0, states-1)}
	case model.Arrays:
		n := g.number(0, 4)
		return []model.Arg{g.terms(n, 0, 2), g.terms(n, 0, 2)}
	case model.Circuit:
		next := make([]model.Term, g.number(0, 5))
		for i := range next {
			if g.oneIn(4) {
				next[i] = g.term(-1, len(next))
			} else {
				next[i] = g.declare(model.Interval(0, int64(len(next)-1)))
			}
		}
		return []model.Arg{model.List(next...)}
	case model.Diffn:
		n := g.number(0, 4)
		return []model.Arg{g.terms(n, -1, 3), g.terms(n, 0, g.number(1, 3)), g.amounts(n, 3), g.amounts(n, 2)}
	case model.Disjunctive:
		n := g.number(0, 4)
		return []model.Arg{g.terms(n, -2, 9), g.amounts(n, 4)}
	default:
		n := g.number(0, 5)
		return []model.Arg{g.terms(n, -2, 7), g.amounts(n, rapid.SampledFrom([]int{2, 4, 9}).Draw(g.T, "longest")), g.amounts(n, 3), g.terms(1, 2, 5)}
	}
}

func (g *generator) constraint(sig model.Signature) {
	c := model.Constraint{Op: sig.Op, Rel: sig.Rel, Mode: sig.Mode}
	if c.Mode != model.Hold {
		c.Control = g.term(0, 1)
	}
	c.Args = g.arguments(sig.Op)
	if err := g.Post(c); err != nil {
		g.Fatal(err)
	}
}

// deferrable lists every signature that the kernel must take.
func deferrable() []model.Signature {
	all := modeltest.Signatures(model.Sum, model.Times, model.Div, model.Mod, model.Abs, model.Max, model.Element,
		model.AllDiff, model.GCC, model.NValue, model.Table, model.Regular, model.Arrays, model.Circuit, model.Disjunctive, model.Cumulative, model.Diffn)
	return slices.DeleteFunc(all, func(sig model.Signature) bool {
		switch sig.Op {
		case model.Sum:
			return sig.Rel != model.Leq && sig.Rel != model.Eq && sig.Rel != model.Neq
		case model.Times, model.Div, model.Mod, model.Abs, model.Max, model.Element:
			return sig.Mode != model.Hold
		case model.Arrays:
			return sig.Mode == model.Reified || sig.Rel != model.Leq && sig.Rel != model.Lt
		default:
			return sig.Mode == model.Reified
		}
	})
}

// setup is a model and one of the ways to hand it to a kernel.
type setup struct {
	model *model.Model
	bits  []model.Representation // AnyBits leaves the variable to the kernel
	small int64
	// frugal has the kernel spend no literal that it can do without.
	frugal bool
	// relates has it treat every integer as wide.
	relates bool
	// reinforced are allDiffs that follow from the model.
	reinforced []model.Constraint
}

func (g *generator) setup() setup {
	g.Log(modeltest.Format(&g.Model))
	u := setup{model: &g.Model, bits: make([]model.Representation, len(g.Variables))}
	u.small = rapid.SampledFrom([]int64{1, defaultSmall}).Draw(g.T, "small")
	u.frugal, u.relates = g.oneIn(5), g.oneIn(4)
	if g.oneIn(3) {
		for i := range u.bits {
			u.bits[i] = model.Representation(g.number(0, int(model.BinaryBits)))
		}
	}
	return u
}

// harness is a solver with a kernel and propagators.
type harness struct {
	integer.Kernel
	sat    *sat.Solver
	model  *model.Model
	poster *Poster
}

const defaultSmall = 128

func (u setup) build(options sat.Options) *harness {
	s, err := u.load(context.Background(), options)
	if err != nil {
		panic(err)
	}
	return s
}

func (u setup) load(ctx context.Context, options sat.Options) (*harness, error) {
	tuning, err := engine.Tuned()
	if err != nil {
		return nil, err
	}
	if tuning.OrderDomain = u.small; u.relates {
		tuning.RelationalDomain = 2
	}
	if u.frugal {
		tuning.LiteralBudget = 0
	}
	if options.Stress {
		tuning.TemporaryLiterals = 1
	}
	s := &harness{sat: sat.New(options), model: u.model}
	compiled := make([]decode.Integer, len(u.model.Variables))
	for v, bits := range u.bits {
		compiled[v] = bitsFor(s.sat, u.model.Variables[v].Domain, bits)
	}
	s.Kernel = integer.New(s.sat, u.model, compiled, tuning)
	for v := range compiled {
		s.View(model.Var(v).Term())
	}
	s.poster, err = Post(ctx, s.Builder, u.model.Constraints, u.reinforced)
	return s, err
}

// bitsFor gives a variable bits as the compiler would.
func bitsFor(solver *sat.Solver, d model.Domain, bits model.Representation) (x decode.Integer) {
	clause := func(lits ...cnf.Lit) { solver.AddClause(lits) }
	if bits == model.BinaryBits {
		for x.Base = d.Min(); integer.Distance(d.Min(), d.Max())>>len(x.Bits) > 0; {
			x.Bits = append(x.Bits, solver.NewVar().Lit())
		}
	}
	if bits == model.AnyBits || bits == model.BinaryBits {
		return x
	}
	x.Values = slices.Collect(d.Values())
	order := []cnf.Lit{cnf.True}
	for i := range x.Values {
		above, is := cnf.False, solver.NewVar().Lit()
		if i+1 < len(x.Values) {
			above = solver.NewVar().Lit().Not()
		}
		clause(above.Not(), order[i])
		clause(is.Not(), order[i])
		clause(is.Not(), above.Not())
		clause(is, order[i].Not(), above)
		order, x.Equals = append(order, above), append(x.Equals, is)
	}
	if bits != model.DirectBits {
		x.AtLeast = order[:len(x.Values)]
	}
	if bits == model.OrderBits {
		x.Equals = nil
	}
	return x
}

// is returns the literal for t = v.
func (s *harness) is(t model.Term, v int64) cnf.Lit { return s.Equals(s.View(t), v) }

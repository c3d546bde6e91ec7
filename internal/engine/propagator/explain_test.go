package propagator

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// witnesses has a kernel of its own accept each solution of exhaustive search.
func witnesses(t *rapid.T, u setup) []integer.Witness {
	s := u.build(sat.Options{Disable: sat.Inprocessing})
	var all []integer.Witness
	for values := range modeltest.Solutions(u.model) {
		var fixed []cnf.Lit
		for v, value := range values {
			x := model.Var(v).Term()
			fixed = append(fixed, s.AtMost(x, value), s.AtMost(x, value-1).Not())
		}
		if s.sat.Solve(context.Background(), fixed, sat.Budget{}) != sat.Sat {
			t.Fatalf("the solution %v is refused", values)
		}
		all = append(all, s.Witness())
	}
	return all
}

// decideAtRandom splits a variable anywhere, or removes a value from it.
func decideAtRandom(s *harness, random *rand.Rand) (cnf.Lit, bool) {
	for _, v := range random.Perm(len(s.model.Variables)) {
		x := model.Var(v).Term()
		lo, hi := s.Min(s.View(x)), s.Max(s.View(x))
		if lo == hi {
			continue
		}
		value := lo + random.Int64N(hi-lo)
		lit := s.AtMost(x, value)
		if s.ValueLits(s.View(x)) != nil && random.IntN(2) == 0 {
			lit = s.is(x, value)
		}
		if !s.Assigned(lit) {
			return lit ^ cnf.Lit(random.IntN(2)), true
		}
	}
	return cnf.True, false
}

func audit(g *generator) { auditSetup(g, g.setup()) }

func auditSetup(g *generator, u setup) {
	s := u.build(sat.Options{Disable: sat.Inprocessing})
	known := witnesses(g.T, u)
	s.Audit(known)
	random := rand.New(rand.NewPCG(1, 2))
	s.sat.SetBrancher(func() (cnf.Lit, bool) { return decideAtRandom(s, random) })
	for range 12 {
		found := s.sat.Solve(context.Background(), nil, sat.Budget{}) == sat.Sat
		if found != (len(known) > 0) || found && !modeltest.Satisfies(u.model, s.Values()) {
			g.Fatalf("found a solution: %v, but there are %d", found, len(known))
		}
	}
}

func TestExplanationsFollowFromTheirConstraint(t *testing.T) {
	for _, sig := range deferrable() {
		t.Run(sig.Name, func(t *testing.T) {
			modeltest.Check(t, 80, func(t *rapid.T) {
				g := &generator{T: t}
				g.constraint(sig)
				audit(g)
			})
		})
	}
}

func TestReinforcedAllDiffIsExplained(t *testing.T) {
	modeltest.Check(t, 300, func(t *rapid.T) {
		g := &generator{T: t}
		n := g.number(3, 6)
		all := model.Constraint{Op: model.AllDiff, Args: []model.Arg{g.terms(n, 0, n)}}
		if g.oneIn(3) {
			all.Mode, all.Control = model.Implied, g.variable(0, 1)
		}
		for i, x := range all.Args[0].Terms {
			for _, y := range all.Args[0].Terms[:i] {
				pair := all
				pair.Op, pair.Rel, pair.Args = model.Sum, model.Neq, []model.Arg{model.List(x, y.Times(-1)), model.Scalar(model.Const(0))}
				g.Constraints = append(g.Constraints, pair)
			}
		}
		u := g.setup()
		u.reinforced = []model.Constraint{all}
		bits := rapid.SampledFrom([]model.Representation{model.DirectBits, model.DualBits, model.OrderBits}).Draw(t, "bits")
		u.bits = slices.Repeat([]model.Representation{bits}, len(u.bits))
		auditSetup(g, u)
	})
}

// Domains wide enough for bounds to creep, so that cycles are found and explained.
func TestCyclesAreExplained(t *testing.T) {
	modeltest.Check(t, 25, func(t *rapid.T) {
		g := &generator{T: t}
		guard, gap := g.variable(0, 1), g.variable(0, 2)
		x, y := g.declare(model.Interval(0, 27)), g.declare(model.Interval(-2, 25))
		for _, terms := range [][]model.Term{{x, y.Times(-1), gap}, {y, x.Times(-1)}} {
			c := model.Constraint{Op: model.Sum, Rel: model.Leq, Args: []model.Arg{model.List(terms...), g.constants(1, -1, 1)}}
			if len(terms) == 3 && g.oneIn(3) {
				c = model.Constraint{Op: model.Max, Args: []model.Arg{model.List(x.Plus(int64(g.number(0, 1))), gap), model.Scalar(y)}}
			} else if g.oneIn(2) {
				c.Mode, c.Control = model.Implied, guard
			}
			g.Constraints = append(g.Constraints, c)
		}
		audit(g)
	})
}

// solutionsOf lists the kernel's solutions, blocking each in turn.
func solutionsOf(s *harness) (all [][]int64) {
	s.sat.Enumerate(context.Background(), nil, sat.Budget{}, func() (block []cnf.Lit, more bool) {
		all = append(all, s.Values())
		for v, value := range all[len(all)-1] {
			x := model.Var(v).Term()
			block = append(block, s.AtMost(x, value).Not(), s.AtMost(x, value-1))
		}
		return block, true
	})
	slices.SortFunc(all, slices.Compare)
	return all
}

func TestSolutionsEqualExhaustiveSearch(t *testing.T) {
	signatures := deferrable()
	for _, sig := range signatures {
		t.Run(sig.Name, func(t *testing.T) {
			modeltest.Check(t, 60, func(t *rapid.T) {
				g := &generator{T: t}
				g.constraint(sig)
				for range g.number(0, 2) {
					g.constraint(rapid.SampledFrom(signatures).Draw(t, "other"))
				}
				u := g.setup()
				s := u.build(sat.Options{Stress: true})
				if got, want := solutionsOf(s), modeltest.ShownSolutions(u.model); !modeltest.Equal(got, want) {
					t.Fatalf("got %d solutions, want %d", len(got), len(want))
				}
			})
		})
	}
}

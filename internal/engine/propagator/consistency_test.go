package propagator

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// fixpoint is a model's one constraint and the domains that propagation leaves
// it before any decision.
type fixpoint struct {
	*rapid.T
	model.Constraint
	narrowed  model.Model
	solutions [][]int64
}

// propagateOnly returns false if propagation alone refutes the model.
func propagateOnly(t *rapid.T, m *model.Model, s *harness) (f fixpoint, survives bool) {
	f = fixpoint{T: t, Constraint: m.Constraints[0], narrowed: *m, solutions: modeltest.ShownSolutions(m)}
	f.narrowed.Variables = slices.Clone(m.Variables)
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	s.sat.SetBrancher(func() (cnf.Lit, bool) {
		for v := 0; v < len(m.Variables) && !survives; v++ {
			values := slices.Collect(m.Variables[v].Domain.Values())
			values = slices.DeleteFunc(values, func(value int64) bool { return !s.Contains(s.View(model.Var(v).Term()), value) })
			f.narrowed.Variables[v].Domain = model.DomainOf(values...)
		}
		survives = true
		stop()
		return cnf.True, false
	})
	s.sat.Solve(ctx, nil, sat.Budget{})
	return f, survives
}

func (f fixpoint) bounds(arg, i int) (lo, hi int64) { return f.narrowed.Bounds(f.Args[arg].Terms[i]) }

func (f fixpoint) requireSupport(v model.Var, value int64) {
	if !slices.ContainsFunc(f.solutions, func(values []int64) bool { return values[v] == value }) {
		f.Fatalf("x%d keeps the value %d, which is in no solution", v, value)
	}
}

func (f fixpoint) requireBounds(terms []model.Term) {
	for _, t := range terms {
		if !t.IsConst() {
			f.requireSupport(t.Var, f.narrowed.Variables[t.Var].Domain.Min())
			f.requireSupport(t.Var, f.narrowed.Variables[t.Var].Domain.Max())
		}
	}
}

func boundsConsistent(f fixpoint) {
	for _, arg := range f.Args {
		f.requireBounds(arg.Terms)
	}
}

func domainConsistent(f fixpoint) {
	for v, variable := range f.narrowed.Variables {
		for value := range variable.Domain.Values() {
			f.requireSupport(model.Var(v), value)
		}
	}
}

func (f fixpoint) signed(arg int) bool {
	lo, hi := f.bounds(arg, 0)
	return lo >= 0 || hi <= 0
}

func (f fixpoint) isFixed(arg int) bool {
	lo, hi := f.bounds(arg, 0)
	return lo == hi
}

func productFitsBounds(f fixpoint) {
	if f.Args[0].Term() == f.Args[1].Term() {
		f.requireBounds(f.Args[0].Terms)
		return
	}
	if !f.signed(0) || !f.signed(1) {
		return
	}
	zMin, zMax := f.bounds(2, 0)
	for factor := range 2 {
		xMin, xMax := f.bounds(factor, 0)
		yMin, yMax := f.bounds(1-factor, 0)
		for _, x := range []int64{xMin, xMax} {
			if max(x*yMin, x*yMax) < zMin || min(x*yMin, x*yMax) > zMax {
				f.Fatalf("no real number in %d..%d times %d is in %d..%d", yMin, yMax, x, zMin, zMax)
			}
		}
		if corners := []int64{xMin * yMin, xMin * yMax, xMax * yMin, xMax * yMax}; zMin < slices.Min(corners) || zMax > slices.Max(corners) {
			f.Fatalf("the product %d..%d is too wide", zMin, zMax)
		}
	}
}

// window is a task of fixed duration and use, at a fixpoint.
type window struct{ earliest, latest, duration, use int64 }

func (f fixpoint) windows() (windows []window) {
	for i, duration := range f.Args[1].Terms {
		w := window{duration: duration.Offset, use: 1}
		w.earliest, w.latest = f.bounds(0, i)
		if f.Op == model.Cumulative {
			w.use = f.Args[2].Terms[i].Offset
		}
		windows = append(windows, w)
	}
	return windows
}

// subset sums up the windows that a bit mask picks.
func subset(windows []window, mask int) (opens, closes, energy int64) {
	opens, closes = 1<<20, -1<<20
	for i, w := range windows {
		if mask>>i&1 == 1 {
			opens, closes, energy = min(opens, w.earliest), max(closes, w.latest+w.duration), energy+w.duration*w.use
		}
	}
	return opens, closes, energy
}

func edgesAreFound(f fixpoint) {
	windows := f.windows()
	for mask := 1; mask < 1<<len(windows); mask++ {
		opens, closes, work := subset(windows, mask)
		if opens+work > closes {
			f.Fatalf("the tasks %b overload their window", mask)
		}
		for i, w := range windows {
			mustBeLast := min(opens, w.earliest)+work+w.duration > closes
			mustBeFirst := opens+work+w.duration > max(closes, w.latest+w.duration)
			if mask>>i&1 == 0 && (mustBeLast && w.earliest < opens+work || mustBeFirst && w.latest+w.duration > closes-work) {
				f.Fatalf("task %d is not pushed off the tasks %b", i, mask)
			}
		}
	}
}

func timeTableHolds(f fixpoint) {
	windows := f.windows()
	_, capacity := f.bounds(3, 0)
	for mask := 1; mask < 1<<len(windows); mask++ {
		if opens, closes, energy := subset(windows, mask); energy > capacity*(closes-opens) {
			f.Fatalf("the tasks %b overload their window", mask)
		}
	}
	for i, w := range windows {
		for _, start := range []int64{w.earliest, w.latest} {
			for time := start; time < start+w.duration; time++ {
				load := w.use
				for j, other := range windows {
					if j != i && other.latest <= time && time < other.earliest+other.duration {
						load += other.use
					}
				}
				if load > capacity {
					f.Fatalf("task %d cannot start at %d", i, start)
				}
			}
		}
	}
}

func noSubtourCanClose(f fixpoint) {
	next := f.Args[0].Terms
	can := func(i, j int) bool {
		t := next[i]
		if t.IsConst() {
			return t.Offset == int64(j)
		}
		return f.narrowed.Variables[t.Var].Domain.Contains((int64(j) - t.Offset) / t.Scale)
	}
	for inside := 1; inside < 1<<len(next)-1; inside++ {
		exits := 0
		for pair := range len(next) * len(next) {
			if i, j := pair/len(next), pair%len(next); inside>>i&1 == 1 && inside>>j&1 == 0 && can(i, j) {
				exits++
			}
		}
		if exits == 0 {
			f.Fatalf("no arc leaves the nodes %b", inside)
		}
	}
	for start := range next {
		for end, length := start, 1; length < len(next); length++ {
			if can(end, start) {
				f.Fatalf("the path from %d to %d may close", start, end)
			}
			lo, hi := f.bounds(0, end)
			if lo != hi {
				break
			}
			end = int(lo)
		}
	}
}

func TestPropagatorsReachTheirConsistency(t *testing.T) {
	claims := []struct {
		op    model.Op
		rel   model.Rel
		holey bool
		check func(fixpoint)
	}{
		{model.Sum, model.Leq, true, boundsConsistent},
		{model.Sum, model.Neq, true, domainConsistent},
		{model.Times, model.Eq, false, productFitsBounds},
		{model.Div, model.Eq, false, func(f fixpoint) {
			if f.isFixed(1) {
				boundsConsistent(f)
			}
		}},
		{model.Mod, model.Eq, false, func(f fixpoint) {
			if f.isFixed(1) && f.signed(0) {
				f.requireBounds(f.Args[0].Terms)
			}
		}},
		{model.Abs, model.Eq, false, func(f fixpoint) {
			if f.requireBounds(f.Args[0].Terms); f.signed(0) {
				boundsConsistent(f)
			}
		}},
		{model.Max, model.Eq, false, boundsConsistent},
		{model.Element, model.Eq, false, boundsConsistent},
		{model.AllDiff, model.Eq, true, domainConsistent},
		{model.Table, model.Eq, true, domainConsistent},
		{model.Regular, model.Eq, true, domainConsistent},
		{model.GCC, model.Eq, true, func(f fixpoint) {
			if len(f.Args[1].Terms) == 1 {
				domainConsistent(f)
			}
		}},
		{model.Arrays, model.Leq, true, boundsConsistent},
		{model.Arrays, model.Lt, true, boundsConsistent},
		{model.Circuit, model.Eq, true, noSubtourCanClose},
		{model.Disjunctive, model.Eq, false, edgesAreFound},
		{model.Cumulative, model.Eq, false, timeTableHolds},
	}
	for _, claim := range claims {
		sig := claim.op.Signature(claim.rel, model.Hold)
		t.Run(sig.Name, func(t *testing.T) {
			modeltest.Check(t, 200, func(t *rapid.T) {
				g := &generator{T: t, plain: true, holey: claim.holey}
				g.constraint(sig)
				t.Log(modeltest.Format(&g.Model))
				if f, survives := propagateOnly(t, &g.Model, withoutBits(&g.Model, defaultSmall)); survives {
					claim.check(f)
				}
			})
		})
	}
}

func TestHallIntervalsAloneAreBoundsConsistent(t *testing.T) {
	modeltest.Check(t, 300, func(t *rapid.T) {
		g := &generator{T: t, plain: true}
		g.constraint(model.AllDiff.Signature(model.Eq, model.Hold))
		t.Log(modeltest.Format(&g.Model))
		s := withoutBits(&model.Model{Variables: g.Variables}, 1)
		s.poster.postHallIntervals(s.Views(g.Constraints[0].Args[0].Terms), cnf.True)
		if f, survives := propagateOnly(t, &g.Model, s); survives {
			boundsConsistent(f)
		}
	})
}

func TestAnOptionalTaskThatCannotFitIsAbsent(t *testing.T) {
	for _, op := range []model.Op{model.Disjunctive, model.Cumulative} {
		var m builder
		present, two := m.variable(0, 1), model.Const(2)
		args := []model.Arg{model.List(m.variable(0, 1), m.variable(1, 2), m.variable(0, 2)), model.List(model.Const(9), present.Times(3), model.Const(0))}
		if op == model.Cumulative {
			args[1].Terms[2] = two
			args = append(args, model.List(two, two, model.Const(1)), model.Scalar(model.Const(3)))
		}
		m.post(op, args...)
		f, survives := propagateOnly(nil, &m.Model, withoutBits(&m.Model, defaultSmall))
		if _, hi := f.narrowed.Bounds(present); !survives || hi != 0 {
			t.Errorf("%s leaves the task open", modeltest.FormatConstraint(&m.Model, m.Constraints[0]))
		}
	}
}

func TestGuardFallsWhenItsConstraintCannotHold(t *testing.T) {
	var m builder
	guard, x, y, z := m.variable(0, 1), m.variable(0, 1), m.variable(0, 1), m.variable(0, 1)
	threeOnes := model.List(model.Const(1), model.Const(1), model.Const(1))
	for _, c := range []model.Constraint{
		{Op: model.Sum, Rel: model.Leq, Args: []model.Arg{model.List(x, y, z), model.Scalar(model.Const(-1))}},
		{Op: model.AllDiff, Args: []model.Arg{model.List(x, y, z)}},
		{Op: model.Arrays, Rel: model.Lt, Args: []model.Arg{threeOnes, model.List(x, y, z)}},
		{Op: model.Table, Args: []model.Arg{model.List(x, y), {Terms: []model.Term{model.Const(0), model.Const(2), model.Const(2), model.Const(0)}, Rows: 2}}},
		{Op: model.GCC, Args: []model.Arg{model.List(x, y), model.List(model.Const(1)), model.List(model.Const(3))}},
		{Op: model.Circuit, Args: []model.Arg{model.List(x, y, z)}},
		{Op: model.Disjunctive, Args: []model.Arg{model.List(x, y, z), threeOnes}},
		{Op: model.Cumulative, Args: []model.Arg{model.List(x, y, z), threeOnes, threeOnes, model.Scalar(model.Const(1))}},
	} {
		c.Mode, c.Control = model.Implied, guard
		m.Constraints = []model.Constraint{c}
		f, survives := propagateOnly(nil, &m.Model, withoutBits(&m.Model, defaultSmall))
		if _, hi := f.narrowed.Bounds(guard); !survives || hi != 0 {
			t.Errorf("%s leaves its guard open", modeltest.FormatConstraint(&m.Model, c))
		}
	}
}

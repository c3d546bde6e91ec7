package equiprop

import (
	"context"
	"errors"
	"os"
	"regexp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/emit"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

func TestEveryRuleFiresAndKeepsTheSolutions(t *testing.T) {
	fired := map[string]int{}
	modeltest.Check(t, 8000, func(t *rapid.T) {
		s := drawSample(t)
		s.p.Tracing = true
		simplifier := New(s.p)
		if err := simplifier.Run(context.Background()); err != nil {
			t.Fatal(err)
		}
		for name, count := range simplifier.Firings() {
			fired[name] += count
		}
		if got, want := remainingSolutions(t, s.p, s.declared), s.solutions(); !modeltest.Equal(got, want) {
			t.Fatalf("after %v the solutions are\n%v\nnot\n%v", simplifier.Firings(), got, want)
		}
	})
	source, err := os.ReadFile("rules.go")
	rules := regexp.MustCompile(`rule = "(.*)"`).FindAllStringSubmatch(string(source), -1)
	if len(rules) == 0 {
		t.Fatal("no rules found: ", err)
	}
	for _, match := range rules {
		if name := match[1]; fired[name] == 0 {
			t.Errorf("%s never fired", name)
		}
	}
}

// remainingSolutions solves what is left of p: the primitives that have clauses
// by a SAT solver, and the others by their meaning.
func remainingSolutions(t *rapid.T, p *ir.Program, declared []*ir.Integer) (found [][]int64) {
	solver := sat.New(sat.Options{})
	out := emit.New(p, solver)
	var (
		assignment cnf.Assignment
		exposed    []cnf.Lit
		checks     []func() bool
	)
	holds := func(l cnf.Lit) bool { return assignment.Holds(out.Expose(l)) }
	valuesOf := func(views ...ir.View) (values []int64) {
		for _, v := range views {
			i := v.Len() - 1
			for v.X.AtLeast != nil && !holds(v.Bit(i)) || v.X.AtLeast == nil && i > 0 && !holds(v.DirectBit(i)) {
				i--
			}
			values = append(values, v.Value(i))
		}
		return values
	}
	expose := func(views []ir.View, lits ...cnf.Lit) {
		for _, v := range views {
			lits = slices.Concat(lits, v.X.AtLeast, v.X.Equals)
		}
		for _, l := range lits {
			if l != ir.NoLit {
				exposed = append(exposed, out.Expose(l))
			}
		}
	}
	var views []ir.View
	for _, x := range declared {
		views = append(views, x.View())
	}
	expose(views)
	for id := range p.End() {
		switch c := p.Node(id).Primitive.(type) {
		case *ir.AllDiff:
			expose(c.Terms)
			checks = append(checks, func() bool {
				values := valuesOf(c.Terms...)
				return allDistinct(values) && !slices.ContainsFunc(c.Needed, func(v int64) bool { return !slices.Contains(values, v) })
			})
		case *ir.Linear:
			expose(c.Terms, c.Control)
			checks = append(checks, func() bool { return linearHolds(*c, holds(c.Control), valuesOf(c.Terms...)) })
		default:
			continue
		}
		p.Delete(id)
	}
	if err := out.Run(context.Background()); err != nil {
		t.Fatal(err)
	}
	for solver.Solve(context.Background(), nil, sat.Budget{}) == sat.Sat {
		assignment = solver.Model()
		if !slices.ContainsFunc(checks, func(check func() bool) bool { return !check() }) {
			found = append(found, valuesOf(views...))
		}
		other := slices.Clone(exposed)
		for i, l := range other {
			if assignment.Holds(l) {
				other[i] = l.Not()
			}
		}
		solver.AddClause(other)
	}
	return modeltest.Distinct(found)
}

func simplify(t *testing.T, p *ir.Program) map[string]int {
	t.Helper()
	p.Tracing = true
	s := New(p)
	if err := s.Run(context.Background()); err != nil || p.Failed() {
		t.Fatalf("error %v, failed %v", err, p.Failed())
	}
	return s.Firings()
}

func TestFixedSumReversesTheBits(t *testing.T) {
	p := ir.NewProgram()
	x, y := p.NewOrdered([]int64{0, 1, 2, 3}).View(), p.NewOrdered([]int64{0, 1, 2, 3}).View()
	p.Assert(p.Equals(p.Sum(x, y, ir.NoFloor, ir.NoCeiling), 3))
	simplify(t, p)
	for k := int64(1); k <= 3; k++ {
		if p.Find(p.AtLeast(x, k)) != p.Find(p.AtLeast(y, 4-k)).Not() {
			t.Errorf("x ≥ %d is not the negation of y ≥ %d", k, 4-k)
		}
	}
}

func TestFixedAddendShiftsTheBits(t *testing.T) {
	p := ir.NewProgram()
	x, y := p.NewOrdered([]int64{0, 1, 2}).View(), p.NewOrdered([]int64{0, 1, 2}).View()
	z := p.Sum(x, y, ir.NoFloor, ir.NoCeiling)
	p.Assert(p.Equals(x, 1))
	simplify(t, p)
	if z.Min() != 1 || z.Max() != 3 || p.Find(p.AtLeast(z, 3)) != p.Find(p.AtLeast(y, 2)) {
		t.Errorf("z has the values %v, or not the bits of y", z.X.Values)
	}
}

func TestHoleUnifiesNeighbours(t *testing.T) {
	p := ir.NewProgram()
	x := p.NewOrdered([]int64{0, 1, 2, 3}).View()
	from, beyond := p.AtLeast(x, 1), p.AtLeast(x, 2)
	p.Assert(p.Equals(x, 1).Not())
	simplify(t, p)
	if p.Find(from) != p.Find(beyond) || !slices.Equal(x.X.Values, []int64{0, 2, 3}) {
		t.Errorf("x has the values %v, or two bits around the hole", x.X.Values)
	}
}

func TestDifferenceOnTwoValuesIsANegation(t *testing.T) {
	p := ir.NewProgram()
	x, y := p.NewOrdered([]int64{4, 7}).View(), p.NewDirect([]int64{4, 7}).View()
	p.Assert(p.Same(x, y).Not())
	simplify(t, p)
	if p.Find(p.AtLeast(x, 7)) != p.Find(p.Equals(y, 7)).Not() {
		t.Error("x = 7 is not the negation of y = 7")
	}
}

func TestHallSetTakesItsValues(t *testing.T) {
	p := ir.NewProgram()
	last := p.NewDirect([]int64{1, 2, 3, 4, 5, 6})
	all := []ir.View{p.NewDirect([]int64{1, 3}).View(), p.NewDirect([]int64{3, 5}).View(), p.NewDirect([]int64{1, 5}).View(), last.View()}
	p.PostAllDiff(all)
	simplify(t, p)
	if !slices.Equal(last.Values, []int64{2, 4, 6}) {
		t.Errorf("the last term has the values %v", last.Values)
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	p := ir.NewProgram()
	for range 100 {
		p.Clause(p.NewLit(), p.NewLit())
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if err := New(p).Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

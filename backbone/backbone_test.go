package backbone

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
)

func randomFormula(random *rand.Rand, variables, clauses int) *cnf.Buffer {
	var formula cnf.Buffer
	for range clauses {
		clause := make([]cnf.Lit, min(3, 2+random.IntN(5)))
		for i := range clause {
			clause[i] = cnf.Lit(2 + random.IntN(2*variables))
		}
		formula.AddClause(clause)
	}
	return &formula
}

func solutions(formula *cnf.Buffer, variables int) []cnf.Assignment {
	var all []cnf.Assignment
	a := make(cnf.Assignment, variables+1)
	for mask := range 1 << variables {
		for v := range variables {
			a[v+1] = mask>>v&1 != 0
		}
		if _, broken := formula.Unsatisfied(a); !broken {
			all = append(all, slices.Clone(a))
		}
	}
	return all
}

func alwaysEqual(all []cnf.Assignment, x, y cnf.Lit) bool {
	return !slices.ContainsFunc(all, func(a cnf.Assignment) bool { return a.Holds(x) != a.Holds(y) })
}

// enumerated returns the fixed literals and the classes of the solutions.
func enumerated(all []cnf.Assignment, variables []cnf.Var) ([]cnf.Lit, [][]cnf.Lit) {
	classes := [][]cnf.Lit{{cnf.True}}
next:
	for _, v := range variables {
		for i, class := range classes {
			for _, l := range []cnf.Lit{v.Lit(), v.Lit().Not()} {
				if alwaysEqual(all, class[0], l) {
					classes[i] = append(class, l)
					continue next
				}
			}
		}
		classes = append(classes, []cnf.Lit{v.Lit()})
	}
	return classes[0][1:], slices.DeleteFunc(classes[1:], func(class []cnf.Lit) bool { return len(class) < 2 })
}

func TestAgainstEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	withClasses := 0
	for round := range 2000 {
		n := 1 + random.IntN(11)
		formula := randomFormula(random, n, random.IntN(4*n))
		o := Options{Equalities: round%4 != 0}
		var variables []cnf.Var
		for v := range cnf.Var(n) {
			if round%3 == 0 && random.IntN(3) > 0 || round%3 != 0 && int(v) < formula.Variables() {
				variables = append(variables, v+1)
			}
		}
		if round%3 == 0 {
			o.Variables = slices.Concat([]cnf.Var{0}, variables, variables)
		}
		got, all := Find(t.Context(), formula, o), solutions(formula, n)
		if !got.Complete || got.Unsatisfiable != (len(all) == 0) || got.SatCalls > len(variables)+1 || got.UnsatCalls > 1 {
			t.Fatalf("round %d, %d variables, %d solutions: %+v", round, len(variables), len(all), got)
		}
		fixed, classes := enumerated(all, variables)
		if got.Unsatisfiable {
			fixed = nil
		}
		if !o.Equalities {
			classes = nil
		}
		if fmt.Sprint(got.Fixed, got.Classes) != fmt.Sprint(fixed, classes) {
			t.Fatalf("round %d: got %v %v, want %v %v", round, got.Fixed, got.Classes, fixed, classes)
		}
		withClasses += min(len(classes), 1)
	}
	if withClasses < 100 {
		t.Errorf("only %d formulas had equalities", withClasses)
	}
}

func TestSoundWhenTheBudgetRunsOut(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	salvaged := 0
	for round := range 600 {
		formula := randomFormula(random, 11, 32)
		got := Find(t.Context(), formula, Options{Equalities: true, Conflicts: 1 + int64(round%12)})
		all := solutions(formula, 11)
		if got.Unsatisfiable && len(all) > 0 {
			t.Fatalf("round %d: a satisfiable formula was refuted", round)
		}
		for _, class := range append(got.Classes, append(got.Fixed, cnf.True)) {
			for _, l := range class[1:] {
				if !alwaysEqual(all, class[0], l) {
					t.Fatalf("round %d: %v and %v can differ", round, class[0], l)
				}
				if !got.Complete {
					salvaged++
				}
			}
		}
	}
	if salvaged < 100 {
		t.Errorf("only %d facts came from unfinished runs", salvaged)
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got := Find(ctx, randomFormula(rand.New(rand.NewPCG(5, 6)), 50, 50), Options{Equalities: true})
	if got.Complete || got.Unsatisfiable || len(got.Classes) > 0 {
		t.Errorf("got %+v", got)
	}
}

func BenchmarkFind(b *testing.B) {
	formula := randomFormula(rand.New(rand.NewPCG(7, 8)), 5000, 10_000)
	for b.Loop() {
		result := Find(b.Context(), formula, Options{Equalities: true})
		b.ReportMetric(float64(result.SatCalls), "calls")
	}
}

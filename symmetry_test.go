package waggle_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func declareShown(m *model.Model, lo, hi int64) model.Term {
	name := fmt.Sprint("x", len(m.Variables))
	return m.Declare(model.Variable{Name: name, Domain: model.Interval(lo, hi), Bool: lo == 0 && hi == 1, Shown: true}).Term()
}

// ramseyModel asks for a graph with no clique and no independent set of the sizes.
func ramseyModel(clique, independent, n int) *model.Model {
	m, edge := &model.Model{}, map[[2]int]model.Term{}
	for i := range n {
		for j := range i {
			edge[[2]int{i, j}] = declareShown(m, 0, 1)
		}
	}
	var extend func(set []int, edges []model.Term)
	extend = func(set []int, edges []model.Term) {
		if len(set) == independent {
			m.Constraints = append(m.Constraints, model.Constraint{Op: model.Or, Args: []model.Arg{model.List(edges...)}})
		}
		if len(set) == clique {
			m.Constraints = append(m.Constraints, model.Constraint{Op: model.And, Mode: model.Reified, Control: model.Const(0), Args: []model.Arg{model.List(edges...)}})
		}
		for v := 0; v < n && len(set) < max(clique, independent); v++ {
			if len(set) == 0 || v > set[len(set)-1] {
				more := slices.Clone(edges)
				for _, u := range set {
					more = append(more, edge[[2]int{v, u}])
				}
				extend(append(slices.Clone(set), v), more)
			}
		}
	}
	extend(nil, nil)
	return m
}

func TestRamseyGraphsAreCountedUpToSymmetry(t *testing.T) {
	for _, c := range [][4]int{{3, 4, 7, 9}, {3, 4, 9, 0}, {3, 5, 10, 313}, {3, 5, 12, 12}, {3, 5, 13, 1}, {3, 3, 5, 1}} {
		result, err := waggle.Wrap(ramseyModel(c[0], c[1], c[2])).Count(t.Context(), waggle.Options{UpToSymmetry: true})
		if err != nil || !result.Exact || result.Solutions.Int64() != int64(c[3]) {
			t.Errorf("%v: counted %v, %v", c, result, err)
		}
	}
	for _, o := range []waggle.Options{{Symmetry: waggle.SymmetryOff}, {Threads: 3}, {Solver: "gophersat"}, {Count: 4}} {
		want, status := int64(9), waggle.Exhausted
		if o.UpToSymmetry = true; o.Count == 0 {
			o.Count = waggle.All
		} else {
			want, status = o.Count, waggle.Satisfied
		}
		result, err := waggle.Wrap(ramseyModel(3, 4, 7)).Solve(t.Context(), o).Result()
		if err != nil || result.Statistics.Solutions != want || result.Status != status {
			t.Errorf("%+v: %d solutions, %v, %v", o, result.Statistics.Solutions, result.Status, err)
		}
	}
}

func TestSymmetryIsBrokenUnasked(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute) // unbroken, it takes far longer
	defer cancel()
	for _, o := range []waggle.Options{{}, {Engine: waggle.Lazy}, {Solver: "gophersat"}} {
		if result, err := waggle.Wrap(ramseyModel(3, 5, 14)).Solve(ctx, o).Result(); err != nil || result.Status != waggle.Unsatisfiable {
			t.Errorf("%+v: %v, %v", o, result.Status, err)
		}
	}
}

func TestSeveralSolutionsAreAllThere(t *testing.T) {
	for _, setting := range []waggle.Symmetry{waggle.SymmetryAuto, waggle.SymmetryOn} {
		result, err := waggle.Wrap(ramseyModel(3, 3, 5)).Solve(t.Context(), waggle.Options{Count: waggle.All, Symmetry: setting}).Result()
		if err != nil || result.Statistics.Solutions != 12 {
			t.Errorf("%v: %d labelled pentagons, %v", setting, result.Statistics.Solutions, err)
		}
	}
}

func TestAProofIsAboutTheClausesOfCompile(t *testing.T) {
	var sizes []int
	for _, setting := range []waggle.Symmetry{waggle.SymmetryOff, waggle.SymmetryAuto, waggle.SymmetryOn} {
		m, options := waggle.Wrap(ramseyModel(3, 3, 6)), waggle.Options{Symmetry: setting}
		formula, err := m.Compile(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		var clauses cnf.Buffer
		decoder, err := formula.Emit(t.Context(), &clauses)
		if err != nil || decoder.SymmetryBroken != (setting == waggle.SymmetryOn) {
			t.Fatalf("%v: the map is %+v, %v", setting, decoder, err)
		}
		var proof bytes.Buffer
		options.Proof = &waggle.Proof{DRAT: &proof}
		if result, err := m.Solve(t.Context(), options).Result(); err != nil || result.Status != waggle.Unsatisfiable {
			t.Fatalf("%v: %v, %v", setting, result.Status, err)
		}
		if err := checkProof(&clauses, &proof); err != nil {
			t.Errorf("%v: %v", setting, err)
		}
		sizes = append(sizes, decoder.Clauses)
	}
	if sizes[0] != sizes[1] || sizes[0] == sizes[2] {
		t.Errorf("off, auto and on give %v clauses", sizes)
	}
}

// randomSymmetric returns a graph or a colouring, mostly with an objective that
// a part of its group keeps.
func randomSymmetric(r *rand.Rand) *model.Model {
	if r.IntN(3) > 0 {
		m := ramseyModel(3, 3+r.IntN(2), 5+r.IntN(2))
		var terms []model.Term
		for x := range m.Variables {
			terms = append(terms, model.Var(x).Term())
		}
		if terms[0] = terms[0].Times(int64(r.IntN(3) - 1)); r.IntN(2) == 0 {
			terms[0] = model.Var(0).Term()
		}
		if sense := model.Sense(r.IntN(3)); sense != model.Satisfy {
			m.Goal = model.Goal{Sense: sense, Objective: declareShown(m, -1, 15)}
			m.Constraints = append(m.Constraints, model.Constraint{Op: model.Total, Args: []model.Arg{model.List(terms...), model.Scalar(m.Goal.Objective)}})
		}
		return m
	}
	m, cut := &model.Model{}, r.IntN(2) == 0
	var colours []model.Term
	for i := range int64(6) {
		x := declareShown(m, 1, 4)
		if cut {
			m.Variables[x.Var].Domain = model.Interval(1, min(i+1, 4))
		}
		for _, y := range colours {
			if r.IntN(3) > 0 {
				m.Constraints = append(m.Constraints, model.Constraint{Op: model.Compare, Rel: model.Neq, Args: []model.Arg{model.Scalar(x), model.Scalar(y)}})
			}
		}
		colours = append(colours, x)
	}
	m.Goal = model.Goal{Sense: model.Minimize, Objective: declareShown(m, 1, 4)}
	m.Constraints = append(m.Constraints, model.Constraint{Op: model.Max, Args: []model.Arg{model.List(colours...), model.Scalar(m.Goal.Objective)}})
	return m
}

// The subsolver starts at once here, and takes turns of one conflict.
func TestASubsolverChangesNoAnswer(t *testing.T) {
	t.Setenv("WAGGLE_TUNE_SEARCH", `{"SubsolverWait": 0, "SubsolverWaitPerTerm": 0, "SubsolverTurn": 1, "SubsolverGrowth": 1, "SubsolverLeast": 1}`)
	t.Setenv("WAGGLE_TUNE_ENGINE", `{"ProgressInterval": 1}`)
	r := rand.New(rand.NewPCG(1, 1))
	solve := func(m *model.Model, o waggle.Options) (found [][]int64, result waggle.Result) {
		search := waggle.Wrap(m).Solve(t.Context(), o)
		for solution := range search.Solutions() {
			found = append(found, solution.Values())
		}
		result, err := search.Result()
		if err != nil {
			t.Fatalf("%v under %+v for\n%s", err, o, modeltest.Format(m))
		}
		return found, result
	}
	for range 120 {
		m := randomSymmetric(r)
		o := waggle.Options{Threads: 1 + r.IntN(3), Engine: waggle.Engine(r.IntN(3)), Symmetry: waggle.Symmetry(r.IntN(4) / 3)}
		fixed := r.IntN(3) == 0
		if fixed {
			branching := model.Branching{Split: model.Split(r.IntN(2))}
			for _, x := range r.Perm(len(m.Variables)) {
				branching.Terms = append(branching.Terms, model.Var(x).Term())
			}
			m.Goal.Branchings, o.Threads = []model.Branching{branching}, 1
		}
		found, got := solve(m, o)
		o.Symmetry = waggle.SymmetryOff
		plain, want := solve(m, o)
		if got.Status != want.Status || got.Statistics.Objective != want.Statistics.Objective || got.Statistics.Bound != want.Statistics.Bound ||
			fixed && len(plain) > 0 && !slices.Equal(found[0], plain[0]) {
			t.Fatalf("%v with %v, not %v with %v, for\n%s", got.Status, found, want.Status, plain, modeltest.Format(m))
		}
	}
}

func TestAHintedSolutionIsKept(t *testing.T) {
	for solution := range waggle.Wrap(ramseyModel(3, 3, 5)).Solve(t.Context(), waggle.Options{Count: waggle.All}).Solutions() {
		result, err := waggle.Wrap(ramseyModel(3, 3, 5)).Solve(t.Context(), waggle.Options{Symmetry: waggle.SymmetryOn, Hints: solution.Hints()}).Result()
		if err != nil || !slices.Equal(result.Solution.Values(), solution.Values()) {
			t.Fatalf("%v was hinted, and the result is %+v, %v", solution.Values(), result, err)
		}
	}
}

func TestAnotherSolverGetsAnEasyModelAsItStands(t *testing.T) {
	clauses := func(symmetry waggle.Symmetry) int {
		result, err := waggle.Wrap(ramseyModel(3, 4, 8)).Solve(t.Context(), waggle.Options{Solver: "gophersat", Symmetry: symmetry}).Result()
		if err != nil || result.Status != waggle.Satisfied {
			t.Fatalf("got %v, %v", result.Status, err)
		}
		return result.Statistics.Clauses
	}
	if auto, off, on := clauses(waggle.SymmetryAuto), clauses(waggle.SymmetryOff), clauses(waggle.SymmetryOn); auto != off || auto == on {
		t.Errorf("%d clauses by default, %d without breaking and %d with it", auto, off, on)
	}
}

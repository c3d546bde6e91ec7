package symmetry

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/graph"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

type failer interface{ Fatalf(string, ...any) }

func find(t failer, m *model.Model, o Options) *Breaking {
	b, err := Find(context.Background(), m, o)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return b
}

// obeys evaluates the leaders without the constraints that Post makes of them.
func obeys(leaders []Leader, values []int64) bool {
	evaluate := func(operands []Operand) (list []int64) {
		for _, o := range operands {
			value := o.Term.Value(values)
			if o.Test {
				value = min(1, max(value-o.Value, o.Value-value))
			}
			list = append(list, value)
		}
		return list
	}
	return !slices.ContainsFunc(leaders, func(l Leader) bool { return slices.Compare(evaluate(l.Own), evaluate(l.Image)) > 0 })
}

// checkAgainstExhaustiveSearch checks that each generator takes solutions to
// solutions, that each class keeps a member that is as good as any, and that
// Classes counts the classes. It returns how many there are.
func checkAgainstExhaustiveSearch(t failer, m *model.Model) (b *Breaking, classes int) {
	b = find(t, m, Options{})
	broken := b.Model()
	for _, c := range broken.Constraints[len(m.Constraints):] {
		if err := broken.Check(c); err != nil {
			t.Fatalf("an added constraint is faulty: %v", err)
		}
	}
	key := func(marks []graph.Mark, g perm.Perm) string {
		entries := make([]uint64, len(b.owner))
		for _, mark := range marks {
			entries[g.Image(mark.Vertex)] = mark.Value
		}
		return fmt.Sprint(entries)
	}
	// A state is a solution on the shown variables, with a value of the objective.
	type state struct {
		shown     string
		objective int64
	}
	var solutions [][]int64
	index, kept := map[state]perm.Point{}, map[perm.Point]bool{}
	for values := range modeltest.Solutions(m) {
		s := state{key(b.marking(values), nil), m.Goal.Objective.Value(values)}
		if _, seen := index[s]; !seen {
			index[s], solutions = perm.Point(len(solutions)), append(solutions, slices.Clone(values))
		}
		kept[index[s]] = kept[index[s]] || obeys(b.Leaders, values)
	}
	orbits := perm.NewOrbits(len(solutions))
	for i, values := range solutions {
		for _, g := range b.generators {
			image, solves := index[state{key(b.marking(values), g), m.Goal.Objective.Value(values)}]
			if !solves {
				t.Fatalf("the generator %v takes the solution %v to none", g, values)
			}
			orbits.Join(perm.Point(i), image)
		}
	}
	survives, counter, firsts := map[perm.Point]bool{}, b.Classes(context.Background()), 0
	for i, values := range solutions {
		root := orbits.Root(perm.Point(i))
		survives[root] = survives[root] || kept[perm.Point(i)]
		if first, _ := counter.Add(values); first {
			firsts++
		}
	}
	for root, survived := range survives {
		if !survived {
			t.Fatalf("the class of %v is lost to %v", solutions[root], b.Leaders)
		}
	}
	if m.Goal.Sense == model.Satisfy && firsts != len(survives) {
		t.Fatalf("%d solutions are the first of their class, and there are %d classes", firsts, len(survives))
	}
	return b, len(survives)
}

// symmetrise adds the images of m's constraints under a random symmetry, and
// then may spoil one detail.
func symmetrise(t *rapid.T, m *model.Model) {
	images := make([]model.Term, len(m.Variables))
	for x := range images {
		images[x] = model.Var(x).Term()
	}
	for x, v := range m.Variables {
		y := rapid.IntRange(0, x).Draw(t, "partner")
		w := m.Variables[y]
		if images[y].Var != model.Var(y) || v.Bool != w.Bool {
			continue
		}
		m.Variables[x].Domain, m.Variables[x].Shown = w.Domain, w.Shown
		images[x], images[y] = model.Var(y).Term(), model.Var(x).Term()
		if len(w.Domain) == 1 && rapid.IntRange(0, 2).Draw(t, "reflect") == 0 {
			sum := w.Domain.Min() + w.Domain.Max()
			images[x], images[y] = images[x].Times(-1).Plus(sum), images[y].Times(-1).Plus(sum)
			if x == y {
				images[x] = model.Var(x).Term().Times(-1).Plus(sum)
			}
		}
	}
	for _, c := range m.Constraints {
		m.Constraints = append(m.Constraints, substitute.Terms(c, func(t model.Term) model.Term {
			if t.IsConst() {
				return t
			}
			return images[t.Var].Times(t.Scale).Plus(t.Offset)
		}))
	}
	last := &m.Constraints[len(m.Constraints)-1]
	if arg := last.Args[rapid.IntRange(0, len(last.Args)-1).Draw(t, "arg")].Terms; len(arg) > 0 {
		i, j := rapid.IntRange(0, len(arg)-1).Draw(t, "i"), rapid.IntRange(0, len(arg)-1).Draw(t, "j")
		switch rapid.IntRange(0, 7).Draw(t, "flaw") {
		case 1:
			arg[i], arg[j] = arg[j], arg[i]
		case 2:
			arg[i] = arg[i].Plus(1)
		case 3:
			arg[i] = arg[i].Not()
		case 4:
			arg[i] = arg[j]
		}
	}
	m.Constraints = slices.DeleteFunc(m.Constraints, func(c model.Constraint) bool { return m.Check(c) != nil })
	t.Log(modeltest.Format(m))
}

func space(m *model.Model) int64 {
	size := int64(1)
	for _, v := range m.Variables {
		size *= v.Domain.Size()
	}
	return size
}

// Every row of the table is drawn, so a new constraint is tested unasked.
func TestEveryConstraintKeepsItsClasses(t *testing.T) {
	broke := 0
	for _, shape := range []modeltest.Shape{{Space: 200}, {Space: 200, Extra: 1, Hidden: true, Objective: true}} {
		modeltest.CheckEach(t, modeltest.Signatures(), 6, shape, func(t *rapid.T, m *model.Model) {
			checkAgainstExhaustiveSearch(t, m)
			if symmetrise(t, m); space(m) <= 1000 {
				if b, _ := checkAgainstExhaustiveSearch(t, m); len(b.Leaders) > 0 {
					broke++
				}
			}
		})
	}
	if broke < 1000 {
		t.Errorf("only %d models had a symmetry to break", broke)
	}
}

// drawMatrix draws a matrix or a graph under constraints that its symmetries
// keep, with its variables in any order and of either sign. It may have one
// flaw, some of its symmetry broken in an order of its own, or an objective.
func drawMatrix(t *rapid.T) *model.Model {
	number := func(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(t, "n") }
	shape := [...]struct {
		rows, columns, values int
		graph, directed       bool
	}{{3, 3, 2, false, false}, {2, 4, 2, false, false}, {2, 3, 3, false, false}, {1, 4, 4, false, false},
		{5, 5, 2, true, false}, {4, 4, 3, true, false}, {3, 3, 2, true, true}}[number(0, 6)]
	var cells [][2]int
	for i := range shape.rows {
		for j := range shape.columns {
			if !shape.graph || i < j || i > j && shape.directed {
				cells = append(cells, [2]int{i, j})
			}
		}
	}
	m, termOf, mixed := &model.Model{}, map[[2]int]model.Term{}, number(0, 2) == 0
	for _, cell := range rapid.Permutation(cells).Draw(t, "order") {
		x := m.Declare(model.Variable{Domain: model.Interval(0, int64(shape.values-1)), Bool: shape.values == 2, Shown: true}).Term()
		if mixed && number(0, 1) == 0 {
			x = x.Times(-1).Plus(int64(shape.values - 1))
		}
		if termOf[cell] = x; shape.graph && !shape.directed {
			termOf[[2]int{cell[1], cell[0]}] = x
		}
	}
	constant := func(k int) model.Arg { return model.Scalar(model.Const(int64(k))) }
	forms := []func(x []model.Term) model.Constraint{
		func(x []model.Term) model.Constraint {
			return model.Constraint{Op: model.Sum, Rel: model.Leq, Args: []model.Arg{model.List(x[:3]...), constant(2 * (shape.values - 1))}}
		},
		func(x []model.Term) model.Constraint {
			return model.Constraint{Op: model.Sum, Rel: model.Neq, Args: []model.Arg{model.List(x[0], x[1].Times(2), x[2].Times(-1)), constant(3)}}
		},
		func(x []model.Term) model.Constraint {
			return model.Constraint{Op: model.Arrays, Rel: model.Neq, Args: []model.Arg{model.List(x[:2]...), model.List(x[2:]...)}}
		},
		func(x []model.Term) model.Constraint {
			return model.Constraint{Op: model.Arrays, Rel: model.Neq, Args: []model.Arg{model.List(x[0], x[0], x[0]), model.List(x[1:]...)}}
		},
		func(x []model.Term) model.Constraint { return compare(x[0], model.Neq, x[1]) },
	}
	symmetricGroup := func(n int) []perm.Perm {
		var swaps []perm.Perm
		for i := range perm.Point(n - 1) {
			swaps = append(swaps, perm.Perm{{From: i, To: i + 1}, {From: i + 1, To: i}})
		}
		return perm.NewChain(n, swaps, perm.NewBudget(context.Background(), chainWork)).Elements()
	}
	for range number(1, 2) {
		form, chosen := forms[number(0, len(forms)-1)], rapid.Permutation(cells).Draw(t, "cells")[:4]
		for _, p := range symmetricGroup(shape.rows) {
			columns := []perm.Perm{p}
			if !shape.graph {
				columns = symmetricGroup(shape.columns)
			}
			for _, q := range columns {
				var x []model.Term
				for _, cell := range chosen {
					x = append(x, termOf[[2]int{int(p.Image(perm.Point(cell[0]))), int(q.Image(perm.Point(cell[1])))}])
				}
				m.Constraints = append(m.Constraints, form(x))
			}
		}
	}
	some := rapid.Permutation(cells).Draw(t, "flawed")
	a, b, c, d := termOf[some[0]], termOf[some[1]], termOf[some[2]], termOf[some[3]]
	switch number(0, 9) {
	case 1:
		m.Constraints = m.Constraints[1:]
	case 2:
		m.Constraints = append(m.Constraints, compare(a, model.Neq, model.Const(int64(number(0, 1)))))
	case 3:
		m.Constraints = append(m.Constraints, compare(a, model.Leq, b))
	case 4:
		m.Constraints = append(m.Constraints, model.Constraint{Op: model.Arrays, Rel: model.Leq, Args: []model.Arg{model.List(a, b), model.List(c, d)}})
	case 5:
		m.Goal = model.Goal{Sense: model.Maximize, Objective: a}
	case 6:
		m.Goal = model.Goal{Sense: model.Minimize, Objective: declare(m, 0, 3)}
		m.Constraints = append(m.Constraints, model.Constraint{Op: model.Total, Args: []model.Arg{model.List(a, b, c.Times(int64(number(1, 2)))), model.Scalar(m.Goal.Objective)}})
	case 7:
		m.Variables[a.Var].Shown, m.Variables[b.Var].Shown = false, false
	}
	return m
}

func TestMatricesAndGraphsKeepTheirClasses(t *testing.T) {
	shapes := map[Shape]int{}
	modeltest.Check(t, 150, func(t *rapid.T) {
		m := drawMatrix(t)
		t.Log(modeltest.Format(m))
		b, _ := checkAgainstExhaustiveSearch(t, m)
		for _, s := range b.Structures {
			if shapes[s.Shape]++; s.Describe(m) == "" {
				t.Fatalf("%v has no description", s)
			}
		}
	})
	if len(shapes) != int(Negation)+1 {
		t.Errorf("only these shapes came up: %v", shapes)
	}
}

func TestPostSaysWhatTheLeadersDo(t *testing.T) {
	modeltest.Check(t, 60, func(t *rapid.T) {
		m := drawMatrix(t)
		b := find(t, m, Options{})
		m.Constraints = nil
		var want, got [][]int64
		for values := range modeltest.Solutions(m) {
			if obeys(b.Leaders, values) {
				want = append(want, slices.Clone(values))
			}
		}
		for values := range modeltest.Solutions(Post(m, b.Leaders)) {
			got = append(got, slices.Clone(values[:len(m.Variables)]))
		}
		if !modeltest.Equal(got, want) {
			t.Fatalf("the constraints leave %d assignments, and the leaders %d", len(got), len(want))
		}
	})
}

func TestTheCheckRefusesWhatIsNoSymmetry(t *testing.T) {
	m := &model.Model{}
	x, y, z := declare(m, 0, 5), declare(m, 0, 5), declare(m, 0, 5)
	m.Constraints = []model.Constraint{{Op: model.Sum, Rel: model.Leq, Args: []model.Arg{model.List(x, y, z.Times(2)), model.Scalar(model.Const(12))}}}
	b := find(t, m, Options{})
	swap := func(x, y model.Var) perm.Perm {
		var moves []perm.Move
		for _, pair := range [][2]perm.Point{
			{b.variables[x].first, b.variables[y].first}, {b.variables[x].first + 1, b.variables[y].first + 1},
			{perm.Point(b.variableLeaf(x)), perm.Point(b.variableLeaf(y))},
		} {
			moves = append(moves, perm.Move{From: pair[0], To: pair[1]}, perm.Move{From: pair[1], To: pair[0]})
		}
		return perm.Of(moves)
	}
	if !b.keptBy(swap(x.Var, y.Var)) || b.keptBy(swap(x.Var, z.Var)) || b.keptBy(swap(x.Var, y.Var)[:4]) {
		t.Error("the check must pass the swap of x and y, and nothing else")
	}
}

func TestWhateverAGoalHoldsIsFound(t *testing.T) {
	type level struct{ terms map[string]*model.Term }
	var found []model.Var
	goal := struct {
		model.Goal
		levels []level
	}{model.Goal{Objective: model.Const(3), Hints: []model.Hint{{Var: 4}}}, []level{{map[string]*model.Term{"": new(model.Var(7).Term())}}}}
	if visitVariables(reflect.ValueOf(goal), func(x model.Var) { found = append(found, x) }); !slices.Equal(found, []model.Var{4, 7}) {
		t.Errorf("found the variables %v", found)
	}
}

// The descriptions read these fields. If a new one bears on the solutions, it
// must become part of them.
func TestTheModelHasNoUnknownFields(t *testing.T) {
	for typ, want := range map[reflect.Type]int{
		reflect.TypeFor[model.Constraint](): 6, reflect.TypeFor[model.Arg](): 2, reflect.TypeFor[model.Term](): 3,
	} {
		if typ.NumField() != want {
			t.Errorf("%v has %d fields, and symmetry knows %d", typ, typ.NumField(), want)
		}
	}
}

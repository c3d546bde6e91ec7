package modeltest

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/model"
)

func TestEverySignatureGetsModelsWithSolutions(t *testing.T) {
	for _, s := range model.Signatures() {
		solvable := 0
		Check(t, 40, func(t *rapid.T) {
			m := Draw(t, s, Shape{Extra: 2, Hidden: true, Wishes: true})
			for values := range Solutions(m) {
				if !Satisfies(m, values) {
					t.Fatalf("%v is no solution", values)
				}
				solvable++
				break
			}
		})
		if solvable < 4 {
			t.Errorf("%s: only %d of 40 models have a solution", s.Name, solvable)
		}
	}
}

func TestSearchAndFormat(t *testing.T) {
	m := &model.Model{}
	x := m.Declare(model.Variable{Domain: model.DomainOf(-1, 1, 2), Shown: true}).Term()
	b := m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true}).Term()
	m.Constraints = []model.Constraint{{Op: model.Compare, Rel: model.Gt, Args: []model.Arg{model.Scalar(x.Times(2)), model.Scalar(b.Not())}}}
	m.Goal = model.Goal{Sense: model.Maximize, Objective: x.Plus(1)}
	if got := ShownSolutions(m); !Equal(got, [][]int64{{1}, {2}}) {
		t.Errorf("solutions are %v", got)
	}
	if best, found := Optimum(m); best != 3 || !found {
		t.Errorf("optimum is %d, %t", best, found)
	}
	if got := Format(m); got != "x0 in -1,1..2\nb1 in 0..1 hidden\nint_gt(2*x0,!b1)\nmaximize x0+1\n" {
		t.Errorf("format is %q", got)
	}
}

package encode

import (
	"math/rand/v2"
	"testing"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// A planner chooses by these estimates, so they must be of the right size. The
// CNF also has the clauses of the variables, which they leave out.
func TestEstimatesOfGlobals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var m *model.Model
	variables := func(n int, hi int64) (arg model.Arg) {
		for range n {
			arg.Terms = append(arg.Terms, m.Declare(model.Variable{Domain: model.Interval(0, hi), Shown: true}).Term())
		}
		return arg
	}
	constants := func(n int, lo, hi int64) (arg model.Arg) {
		for range n {
			arg.Terms = append(arg.Terms, model.Const(lo+random.Int64N(hi-lo+1)))
		}
		return arg
	}
	tasks := func(n int, horizon int64) []model.Arg {
		return []model.Arg{variables(n, horizon), constants(n, horizon/30, horizon/10), constants(n, 1, 9), constants(1, 20, 20)}
	}
	for _, example := range []struct {
		op   model.Op
		args func() []model.Arg
	}{
		{model.Element, func() []model.Arg { return []model.Arg{variables(1, 29), variables(30, 40), variables(1, 40)} }},
		{model.Table, func() []model.Arg {
			return []model.Arg{variables(5, 9), {Terms: constants(2500, 0, 9).Terms, Rows: 500}}
		}},
		{model.AllDiffCond, func() []model.Arg { return []model.Arg{variables(30, 30), variables(30, 1)} }},
		{model.GCC, func() []model.Arg { return []model.Arg{variables(60, 9), constants(4, 0, 9), variables(4, 12)} }},
		{model.Circuit, func() []model.Arg { return []model.Arg{variables(30, 29)} }},
		{model.Disjunctive, func() []model.Arg { return tasks(12, 200)[:2] }},
		{model.Disjunctive, func() []model.Arg { return tasks(12, 1e6)[:2] }},
		{model.Cumulative, func() []model.Arg { return tasks(20, 100) }},
		{model.Cumulative, func() []model.Arg { return tasks(20, 1e6) }},
	} {
		m = &model.Model{}
		m.Constraints = []model.Constraint{{Op: example.op, Args: example.args()}}
		estimate := (&compiler{ctx: t.Context(), m: m}).globalOf(&m.Constraints[0]).size
		encoding, err := Compile(t.Context(), m, Options{AMO: cardinality.Sequential})
		if err != nil {
			t.Fatal(err)
		}
		layout, err := encoding.Emit(t.Context(), &cnf.Header{})
		if err != nil {
			t.Fatal(err)
		}
		if clauses := int64(layout.Clauses); estimate > estimateSlack*clauses || clauses > 3*estimate {
			t.Errorf("%s has %d clauses, not about %d", example.op.Signature(model.Eq, model.Hold).Name, clauses, estimate)
		}
	}
}

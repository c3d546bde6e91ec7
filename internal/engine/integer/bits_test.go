package integer

import (
	"math"
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/model"
)

func lits(numbers ...int) []cnf.Lit {
	all := make([]cnf.Lit, len(numbers))
	for i, n := range numbers {
		all[i] = cnf.FromDIMACS(n)
	}
	return all
}

// eachValue visits every encoding with every value that it can have.
func eachValue(visit func(x decode.Integer, value int64, a cnf.Assignment)) {
	values := []int64{-3, -2, 1, 4}
	for _, x := range []decode.Integer{
		{Values: values, AtLeast: append([]cnf.Lit{cnf.True}, lits(1, -2, 3)...)},
		{Values: values, Equals: lits(1, -2, 3, 4)},
		{Values: []int64{2}},
		{Base: -3, Bits: lits(-1, 2, 3)},
		{Base: -3, Bits: []cnf.Lit{cnf.True, cnf.FromDIMACS(1), cnf.False}},
	} {
		for bits := range 16 {
			a := cnf.Assignment{false, bits&1 > 0, bits&2 > 0, bits&4 > 0, bits&8 > 0}
			if value, ok := x.Value(a); ok {
				visit(x, value, a)
			}
		}
	}
}

func TestBoundsHoldExactlyWhenTheyShould(t *testing.T) {
	limits := []int64{math.MinInt64, -math.MaxInt64, math.MaxInt64}
	for v := int64(-16); v <= 16; v++ {
		limits = append(limits, v)
	}
	eachValue(func(x decode.Integer, value int64, a cnf.Assignment) {
		for _, term := range []model.Term{{Scale: 1}, {Scale: -1}, {Scale: 3, Offset: -2}, {Scale: -2, Offset: 5}, {Offset: 1}} {
			for _, limit := range limits {
				var clauses cnf.Buffer
				(&Bits{Integer: x}).RequireAtMost(&clauses, term, limit)
				if _, broken := clauses.Unsatisfied(a); broken != (term.Value([]int64{value}) > limit) {
					t.Fatalf("%+v = %d: %+v ≤ %d is broken: %t", x, value, term, limit, broken)
				}
			}
		}
	})
}

func TestPinsHoldExactlyAtTheirValue(t *testing.T) {
	eachValue(func(x decode.Integer, value int64, a cnf.Assignment) {
		fails := func(l cnf.Lit) bool { return !a.Holds(l) }
		for v := int64(-6); v <= 14; v++ {
			if slices.ContainsFunc((&Bits{Integer: x}).AppendEqual(nil, model.Var(0).Term(), v), fails) == (v == value) {
				t.Fatalf("%+v = %d: wrong pins for %d", x, value, v)
			}
		}
		if slices.ContainsFunc(slices.Collect((&Bits{Integer: x}).phases(value)), fails) {
			t.Fatalf("%+v = %d gets the wrong phases", x, value)
		}
	})
}

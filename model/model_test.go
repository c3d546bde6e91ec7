package model_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/model"
)

func TestDomainsAtTheEdgesOfTheRange(t *testing.T) {
	all := model.Interval(math.MinInt64, math.MaxInt64)
	ends := model.DomainOf(math.MaxInt64, math.MinInt64)
	inner := all.Without(ends)
	if want := model.Interval(math.MinInt64+1, math.MaxInt64-1); !slices.Equal(inner, want) {
		t.Errorf("without the ends: %v, want %v", inner, want)
	}
	if whole := model.Union(slices.Concat(inner, ends)...); !slices.Equal(whole, all) {
		t.Errorf("with the ends again: %v", whole)
	}
	if got := slices.Collect(all.Intersect(ends).Values()); !slices.Equal(got, []int64{math.MinInt64, math.MaxInt64}) {
		t.Errorf("the ends are %v", got)
	}
	if all.Size() != math.MaxInt64 || ends.Size() != 2 {
		t.Errorf("the sizes are %d and %d", all.Size(), ends.Size())
	}
}

func TestPostRefusesOnlyWhatCouldOverflow(t *testing.T) {
	const greatestRoot = 3_037_000_499
	for hi, want := range map[int64]error{greatestRoot: nil, greatestRoot + 1: model.ErrOverflow} {
		m := &model.Model{}
		x := model.Scalar(m.Declare(model.Variable{Domain: model.Interval(0, hi)}).Term())
		if err := m.Post(model.Constraint{Op: model.Square, Args: []model.Arg{x, x}}); !errors.Is(err, want) {
			t.Errorf("squares up to %d: got %v, want %v", hi, err, want)
		}
	}
}

func TestSignaturesComeByFamilyAndAreFoundByName(t *testing.T) {
	var families []string
	for _, s := range model.Signatures() {
		families = append(families, s.Family)
		for _, mode := range []model.Mode{model.Hold, model.Implied, model.Reified} {
			name := s.Op.Signature(s.Rel, mode).Name
			if found, ok := model.Lookup(name); !ok || found.Op != s.Op || found.Rel != s.Rel || found.Mode != mode {
				t.Errorf("%s is found as %+v, %t", name, found, ok)
			}
		}
	}
	runs := slices.Compact(families)
	if len(slices.Compact(slices.Sorted(slices.Values(runs)))) != len(runs) {
		t.Errorf("a family is split: %v", runs)
	}
}

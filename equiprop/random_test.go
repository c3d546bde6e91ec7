package equiprop

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// sample is a random program, beside its meaning as plain functions of the
// values of its declared integers.
type sample struct {
	t           *rapid.T
	p           *ir.Program
	declared    []*ir.Integer
	domains     [][]int64
	numbers     []number
	truths      []truth
	constraints []func(values []int64) bool
}

type number struct {
	view  ir.View
	value func(values []int64) int64
}

type truth struct {
	lit   cnf.Lit
	holds func(values []int64) bool
}

func drawSample(t *rapid.T) *sample {
	s := &sample{t: t, p: ir.NewProgram(), truths: []truth{{cnf.True, func([]int64) bool { return true }}}}
	for i := range s.between(2, 4) {
		domain := rapid.SliceOfNDistinct(rapid.Int64Range(0, 3), 2, 4, rapid.ID).Draw(t, "domain")
		slices.Sort(domain)
		declare := s.p.NewOrdered
		if s.between(0, 3) == 0 {
			declare = s.p.NewDirect
		}
		x := declare(domain)
		s.declared, s.domains = append(s.declared, x), append(s.domains, domain)
		s.numbers = append(s.numbers, number{x.View(), func(values []int64) int64 { return values[i] }})
	}
	for range s.between(2, 8) {
		s.define()
	}
	for range s.between(1, 3) {
		s.constrain()
	}
	return s
}

func (s *sample) between(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(s.t, "choice") }

// number and truth lean to the newest, so that definitions stand on each other.
func (s *sample) number() number { return s.numbers[len(s.numbers)-1-s.between(0, len(s.numbers)-1)] }

func (s *sample) truth() truth {
	a := s.truths[len(s.truths)-1-s.between(0, len(s.truths)-1)]
	if s.between(0, 1) == 0 {
		return a
	}
	return truth{a.lit.Not(), func(v []int64) bool { return !a.holds(v) }}
}

func (s *sample) define() {
	x, y, k := s.number(), s.number(), int64(s.between(0, 4))
	a, b, c := s.truth(), s.truth(), s.truth()
	add := func(l cnf.Lit, holds func([]int64) bool) { s.truths = append(s.truths, truth{l, holds}) }
	switch s.between(0, 8) {
	case 0:
		add(s.p.AtLeast(x.view, k), func(v []int64) bool { return x.value(v) >= k })
	case 1:
		add(s.p.Equals(x.view, k), func(v []int64) bool { return x.value(v) == k })
	case 2:
		add(s.p.LessEq(x.view, y.view), func(v []int64) bool { return x.value(v) <= y.value(v) })
	case 3:
		add(s.p.Same(x.view, y.view), func(v []int64) bool { return x.value(v) == y.value(v) })
	case 4:
		add(s.p.Any(a.lit, b.lit, c.lit), func(v []int64) bool { return a.holds(v) || b.holds(v) || c.holds(v) })
	case 5:
		add(s.p.Xor(a.lit, b.lit, c.lit), func(v []int64) bool { return a.holds(v) != b.holds(v) != c.holds(v) })
	case 6:
		add(s.p.AndOr(a.lit, b.lit, c.lit), func(v []int64) bool { return a.holds(v) && (b.holds(v) || c.holds(v)) })
	case 7:
		s.numbers = append(s.numbers, number{x.view.Negated().Plus(k), func(v []int64) int64 { return k - x.value(v) }})
	case 8:
		floor, ceiling := int64(s.between(-2, 2)), 3+k
		s.numbers = append(s.numbers, number{s.p.Sum(x.view, y.view, floor, ceiling),
			func(v []int64) int64 { return min(max(x.value(v)+y.value(v), floor), ceiling) }})
	}
}

func (s *sample) constrain() {
	a, b := s.truth(), s.truth()
	terms := make([]number, s.between(2, 4))
	views := make([]ir.View, len(terms))
	for i := range terms {
		terms[i] = s.numbers[(i+s.between(0, 1))%len(s.numbers)]
		views[i] = terms[i].view
	}
	valuesOf := func(v []int64) (list []int64) {
		for _, term := range terms {
			list = append(list, term.value(v))
		}
		return list
	}
	var holds func(v []int64) bool
	switch s.between(0, 6) {
	case 0:
		s.p.Assert(a.lit)
		holds = a.holds
	case 1:
		s.p.Unify(a.lit, b.lit)
		holds = func(v []int64) bool { return a.holds(v) == b.holds(v) }
	case 2:
		x, k := s.number(), int64(s.between(0, 4))
		s.p.Assert(s.p.Equals(x.view, k))
		holds = func(v []int64) bool { return x.value(v) == k }
	case 3:
		s.p.PostAllDiff(views)
		holds = func(v []int64) bool { return allDistinct(valuesOf(v)) }
	case 4:
		l := ir.Linear{Terms: views, Rel: model.Rel(s.between(0, 2)), Bound: int64(s.between(0, 7)), Control: a.lit, Reified: s.between(0, 1) == 1}
		s.p.PostLinear(l)
		holds = func(v []int64) bool { return linearHolds(l, a.holds(v), valuesOf(v)) }
	case 5:
		c, d, exact := s.truth(), s.truth(), s.between(0, 1) == 1
		s.p.PostAtMostOne(a.lit, []cnf.Lit{b.lit, c.lit, d.lit}, exact)
		holds = func(v []int64) bool {
			return atMostOneHolds(a.holds(v), exact, []bool{b.holds(v), c.holds(v), d.holds(v)})
		}
	case 6:
		x, k := s.number(), int64(s.between(1, 2))
		s.p.Unify(s.p.AtLeast(x.view, k), s.p.AtLeast(x.view, k+2))
		holds = func(v []int64) bool { return x.value(v) < k || x.value(v) >= k+2 }
	}
	s.constraints = append(s.constraints, holds)
}

func allDistinct(values []int64) bool { return model.DomainOf(values...).Size() == int64(len(values)) }

func linearHolds(l ir.Linear, control bool, values []int64) bool {
	var sum int64
	for _, v := range values {
		sum += v
	}
	return control == l.Rel.Holds(sum, l.Bound) || !control && !l.Reified
}

func atMostOneHolds(guard, exact bool, truths []bool) bool {
	count := len(slices.DeleteFunc(truths, func(holds bool) bool { return !holds }))
	return !guard || count == 1 || count == 0 && !exact
}

// solutions returns the assignments that satisfy the sample's meaning.
func (s *sample) solutions() [][]int64 {
	all := [][]int64{nil}
	for _, domain := range s.domains {
		var longer [][]int64
		for _, prefix := range all {
			for _, v := range domain {
				longer = append(longer, append(slices.Clone(prefix), v))
			}
		}
		all = longer
	}
	return slices.DeleteFunc(all, func(values []int64) bool {
		return slices.ContainsFunc(s.constraints, func(holds func([]int64) bool) bool { return !holds(values) })
	})
}

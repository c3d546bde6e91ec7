package jump

// A flattened model has many variables that only name the value of something else.
// Moving one of those alone always breaks its definition, so they are not searched:
// they follow their inputs, as the invariants of constraint-based local search do
// (Van Hentenryck and Michel, 2005).

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// define chooses the constraints that each variable follows, and ranks the variables
// so that each comes after its inputs.
func (s *state) define() {
	chosen := make([]bool, len(s.variables))
	for _, v := range s.Decisions() {
		chosen[v] = true
	}
	follow := func(t model.Term, i int) {
		if !t.IsConst() && s.variables[t.Var].sources == nil {
			s.variables[t.Var].sources, s.variables[t.Var].defined = []int32{int32(i)}, t
		}
	}
	for i := range s.Model.Constraints {
		follow(s.Result(i), i)
	}
	for i := range s.Model.Constraints {
		if c := &s.Model.Constraints[i]; c.Op == model.Sum && c.Mode == model.Hold && c.Rel == model.Eq {
			if total := s.WidestFirst(c.Args[0].Terms)[0]; s.IsTotal(total, c) {
				follow(total, i)
			}
		}
	}
	for i, uses := range s.Uses {
		if v, x := model.Var(i), &s.variables[i]; x.sources == nil && (!chosen[v] || s.IsCost(v)) {
			x.sources, x.defined = s.oneSided(v, uses)
		}
	}
	s.rank()
}

// oneSided returns the constraints of a half definition: those that a Boolean implies,
// or the sums that bound the cost from below.
func (s *state) oneSided(v model.Var, uses []int32) (sources []int32, defined model.Term) {
	for _, i := range uses {
		switch c := &s.Model.Constraints[i]; {
		case s.IsCost(v) && c.Op == model.Sum && c.Mode == model.Hold && c.Rel == model.Leq && (scaleOf(c, v) > 0) != (s.Cost.Scale > 0):
			sources, defined = append(sources, i), s.Cost
		case !s.IsCost(v) && c.Mode == model.Implied && c.Control.Var == v && (sources == nil || c.Control == defined):
			sources, defined = append(sources, i), c.Control
		}
	}
	return sources, defined
}

func scaleOf(sum *model.Constraint, v model.Var) int64 {
	terms := sum.Args[0].Terms
	return terms[slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == v })].Scale
}

// rank sorts the definitions topologically. Where they form a cycle, a variable on
// it or after it is searched instead.
func (s *state) rank() {
	waiting := make([]int, len(s.variables))
	var ready []model.Var
	for v := range s.variables {
		for _, i := range s.variables[v].sources {
			s.constraints[i].follower = model.Var(v)
			waiting[v] += len(s.Scopes[i]) - 1
		}
		if waiting[v] == 0 {
			ready = append(ready, model.Var(v))
		}
	}
	for next := 0; len(s.ranked) < len(s.variables); {
		if len(ready) == 0 {
			for waiting[next] == 0 {
				next++
			}
			for _, i := range s.variables[next].sources {
				s.constraints[i].follower = nobody
			}
			s.variables[next].sources, waiting[next], ready = nil, 0, append(ready, model.Var(next))
		}
		v := ready[len(ready)-1]
		ready = ready[:len(ready)-1]
		s.variables[v].rank, s.ranked = int32(len(s.ranked)), append(s.ranked, v)
		for _, i := range s.Uses[v] {
			if f := s.constraints[i].follower; f != nobody && f != v {
				if waiting[f]--; waiting[f] == 0 {
					ready = append(ready, f)
				}
			}
		}
	}
}

// inputs returns the searched variables that v depends on.
func (s *state) inputs(v model.Var) (searched []model.Var) {
	needed := make([]bool, len(s.variables))
	needed[v] = true
	for _, v := range slices.Backward(s.ranked) {
		if !needed[v] {
			continue
		}
		if s.variables[v].sources == nil {
			searched = append(searched, v)
		}
		for _, i := range s.variables[v].sources {
			for _, input := range s.Scopes[i] {
				needed[input] = true
			}
		}
	}
	return searched
}

// followed returns the value of its domain that comes closest to v's definition.
func (s *state) followed(v model.Var) int64 {
	x := &s.variables[v]
	first, domain := &s.Model.Constraints[x.sources[0]], s.Model.Variables[v].Domain
	var wanted int64
	switch {
	case first.Mode != model.Hold:
		if !slices.ContainsFunc(x.sources, func(i int32) bool { return s.excess(i) > 0 }) {
			wanted = 1
		}
	case first.Op != model.Sum:
		wanted = s.function(first)
	case first.Rel == model.Eq:
		wanted = x.defined.Value(s.values) - s.constraints[x.sources[0]].total
	default:
		wanted, _ = s.Model.Bounds(x.defined)
		s.ticks += int64(len(x.occurrences))
		for _, o := range x.occurrences {
			if c := &s.constraints[o.constraint]; c.follower == v {
				steps := arith.CeilDiv(c.total, arith.Abs(o.scale))
				wanted = max(wanted, arith.SatAdd(x.defined.Value(s.values), arith.SatMul(steps, arith.Abs(x.defined.Scale))))
			}
		}
	}
	return nearest(domain, arith.SatAdd(wanted, -x.defined.Offset)/x.defined.Scale)
}

// function returns the value of an arithmetic constraint's operands.
func (s *state) function(c *model.Constraint) int64 {
	at := func(arg int) int64 { return c.Args[arg].Term().Value(s.values) }
	switch c.Op {
	case model.Times:
		return arith.SatMul(at(0), at(1))
	case model.Div:
		return at(0) / at(1)
	case model.Mod:
		return at(0) % at(1)
	case model.Abs:
		return arith.Abs(at(0))
	case model.Element:
		return c.Args[1].Terms[at(0)].Value(s.values)
	default:
		most := at(0)
		for _, t := range c.Args[0].Terms {
			most = max(most, t.Value(s.values))
		}
		s.ticks += int64(len(c.Args[0].Terms))
		return most
	}
}

// nearest returns v if it is in d, or else the next value of d, or else the last.
func nearest(d model.Domain, v int64) int64 {
	i, _ := slices.BinarySearchFunc(d, v, func(r model.Range, v int64) int { return cmp.Compare(r.Hi, v) })
	if i == len(d) {
		return d.Max()
	}
	return max(v, d[i].Lo)
}

package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Two definitions with equal inputs have equal outputs, so one of them can go.
// The rules leave arguments in a fixed order, and a hash finds the duplicate.

// shape is a constraint seen as a function from inputs to an output.
type shape struct {
	op  model.Op
	rel model.Rel
	// first and rest are the inputs; the terms of first count times sign.
	first []model.Term
	sign  int64
	rest  []model.Arg
	k     int64
	// output equals the function's value if exact is set. If not, it implies
	// the value true, or false if negated is set.
	output         model.Term
	exact, negated bool
}

func shapeOf(c *model.Constraint) shape {
	s := shape{
		op: c.Op, rel: c.Rel, first: c.Args[0].Terms, sign: 1, rest: c.Args[1:],
		output: guardOf(c).literal(), exact: c.Mode != model.Implied,
	}
	switch {
	case c.Op == model.Xor:
		last := len(s.first) - 1
		s.first, s.output = s.first[:last], s.first[last]
	case c.Op == model.Sum:
		s.rest, s.k = nil, c.Args[1].Term().Offset
		if c.Rel == model.Neq {
			s.rel, s.negated = model.Eq, true
		} else if s.first[0].Scale < 0 {
			s.sign, s.k, s.negated = -1, -1-s.k, true
		}
	case isFunction(c.Op):
		s.output, _ = resultOf(c)
		s.rest = s.rest[:len(s.rest)-1]
	}
	if s.exact && s.negated {
		s.output, s.negated = s.output.Not(), false
	}
	return s
}

func mix(h uint64, value int64) uint64 {
	h = (h ^ uint64(value)) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

func (s *shape) hash() uint64 {
	h := mix(uint64(s.op)<<56|uint64(s.rel)<<48, s.k)
	for _, t := range s.first {
		h = mix(mix(h, int64(t.Var)<<32+t.Offset), t.Scale*s.sign)
	}
	for _, arg := range s.rest {
		for _, t := range arg.Terms {
			h = mix(h, int64(t.Var)<<32+t.Scale<<16+t.Offset)
		}
	}
	return h
}

func (s *shape) sameInputs(other *shape) bool {
	return s.op == other.op && s.rel == other.rel && s.k == other.k &&
		slices.EqualFunc(s.first, other.first, func(a, b model.Term) bool { return a.Times(s.sign) == b.Times(other.sign) }) &&
		slices.EqualFunc(s.rest, other.rest, func(a, b model.Arg) bool { return a.Rows == b.Rows && slices.Equal(a.Terms, b.Terms) })
}

// share looks for a duplicate of c, and if there is one keeps the stronger of them.
func (p *presolver) share(c *model.Constraint, id constraintID) verdict {
	own := shapeOf(c)
	hash := own.hash()
	duplicateID, found := p.byShape[hash]
	if found && duplicateID == id {
		return kept
	}
	var duplicate shape
	if found = found && !p.states[duplicateID].dead; found {
		duplicate = shapeOf(&p.constraints[duplicateID])
	}
	if !found || !own.sameInputs(&duplicate) {
		p.byShape[hash] = id
		return kept
	}
	p.cause = sharedTerm
	result := dropped
	if own.exact && !duplicate.exact {
		own, duplicate, result = duplicate, own, kept
		p.states[duplicateID].dead, p.byShape[hash] = true, id
	}
	switch {
	case own.exact:
		p.equate(own.output, duplicate.output)
	case duplicate.exact && own.negated:
		p.or(when(own.output), duplicate.output.Not())
	case duplicate.exact:
		p.or(when(own.output), duplicate.output)
	case own.output != duplicate.output || own.negated != duplicate.negated:
		return kept
	}
	p.fire(sharedTerm)
	return result
}

package lazy

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// reinforceAllDiff adds to the clauses of an allDiff what they are blind to,
// which is pigeonholes. A matching over the direct bits only has to notice one,
// and costs next to nothing while the bits that it uses stay open. Hall
// intervals are worth their time where other constraints read the bounds.
func (s *Store) reinforceAllDiff(c model.Constraint) {
	terms := c.Args[0].Terms
	options := make([][]option, len(terms))
	for i, t := range terms {
		if options[i] = s.spelledOptions(t); options[i] == nil {
			s.post(c)
			return
		}
	}
	guard := s.guardOf(c)
	s.postMatchingOf(nil, options, guard)
	if !slices.ContainsFunc(terms, func(t model.Term) bool { return !t.IsConst() && s.spellings[t.Var].AtLeast == nil }) {
		s.postHallIntervals(s.views(terms), guard)
	}
}

// spelledOptions returns the values of t with the compiler's literals for them,
// or nil if it made none.
func (s *Store) spelledOptions(t model.Term) []option {
	if t.IsConst() {
		return []option{{t.Offset, cnf.True}}
	}
	x := s.spellings[t.Var]
	equals := x.Equals
	if len(x.AtLeast) == 2 {
		equals = []cnf.Lit{x.AtLeast[1].Not(), x.AtLeast[1]}
	}
	var options []option
	for i, lit := range equals {
		options = append(options, option{t.Scale*x.Values[i] + t.Offset, lit})
	}
	return options
}

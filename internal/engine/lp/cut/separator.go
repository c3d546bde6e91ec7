// Package cut finds inequalities that every integer solution satisfies and a
// fractional point does not. Floating point chooses among them, and integers
// derive them, from the bounds at the root.
package cut

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

const (
	// epsilon is the distance within which a value counts as at a bound or an integer.
	epsilon = 1e-6
	// leastEfficacy is how far a cut must be from the point.
	leastEfficacy = 1e-4
	// mostParallel is the greatest cosine between two cuts of one round.
	mostParallel = 0.9
)

// Separator collects the cuts for one point at a time. Its zero value is ready for Begin.
type Separator struct {
	// MostTerms, unless 0, limits the length of a rounding cut.
	MostTerms int

	// box and x cover the columns, and then the slack of each row.
	box     linear.Box
	x       []float64
	columns int
	rows    []*linear.Row
	found   []candidate

	rounding
	dense []float64 // by column, and zero between uses
	work  int64
}

type candidate struct {
	row            linear.Row
	efficacy, norm float64
}

// Begin starts a round at the point x, with the rows of the linear program and
// bounds that hold in every solution.
func (s *Separator) Begin(box linear.Box, x []float64, rows []*linear.Row) {
	n := len(x)
	s.columns, s.rows, s.found = n, rows, s.found[:0]
	s.box.Lower = append(append(s.box.Lower[:0], box.Lower...), make([]int64, len(rows))...)
	s.box.Upper = append(append(s.box.Upper[:0], box.Upper...), make([]int64, len(rows))...)
	s.x = append(append(s.x[:0], x...), make([]float64, len(rows))...)
	s.equations = append(s.equations[:0], make([]equation, len(rows))...)
	if len(s.dense) < n {
		s.dense = make([]float64, n)
	}
	s.work += int64(n/2 + len(rows))
}

// Work returns about how many terms have been visited so far.
func (s *Separator) Work() int64 { return s.work + s.combiner.Work }

// Found returns the number of cuts in this round.
func (s *Separator) Found() int { return len(s.found) }

// offer keeps a valid row if the point violates it enough, and reports that.
func (s *Separator) offer(r linear.Row) bool {
	s.work += int64(8 * len(r.Terms))
	r, ok := s.box.Normalise(r)
	if !ok {
		return false
	}
	norm := max(r.Norm(), 1)
	efficacy := r.Violation(s.x) / norm
	if efficacy >= leastEfficacy {
		s.found = append(s.found, candidate{r, efficacy, norm})
	}
	return efficacy >= leastEfficacy
}

// Best returns up to count cuts: the deepest, less those nearly parallel to a deeper one.
func (s *Separator) Best(count int) (cuts []linear.Row) {
	slices.SortStableFunc(s.found, func(a, b candidate) int { return cmp.Compare(b.efficacy, a.efficacy) })
	for rest := s.found; len(rest) > 0 && len(cuts) < count; {
		best := rest[0]
		cuts = append(cuts, best.row)
		for _, t := range best.row.Terms {
			s.dense[t.Column] = float64(t.Coefficient) / best.norm
		}
		rest = slices.DeleteFunc(rest[1:], func(c candidate) bool {
			s.work += int64(len(c.row.Terms))
			return math.Abs(c.row.Activity(s.dense)) > mostParallel*c.norm
		})
		for _, t := range best.row.Terms {
			s.dense[t.Column] = 0
		}
	}
	s.found = s.found[:0]
	return cuts
}

// literal is a binary column, as 2·column, or its complement, as 2·column + 1.
type literal int32

func (l literal) view() linear.View {
	if l&1 == 1 {
		return linear.Column(l >> 1).View().Not()
	}
	return linear.Column(l >> 1).View()
}

type item struct {
	literal literal
	weight  int64
}

// knapsack relaxes the upper side of a row, or with a sign of -1 the lower, to
// Σ weight·literal ≤ capacity, by putting the other columns at their bounds.
func knapsack(items []item, box linear.Box, r *linear.Row, sign int64) (_ []item, capacity int64) {
	side := r.Upper
	if sign < 0 {
		side = r.Lower
	}
	if side == linear.NoLower || side == linear.NoUpper {
		return items, 0
	}
	capacity = sign * side
	for _, t := range r.Terms {
		a := sign * t.Coefficient
		capacity -= min(a*box.Lower[t.Column], a*box.Upper[t.Column])
		if box.Binary(t.Column) && a > 0 {
			items = append(items, item{literal(2 * t.Column), a})
		} else if box.Binary(t.Column) {
			items = append(items, item{literal(2*t.Column + 1), -a})
		}
	}
	return items, capacity
}

package cut

// Rounding loses most on a column that is far from its bounds. So a tight row
// is added to others that cancel such columns, and each sum is rounded. Along a
// chain of stock balances this finds the cuts of lot sizing, and at a node of a
// network the flow covers.

import (
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// mostAggregated is how many rows of over two terms one sum may have.
const mostAggregated = 6

// occurrence is a column's coefficient in a row.
type occurrence struct {
	row         int
	coefficient float64
}

// Aggregations rounds the tight rows, alone and in short sums, within some work.
// It leaves out the rows that skip marks.
func (s *Separator) Aggregations(skip func(row int) bool, work int64) {
	end := s.Work() + work
	slack, occurrences := make([]float64, len(s.rows)), map[linear.Column][]occurrence{}
	var starts []int
	for i, r := range s.rows {
		if skip(i) {
			continue
		}
		slack[i] = -r.Violation(s.x) / r.Norm()
		fractional := false
		for _, t := range r.Terms {
			if s.depth(t.Column) > epsilon {
				fractional = true
				if s.width(t.Column) > 1 {
					occurrences[t.Column] = append(occurrences[t.Column], occurrence{i, float64(t.Coefficient)})
				}
			}
		}
		if s.work += int64(4 * len(r.Terms)); fractional && slack[i] < 0.1 {
			starts = append(starts, i)
		}
	}
	for _, i := range starts {
		if s.Work() < end {
			s.aggregate(i, slack, occurrences)
		}
	}
}

// depth returns the distance of a column from its nearer bound.
func (s *Separator) depth(c linear.Column) float64 {
	return min(s.x[c]-float64(s.box.Lower[c]), float64(s.box.Upper[c])-s.x[c])
}

func (s *Separator) aggregate(start int, slack []float64, occurrences map[linear.Column][]occurrence) {
	var factors []Factor
	var inside []linear.Column
	add := func(row int, factor float64) {
		factors = append(factors, Factor{row, factor})
		for _, t := range s.rows[row].Terms {
			if s.width(t.Column) > 1 && s.depth(t.Column) > epsilon {
				if s.dense[t.Column] == 0 {
					inside = append(inside, t.Column)
				}
				s.dense[t.Column] += factor * float64(t.Coefficient)
			}
		}
		s.work += int64(2 * len(s.rows[row].Terms))
	}
	// cancelling returns the tightest unused row with a column, the shortest among equals.
	cancelling := func(c linear.Column) (best occurrence, found bool) {
		cost := func(row int) float64 { return max(slack[row], 0) + epsilon*float64(len(s.rows[row].Terms)) }
		if math.Abs(s.dense[c]) < epsilon {
			return best, false
		}
		s.work += int64(len(occurrences[c]) * len(factors))
		for _, o := range occurrences[c] {
			used := slices.ContainsFunc(factors, func(f Factor) bool { return f.Row == o.row })
			if !used && slack[o.row] < s.depth(c)/2 && (!found || cost(o.row) < cost(best.row)) {
				best, found = o, true
			}
		}
		return best, found
	}
	add(start, 1)
	for range mostAggregated {
		var next occurrence
		deepest := linear.Column(-1)
		for _, c := range inside {
			switch o, found := cancelling(c); {
			case !found:
			case s.isVariableBound(o.row):
				add(o.row, -s.dense[c]/o.coefficient)
			case deepest < 0 || s.depth(c) > s.depth(deepest):
				next, deepest = o, c
			}
		}
		if s.roundBothWays(factors) || deepest < 0 {
			break
		}
		add(next.row, -s.dense[deepest]/next.coefficient)
	}
	for _, c := range inside {
		s.dense[c] = 0
	}
}

// isVariableBound reports whether a row bounds one column by a binary one.
func (s *Separator) isVariableBound(row int) bool {
	terms := s.rows[row].Terms
	return len(terms) == 2 && (s.width(terms[0].Column) == 1 || s.width(terms[1].Column) == 1)
}

// roundBothWays rounds a sum and its negation, which both hold once slacks make it an equation.
func (s *Separator) roundBothWays(factors []Factor) (found bool) {
	for range 2 {
		found = s.Round(factors) || found
		for i := range factors {
			factors[i].Value = -factors[i].Value
		}
	}
	return found
}

package cut

// Mixed-integer rounding: divide Σ a·x ≤ b over x ≥ 0 by some d, and round by a
// superadditive function that keeps the part of each remainder that exceeds b's.
// On a row of the simplex tableau, this is Gomory's mixed-integer cut. The
// slack of an integer row is an integer too, so it is rounded like any column.
//
// Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs" (2001).

import (
	"math"
	"math/bits"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

const (
	// cutPrecision is the most bits in a coefficient of a cut.
	cutPrecision = 26
	// leastFraction keeps the rounded limit away from an integer, where cuts are unstable.
	leastFraction = 0.01
	// mostDivisors is how many coefficients of a row are tried as the divisor.
	mostDivisors = 6
)

// Factor is a multiplier for one of the rows that Begin was given.
type Factor struct {
	Row   int
	Value float64
}

// equation is a row with its slack, which is measured from the nearer side.
type equation struct {
	row          linear.Row
	norm         float64
	made, usable bool
}

// shifted is a term over the distance of its column from one of its bounds.
type shifted struct {
	column      linear.Column
	fromUpper   bool
	coefficient int64
	distance    float64
	weight      float64 // of the column, in the norm of a cut
}

type rounding struct {
	equations []equation
	combiner  linear.Combiner
	multiples []linear.Multiple
	// The row that is being rounded: Σ terms ≤ limit. The first terms, up to
	// inside, are those whose columns are strictly between their bounds.
	terms  []shifted
	inside int
	limit  int64
}

func (s *Separator) equation(i int) *equation {
	e, r, slack := &s.equations[i], s.rows[i], linear.Column(s.columns+i)
	if e.made {
		return e
	}
	least, most := s.box.Range(r.Terms)
	least, most = max(least, r.Lower), min(most, r.Upper)
	activity, sign, side := r.Activity(s.x), int64(1), most
	if r.Upper == linear.NoUpper || r.Lower != linear.NoLower && activity-float64(least) < float64(most)-activity {
		sign, side = -1, least
	}
	s.box.Upper[slack], s.x[slack] = max(most-least, 0), float64(sign)*(float64(side)-activity)
	sum := linear.Sum{Terms: make([]linear.Term, 0, len(r.Terms)+1)}
	sum.AddSum(1, &linear.Sum{Terms: r.Terms}).Add(sign, slack.View()).Plus(-side)
	e.row, e.usable = s.box.Normalise(sum.Zero())
	e.made, e.norm = true, r.Norm()
	s.work += int64(10 * len(r.Terms))
	return e
}

// Round offers the best rounding of a sum of rows, and reports whether it cuts off the point.
func (s *Separator) Round(factors []Factor) bool {
	s.multiples = s.multiples[:0]
	for _, f := range factors {
		if e := s.equation(f.Row); e.usable {
			s.multiples = append(s.multiples, linear.Multiple{Row: &e.row, Factor: f.Value})
		}
	}
	sum, ok := s.combiner.Combine(s.multiples, s.box, linear.FullPrecision)
	if !ok {
		return false
	}
	s.shift(sum)
	divisor := s.chooseDivisor()
	if divisor == 0 {
		return false
	}
	cut, ok := s.withoutSlacks(s.divide(divisor))
	return ok && (s.MostTerms == 0 || len(cut.Terms) <= s.MostTerms) && s.offer(s.inSmallIntegers(cut))
}

// shift measures each column from the bound that is nearer to the point.
func (s *Separator) shift(r linear.Row) {
	s.terms, s.inside, s.limit = s.terms[:0], 0, r.Upper
	for _, t := range r.Terms {
		c := t.Column
		term := shifted{column: c, coefficient: t.Coefficient, distance: s.x[c] - float64(s.box.Lower[c]), weight: 1}
		if int(c) >= s.columns {
			term.weight = s.equations[int(c)-s.columns].norm
		}
		s.limit -= t.Coefficient * s.box.Lower[c]
		if 2*term.distance > float64(s.width(c)) && int(c) < s.columns {
			s.complement(&term)
		}
		if s.terms = append(s.terms, term); term.distance > epsilon {
			s.terms[len(s.terms)-1], s.terms[s.inside] = s.terms[s.inside], term
			s.inside++
		}
	}
	s.work += int64(3 * len(r.Terms))
}

func (s *Separator) width(c linear.Column) int64 { return s.box.Upper[c] - s.box.Lower[c] }

// complement measures a term from its other bound.
func (s *Separator) complement(t *shifted) {
	width := s.width(t.column)
	s.limit -= t.coefficient * width
	t.fromUpper, t.coefficient, t.distance = !t.fromUpper, -t.coefficient, float64(width)-t.distance
}

// chooseDivisor returns 0 if no rounding is violated. It may complement terms.
func (s *Separator) chooseDivisor() (divisor int64) {
	const noise, mostComplements = 1 << 24, 8
	best, largest := leastEfficacy/10, int64(0)
	try := func(d int64) bool {
		efficacy := s.efficacy(d)
		if efficacy <= best*(1+epsilon) {
			return false
		}
		best, divisor = efficacy, d
		return true
	}
	for _, t := range s.terms {
		largest = max(largest, arith.Abs(t.coefficient))
	}
	tried := make([]int64, 0, mostDivisors)
	for _, t := range s.terms[:s.inside] {
		if d := arith.Abs(t.coefficient); d > largest/noise && int(t.column) < s.columns && len(tried) < mostDivisors && !slices.Contains(tried, d) {
			tried = append(tried, d)
			try(d)
		}
	}
	if divisor == 0 {
		return 0
	}
	for whole, halvings := divisor, 1; halvings <= 3 && whole>>halvings > 0; halvings++ {
		try(whole >> halvings)
	}
	for i := range min(s.inside, mostComplements) {
		if t := &s.terms[i]; int(t.column) < s.columns && arith.Abs(t.coefficient) > largest/noise {
			if s.complement(t); !try(divisor) {
				s.complement(t)
			}
		}
	}
	return divisor
}

// efficacy estimates the distance of the point from the cut that a divisor gives.
func (s *Separator) efficacy(divisor int64) float64 {
	inverse := 1 / float64(divisor)
	limit := math.Floor(float64(s.limit) * inverse)
	fraction := float64(s.limit)*inverse - limit
	if fraction < leastFraction || fraction > 1-leastFraction {
		return 0
	}
	violation, squares, stretch := -limit, 0.0, 1/(1-fraction)
	for i, t := range s.terms {
		if i == s.inside && violation <= 0 {
			s.work += int64(2 * i)
			return 0
		}
		quotient := float64(t.coefficient) * inverse
		a := math.Floor(quotient)
		if over := quotient - a - fraction; over > 0 {
			a += over * stretch
		}
		violation, squares = violation+a*t.distance, squares+a*a*t.weight*t.weight
	}
	s.work += int64(2 * len(s.terms))
	return violation / math.Sqrt(squares+epsilon)
}

// divide rounds the row exactly. The rounded coefficients are fractions, so the
// cut is multiplied by a number of steps and rounded down once more.
func (s *Separator) divide(divisor int64) *linear.Sum {
	const mostSteps, nearly = 1 << 28, 1 << 30
	cut, limit, size := new(linear.Sum), s.limit, 1.0
	for i, t := range s.terms {
		// A coefficient just short of a multiple is a whole one with a rounding error.
		short := arith.CeilDiv(t.coefficient, divisor)*divisor - t.coefficient
		if cost := arith.SatMul(short, s.width(t.column)); short <= divisor/nearly && cost <= divisor>>16 {
			s.terms[i].coefficient, limit = t.coefficient+short, cut.Total(limit, cost)
		}
		size += (math.Abs(float64(t.coefficient))/float64(divisor) + 1) * float64(max(-s.box.Lower[t.column], s.box.Upper[t.column]))
	}
	whole := arith.FloorDiv(limit, divisor)
	remainder := limit - whole*divisor
	steps := max(1, min(divisor-remainder, int64(min(mostSteps, (1<<58)/size))))
	for _, t := range s.terms {
		quotient := arith.FloorDiv(t.coefficient, divisor)
		a := cut.Times(quotient, steps)
		if over := t.coefficient - quotient*divisor - remainder; over > 0 {
			high, low := bits.Mul64(uint64(over), uint64(steps))
			part, _ := bits.Div64(high, low, uint64(divisor-remainder))
			a = cut.Total(a, int64(part))
		}
		if t.fromUpper {
			cut.Add(a, linear.View{Column: t.column, Scale: -1, Offset: s.box.Upper[t.column]})
		} else {
			cut.Add(a, linear.View{Column: t.column, Scale: 1, Offset: -s.box.Lower[t.column]})
		}
	}
	s.work += int64(20 * len(s.terms))
	return cut.Plus(cut.Times(-whole, steps))
}

// withoutSlacks subtracts the equation of each slack in a cut.
func (s *Separator) withoutSlacks(sum *linear.Sum) (linear.Row, bool) {
	cut, ok := s.box.Normalise(sum.NotPositive())
	if !ok {
		return cut, false
	}
	s.multiples = append(s.multiples[:0], linear.Multiple{Row: &cut, Factor: 1})
	for _, t := range cut.Terms {
		if i := int(t.Column) - s.columns; i >= 0 {
			e := &s.equations[i].row
			slack := e.Terms[len(e.Terms)-1]
			s.multiples = append(s.multiples, linear.Multiple{Row: e, Factor: -float64(t.Coefficient * slack.Coefficient)})
		}
	}
	result, ok := s.combiner.Combine(s.multiples, s.box, cutPrecision)
	result.Terms = slices.Clone(result.Terms)
	return result, ok && !slices.ContainsFunc(result.Terms, func(t linear.Term) bool { return int(t.Column) >= s.columns })
}

// inSmallIntegers restates a cut whose coefficients are close to small multiples
// of one unit. Its limit can then be rounded down, and its slack rounded in turn.
func (s *Separator) inSmallIntegers(cut linear.Row) linear.Row {
	const mostUnits, closeness = 12, 1e-3
	least := int64(math.MaxInt64)
	for _, t := range cut.Terms {
		least = min(least, arith.Abs(t.Coefficient))
	}
	for units := int64(1); units <= mostUnits && len(cut.Terms) > 0; units++ {
		scale := float64(units) / float64(least)
		nearest := func(t linear.Term) float64 { return math.Round(float64(t.Coefficient) * scale) }
		if slices.ContainsFunc(cut.Terms, func(t linear.Term) bool { return math.Abs(float64(t.Coefficient)*scale-nearest(t)) > closeness }) {
			continue
		}
		// units·cut is least·small - excess.
		small, excess := new(linear.Sum), new(linear.Sum)
		for _, t := range cut.Terms {
			small.Add(int64(nearest(t)), t.Column.View())
			excess.Add(int64(nearest(t))*least-units*t.Coefficient, t.Column.View())
		}
		limit := arith.FloorDiv(excess.Plus(excess.Times(units, cut.Upper)).Max(s.box), least)
		row := small.Plus(-limit).NotPositive()
		if !excess.Overflowed && row.Violation(s.x) >= 0.9*scale*cut.Violation(s.x) {
			return row
		}
		break
	}
	return cut
}

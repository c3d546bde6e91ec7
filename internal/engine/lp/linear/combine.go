package linear

// Any sum of rows with multipliers of the right signs is a valid inequality,
// however the multipliers were found. So the simplex's are rounded to integers,
// and the sum is taken in 128 bits. Errors in them make it weaker, never wrong.
//
// Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear
// programming" (2004).

import (
	"math"

	"github.com/waggle-solver/waggle/internal/base/arith"
)

// Multiple is a row that this package made, with a factor. A positive factor
// takes the upper side, and a negative one the lower.
type Multiple struct {
	Row    *Row
	Factor float64
}

// FullPrecision lets a combination keep as many bits as fit.
const FullPrecision = 60

// Combiner adds up rows. Its zero value is ready for use.
type Combiner struct {
	sums    []wide // by column
	seen    []bool
	touched []Column
	limit   wide
	terms   []Term
	// Work counts the terms visited.
	Work int64
}

// Combine returns an inequality Σ Terms ≤ Upper that holds wherever the rows do
// within the box. It is close to a positive multiple of their sum, and its
// coefficients are below 2^precision. A multiple of a missing side is left
// out. The terms are valid until the next call.
func (c *Combiner) Combine(multiples []Multiple, box Box, precision int) (Row, bool) {
	if n := len(box.Lower); len(c.sums) < n {
		c.sums, c.seen = make([]wide, 2*n), make([]bool, 2*n)
	}
	defer c.clear()
	if !c.add(multiples) {
		return Row{}, false
	}
	return c.round(box, precision)
}

func (c *Combiner) clear() {
	for _, column := range c.touched {
		c.sums[column], c.seen[column] = wide{}, false
	}
	c.touched, c.limit = c.touched[:0], wide{}
}

// add sums the rows. It keeps the sum of their sizes below 2^125, which rules
// out overflow in everything that follows.
func (c *Combiner) add(multiples []Multiple) bool {
	largest, total := 0.0, 0.0
	for _, m := range multiples {
		largest, total = max(largest, math.Abs(m.Factor)), total+math.Abs(m.Factor)*float64(m.Row.size)
	}
	scale := math.Ldexp(1, min(62-exponent(largest), 124-exponent(total)))
	var size wide
	for _, m := range multiples {
		rounded := math.Round(m.Factor * scale)
		if !(math.Abs(rounded) <= 1<<62) || m.Row.size == 0 {
			return false
		}
		k, side := int64(rounded), m.Row.Upper
		if k < 0 {
			side = m.Row.Lower
		}
		if k == 0 || side == NoLower || side == NoUpper {
			continue
		}
		if size = size.plus(product(arith.Abs(k), m.Row.size)); size.high >= 1<<(125-64) {
			return false
		}
		c.limit = c.limit.plus(product(k, side))
		sums, seen := c.sums, c.seen
		for _, t := range m.Row.Terms {
			sums[t.Column] = sums[t.Column].plus(product(k, t.Coefficient))
			if !seen[t.Column] {
				seen[t.Column], c.touched = true, append(c.touched, t.Column)
			}
		}
		c.Work += int64(len(m.Row.Terms))
	}
	return true
}

// exponent returns the least e for which x < 2^e.
func exponent(x float64) int {
	_, e := math.Frexp(x)
	return e
}

// round brings the sum down to 64 bits. Coefficients are rounded toward zero,
// and the limit makes up for that at the bound where each term is least, so
// nothing is lost for a column that is at that bound.
func (c *Combiner) round(box Box, precision int) (Row, bool) {
	largest, total := 0.0, 0.0
	for _, column := range c.touched {
		if box.Fixed(column) {
			c.limit = c.limit.minus(c.sums[column].times(box.Lower[column]))
			c.sums[column] = wide{}
		}
		a := c.sums[column].abs().roughly()
		if total += a * float64(box.magnitude(column)); a > largest {
			largest = a
		}
	}
	shift := uint(max(0, exponent(largest)-precision, exponent(2*total+c.limit.abs().roughly())-FullPrecision))
	terms, size := c.terms[:0], widen(1)
	for _, column := range c.touched {
		sum := c.sums[column]
		quotient, remainder := sum.abs().split(shift)
		a, fits := quotient.narrow()
		if size = size.plus(product(a, box.magnitude(column))); !fits || size.high != 0 {
			return Row{}, false
		}
		if sum.negative() {
			a, c.limit = -a, c.limit.plus(remainder.times(box.Upper[column]))
		} else {
			c.limit = c.limit.minus(remainder.times(box.Lower[column]))
		}
		if a != 0 {
			terms = append(terms, Term{column, a})
		}
	}
	c.terms = terms
	c.Work += int64(3 * len(c.touched))
	quotient, _ := c.limit.split(shift)
	limit, _ := quotient.narrow()
	bound, fits := size.plus(quotient.abs()).narrow()
	return Row{Terms: terms, Lower: NoLower, Upper: limit, size: bound}, fits && bound <= maxSize
}

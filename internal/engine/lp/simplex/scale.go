package simplex

// Tolerances are absolute, so they mean the same everywhere only if the
// coefficients are near 1. Scaling by powers of two adds no rounding error.

import (
	"math"
	"slices"
)

// columnScales divides rows and columns in turn by the geometric mean of their
// extreme coefficients.
func columnScales(n int, rows []Row) []float64 {
	const passes, limit = 4, 1 << 30
	scales := slices.Repeat([]float64{1}, n)
	least, most := make([]float64, n), make([]float64, n)
	for range passes {
		for j := range scales {
			least[j], most[j] = math.Inf(1), 0
		}
		for _, r := range rows {
			low, high := math.Inf(1), 0.0
			for _, e := range r.Entries {
				a := math.Abs(e.Value) * scales[e.Index]
				low, high = min(low, a), max(high, a)
			}
			mean := math.Sqrt(low * high)
			for _, e := range r.Entries {
				a := math.Abs(e.Value) / mean
				least[e.Index], most[e.Index] = min(least[e.Index], a), max(most[e.Index], a)
			}
		}
		for j := range scales {
			if most[j] > 0 {
				scales[j] = 1 / math.Sqrt(least[j]*most[j])
			}
		}
	}
	for j, scale := range scales {
		scales[j] = powerOfTwo(min(max(scale, 1.0/limit), limit))
	}
	return scales
}

// costScale brings the geometric mean of the costs to 1.
func costScale(columns []Column, scales []float64) float64 {
	sum, count := 0, 0
	for j, c := range columns {
		if c.Cost != 0 {
			_, exponent := math.Frexp(c.Cost * scales[j])
			sum, count = sum+exponent, count+1
		}
	}
	return math.Ldexp(1, -sum/max(count, 1))
}

// powerOfTwo returns the power of two nearest to x, or 1 for 0.
func powerOfTwo(x float64) float64 {
	if x == 0 {
		return 1
	}
	_, exponent := math.Frexp(x * math.Sqrt2)
	return math.Ldexp(1, exponent-1)
}

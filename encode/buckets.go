package encode

import (
	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
)

// bucketsAtLeast returns sum ≥ k by counting, for each binary digit of the
// weights, the literals that have it; half of each count carries into the next.
// A constant rounds k up to a multiple of the top digit, so one bit of the top
// count decides (the polynomial watchdog: Bailleux, Boufkhad and Roussel, SAT
// 2009). Unit propagation detects every violation, but does not fix every
// forced input. It has about n·log²n·log w clauses for weights up to w.
func (c *compiler) bucketsAtLeast(sum addends, k int64) cnf.Lit {
	top := sum.topDigit()
	tare := -k & (1<<top - 1)
	b, options := c.builder(), c.cardinalityOptions()
	var count []cnf.Lit
	for place := range top + 1 {
		limit := int((k + tare) >> place)
		var carries []cnf.Lit
		if tare>>place&1 == 1 {
			carries = append(carries, cnf.True)
		}
		for i := 1; i < len(count); i += 2 {
			carries = append(carries, count[i])
		}
		singles, sorted := sum.bucket(place)
		sorted = append(sorted, cardinality.Count(b, singles, limit, cardinality.Both, options))
		for len(sorted) > 1 {
			sorted = append(sorted[2:], cardinality.Merge(b, sorted[0], sorted[1], limit, cardinality.Both, options))
		}
		count = cardinality.Merge(b, sorted[0], carries, limit, cardinality.Both, options)
	}
	if needed := (k + tare) >> top; needed <= int64(len(count)) {
		return count[needed-1]
	}
	return cnf.False
}

func (sum addends) topDigit() int64 {
	var digits int64
	for _, a := range sum {
		for _, s := range a {
			digits |= s.weight
		}
	}
	return log2(digits) - 1
}

// bucket returns the literals whose weights have a digit: those that are alone
// in their addend, and runs that are in order already.
func (sum addends) bucket(place int64) (singles []cnf.Lit, sorted [][]cnf.Lit) {
	for _, a := range sum {
		start := len(singles)
		for _, s := range a {
			if s.weight>>place&1 == 1 {
				singles = append(singles, s.lit)
			}
		}
		if len(singles) > start+1 {
			sorted = append(sorted, append([]cnf.Lit(nil), singles[start:]...))
			singles = singles[:start]
		}
	}
	return singles, sorted
}

func bucketsCost(sum addends) (clauses int64) {
	var carries int64
	for place := range sum.topDigit() + 1 {
		var inputs, runs int64
		for _, a := range sum {
			before := inputs
			for _, s := range a {
				inputs += s.weight >> place & 1
			}
			runs += min(inputs-before, 1)
		}
		clauses = arith.SatAdd(clauses, mergeCost(inputs)*log2(runs)/2+mergeCost(inputs+carries))
		carries = (inputs + carries) / 2
	}
	return clauses
}

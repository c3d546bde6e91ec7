package flatzinc

// MiniZinc computes weights in binary floating point and writes them with 16
// or 17 digits, so 0.1 + 0.2 may arrive as 0.30000000000000004 and 1/3 as
// 0.3333333333333333. Taken literally, those would make 0.1·3 ≤ 0.3 false.

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

const (
	// exactDigits is the most significant digits of a literal that is always
	// taken as written.
	exactDigits = 14
	// A longer literal stands for a simpler number if it agrees with it this
	// many times more closely than chance would have it.
	coincidence = 1000
	// The greatest relative errors that count as rounding. Subtraction magnifies
	// those of decimals, as in 100.1 - 100.
	decimalTolerance  = 1e-12
	fractionTolerance = 2e-15
)

// rationalOf returns the number that a finite float stands for. If that is
// neither a short decimal nor a simple fraction, it has been rounded.
func rationalOf(f float64) (r *big.Rat, rounded bool) {
	written := func(precision int) *big.Rat {
		r, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', precision, 64)) // always a number
		return r
	}
	mantissa, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(f), 'e', -1, 64), "e")
	if len(mantissa) <= len(".")+exactDigits || f == math.Trunc(f) {
		return written(-1), false
	}
	for precision := range exactDigits - 1 {
		short := written(precision)
		if relativeError(short, f) <= min(decimalTolerance, math.Pow10(-precision-1)/coincidence) {
			return short, false
		}
	}
	if fraction := simpleFraction(f); fraction != nil {
		return fraction, false
	}
	return written(-1), true
}

func relativeError(r *big.Rat, f float64) float64 {
	nearest, _ := r.Float64()
	return math.Abs((nearest - f) / f)
}

// simpleFraction looks among the convergents of f's continued fraction. Chance
// puts any number within 1/q² of some fraction with denominator q.
func simpleFraction(f float64) *big.Rat {
	limit := math.Sqrt(1 / (coincidence * fractionTolerance * math.Abs(f)))
	p, q, earlierP, earlierQ := 1.0, 0.0, 0.0, 1.0
	for rest := math.Abs(f); ; {
		whole := math.Floor(rest)
		p, earlierP = float64(whole*p)+earlierP, p // the conversions forbid fused arithmetic
		q, earlierQ = float64(whole*q)+earlierQ, q
		if q > min(limit, 1<<52) {
			return nil
		}
		if r := big.NewRat(int64(math.Copysign(p, f)), int64(q)); relativeError(r, f) <= fractionTolerance {
			return r
		}
		rest = 1 / (rest - whole)
	}
}

// floorOf rounds r down, and cuts it off at ±infinity.
func floorOf(r *big.Rat) int64 {
	n := new(big.Int).Div(r.Num(), r.Denom())
	if !n.IsInt64() {
		return int64(n.Sign()) * infinity
	}
	return max(n.Int64(), -infinity)
}

// ceilingOf rounds r up, and cuts it off at ±infinity.
func ceilingOf(r *big.Rat) int64 { return -floorOf(new(big.Rat).Neg(r)) }

func product(r *big.Rat, k int64) *big.Rat { return new(big.Rat).Mul(r, big.NewRat(k, 1)) }

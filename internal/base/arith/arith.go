// Package arith is integer arithmetic that rounds or overflows predictably.
package arith

import (
	"math"
	"math/bits"
)

// Add returns a+b, and whether it fits.
func Add(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0)
}

// Sub returns a-b, and whether it fits.
func Sub(a, b int64) (int64, bool) {
	difference := a - b
	return difference, (difference < a) == (b > 0)
}

// Mul returns a*b, and whether its magnitude is at most math.MaxInt64.
func Mul(a, b int64) (int64, bool) {
	high, low := bits.Mul64(Magnitude(a), Magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}

// SatAdd returns a+b, or ±math.MaxInt64 where that does not fit.
func SatAdd(a, b int64) int64 {
	if sum, ok := Add(a, b); ok {
		return max(sum, -math.MaxInt64)
	}
	return extreme(a > 0)
}

// SatMul returns a*b, or ±math.MaxInt64 where that does not fit.
func SatMul(a, b int64) int64 {
	if product, ok := Mul(a, b); ok {
		return product
	}
	return extreme((a < 0) == (b < 0))
}

func extreme(positive bool) int64 {
	if positive {
		return math.MaxInt64
	}
	return -math.MaxInt64
}

// Magnitude returns |a|, which always fits.
func Magnitude(a int64) uint64 {
	if a < 0 {
		return -uint64(a)
	}
	return uint64(a)
}

// Abs returns |a| for any a but math.MinInt64.
func Abs(a int64) int64 { return max(a, -a) }

// FloorDiv returns a/b rounded down.
func FloorDiv(a, b int64) int64 {
	q := a / b
	if a%b != 0 && (a < 0) != (b < 0) {
		q--
	}
	return q
}

// CeilDiv returns a/b rounded up.
func CeilDiv(a, b int64) int64 {
	q := a / b
	if a%b != 0 && (a < 0) == (b < 0) {
		q++
	}
	return q
}

// GCD returns the non-negative greatest common divisor; GCD(0, b) is |b|.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return Abs(a)
}

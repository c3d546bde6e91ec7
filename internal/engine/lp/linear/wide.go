package linear

import "math/bits"

// wide is a signed integer of 128 bits. Its arithmetic wraps.
type wide struct {
	high int64
	low  uint64
}

func widen(a int64) wide { return wide{a >> 63, uint64(a)} }

func product(a, b int64) wide {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return wide{int64(high) - a>>63&b - b>>63&a, low}
}

func (w wide) plus(v wide) wide {
	low, carry := bits.Add64(w.low, v.low, 0)
	return wide{w.high + v.high + int64(carry), low}
}

func (w wide) minus(v wide) wide {
	low, borrow := bits.Sub64(w.low, v.low, 0)
	return wide{w.high - v.high - int64(borrow), low}
}

func (w wide) times(k int64) wide {
	high, low := bits.Mul64(w.low, uint64(k))
	return wide{int64(high) + w.high*k - k>>63&int64(w.low), low}
}

func (w wide) negative() bool { return w.high < 0 }

func (w wide) abs() wide {
	if w.negative() {
		return wide{}.minus(w)
	}
	return w
}

// split divides by 2^n, rounding down, and also returns the remainder.
func (w wide) split(n uint) (quotient, remainder wide) {
	if n >= 64 {
		return widen(w.high >> (n - 64)), wide{w.high & (1<<(n-64) - 1), w.low}
	}
	return wide{w.high >> n, w.low>>n | uint64(w.high)<<(64-n)}, wide{0, w.low & (1<<n - 1)}
}

// narrow returns w in 64 bits, and whether it fits.
func (w wide) narrow() (int64, bool) { return int64(w.low), w.high == int64(w.low)>>63 }

// roughly returns a number that is not negative as a float, to within 2.
func (w wide) roughly() float64 { return float64(w.high)*(1<<64) + 2*float64(int64(w.low>>1)) + 1 }

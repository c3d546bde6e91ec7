package flatzinc

import (
	"math"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// infinity, with either sign, is the missing end of an interval.
const infinity = math.MaxInt64

const (
	// compilerLimit is the greatest magnitude of a value, sum or product that
	// the compiler takes.
	compilerLimit = 1 << 62
	// widestOperand is the greatest at which it takes a sum and its result.
	widestOperand = compilerLimit / 2
)

// interval is a range whose arithmetic may widen it but never loses a value.
type interval struct{ lo, hi int64 }

func point(k int64) interval { return interval{k, k} }

func everything() interval { return interval{-infinity, infinity} }

func nothing() interval { return interval{infinity, -infinity} }

func hull(d model.Domain) interval { return interval{d.Min(), d.Max()} }

func (a interval) domain() model.Domain { return model.Interval(a.lo, a.hi) }

func (a interval) isFinite() bool { return -infinity < a.lo && a.hi < infinity }

func (a interval) within(b interval) bool { return b.lo <= a.lo && a.hi <= b.hi }

func (a interval) magnitude() int64 { return max(-a.lo, a.hi) }

// distance returns the least magnitude of a value.
func (a interval) distance() int64 { return max(a.lo, -a.hi, 0) }

func (a interval) meet(b interval) interval { return interval{max(a.lo, b.lo), min(a.hi, b.hi)} }

func (a interval) join(b interval) interval { return interval{min(a.lo, b.lo), max(a.hi, b.hi)} }

func (a interval) negated() interval { return interval{-a.hi, -a.lo} }

// mirrored returns the values of no greater magnitude than a's.
func (a interval) mirrored() interval { return a.join(a.negated()) }

func (a interval) atMost() interval { return interval{-infinity, a.hi} }

func (a interval) atLeast() interval { return interval{a.lo, infinity} }

func (a interval) plus(b interval) interval {
	sum := everything()
	if a.lo != -infinity && b.lo != -infinity {
		sum.lo = arith.SatAdd(a.lo, b.lo)
	}
	if a.hi != infinity && b.hi != infinity {
		sum.hi = arith.SatAdd(a.hi, b.hi)
	}
	return sum
}

func (a interval) minus(b interval) interval { return a.plus(b.negated()) }

func (a interval) times(b interval) interval {
	w, x := arith.SatMul(a.lo, b.lo), arith.SatMul(a.lo, b.hi)
	y, z := arith.SatMul(a.hi, b.lo), arith.SatMul(a.hi, b.hi)
	return interval{min(w, x, y, z), max(w, x, y, z)}
}

// over returns the x for which k·x is in a, for a k other than 0.
func (a interval) over(k int64) interval {
	if k < 0 {
		a, k = a.negated(), -k
	}
	if a.lo != -infinity {
		a.lo = arith.CeilDiv(a.lo, k)
	}
	if a.hi != infinity {
		a.hi = arith.FloorDiv(a.hi, k)
	}
	return a
}

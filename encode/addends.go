package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// step adds a positive weight when its literal holds.
type step struct {
	lit    cnf.Lit
	weight int64
}

// addend is an integer counted from 0, as the steps between its values. Each
// step implies the one before. A weighted Boolean has one step.
type addend []step

func (a addend) most() (total int64) {
	for _, s := range a {
		total += s.weight
	}
	return total
}

// addends is the normal form of a sum, which the linear encoders take.
type addends []addend

// normalize returns terms as addends plus a constant. Booleans that
// equi-propagation has found equal or opposite are merged.
func (c *compiler) normalize(terms []ir.View) (sum addends, constant int64) {
	count := 0
	for _, t := range terms {
		count += t.Len() - 1
	}
	steps := make([]step, 0, count)
	booleans := map[cnf.Var]int{}
	for _, t := range terms {
		constant += t.Min()
		start := len(steps)
		for i := 1; i < t.Len(); i++ {
			steps = append(steps, step{c.p.Find(t.Bit(i)), t.Value(i) - t.Value(i-1)})
		}
		a := addend(slices.Clip(steps[start:]))
		if len(a) == 1 {
			if at, repeated := booleans[a[0].lit.Var()]; repeated {
				constant += sum[at][0].absorb(a[0])
				continue
			}
			booleans[a[0].lit.Var()] = len(sum)
		}
		sum = append(sum, a)
	}
	return slices.DeleteFunc(sum, func(a addend) bool { return len(a) == 0 || a[0].weight == 0 }), constant
}

// absorb adds a step on the same variable to s, and returns the constant left over.
func (s *step) absorb(other step) int64 {
	if s.lit == other.lit {
		s.weight += other.weight
		return 0
	}
	common := min(s.weight, other.weight)
	if other.weight > s.weight {
		s.lit = other.lit
	}
	s.weight = arith.Abs(s.weight - other.weight)
	return common
}

func (sum addends) most() (total int64) {
	for _, a := range sum {
		total += a.most()
	}
	return total
}

// complement returns sum.most() - sum, in memory of its own.
func (sum addends) complement() addends {
	steps := []step(slices.Concat(sum...))
	flipped := make(addends, len(sum))
	for i, a := range sum {
		flipped[i], steps = steps[:len(a):len(a)], steps[len(a):]
		slices.Reverse(flipped[i])
		for j := range flipped[i] {
			flipped[i][j].lit = flipped[i][j].lit.Not()
		}
	}
	return flipped
}

// saturate cuts each addend off at k, which changes nothing about sum ≥ k.
// Wide integers may be kept whole, so that sums can share their digits.
func (sum addends) saturate(k int64, keepWide bool) {
	for i, a := range sum {
		if keepWide && len(a) >= comparisonRadix && k >= comparisonRadix {
			continue
		}
		left := k
		for j := range a {
			if a[j].weight >= left {
				a[j].weight, sum[i] = left, a[:j+1]
				break
			}
			left -= a[j].weight
		}
	}
}

// divideByGCD scales the weights down, and returns by how much.
func (sum addends) divideByGCD() int64 {
	var divisor int64
	for _, a := range sum {
		for _, s := range a {
			if divisor = arith.GCD(divisor, s.weight); divisor == 1 {
				return 1
			}
		}
	}
	for _, a := range sum {
		for j := range a {
			a[j].weight /= divisor
		}
	}
	return max(divisor, 1)
}

// isCount reports whether sum counts Booleans.
func (sum addends) isCount() bool {
	return !slices.ContainsFunc(sum, func(a addend) bool { return len(a) > 1 || a[0].weight > 1 })
}

// firstLits returns for each addend the literal that says it is above 0.
func (sum addends) firstLits() []cnf.Lit {
	return lists.Map(sum, func(a addend) cnf.Lit { return a[0].lit })
}

// view returns a as an integer of the program.
func (c *compiler) view(a addend) ir.View {
	values, bits := make([]int64, len(a)+1), make([]cnf.Lit, len(a)+1)
	for i, s := range a {
		values[i+1], bits[i+1] = values[i]+s.weight, s.lit
	}
	return c.p.Staircase(values, bits)
}

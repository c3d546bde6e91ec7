package cardinality

// size is what an encoding costs. Floating point spares the estimates of huge
// encodings from overflow, and is exact for all that could be built.
type size struct{ variables, clauses float64 }

// astronomical is where counting the clauses of an encoding stops.
const astronomical = 1e18

func (s size) plus(t size) size { return size{s.variables + t.variables, s.clauses + t.clauses} }

// shape is an adder's numbers of input and output bits.
type shape struct{ x, y, limit int }

// newShape drops the inputs that cannot affect the first limit outputs.
func newShape(x, y, limit int) shape {
	return shape{min(x, limit), min(y, limit), min(limit, x+y)}
}

// plan is the better way to build an adder of some shape.
type plan struct {
	size
	direct bool
}

// narrowOperand is the length of operand up to which the direct adder is
// linear in size, and a merger cannot gain on it.
const narrowOperand = 3

// plan chooses between the direct adder and one more split. Halving gives few
// distinct shapes on each level, so the table stays logarithmic.
func (e *encoder) plan(s shape) plan {
	if s.x == 0 || s.y == 0 {
		return plan{direct: true}
	}
	best := plan{e.directSize(s), true}
	if s.x+s.y == 2 || e.Adder == Totalizer || e.Adder != Merger && min(s.x, s.y) <= narrowOperand {
		return best
	}
	if known, ok := e.plans[s]; ok {
		return known
	}
	even := e.plan(newShape((s.x+1)/2, (s.y+1)/2, s.limit/2+1))
	odd := e.plan(newShape(s.x/2, s.y/2, s.limit/2))
	split := even.plus(odd.size).plus(e.rowSize(s))
	if e.Adder == Merger || e.price(split) < e.price(best.size) {
		best = plan{split, false}
	}
	if e.plans == nil {
		e.plans = map[shape]plan{}
	}
	e.plans[s] = best
	return best
}

func (e *encoder) price(s size) float64 {
	if e.Adder == Hybrid {
		return s.variables + s.clauses
	}
	return 5*s.variables + s.clauses
}

// directed picks the clauses of the directions in use.
func (e *encoder) directed(variables int, up, down float64) size {
	s := size{variables: float64(variables)}
	if e.dir&Up != 0 {
		s.clauses += up
	}
	if e.dir&Down != 0 {
		s.clauses += down
	}
	return s
}

func (e *encoder) directSize(s shape) size {
	return e.directed(s.limit, s.pairsUpTo(s.limit)-1, s.pairsUpTo(s.limit-1))
}

// pairsUpTo counts the pairs of operand values whose sum is at most k, by
// inclusion and exclusion.
func (s shape) pairsUpTo(k int) float64 {
	triangle := func(k int) float64 { return float64(max(0, k+1)) * float64(k+2) / 2 }
	return triangle(k) - triangle(k-s.x-1) - triangle(k-s.y-1) + triangle(k-s.x-s.y-2)
}

// rowSize is the size of a merger's last row of comparators.
func (e *encoder) rowSize(s shape) size {
	comparators := min((s.x+1)/2+(s.y+1)/2-1, s.x/2+s.y/2)
	ors, ands := min(comparators, s.limit/2), min(comparators, (s.limit-1)/2)
	return e.directed(ors+ands, float64(2*ors+ands), float64(ors+2*ands))
}

// treeSizes returns the sizes of the Simple counter over n and over n+1
// literals. Both come from those over n/2 and n/2+1.
func (e *encoder) treeSizes(n, limit int) (size, size) {
	if n == 0 {
		return size{}, size{}
	}
	adder := func(x, y int) size { return e.plan(newShape(x, y, limit)).size }
	if n == 1 {
		return size{}, adder(1, 1)
	}
	half := n / 2
	small, large := e.treeSizes(half, limit)
	mixed := small.plus(large).plus(adder(half, half+1))
	if n%2 == 0 {
		return small.plus(small).plus(adder(half, half)), mixed
	}
	return mixed, large.plus(large).plus(adder(half+1, half+1))
}

func (e *encoder) treeSize(n, limit int) size {
	s, _ := e.treeSizes(n, limit)
	return s
}

// chainSize is the size of adding n literals to a total, step at a time.
func (e *encoder) chainSize(n, step, limit int) size {
	var s size
	for done := 0; done < n; done += step {
		next := min(step, n-done)
		s = s.plus(e.treeSize(next, limit)).plus(e.plan(newShape(done, next, limit)).size)
	}
	return s
}

// binomial returns C(n, k), or astronomical if it is more.
func binomial(n, k int) float64 {
	if k > n {
		return 0
	}
	c := 1.0
	for i := 1; i <= min(k, n-k) && c < astronomical; i++ {
		c = c * float64(n+1-i) / float64(i)
	}
	return min(c, astronomical)
}

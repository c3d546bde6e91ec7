package encode

import (
	"math/big"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// columns is a sum of literals, where one in column i weighs 2^i.
type columns [][]cnf.Lit

func (cs *columns) put(place int, l cnf.Lit) {
	for len(*cs) <= place {
		*cs = append(*cs, nil)
	}
	(*cs)[place] = append((*cs)[place], l)
}

// binarySum compares a weighted sum of literals with 0, in base two. Positive
// and negative weights are summed apart, so that x + y = z needs one adder, and
// x ≤ y none. Weights are big integers, so nothing overflows.
//
// With full adders (Warners, 1998) it has 14 clauses for each 1 in the weights,
// and unit propagation does little until nearly all inputs are set.
type binarySum struct {
	c                  *compiler
	positive, negative columns
	constant           big.Int
}

// newBinarySum starts a sum of terms that will be compared with bound.
func (c *compiler) newBinarySum(bound int64, terms ...model.Term) *binarySum {
	s := &binarySum{c: c}
	s.constant.Neg(big.NewInt(bound))
	for _, t := range terms {
		s.addTerm(t)
	}
	return s
}

// add adds weight·2^shift·l.
func (s *binarySum) add(l cnf.Lit, weight *big.Int, shift int) {
	side, magnitude := &s.positive, weight
	if weight.Sign() < 0 {
		side, magnitude = &s.negative, new(big.Int).Neg(weight)
	}
	for place := range magnitude.BitLen() {
		if magnitude.Bit(place) == 1 {
			side.put(place+shift, l)
		}
	}
}

func (s *binarySum) addBits(bits []cnf.Lit, weight *big.Int) {
	for place, bit := range bits {
		s.add(bit, weight, place)
	}
}

// expansion is constant + scale·Σ 2^i·bits[i].
type expansion struct {
	constant, scale *big.Int
	bits            []cnf.Lit
}

func (c *compiler) expand(t model.Term) expansion {
	e := expansion{constant: big.NewInt(t.Offset), scale: big.NewInt(t.Scale)}
	if !t.IsConst() {
		x := c.binaryOf(t.Var)
		e.constant.Add(e.constant, product(e.scale, big.NewInt(x.base)))
		e.bits = x.bits
	}
	return e
}

func product(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }

func (s *binarySum) addTerm(t model.Term) {
	e := s.c.expand(t)
	s.constant.Add(&s.constant, e.constant)
	s.addBits(e.bits, e.scale)
}

// addProduct adds x·y as partial products. In a square, the two products of a
// pair of bits are one, a column higher, and a bit times itself is that bit.
func (s *binarySum) addProduct(x, y model.Term) {
	a, b := s.c.expand(x), s.c.expand(y)
	s.constant.Add(&s.constant, product(a.constant, b.constant))
	s.addBits(a.bits, product(a.scale, b.constant))
	s.addBits(b.bits, product(b.scale, a.constant))
	scale, square := product(a.scale, b.scale), x.Var == y.Var
	for i, xBit := range a.bits {
		for j, yBit := range b.bits {
			switch {
			case !square || i == j:
				s.add(s.c.p.And(xBit, yBit), scale, i+j)
			case i < j:
				s.add(s.c.p.And(xBit, yBit), scale, i+j+1)
			}
		}
	}
}

// post says control ⇒ sum rel 0, and the converse too if reified.
func (s *binarySum) post(control cnf.Lit, reified bool, rel model.Rel) {
	if rel != model.Eq || s.c.p.Find(control) != cnf.True {
		s.c.p.Tie(control, s.lit(rel), reified)
		return
	}
	left, right := s.sides()
	for i := range left {
		s.c.p.Unify(left[i], right[i])
	}
}

// lit returns the literal sum rel 0, for rel Leq, Eq or Neq.
func (s *binarySum) lit(rel model.Rel) cnf.Lit {
	p := s.c.p
	left, right := s.sides()
	if rel == model.Leq {
		result := cnf.True
		for i := range left {
			result = p.Majority(left[i].Not(), right[i], result)
		}
		return result
	}
	for i := range left {
		left[i] = p.Xor(left[i], right[i], cnf.False)
	}
	return signed(p.Any(left...), rel == model.Neq)
}

// sides returns the digits of the positive and of the negative part, of one length.
func (s *binarySum) sides() (left, right []cnf.Lit) {
	s.add(cnf.True, &s.constant, 0)
	left, right = s.c.digits(s.positive), s.c.digits(s.negative)
	for len(left) < len(right) {
		left = append(left, cnf.False)
	}
	for len(right) < len(left) {
		right = append(right, cnf.False)
	}
	return left, right
}

// digits sums the columns, carrying from each to the next.
func (c *compiler) digits(cs columns) []cnf.Lit {
	reduce := c.addColumn
	if c.options.Linear == Buckets || c.options.Linear == UnaryTree {
		reduce = c.countColumn
	}
	var digits []cnf.Lit
	for len(digits) < len(cs) { // the carries may add columns
		digit, carries := reduce(cs[len(digits)])
		digits = append(digits, digit)
		for _, carry := range carries {
			cs.put(len(digits), carry)
		}
	}
	return digits
}

// addColumn sums one column with full adders.
func (c *compiler) addColumn(column []cnf.Lit) (digit cnf.Lit, carries []cnf.Lit) {
	c.charge(7 * int64(len(column)))
	if len(column)%2 == 0 {
		column = append(column, cnf.False)
	}
	for len(column) > 1 {
		x, y, z := column[0], column[1], column[2]
		column = append(column[3:], c.p.Xor(x, y, z))
		carries = append(carries, c.p.Majority(x, y, z))
	}
	return column[0], carries
}

// countColumn sums one column with a unary cardinality network: every second
// output is a carry, and the digit says that the count is odd (Metodi and
// Codish, "Compiling Finite Domain Constraints to SAT with BEE", TPLP 2012).
func (c *compiler) countColumn(column []cnf.Lit) (digit cnf.Lit, carries []cnf.Lit) {
	c.charge(countCost(int64(len(column)), int64(len(column))))
	count := append(cardinality.Count(c.builder(), column, len(column), cardinality.Both, c.cardinalityOptions()), cnf.False)
	var odd []cnf.Lit
	for i := 0; i+1 < len(count); i += 2 {
		odd = append(odd, c.p.And(count[i], count[i+1].Not()))
		if count[i+1] != cnf.False {
			carries = append(carries, count[i+1])
		}
	}
	return c.p.Any(odd...), carries
}

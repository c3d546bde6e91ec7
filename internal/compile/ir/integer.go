package ir

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
)

// NoLit marks a direct bit that nothing has asked for.
const NoLit cnf.Lit = -1

// Integer is a number in unary: order bits, direct bits, or both.
type Integer struct {
	// Values is ascending. It may be shared, so it is never written to.
	Values []int64
	// AtLeast[i] ⇔ the number ≥ Values[i]. It is nil without order bits.
	AtLeast []cnf.Lit
	// Equals[i] ⇔ the number = Values[i]. It is nil without direct bits; beside
	// order bits, some may be NoLit.
	Equals []cnf.Lit
	// Declared integers have free bits, which their own clauses keep in order.
	// The bits of any other integer are ordered by their definitions.
	Declared bool
	// Punctured is set once a value between two others is gone. An adder must
	// then rule that value out, whichever of its bits are used.
	Punctured bool

	node  NodeID
	users []NodeID
}

// View returns x as a view.
func (x *Integer) View() View { return View{X: x, Scale: 1} }

// Node returns the place of x in its program.
func (x *Integer) Node() NodeID { return x.node }

// Users returns the nodes that have x as an operand, some of which may be deleted.
func (x *Integer) Users() []NodeID { return x.users }

// HasAllDirect reports whether every value has its direct bit.
func (x *Integer) HasAllDirect() bool { return x.Equals != nil && !slices.Contains(x.Equals, NoLit) }

// NewOrdered declares an integer with order bits.
func (p *Program) NewOrdered(values []int64) *Integer {
	return p.addInteger(Integer{Values: values, AtLeast: p.freshOrderBits(len(values)), Declared: true})
}

// NewDirect declares an integer with direct bits only.
func (p *Program) NewDirect(values []int64) *Integer {
	equals := p.lits.Take(len(values))
	for i := range equals {
		equals[i] = p.NewLit()
	}
	p.PostAtMostOne(cnf.True, equals, true)
	return p.addInteger(Integer{Values: values, Equals: equals, Declared: true})
}

// Counter returns the number of true literals in a list whose true literals
// come first in every solution.
func (p *Program) Counter(sorted ...cnf.Lit) View {
	bits := p.lits.Take(len(sorted) + 1)
	copy(bits[1:], sorted)
	return p.Staircase(p.counting(len(bits)), bits)
}

// Staircase returns the integer with the given values and order bits, which are
// in order in every solution. It takes over both slices.
func (p *Program) Staircase(values []int64, atLeast []cnf.Lit) View {
	x := p.addInteger(Integer{Values: values, AtLeast: atLeast})
	if len(values) > 2 || p.Find(atLeast[len(values)-1]).IsConst() {
		p.wake(x.node)
	}
	return x.View()
}

// counting returns 0..n-1.
func (p *Program) counting(n int) []int64 {
	for len(p.counted) < n {
		p.counted = append(p.counted, int64(len(p.counted)))
	}
	return p.counted[:n:n]
}

func (p *Program) freshOrderBits(values int) []cnf.Lit {
	bits := p.lits.Take(values)
	for i := 1; i < values; i++ {
		bits[i] = p.NewLit()
	}
	return bits
}

func (p *Program) addInteger(integer Integer) *Integer {
	x := p.integers.Put(integer)
	x.node = p.add(x, integerUrgency)
	for _, l := range x.AtLeast {
		p.watch(l, x.node)
	}
	for _, l := range x.Equals {
		p.watch(l, x.node)
	}
	return x
}

// NeedOrder gives x order bits, if it has none.
func (p *Program) NeedOrder(x *Integer) {
	if x.AtLeast != nil {
		return
	}
	x.AtLeast = p.freshOrderBits(len(x.Values))
	for _, l := range x.AtLeast {
		p.watch(l, x.node)
	}
	p.wake(x.node)
}

// NeedDirect gives each value of a declared integer its direct bit.
func (p *Program) NeedDirect(x *Integer) {
	for i := range x.Values {
		p.directBit(x, i)
	}
}

func (p *Program) directBit(x *Integer, i int) cnf.Lit {
	if x.Equals != nil && x.Equals[i] != NoLit {
		return x.Equals[i]
	}
	from, below := x.View().Bit(i), x.View().Bit(i+1).Not()
	if !x.Declared {
		return p.And(from, below)
	}
	if x.Equals == nil {
		x.Equals = slices.Repeat([]cnf.Lit{NoLit}, len(x.Values))
	}
	switch i {
	case 0:
		x.Equals[i] = below
	case len(x.Values) - 1:
		x.Equals[i] = from
	default:
		x.Equals[i] = p.NewLit()
		p.watch(x.Equals[i], x.node)
	}
	return x.Equals[i]
}

// Shrink drops the marked values, whose bits already rule them out,
// and wakes the users of x.
func (p *Program) Shrink(x *Integer, gone []bool) {
	first := slices.Index(gone, false)
	if first < 0 {
		p.Fail()
		return
	}
	end := len(gone)
	for gone[end-1] {
		end--
	}
	gone, x.Values = gone[first:end], x.Values[first:end]
	if x.AtLeast != nil {
		x.AtLeast = x.AtLeast[first:end]
		x.AtLeast[0] = cnf.True
	}
	if x.Equals != nil {
		x.Equals = x.Equals[first:end]
	}
	if slices.Contains(gone, true) {
		x.Values, x.AtLeast, x.Equals = lists.Without(slices.Clone(x.Values), gone), lists.Without(x.AtLeast, gone), lists.Without(x.Equals, gone)
		x.Punctured = true
	}
	for _, user := range x.users {
		p.wake(user)
	}
}

package equiprop

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// integer keeps the bits of x consistent, and strips the values they rule out.
// The exactly-one of an integer without order bits is a primitive of its own.
func (s *Simplifier) integer(x *ir.Integer) {
	v := x.View()
	if x.AtLeast != nil {
		s.channelToOrder(v)
		s.spreadBounds(v)
		s.repeatedBits(v)
	}
	s.gone = s.gone[:0]
	for i := range v.Len() {
		if x.AtLeast == nil {
			s.gone = append(s.gone, s.p.Find(v.DirectBit(i)) == cnf.False)
			continue
		}
		from, beyond := s.p.Find(v.Bit(i)), s.p.Find(v.Bit(i+1))
		s.gone = append(s.gone, from == beyond)
		if direct := v.DirectBit(i); direct != ir.NoLit {
			s.channelToDirect(direct, from, beyond)
		}
	}
	if slices.Contains(s.gone, true) && !s.p.Failed() {
		s.note(domainShrink, true)
		s.p.Shrink(x, s.gone)
	}
}

func (s *Simplifier) channelToOrder(v ir.View) {
	for i, direct := range v.X.Equals {
		if direct == ir.NoLit {
			continue
		}
		switch s.p.Find(direct) {
		case cnf.True:
			s.assert(directChannel, v.Bit(i))
			s.assert(directChannel, v.Bit(i+1).Not())
		case cnf.False:
			s.unify(domainHole, v.Bit(i), v.Bit(i+1))
		}
	}
}

// channelToDirect applies direct ⇔ from ∧ ¬beyond.
func (s *Simplifier) channelToDirect(direct, from, beyond cnf.Lit) {
	switch {
	case from == beyond:
		s.assert(directChannel, direct.Not())
	case from == cnf.True:
		s.unify(directChannel, direct, beyond.Not())
	case beyond == cnf.False:
		s.unify(directChannel, direct, from)
	}
}

// spreadBounds makes the bits before a one true, and those after a zero false.
func (s *Simplifier) spreadBounds(v ir.View) {
	for i := v.Len() - 1; i > 1; i-- {
		if s.p.Find(v.Bit(i)) == cnf.True {
			s.assert(orderBounds, v.Bit(i-1))
		}
	}
	for i := 1; i < v.Len()-1; i++ {
		if s.p.Find(v.Bit(i)) == cnf.False {
			s.assert(orderBounds, v.Bit(i+1).Not())
		}
	}
}

// repeatedBits uses the order: all bits between two equal ones equal them, and
// of two opposite bits the earlier is true.
func (s *Simplifier) repeatedBits(v ir.View) {
	if s.monotone(v.X.AtLeast[1:]) {
		return
	}
	s.seen.reset(v.Len())
	for i := 1; i < v.Len(); i++ {
		bit := s.p.Find(v.Bit(i))
		if bit.IsConst() {
			continue
		}
		if _, ok := s.seen.find(bit.Not()); ok {
			s.assert(orderOpposite, bit.Not())
		} else if earlier, ok := s.seen.find(bit); ok {
			for between := earlier + 1; between < i; between++ {
				s.unify(orderRepeat, v.Bit(between), bit)
			}
		}
		s.seen.add(bit, i)
	}
}

package equiprop

import "github.com/waggle-solver/waggle/internal/compile/ir"

func (s *Simplifier) adder(c *ir.Adder) {
	x, y, z := c.X, c.Y, c.Z.View()
	clamp := func(sum int64) int64 { return min(max(sum, c.Floor), c.Ceiling) }
	// Z says something about the sum only on the sides where it is not clamped.
	boundsBelow, boundsAbove := z.Min() > c.Floor, z.Max() < c.Ceiling
	switch {
	case x.Fixed():
		s.shift(c, y.Plus(x.Min()))
	case y.Fixed():
		s.shift(c, x.Plus(y.Min()))
	case z.Fixed() && boundsBelow && boundsAbove:
		s.p.Identify(x, y.Negated().Plus(z.Min()))
		s.finish(adderReverse)
	default:
		s.bound(adderBounds, z, clamp(x.Min()+y.Min()), clamp(x.Max()+y.Max()))
		if boundsBelow {
			s.bound(adderBounds, x, z.Min()-y.Max(), ir.NoCeiling)
			s.bound(adderBounds, y, z.Min()-x.Max(), ir.NoCeiling)
		}
		if boundsAbove {
			s.bound(adderBounds, x, ir.NoFloor, z.Max()-y.Min())
			s.bound(adderBounds, y, ir.NoFloor, z.Max()-x.Min())
		}
	}
}

// shift unifies the bits of Z with those of sum, a view on the open operand.
func (s *Simplifier) shift(c *ir.Adder, sum ir.View) {
	z := c.Z.View()
	for i := range z.Len() {
		// Each value has two thresholds, which differ beside a hole.
		value := z.Value(i)
		if value > c.Floor {
			s.p.Unify(z.Bit(i), s.p.AtLeast(sum, value))
		}
		if value < c.Ceiling {
			s.p.Unify(z.Bit(i+1), s.p.AtLeast(sum, value+1))
		}
	}
	s.finish(adderShift)
}

package equiprop

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

func (s *Simplifier) compare(c *ir.Compare) {
	x, y := c.X, c.Y
	switch out := s.p.Find(c.Out); {
	case x.Max() <= y.Min() || x.Min() > y.Max():
		s.replace(compareDecided, out, ir.Constant(x.Max() <= y.Min()))
	case x.Fixed():
		s.replace(compareFixed, out, s.p.AtLeast(y, x.Min()))
	case y.Fixed():
		s.replace(compareFixed, out, s.p.AtLeast(x, y.Min()+1).Not())
	case out.IsConst():
		if out == cnf.False {
			x, y = y.Plus(1), x
		}
		s.bound(compareBounds, x, ir.NoFloor, y.Max())
		s.bound(compareBounds, y, x.Min(), ir.NoCeiling)
	}
}

func (s *Simplifier) equal(c *ir.Equal) {
	x, y := c.X, c.Y
	switch out := s.p.Find(c.Out); {
	case out == cnf.True:
		s.p.Identify(x, y)
		s.finish(equalUnify)
	case !overlap(x, y):
		s.replace(equalDecided, out, cnf.False)
	case x.Fixed():
		s.equalsConstant(out, y, x.Min())
	case y.Fixed():
		s.equalsConstant(out, x, y.Min())
	case out == cnf.False && x.Len() == 2 && y.Len() == 2 && x.Min() == y.Min() && x.Max() == y.Max():
		s.p.Unify(s.p.Equals(x, x.Max()), s.p.Equals(y, y.Min()))
		s.finish(differOnTwoValues)
	}
}

func (s *Simplifier) equalsConstant(out cnf.Lit, x ir.View, k int64) {
	if out != cnf.False {
		s.replace(equalFixed, out, s.p.Equals(x, k))
		return
	}
	// A hole needs no direct bit.
	s.p.Exclude(x, x.Search(k))
	s.finish(equalFixed)
}

func overlap(x, y ir.View) bool {
	for i := x.Search(y.Min()); i < x.Len() && x.Value(i) <= y.Max(); i++ {
		if _, shared := y.Index(x.Value(i)); shared {
			return true
		}
	}
	return false
}

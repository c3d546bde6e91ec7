package lang

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// In BEE a channel between an integer and its bits defines whichever of its
// arguments has no declaration. What it defines is not printed.

func isChannel(s *model.Signature) bool {
	return s.Mode == model.Hold && (s.Op == model.BoolToInt || s.Op == model.OrderChannel || s.Op == model.DirectChannel)
}

// postChannel posts a channel that has an undeclared argument, and reports
// whether n is one.
func (x *expander) postChannel(n *syntax.Node, s *model.Signature) bool {
	if s.Op == model.BoolToInt {
		if x.isFree(&n.Kids[1]) {
			x.bind(&n.Kids[1], model.Variable{Domain: x.interval(0, 1)})
		}
		return false
	}
	integer, bits, least := &n.Kids[0], &n.Kids[1], &n.Kids[2]
	freeInteger, freeBits := x.isFree(integer), bits.Kids == nil && x.isFree(bits)
	if freeInteger && freeBits {
		x.poisoned[integer.Name], x.poisoned[bits.Name] = true, true
		x.errorf(n.At, "%s needs the integer or the list of Booleans, but neither %s nor %s is declared", n.Name, integer.Name, bits.Name)
		return true
	}
	if least.Kids == nil && x.isFree(least) {
		lo := int64(0)
		if !freeInteger {
			lo = x.span(x.defined(integer, x.single)).Lo
		}
		x.globals[least.Name] = global{definition{value: number(lo)}, least.At, "defined"}
	}
	if !freeInteger && !freeBits {
		return false
	}
	// n order bits tell apart n + 1 values, and n direct bits n.
	extra := int64(0)
	if s.Op == model.DirectChannel {
		extra = 1
	}
	lo, ok := x.constant(least, "lo")
	if freeBits {
		hi := x.span(x.defined(integer, x.single)).Hi
		fresh := x.freshBits(arith.SatAdd(arith.SatAdd(hi, -lo), extra), bits.At)
		x.globals[bits.Name] = global{definition{value: fresh}, bits.At, "defined"}
		return false
	}
	c := x.call(s.Op, model.Eq, model.Arg{}, model.Arg{}, model.Scalar(model.Const(lo)))
	outer := x.enter(true)
	ok = x.argument(&c.Args[1], bits, &s.Params[1]) && ok
	x.post(x.leave(outer, truth(true)), n.At)
	var v model.Var
	if ok {
		v, ok = x.bind(integer, model.Variable{Domain: x.interval(lo, max(lo, arith.SatAdd(lo, int64(len(c.Args[1].Terms))-extra)))})
	}
	if !ok {
		x.poisoned[integer.Name] = true
		return true
	}
	c.Args[0] = model.Scalar(v.Term())
	x.add(c, n.At)
	return true
}

// isFree reports whether n is a name that stands for nothing yet.
func (x *expander) isFree(n *syntax.Node) bool {
	if n.Kind != syntax.Name || x.isKnown(n.Name) {
		return false
	}
	if n.Kids == nil {
		_, isValue := x.enumValues[n.Name]
		return x.families[n.Name] == nil && x.unfilled[n.Name] == 0 && !isValue
	}
	wasMuted := x.muted
	x.muted = true // the constraint reports a faulty index
	indices, ok := x.constantIndices(nil, n)
	x.muted = wasMuted
	_, taken := x.variables[string(x.spell(n.Name, indices))]
	// A gap among printed variables is a slip, such as an index that is one too high.
	f := x.family(n.Name, len(indices))
	return ok && !taken && (f == nil || !f.shown)
}

func (x *expander) freshBits(n int64, at syntax.Offset) value {
	if !x.borrowItems(max(n, 0)) {
		return value{}
	}
	bits := make([]value, max(n, 0))
	for i := 0; i < len(bits) && x.step(1); i++ {
		bits[i] = value{kind: literal, term: x.temporaryBoolean()}
	}
	return x.listOf(bits, at)
}

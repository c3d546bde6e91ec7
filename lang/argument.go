package lang

import (
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// argument evaluates n as the scalar, list or matrix that p takes.
func (x *expander) argument(arg *model.Arg, n *syntax.Node, p *model.Param) bool {
	switch depth := p.Kind.Depth(); {
	case depth == 0:
		arg.Terms = x.termSlab.Take(1)
		return x.term(&arg.Terms[0], n, p)
	case depth == 1 && n.Kind == syntax.List:
		arg.Terms = x.termSlab.Take(len(n.Kids))
		ok := true
		for i := range n.Kids {
			ok = x.term(&arg.Terms[i], &n.Kids[i], p) && ok
		}
		return ok
	case depth == 1:
		items := x.listArgument(n, p)
		if items.kind == invalid {
			return false
		}
		arg.Terms = x.termSlab.Take(len(items.items))
		return x.fill(arg.Terms, items.items, n.At, p, n.Kind != syntax.Comprehension)
	}
	return x.matrix(arg, n, p)
}

func (x *expander) listArgument(n *syntax.Node, p *model.Param) value {
	return x.listWith(n, func(item *syntax.Node) value { return x.element(item, p) })
}

// fill turns items into terms. If strict, they are still to be checked for a
// Boolean in place of an integer.
func (x *expander) fill(terms []model.Term, items []value, at syntax.Offset, p *model.Param, strict bool) bool {
	for i, item := range items {
		if p.Kind.Element() == model.BoolParam {
			item = x.asBoolean(item, at)
		} else if item = x.asSingle(item, at); strict {
			item = x.notBooleanVariable(item, at)
		}
		if !x.step(1) || !x.store(&terms[i], item, at, p) {
			return false
		}
	}
	return true
}

// matrix pads rows of Booleans with false; other rows must have one length.
func (x *expander) matrix(arg *model.Arg, n *syntax.Node, p *model.Param) bool {
	rows := x.listWith(n, func(row *syntax.Node) value { return x.listArgument(row, p) })
	if rows.kind == invalid {
		return false
	}
	width := 0
	for i, row := range rows.items {
		at := n.At
		if n.Kind == syntax.List {
			at = n.Kids[i].At
		}
		if x.asList(row, at).kind == invalid {
			return false
		}
		if i > 0 && len(row.items) != width && p.Kind != model.BoolMatrix {
			x.errorf(at, "row %d of %s has %s but row 0 has %d; make them match", i, p.Name, count(len(row.items), "item"), width)
			return false
		}
		width = max(width, len(row.items))
	}
	arg.Rows = len(rows.items)
	if int64(arg.Rows)*int64(width) > x.limits.passes {
		x.refuse(n.At, "%s has more than %d items, which is the limit", p.Name, x.limits.passes)
		return false
	}
	arg.Terms = x.termSlab.Take(arg.Rows * width)
	for i, row := range rows.items {
		if !x.fill(arg.Row(i), row.items, n.At, p, false) {
			return false
		}
	}
	return true
}

// term evaluates a scalar argument, or an item of a list argument.
func (x *expander) term(t *model.Term, n *syntax.Node, p *model.Param) bool {
	if x.flatTerm(t, n, p.Kind.Element()) {
		return true
	}
	return x.store(t, x.element(n, p), n.At, p)
}

// flatTerm is a short cut for the numbers and declared names that fill a flat
// model. Outside loops, nothing can hide a variable's name.
func (x *expander) flatTerm(t *model.Term, n *syntax.Node, kind model.ParamKind) bool {
	if n.Kind == syntax.Number {
		*t = model.Const(n.Number)
		return kind != model.BoolParam
	}
	negated := n.Kind == syntax.Minus && kind == model.BoolParam
	if negated {
		n = &n.Kids[0]
	}
	if n.Kind != syntax.Name || kind == model.ConstParam || len(x.bindings) > 0 {
		return false
	}
	s, ok := x.flatSymbol(n)
	if *t = s.variable.Term(); negated {
		*t = t.Not()
	}
	return ok && s.hidden == 0 && s.isBool == (kind == model.BoolParam) && x.step(1)
}

// flatSymbol finds a variable whose indices, if any, are all numbers.
func (x *expander) flatSymbol(n *syntax.Node) (s symbol, ok bool) {
	if n.Kids == nil {
		s, ok = x.variables[n.Name]
		return s, ok
	}
	name := append(x.spelling[:0], n.Name...)
	for i := range n.Kids {
		if n.Kids[i].Kind != syntax.Number {
			return s, false
		}
		name = appendIndex(name, n.Kids[i].Number)
	}
	x.spelling = name
	s, ok = x.variables[string(name)]
	return s, ok
}

func (x *expander) element(n *syntax.Node, p *model.Param) value {
	if p.Kind.Element() == model.BoolParam {
		return x.boolean(n)
	}
	return x.integerArgument(n)
}

// integerArgument refuses a bare Boolean variable, which is most often a slip.
func (x *expander) integerArgument(n *syntax.Node) value {
	v, bare := x.single(n), n
	for bare.Kind == syntax.Minus {
		bare = &bare.Kids[0]
	}
	if bare.Kind == syntax.Name {
		return x.notBooleanVariable(v, n.At)
	}
	return v
}

func (x *expander) notBooleanVariable(v value, at syntax.Offset) value {
	if v.kind == literal && !v.isConstant() {
		return x.errorf(at, "expected an integer, but %s is a Boolean; link it to an integer with bool2int, or multiply it by 1 to count it as 0 or 1", x.subject(v))
	}
	return v
}

func (x *expander) store(t *model.Term, v value, at syntax.Offset, p *model.Param) bool {
	if p.Kind.Element() == model.ConstParam {
		k, ok := x.asConstant(v, at, phrase(p.Name))
		*t = model.Const(k)
		return ok
	}
	*t = x.settle(v, at)
	return v.kind != invalid
}

package encode

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// atom is one bit of a group's variable, by its meaning and by its literal in
// the whole model's program.
type atom struct {
	meaning
	lit cnf.Lit
}

// meaning names a bit in a way that holds in any program.
type meaning struct {
	variable model.Var // an index into the group's scope
	kind     atomKind
	value    int64
}

type atomKind uint8

const (
	atLeastAtom atomKind = iota // the variable is value or more
	equalsAtom                  // the variable is value
	binaryAtom                  // its binary digit at place value is 1
)

// atomLit is a literal whose variable counts a group's atoms from 1.
type atomLit cnf.Lit

// resolve returns the literal that a stands for, given that of each atom.
func (a atomLit) resolve(litOf func(int) cnf.Lit) cnf.Lit {
	l := cnf.Lit(a)
	if l.IsConst() {
		return l
	}
	return litOf(int(l.Var())-1) ^ l&1
}

func (g *group) lit(a atomLit) cnf.Lit {
	return a.resolve(func(i int) cnf.Lit { return g.atoms[i].lit })
}

// gatherAtoms lists the variables of g and their bits, and reports whether there
// are any. A value that the rules have dropped is an atom that is false.
func (c *compiler) gatherAtoms(g *group) bool {
	seen := map[model.Var]bool{}
	for i := range g.constraints {
		for v := range g.constraints[i].Vars() {
			if !seen[v] {
				seen[v] = true
				g.scope = append(g.scope, v)
			}
		}
	}
	for i, v := range g.scope {
		add := func(kind atomKind, value int64, l cnf.Lit) {
			g.atoms = append(g.atoms, atom{meaning{model.Var(i), kind, value}, l})
		}
		x := &c.variables[v]
		if x.form == booleanForm {
			add(atLeastAtom, 1, x.lit)
		} else if x.unary != nil {
			eachUnaryBit(x.unary, c.m.Variables[v].Domain, add)
		}
		if x.form == binaryForm {
			for place, l := range x.binary.bits {
				add(binaryAtom, int64(place), l)
			}
		}
	}
	return len(g.atoms) > 0
}

func eachUnaryBit(x *ir.Integer, declared model.Domain, visit func(atomKind, int64, cnf.Lit)) {
	view := x.View()
	for value := range declared.Values() {
		i, left := view.Index(value)
		if x.AtLeast != nil && value > declared.Min() {
			visit(atLeastAtom, value, view.Bit(i))
		}
		if left && view.DirectBit(i) != ir.NoLit {
			visit(equalsAtom, value, view.DirectBit(i))
		} else if !left && x.AtLeast == nil {
			visit(equalsAtom, value, cnf.False)
		}
	}
}

// litOf returns the literal of m in a group's own program.
func (c *compiler) litOf(m meaning) cnf.Lit {
	switch m.kind {
	case atLeastAtom:
		return c.atLeast(m.variable.Term(), m.value)
	case equalsAtom:
		return c.equals(m.variable.Term(), m.value)
	default:
		return c.variables[m.variable].binary.bits[m.value]
	}
}

package cep

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// Bits is the bits of a variable. It is a Boolean unless Lit is ir.NoLit.
type Bits struct {
	Lit    cnf.Lit
	Unary  *ir.Integer
	Binary []cnf.Lit
}

// Atom is one bit of a group's variable, named in a way that holds in any program.
type Atom struct {
	Variable model.Var // an index into the group's scope
	// Kind makes it Variable ≥ Value, Variable = Value, or the binary digit at place Value.
	Kind  model.Representation
	Value int64
}

// atomLit is a literal whose variable counts a group's atoms from 1.
type atomLit cnf.Lit

// resolve returns the literal that a stands for, given that of each atom.
func (a atomLit) resolve(lits []cnf.Lit) cnf.Lit {
	l := cnf.Lit(a)
	if l.IsConst() {
		return l
	}
	return lits[l.Var()-1] ^ l&1
}

// gatherAtoms lists the variables of g and their bits, and reports whether there
// are any. A value that the rules have dropped is an atom that is false.
func (p *propagator) gatherAtoms(g *group) bool {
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
		add := func(kind model.Representation, value int64, l cnf.Lit) {
			g.atoms, g.lits = append(g.atoms, Atom{model.Var(i), kind, value}), append(g.lits, l)
		}
		x := p.Bits(v)
		if x.Lit != ir.NoLit {
			add(model.OrderBits, 1, x.Lit)
		} else if x.Unary != nil {
			eachUnaryBit(x.Unary, p.Model.Variables[v].Domain, add)
		}
		for place, l := range x.Binary {
			add(model.BinaryBits, int64(place), l)
		}
	}
	return len(g.atoms) > 0
}

func eachUnaryBit(x *ir.Integer, declared model.Domain, visit func(model.Representation, int64, cnf.Lit)) {
	view := x.View()
	for value := range declared.Values() {
		i, left := view.Index(value)
		if x.AtLeast != nil && value > declared.Min() {
			visit(model.OrderBits, value, view.Bit(i))
		}
		if left && view.DirectBit(i) != ir.NoLit {
			visit(model.DirectBits, value, view.DirectBit(i))
		} else if !left && x.AtLeast == nil {
			visit(model.DirectBits, value, cnf.False)
		}
	}
}

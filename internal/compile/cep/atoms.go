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
	Kind     AtomKind
	Value    int64
	lit      cnf.Lit // in the whole model's program
}

// AtomKind is what an atom says of its variable.
type AtomKind uint8

// The kinds of atom.
const (
	AtLeastAtom AtomKind = iota // the variable is Value or more
	EqualsAtom                  // the variable is Value
	BinaryAtom                  // its binary digit at place Value is 1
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
		add := func(kind AtomKind, value int64, l cnf.Lit) {
			g.atoms = append(g.atoms, Atom{model.Var(i), kind, value, l})
		}
		x := p.Bits(v)
		if x.Lit != ir.NoLit {
			add(AtLeastAtom, 1, x.Lit)
		} else if x.Unary != nil {
			eachUnaryBit(x.Unary, p.Model.Variables[v].Domain, add)
		}
		for place, l := range x.Binary {
			add(BinaryAtom, int64(place), l)
		}
	}
	return len(g.atoms) > 0
}

func eachUnaryBit(x *ir.Integer, declared model.Domain, visit func(AtomKind, int64, cnf.Lit)) {
	view := x.View()
	for value := range declared.Values() {
		i, left := view.Index(value)
		if x.AtLeast != nil && value > declared.Min() {
			visit(AtLeastAtom, value, view.Bit(i))
		}
		if left && view.DirectBit(i) != ir.NoLit {
			visit(EqualsAtom, value, view.DirectBit(i))
		} else if !left && x.AtLeast == nil {
			visit(EqualsAtom, value, cnf.False)
		}
	}
}

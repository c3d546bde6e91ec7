package ir

import "github.com/waggle-solver/waggle/cnf"

// Gate defines Out as a function of up to three literals. One truth table
// serves comparators, full adders, lexicographic chains and decision diagrams,
// so they share one complete rule and one way to become clauses.
type Gate struct {
	Out      cnf.Lit
	In       [3]cnf.Lit
	Function Function
}

// Function is a truth table: bit a + 2b + 4c is its value on the inputs a, b, c.
type Function uint8

const (
	inputA Function = 0xAA
	inputB Function = 0xCC
	inputC Function = 0xF0
)

// Rows is a set of assignments to four variables: bit r stands for the one
// that gives variable i the value of bit i of r.
type Rows uint16

// AllRows is every assignment.
const AllRows Rows = 0xFFFF

// RowsWhere returns the assignments in which variable i is true.
func RowsWhere(i int) Rows { return [...]Rows{0xAAAA, 0xCCCC, 0xF0F0, 0xFF00}[i] }

// Relation is what a gate allows, over its distinct open variables.
type Relation struct {
	// Vars[:Count] are positive root literals.
	Vars    [4]cnf.Lit
	Count   int
	Allowed Rows
}

// rowsOf returns the rows where the root literal l holds, adding its variable.
func (r *Relation) rowsOf(l cnf.Lit) Rows {
	rows := AllRows
	if !l.IsConst() {
		i := 0
		for i < r.Count && r.Vars[i] != l&^1 {
			i++
		}
		r.Vars[i], r.Count = l&^1, max(r.Count, i+1)
		rows = RowsWhere(i)
	}
	if l.Negated() {
		return ^rows
	}
	return rows
}

// apply returns the rows where f holds on in.
func (r *Relation) apply(p *Program, f Function, in [3]cnf.Lit) Rows {
	a, b, c := r.rowsOf(p.Find(in[0])), r.rowsOf(p.Find(in[1])), r.rowsOf(p.Find(in[2]))
	choose := func(on, ifFalse, ifTrue Rows) Rows { return ifFalse&^on | ifTrue&on }
	overA := func(shift int) Rows { return choose(a, -Rows(f>>shift&1), -Rows(f>>(shift+1)&1)) }
	return choose(c, choose(b, overA(0), overA(2)), choose(b, overA(4), overA(6)))
}

// Relation returns what g allows under the equalities known now.
func (p *Program) Relation(g *Gate) Relation {
	var r Relation
	value := r.apply(p, g.Function, g.In)
	r.Allowed = ^(value ^ r.rowsOf(p.Find(g.Out)))
	return r
}

func (p *Program) gate(f Function, a, b, c cnf.Lit) cnf.Lit {
	var r Relation
	in := [3]cnf.Lit{a, b, c}
	value := r.apply(p, f, in)
	if value == 0 || value == AllRows {
		return Constant(value != 0)
	}
	for i, v := range r.Vars[:r.Count] {
		switch value {
		case RowsWhere(i):
			return v
		case ^RowsWhere(i):
			return v.Not()
		}
	}
	out := p.NewLit()
	id := p.add(p.gates.Put(Gate{out, in, f}), cheapUrgency)
	p.watch(out, id)
	for _, v := range r.Vars[:r.Count] {
		p.watch(v, id)
	}
	return out
}

// Or returns a ∨ b.
func (p *Program) Or(a, b cnf.Lit) cnf.Lit { return p.gate(inputA|inputB, a, b, cnf.False) }

// And returns a ∧ b.
func (p *Program) And(a, b cnf.Lit) cnf.Lit { return p.gate(inputA&inputB, a, b, cnf.False) }

// Xor returns a ⊕ b ⊕ c.
func (p *Program) Xor(a, b, c cnf.Lit) cnf.Lit { return p.gate(inputA^inputB^inputC, a, b, c) }

// Majority returns whether two of a, b and c hold.
func (p *Program) Majority(a, b, c cnf.Lit) cnf.Lit {
	return p.gate(inputA&inputB|inputA&inputC|inputB&inputC, a, b, c)
}

// IfThenElse returns b if a holds, and otherwise c.
func (p *Program) IfThenElse(a, b, c cnf.Lit) cnf.Lit {
	return p.gate(inputA&inputB|inputC&^inputA, a, b, c)
}

// AndOr returns a ∧ (b ∨ c).
func (p *Program) AndOr(a, b, c cnf.Lit) cnf.Lit { return p.gate(inputA&(inputB|inputC), a, b, c) }

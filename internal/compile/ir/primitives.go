package ir

import (
	"math"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// Primitive is a pointer to Integer, Or, Gate, Compare, Equal, Adder, Cases, Apart or
// AtMostOne, which become clauses; or to Linear or AllDiff, which are decomposed.
type Primitive interface{ primitive() }

func (*Integer) primitive()   {}
func (*Or) primitive()        {}
func (*Gate) primitive()      {}
func (*Compare) primitive()   {}
func (*Equal) primitive()     {}
func (*Adder) primitive()     {}
func (*Linear) primitive()    {}
func (*AllDiff) primitive()   {}
func (*AtMostOne) primitive() {}
func (*Cases) primitive()     {}
func (*Apart) primitive()     {}

// Or defines Out ⇔ some of Lits. With Out true it is a clause.
type Or struct {
	Out  cnf.Lit
	Lits []cnf.Lit
}

// Compare defines Out ⇔ X ≤ Y, on order bits.
type Compare struct {
	Out  cnf.Lit
	X, Y View
}

// Equal defines Out ⇔ X = Y, on whatever bits they have.
type Equal struct {
	Out  cnf.Lit
	X, Y View
}

// Adder defines Z as X + Y, raised to Floor and cut off at Ceiling.
type Adder struct {
	X, Y           View
	Z              *Integer
	Floor, Ceiling int64
}

// NoFloor and NoCeiling leave a sum as it is.
const (
	NoFloor   = -math.MaxInt64
	NoCeiling = math.MaxInt64
)

// Linear says Control ⇒ ΣTerms Rel Bound, and the converse too if Reified.
// Rel is Leq, Eq or Neq.
type Linear struct {
	Terms   []View
	Rel     model.Rel
	Bound   int64
	Control cnf.Lit
	Reified bool
}

// AllDiff says that no two of Terms are equal.
type AllDiff struct {
	Terms []View
	// Needed lists, in ascending order, values that some term must take.
	Needed []int64
}

// Cases says X + Y = Z, on the direct bits of declared integers. It has no rules.
type Cases struct{ X, Y, Z View }

// Apart says that no term of Left equals one of Right. It has no rules, and is
// made once simplification is over.
type Apart struct{ Left, Right []View }

// AtMostOne says that if Guard holds, at most one of Lits does; and if Exact,
// exactly one.
type AtMostOne struct {
	Guard cnf.Lit
	Lits  []cnf.Lit
	Exact bool
	// Encoding is chosen once simplification is over.
	Encoding cardinality.AMO
}

// Clause requires one of lits.
func (p *Program) Clause(lits ...cnf.Lit) {
	switch kept, satisfied := p.openLits(lits, 0); {
	case satisfied:
	case len(kept) == 0:
		p.Fail()
	case len(kept) == 1:
		p.Assert(kept[0])
	default:
		p.addWoken(p.ors.Put(Or{cnf.True, kept}), cheapUrgency, kept)
	}
}

// Any returns a literal that holds when some of lits does.
func (p *Program) Any(lits ...cnf.Lit) cnf.Lit { return p.disjunction(lits, 0) }

// All returns a literal that holds when all of lits do.
func (p *Program) All(lits ...cnf.Lit) cnf.Lit { return p.disjunction(lits, 1).Not() }

func (p *Program) disjunction(lits []cnf.Lit, flip cnf.Lit) cnf.Lit {
	kept, satisfied := p.openLits(lits, flip)
	switch {
	case satisfied:
		return cnf.True
	case len(kept) == 0:
		return cnf.False
	case len(kept) == 1:
		return kept[0]
	}
	out := p.NewLit()
	p.watch(out, p.addWoken(p.ors.Put(Or{out, kept}), cheapUrgency, kept))
	return out
}

// openLits copies the literals that are not constant, negated if flip is 1.
func (p *Program) openLits(lits []cnf.Lit, flip cnf.Lit) (open []cnf.Lit, anyTrue bool) {
	count := 0
	for _, l := range lits {
		if l = p.Find(l ^ flip); l == cnf.True {
			return nil, true
		} else if l != cnf.False {
			count++
		}
	}
	open = p.lits.Take(count)[:0]
	for _, l := range lits {
		if l = p.Find(l ^ flip); l != cnf.False {
			open = append(open, l)
		}
	}
	return open, false
}

// LessEq returns a literal that holds when x ≤ y.
func (p *Program) LessEq(x, y View) cnf.Lit {
	p.NeedOrder(x.X)
	p.NeedOrder(y.X)
	out := p.NewLit()
	p.addWoken(&Compare{out, x, y}, cheapUrgency, []cnf.Lit{out}, x, y)
	return out
}

// Same returns a literal that holds when x = y.
func (p *Program) Same(x, y View) cnf.Lit {
	out := p.NewLit()
	p.addWoken(&Equal{out, x, y}, cheapUrgency, []cnf.Lit{out}, x, y)
	return out
}

// Sum returns x + y held within floor..ceiling, over the reachable values only.
func (p *Program) Sum(x, y View, floor, ceiling int64) View {
	p.NeedOrder(x.X)
	p.NeedOrder(y.X)
	values := p.reachableSums(x, y, floor, ceiling)
	z := p.addInteger(Integer{Values: values, AtLeast: p.freshOrderBits(len(values))})
	p.addWoken(&Adder{x, y, z, floor, ceiling}, cheapUrgency, nil, x, y, z.View())
	return z.View()
}

// PostLinear adds l, and takes over its Terms.
func (p *Program) PostLinear(l Linear) {
	for _, t := range l.Terms {
		p.NeedOrder(t.X)
	}
	p.addWoken(&l, listUrgency, []cnf.Lit{l.Control}, l.Terms...)
}

// PostAllDiff adds an AllDiff, and takes over terms.
func (p *Program) PostAllDiff(terms []View) {
	p.addWoken(&AllDiff{Terms: terms}, matchingUrgency, nil, terms...)
}

// PostCases adds a Cases.
func (p *Program) PostCases(x, y, z View) {
	p.NeedDirect(x.X)
	p.NeedDirect(y.X)
	p.NeedDirect(z.X)
	p.add(&Cases{x, y, z}, listUrgency)
}

// PostApart adds an Apart, and takes over both lists.
func (p *Program) PostApart(left, right []View) { p.add(&Apart{left, right}, listUrgency) }

// PostAtMostOne adds an AtMostOne.
func (p *Program) PostAtMostOne(guard cnf.Lit, lits []cnf.Lit, exact bool) {
	lits = p.lits.Clone(lits)
	p.watch(guard, p.addWoken(&AtMostOne{Guard: guard, Lits: lits, Exact: exact}, listUrgency, lits))
}

// Tie makes control imply l, and equal it if reified.
func (p *Program) Tie(control, l cnf.Lit, reified bool) {
	if reified {
		p.Unify(control, l)
	} else {
		p.Clause(control.Not(), l)
	}
}

// ShortLinear returns a literal for Σterms rel bound, given at most two terms.
func (p *Program) ShortLinear(terms []View, rel model.Rel, bound int64) cnf.Lit {
	switch {
	case rel == model.Neq:
		return p.ShortLinear(terms, model.Eq, bound).Not()
	case len(terms) == 0:
		return Constant(rel.Holds(0, bound))
	case len(terms) == 1 && rel == model.Eq:
		return p.Equals(terms[0], bound)
	case len(terms) == 1:
		return p.AtLeast(terms[0], bound+1).Not()
	case rel == model.Eq:
		return p.Same(terms[0], terms[1].Negated().Plus(bound))
	}
	return p.LessEq(terms[0], terms[1].Negated().Plus(bound))
}

// Constant returns the literal of a truth value.
func Constant(holds bool) cnf.Lit {
	if holds {
		return cnf.True
	}
	return cnf.False
}

package sat

import (
	"math/rand/v2"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

type formula [][]cnf.Lit

func (f formula) addTo(sink cnf.Sink) {
	for _, c := range f {
		sink.AddClause(c)
	}
}

func (f formula) solver(options Options) *Solver {
	s := New(options)
	f.addTo(s)
	return s
}

func (f formula) holds(model cnf.Assignment) bool {
	return !slices.ContainsFunc(f, func(c []cnf.Lit) bool { return !slices.ContainsFunc(c, model.Holds) })
}

func units(lits []cnf.Lit) (f formula) {
	for _, l := range lits {
		f = append(f, []cnf.Lit{l})
	}
	return f
}

func dimacs(numbers ...int) (lits []cnf.Lit) {
	for _, n := range numbers {
		lits = append(lits, cnf.FromDIMACS(n))
	}
	return lits
}

// pigeons puts one pigeon more than there are holes into them.
func pigeons(holes int) (f formula) {
	in := func(pigeon, hole int) int { return 1 + pigeon*holes + hole }
	for p := range holes + 1 {
		var somewhere []int
		for h := range holes {
			somewhere = append(somewhere, in(p, h))
			for q := range p {
				f = append(f, dimacs(-in(p, h), -in(q, h)))
			}
		}
		f = append(f, dimacs(somewhere...))
	}
	return f
}

// generator draws formulas over a number of variables.
type generator struct {
	*rand.Rand
	variables int
}

func newGenerator(seed uint64, variables int) generator {
	return generator{rand.New(rand.NewPCG(seed, 1)), variables}
}

func (g generator) lit() cnf.Lit { return firstLit + cnf.Lit(g.IntN(2*g.variables)) }

func (g generator) lits(n int) []cnf.Lit {
	lits := make([]cnf.Lit, n)
	for i := range lits {
		lits[i] = g.lit()
	}
	return lits
}

func (g generator) threeSAT(clauses int) (f formula) {
	for range clauses {
		f = append(f, g.lits(3))
	}
	return f
}

// piece draws a few clauses of the kinds that some technique looks for.
func (g generator) piece() formula {
	x, a, b, c := g.lit(), g.lit(), g.lit(), g.lit()
	switch g.IntN(24) {
	case 0:
		return formula{{x, a.Not()}, {a, b.Not()}, {b, x.Not()}}
	case 1, 2:
		return formula{{x.Not(), a}, {x.Not(), b}, {x, a.Not(), b.Not()}}
	case 3:
		return formula{{x.Not(), a, b}, {x.Not(), a.Not(), b.Not()}, {x, a.Not(), b}, {x, a, b.Not()}}
	case 4:
		return formula{{x.Not(), c.Not(), a}, {x.Not(), c, b}, {x, c.Not(), a.Not()}, {x, c, b.Not()}}
	case 5:
		return formula{{x, a, b}, {x, a, b, c}, {x, a.Not(), b, g.lit()}}
	case 6, 7:
		return formula{{x, a}}
	case 8:
		return formula{{x, a, b, cnf.Lit(g.IntN(2))}}
	case 9, 10, 11, 12:
		return formula{g.lits(4 + g.IntN(4)), g.lits(4)}
	default:
		return g.threeSAT(2)
	}
}

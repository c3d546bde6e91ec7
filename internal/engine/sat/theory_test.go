package sat

import (
	"context"
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

// atMost is a cardinality constraint, with a way of enforcing it.
type atMost struct {
	lits  []cnf.Lit
	bound int
	style style
}

type style int

const (
	propagating  style = iota
	checkingLate       // only in Complete, so conflicts lie below the current level
	addingLemmas
	styles
)

func (c atMost) clauses() (f formula) {
	for subset := range uint(1) << len(c.lits) {
		if bits.OnesCount(subset) != c.bound+1 {
			continue
		}
		var clause []cnf.Lit
		for i, l := range c.lits {
			if subset>>i&1 != 0 {
				clause = append(clause, l.Not())
			}
		}
		f = append(f, clause)
	}
	return f
}

// toyTheory enforces atMost constraints, and checks the engine's promises.
type toyTheory struct {
	t           *rapid.T
	s           *Solver
	constraints []atMost
	read        []cnf.Lit // the trail as last seen
	level       int
	spare       int // variables still to be made in Complete
}

func (y *toyTheory) holding(c atMost, before int) (lits []cnf.Lit) {
	for _, l := range c.lits {
		if y.s.Value(l) == True && y.s.Position(l.Var()) < before {
			lits = append(lits, l)
		}
	}
	return lits
}

func (y *toyTheory) Propagate() {
	trail := y.s.Trail()
	if y.s.Level() > y.level+1 || y.s.Level() < y.level || !slices.Equal(y.read, trail[:len(y.read)]) {
		y.t.Fatalf("the trail changed behind the theory's back")
	}
	if !slices.IsSortedFunc(trail, func(a, b cnf.Lit) int { return y.s.LevelOf(a.Var()) - y.s.LevelOf(b.Var()) }) {
		y.t.Fatalf("the trail is out of order")
	}
	y.read, y.level = slices.Clone(trail), y.s.Level()
	for i, c := range y.constraints {
		holding := y.holding(c, len(y.s.Trail()))
		if c.style == checkingLate || len(holding) < c.bound {
			continue
		}
		for _, l := range c.lits {
			switch {
			case slices.Contains(holding[:c.bound], l) || y.s.Value(l) == False || y.s.conflict.raised || y.s.refuted:
			case c.style == propagating:
				y.s.Imply(l.Not(), Token(i))
			default:
				atMost{lits: append(holding[:c.bound:c.bound], l), bound: c.bound}.clauses().addTo(y.s)
			}
		}
	}
}

func (y *toyTheory) Explain(l cnf.Lit, token Token, buffer []cnf.Lit) []cnf.Lit {
	c, before := y.constraints[token], len(y.s.Trail())
	if y.s.Value(l) == True {
		before = y.s.Position(l.Var())
	}
	others := slices.DeleteFunc(y.holding(c, before), func(other cnf.Lit) bool { return other == l.Not() })
	return append(buffer, others[:c.bound]...)
}

func (y *toyTheory) Backtrack(level int) {
	y.level = min(y.level, level)
	y.read = y.read[:min(len(y.read), len(y.s.Trail()))]
}

func (y *toyTheory) Complete() (cnf.Lit, bool) {
	for _, c := range y.constraints {
		if holding := y.holding(c, len(y.s.Trail())); len(holding) > c.bound {
			y.s.Conflict(holding[:c.bound+1])
			return noLit, false
		}
	}
	if y.spare--; y.spare >= 0 {
		return y.s.NewVar().Lit(), y.spare%2 == 0
	}
	return noLit, false
}

func (y *toyTheory) Decide(l cnf.Lit) cnf.Lit { return l ^ cnf.Lit(y.level&1) }

// branch decides the first open literal of the first constraint.
func (y *toyTheory) branch() (cnf.Lit, bool) {
	for _, l := range y.constraints[0].lits {
		if y.s.Value(l) == Unassigned {
			return l, true
		}
	}
	return noLit, false
}

func TestTheoryAgreesWithItsClauses(t *testing.T) {
	modeltest.Check(t, 400, func(rt *rapid.T) {
		t := &tester{T: rt, s: New(drawOptions(rt)), satisfiable: byGophersat}
		t.generator = newGenerator(rapid.Uint64().Draw(rt, "formula"), 60-rapid.IntRange(0, 52).Draw(rt, "fewer variables"))
		t.s.Reserve(t.variables)
		t.addPieces(t.variables / 2)
		theory := &toyTheory{t: rt, s: t.s, spare: t.IntN(4)}
		for range 1 + t.IntN(t.variables/2) {
			c := atMost{bound: 1 + t.IntN(4), style: style(t.IntN(int(styles)))}
			for _, v := range t.Perm(t.variables)[:c.bound+1+t.IntN(3)] {
				c.lits = append(c.lits, cnf.Var(v+1).Lit()^cnf.Lit(t.IntN(2)))
				t.s.Freeze(cnf.Var(v + 1))
			}
			theory.constraints = append(theory.constraints, c)
			t.added = append(t.added, c.clauses()...)
		}
		t.s.SetTheory(theory)
		if t.IntN(4) == 0 {
			t.s.analysis.explanationSize = average{value: 100, samples: 100, window: 100}
		}
		t.s.SetDecidable(t.s.NewVar(), t.IntN(2) == 0)
		if t.IntN(2) == 0 {
			t.s.SetBrancher(theory.branch)
		}
		for t.solve(nil, Budget{}) == Sat {
			if call := calls[t.IntN(len(calls))]; call.name != "grow" {
				call.run(t)
			}
			t.addPieces(2)
		}
	})
}

// endless is a theory that never reaches a fixpoint.
type endless struct {
	s      *Solver
	cancel func()
}

func (e endless) Propagate() {
	if e.s.Imply(e.s.NewVar().Lit(), 0); e.s.NumVars() == 1000 {
		e.cancel()
	}
}
func (endless) Explain(_ cnf.Lit, _ Token, buffer []cnf.Lit) []cnf.Lit { return buffer }
func (endless) Backtrack(int)                                          {}
func (endless) Complete() (cnf.Lit, bool)                              { return noLit, false }

func TestEndlessPropagationStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := New(Options{})
	s.SetTheory(endless{s, cancel})
	if status := s.Solve(ctx, nil, Budget{Ticks: 100}); status != Unknown || s.NumVars() > 200 {
		t.Errorf("on a budget: %v after %d steps", status, s.NumVars())
	}
	if status := s.Solve(ctx, nil, Budget{}); status != Unknown || s.NumVars() != 1000 {
		t.Errorf("when cancelled: %v after %d steps", status, s.NumVars())
	}
}

func TestOccurringAndDecidable(t *testing.T) {
	s := formula{dimacs(1, 2), dimacs(2, 3, 4), dimacs(-6)}.solver(Options{})
	s.SetDecidable(5, false)
	if got, want := s.Occurring()[1:], []bool{true, true, true, true, false, true}; !slices.Equal(got, want) {
		t.Errorf("occurring %v, want %v", got, want)
	}
	for _, decidable := range []bool{false, true} {
		s.SetDecidable(5, decidable)
		s.Solve(t.Context(), nil, Budget{})
		if decided := slices.ContainsFunc(s.Decisions(), func(l cnf.Lit) bool { return l.Var() == 5 }); decided != decidable {
			t.Errorf("decidable is %v, and the decisions are %v", decidable, s.Decisions())
		}
	}
}

package sat

// A model-based tester (Artho, Biere and Seidl, TAP 2013): random sequences of
// calls under random options, each answer held against an oracle. A failure is
// shrunk to few calls. Try -tags checked -rapid.checks=20000 for a longer hunt.

import (
	"bytes"
	"context"
	"errors"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/internal/testkit/drup"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

// oracle reports whether a formula over some variables has a solution.
type oracle func(f formula, variables int) bool

// exhaustively tries all assignments, cutting off those that falsify a clause.
func exhaustively(f formula, variables int) bool {
	endingAt := make([]formula, variables+1)
	for _, c := range f {
		last := slices.Max(append(c[:len(c):len(c)], cnf.True)).Var()
		endingAt[last] = append(endingAt[last], c)
	}
	model := make(cnf.Assignment, variables+1)
	var extend func(v int) bool
	extend = func(v int) bool {
		if !endingAt[v-1].holds(model) {
			return false
		}
		if v > variables {
			return true
		}
		if model[v] = false; extend(v + 1) {
			return true
		}
		model[v] = true
		return extend(v + 1)
	}
	return extend(1)
}

func byGophersat(f formula, _ int) bool {
	s, err := external.New(external.Options{Name: "gophersat"})
	if err != nil {
		panic(err)
	}
	f.addTo(s)
	status, _, err := s.Solve(context.Background())
	if err := errors.Join(err, s.Close()); err != nil {
		panic(err)
	}
	return status == decode.Satisfiable
}

type tester struct {
	*rapid.T
	generator
	s           *Solver
	added       formula
	satisfiable oracle
	proof       bytes.Buffer
}

func (t *tester) add(f formula) {
	f.addTo(t.s)
	t.added = append(t.added, f...)
}

func (t *tester) possible(lits ...cnf.Lit) bool {
	return t.satisfiable(append(units(lits), t.added...), t.variables)
}

func (t *tester) addPieces(n int) {
	for range n {
		t.add(t.piece())
	}
}

func (t *tester) solve(assumptions []cnf.Lit, budget Budget) Status {
	return t.check(t.s.Solve(context.Background(), assumptions, budget), assumptions, budget)
}

func (t *tester) pin() {
	t.s.Reserve(t.variables)
	pins, budget := t.lits(t.IntN(8)), Budget{Conflicts: 5 * t.Int64N(2)}
	t.check(t.s.SolvePinned(context.Background(), pins, budget), pins, budget)
	if t.s.theory == nil { // the selector is false for good, and the proof may use that
		t.variables = t.s.NumVars()
		t.added = append(t.added, []cnf.Lit{cnf.Var(t.variables).Lit().Not()})
	}
}

func (t *tester) check(status Status, assumptions []cnf.Lit, budget Budget) Status {
	switch status {
	case Sat:
		t.checkModel(assumptions)
	case Unsat:
		core := t.s.Core()
		if slices.ContainsFunc(core, func(l cnf.Lit) bool { return !slices.Contains(assumptions, l) }) || t.possible(core...) {
			t.Fatalf("%v is no core of %v", core, assumptions)
		}
	case Unknown:
		if budget == (Budget{}) {
			t.Fatalf("gave up without a budget")
		}
	}
	return status
}

func (t *tester) checkModel(assumptions []cnf.Lit) {
	if model := t.s.Model(); !t.added.holds(model) || !units(assumptions).holds(model) {
		t.Fatalf("%v is no solution under %v", model, assumptions)
	}
}

// enumerate blocks a few solutions, each on some of its variables.
func (t *tester) enumerate() {
	assumptions, left := t.lits(t.IntN(3)), t.IntN(12)
	shown := t.lits(1 + t.IntN(2*t.variables))
	status := t.s.Enumerate(context.Background(), assumptions, Budget{}, func() (block []cnf.Lit, more bool) {
		t.checkModel(assumptions)
		if left--; left < 0 {
			return nil, false
		}
		for _, l := range shown {
			if t.s.Model().Holds(l) {
				l = l.Not()
			}
			block = append(block, l)
		}
		t.added = append(t.added, block)
		return block, true
	})
	if (status == Sat) != t.possible(assumptions...) {
		t.Fatalf("enumeration under %v ended as %v", assumptions, status)
	}
}

func (t *tester) lookahead() {
	assumptions := t.lits(t.IntN(4))
	implied, consistent := t.s.Lookahead(context.Background(), assumptions, nil)
	var someFalse []cnf.Lit
	for _, l := range implied {
		someFalse = append(someFalse, l.Not())
	}
	counter := append(units(assumptions), t.added...)
	if consistent {
		counter = append(counter, someFalse)
	}
	if t.satisfiable(counter, t.variables) {
		t.Fatalf("%v does not give %v, %v", assumptions, implied, consistent)
	}
}

// force runs a step of inprocessing outside a search.
func (t *tester) force(step func(searched int64)) {
	t.s.begin(context.Background(), nil)
	t.s.inprocess(&periodic{searchTicks: t.s.searchTicks()}, step)
	t.s.finish()
}

var calls = []struct {
	name string
	run  func(*tester)
}{
	{"add", func(t *tester) { t.addPieces(1 + t.IntN(1+t.variables/8)) }},
	{"solve", func(t *tester) { t.solve(nil, Budget{}) }},
	{"assume", func(t *tester) { t.solve(t.lits(1+t.IntN(6)), Budget{}) }},
	{"budget", func(t *tester) {
		t.solve(t.lits(t.IntN(3)), Budget{Conflicts: t.Int64N(9), Ticks: t.Int64N(2000)})
	}},
	{"pin", (*tester).pin},
	{"eliminate", func(t *tester) { t.force(t.s.eliminateRounds) }},
	{"probe", func(t *tester) { t.force(t.s.probeRound) }},
	{"enumerate", (*tester).enumerate},
	{"lookahead", (*tester).lookahead},
	{"unit", func(t *tester) { t.add(units(t.lits(1))) }},
	{"grow", func(t *tester) { t.variables++; t.addPieces(1) }},
	{"steer", func(t *tester) {
		t.s.Freeze(t.lit().Var())
		t.s.Favour(t.lit().Var())
		t.s.Favour(t.lit().Var())
		t.s.FavourFirst(t.lit().Negated())
		t.s.SetPhase(t.lit())
		t.s.Guide(t.s.Model())
	}},
	{"fixed", func(t *tester) {
		for _, l := range t.lits(4) {
			if t.s.Fixed(l) == False && t.possible(l) {
				t.Fatalf("%v is not false in every solution", l)
			}
		}
	}},
}

func drawOptions(t *rapid.T) Options {
	options := Options{
		Seed:        rapid.Uint64Range(0, 3).Draw(t, "seed"),
		Mode:        Mode(rapid.IntRange(0, 2).Draw(t, "mode")),
		InvertPhase: rapid.Bool().Draw(t, "invert"),
		Stress:      rapid.IntRange(0, 7).Draw(t, "calm") < 7,
	}
	if rapid.Bool().Draw(t, "disable") {
		options.Disable = Technique(rapid.Uint16().Draw(t, "disabled"))
	}
	return options
}

// runScenario ends by adding clauses until there is a refutation to check.
func runScenario(rt *rapid.T, variables int, satisfiable oracle) Stats {
	t := &tester{T: rt, satisfiable: satisfiable}
	t.generator = newGenerator(rapid.Uint64().Draw(rt, "formula"), variables)
	options := drawOptions(rt)
	options.Proof = &t.proof
	t.s = New(options)
	if t.IntN(2) == 0 {
		t.addPieces(variables * (6 + t.IntN(8)) / 8)
	} else {
		t.add(t.threeSAT(variables * 37 / 10))
	}
	for _, seed := range rapid.SliceOfN(rapid.Uint64(), 4, 24).Draw(rt, "calls") {
		t.generator = newGenerator(seed, t.variables)
		call := calls[t.IntN(len(calls))]
		t.Log(call.name)
		call.run(t)
		if t.IntN(2) == 0 {
			if err := t.s.checkInvariants(); err != nil {
				t.Fatal(err)
			}
		}
	}
	for t.solve(nil, Budget{}) == Sat {
		t.addPieces(1 + variables/10)
	}
	if err := checkProof(t.added, t.proof.Bytes()); err != nil {
		t.Fatal(err)
	}
	return t.s.Stats()
}

func checkProof(f formula, proof []byte) error {
	var clauses []drup.Clause
	for _, c := range f {
		if slices.Contains(c, cnf.True) {
			continue
		}
		var clause drup.Clause
		for _, l := range c {
			if l != cnf.False {
				clause = append(clause, l.DIMACS())
			}
		}
		clauses = append(clauses, clause)
	}
	steps, err := drup.Parse(proof)
	if err != nil {
		return err
	}
	return drup.Check(clauses, steps)
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	modeltest.Check(t, 1000, func(t *rapid.T) {
		runScenario(t, rapid.IntRange(3, 16).Draw(t, "variables"), exhaustively)
	})
}

func TestAgainstGophersat(t *testing.T) {
	var runs []Stats
	modeltest.Check(t, 150, func(t *rapid.T) {
		runs = append(runs, runScenario(t, 130-rapid.IntRange(0, 100).Draw(t, "fewer variables"), byGophersat))
	})
	for field := range reflect.TypeFor[Stats]().Fields() {
		if !slices.ContainsFunc(runs, func(s Stats) bool { return reflect.ValueOf(s).FieldByIndex(field.Index).Int() > 0 }) {
			t.Errorf("no scenario had any %s", field.Name)
		}
	}
}

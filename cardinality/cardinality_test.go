package cardinality

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
)

const maxInputs = 10

var (
	allAdders     = []Adder{AutoAdder, Totalizer, Merger, Hybrid}
	allDirections = []Direction{Up, Down, Both}
)

func counterOptions() []Options {
	all := []Options{{}, {Counter: PairwiseNetwork}, {Counter: SequentialCounter}, {Counter: Binomial}}
	for _, adder := range allAdders[1:] {
		all = append(all, Options{Counter: Simple, Adder: adder}, Options{Counter: Buckets, Adder: adder})
	}
	return all
}

func forEachCounter(t *testing.T, test func(*testing.T, Options)) {
	for _, o := range counterOptions() {
		t.Run(fmt.Sprint(o.Counter, "-", o.Adder), func(t *testing.T) { test(t, o) })
	}
}

// checkBounds checks on every assignment that f means lo ≤ count ≤ hi, and
// that unit propagation fixes the other inputs once a bound is reached.
func checkBounds(t *testing.T, f *formula, variables, n, lo, hi int) {
	t.Helper()
	for mask := range uint(1) << n {
		lits, ones := assign(inputs(n), mask), bits.OnesCount(mask)
		if got, want := f.satisfiable(newState(variables, lits...)), lo <= ones && ones <= hi; got != want {
			t.Fatalf("%d..%d of %v: satisfiable is %v", lo, hi, lits, got)
		}
		if ones == hi && lo <= hi {
			checkForced(t, f, variables, lits, false)
		}
		if ones == lo && lo <= hi {
			checkForced(t, f, variables, lits, true)
		}
	}
}

// checkForced assumes the literals of one sign, and expects all the others.
func checkForced(t *testing.T, f *formula, variables int, lits []cnf.Lit, negated bool) {
	t.Helper()
	assumed := slices.DeleteFunc(slices.Clone(lits), func(l cnf.Lit) bool { return l.Negated() != negated })
	s := newState(variables, assumed...)
	if !f.propagate(s) || slices.ContainsFunc(lits, func(l cnf.Lit) bool { return !s[l] }) {
		t.Fatalf("%v does not propagate to %v", assumed, lits)
	}
}

func TestBetweenIsExactAndArcConsistent(t *testing.T) {
	forEachCounter(t, func(t *testing.T, o Options) {
		for n := range maxInputs + 1 {
			for lo := -1; lo <= n+1; lo++ {
				for hi := -1; hi <= n+1; hi++ {
					if n > 7 && lo != 0 && hi != n && lo != hi { // only ≤, ≥ and = on the largest
						continue
					}
					var f formula
					b := NewBuilder(&f, n)
					Between(b, inputs(n), lo, hi, o)
					checkBounds(t, &f, b.Variables(), n, lo, hi)
				}
			}
		}
	})
}

func TestBetweenWithAnEquater(t *testing.T) {
	forEachCounter(t, func(t *testing.T, o Options) {
		for n := range maxInputs {
			for k := range n + 1 {
				var f formula
				b := equating{NewBuilder(&f, n)}
				Between(b, inputs(n), k, k, o)
				checkBounds(t, &f, b.Variables(), n, k, k)
			}
		}
	})
}

func TestBetweenIsArcConsistentOnLargeInputs(t *testing.T) {
	forEachCounter(t, func(t *testing.T, o Options) {
		o.MaxClauses = 20_000
		random := rand.New(rand.NewPCG(1, 2))
		for range 30 {
			n := 11 + random.IntN(50)
			k := random.IntN(n + 1)
			var f formula
			b := NewBuilder(&f, n)
			Between(b, inputs(n), k, k, o)
			lits := inputs(n)
			for _, i := range random.Perm(n)[k:] {
				lits[i] = lits[i].Not()
			}
			checkForced(t, &f, b.Variables(), lits, false)
			checkForced(t, &f, b.Variables(), lits, true)
		}
	})
}

func TestAtMostOneIsExactAndArcConsistent(t *testing.T) {
	for amo := range AMO(len(AutoAMO.Choices())) {
		t.Run(amo.String(), func(t *testing.T) {
			for n := range 60 {
				var f formula
				b := NewBuilder(&f, n)
				AtMostOne(b, inputs(n), Options{AMO: amo})
				if n <= maxInputs {
					checkBounds(t, &f, b.Variables(), n, 0, 1)
				}
				for i := range n {
					checkForced(t, &f, b.Variables(), assign(inputs(n), 1<<i), false)
				}
			}
		})
	}
}

// checkOutputs checks that the inputs propagate their sum to out, in the
// directions asked for.
func checkOutputs(t *testing.T, f *formula, s state, out []cnf.Lit, sum int, dir Direction) {
	t.Helper()
	if !f.propagate(s) {
		t.Fatalf("conflict on a sum of %d", sum)
	}
	for i, l := range out {
		forced := dir&Up != 0
		if i >= sum {
			l, forced = l.Not(), dir&Down != 0
		}
		if s[l.Not()] || forced && !s[l] {
			t.Fatalf("direction %d: bit %d of %d is wrong for a sum of %d", dir, i, len(out), sum)
		}
	}
}

func TestCountIsExact(t *testing.T) {
	forEachCounter(t, func(t *testing.T, o Options) {
		for n := range maxInputs + 1 {
			for limit := range n + 2 {
				for _, dir := range allDirections {
					var f formula
					b := NewBuilder(&f, n)
					out := Count(b, inputs(n), limit, dir, o)
					if len(out) != min(n, limit) {
						t.Fatalf("%d outputs for %d inputs cut at %d", len(out), n, limit)
					}
					for mask := range uint(1) << n {
						s := newState(b.Variables(), assign(inputs(n), mask)...)
						checkOutputs(t, &f, s, out, bits.OnesCount(mask), dir)
					}
				}
			}
		}
	})
}

func TestMergeIsExactAndAsLargeAsPlanned(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for round := range 1200 {
		adder, dir := allAdders[round%4], allDirections[round%3]
		width := 2 + round/40
		nx, ny := random.IntN(width), random.IntN(width)
		limit := random.IntN(nx + ny + 2)
		var f formula
		b, lits := NewBuilder(&f, nx+ny), inputs(nx+ny)
		out := Merge(b, lits[:nx], lits[nx:], limit, dir, Options{Adder: adder})

		e := encoder{Options: Options{Adder: adder}, dir: dir}
		got := size{float64(b.Variables() - nx - ny), float64(len(f.clauses))}
		if want := e.plan(newShape(nx, ny, limit)).size; got != want || len(out) != min(limit, nx+ny) {
			t.Fatalf("%v of %d+%d cut at %d: %d outputs, size %v, planned %v", adder, nx, ny, limit, len(out), got, want)
		}
		for range 20 {
			x, y := random.IntN(nx+1), random.IntN(ny+1)
			s := newState(b.Variables(), assign(lits, 1<<x-1|(1<<y-1)<<nx)...)
			checkOutputs(t, &f, s, out, x+y, dir)
		}
	}
}

func TestHybridIsSmallerThanBothParents(t *testing.T) {
	total := func(adder Adder) int {
		var f formula
		b := NewBuilder(&f, 100)
		Count(b, inputs(100), 100, Both, Options{Adder: adder})
		return b.Variables() + len(f.clauses)
	}
	if hybrid := total(Hybrid); hybrid >= total(Totalizer) || hybrid >= total(Merger) {
		t.Errorf("hybrid %d, totalizer %d, merger %d", hybrid, total(Totalizer), total(Merger))
	}
}

func TestConstantsAndRepeatedLiterals(t *testing.T) {
	const variables = 4
	random, options := rand.New(rand.NewPCG(5, 6)), counterOptions()
	for round := range 2000 {
		o := options[round%len(options)]
		o.AMO = AMO(round % len(AutoAMO.Choices()))
		lits := make([]cnf.Lit, random.IntN(12))
		for i := range lits {
			lits[i] = cnf.Lit(random.IntN(2*variables + 2))
		}
		lo, hi, cut := random.IntN(6), random.IntN(9), random.IntN(len(lits)+1)
		var between, amo, sum formula
		b1, b2, b3 := NewBuilder(&between, variables), NewBuilder(&amo, variables), NewBuilder(&sum, variables)
		Between(b1, lits, lo, hi, o)
		AtMostOne(b2, lits, o)
		out := Merge(b3, Count(b3, lits[:cut], hi, Both, o), Count(b3, lits[cut:], hi, Both, o), hi, Both, o)
		for mask := range uint(1) << variables {
			s := newState(max(b1.Variables(), b2.Variables(), b3.Variables()), assign(inputs(variables), mask)...)
			ones := len(slices.DeleteFunc(slices.Clone(lits), func(l cnf.Lit) bool { return !s[l] }))
			if between.satisfiable(slices.Clone(s)) != (lo <= ones && ones <= hi) {
				t.Fatalf("%+v: %d..%d of %v is wrong on %04b", o, lo, hi, lits, mask)
			}
			if amo.satisfiable(slices.Clone(s)) != (ones <= 1) {
				t.Fatalf("%v: at most one of %v is wrong on %04b", o.AMO, lits, mask)
			}
			checkOutputs(t, &sum, s, out, ones, Both)
		}
	}
}

func TestExtremeBounds(t *testing.T) {
	var f formula
	Between(NewBuilder(&f, 2), append(inputs(2), cnf.True), math.MinInt, math.MaxInt, Options{})
	if len(f.clauses) != 0 {
		t.Errorf("no bounds give %v", f.clauses)
	}
	Between(NewBuilder(&f, 2), append(inputs(2), cnf.True), 0, math.MinInt, Options{})
	if f.satisfiable(newState(2)) {
		t.Errorf("a negative bound gives %v", f.clauses)
	}
}

func TestForcedEncodingsFallBack(t *testing.T) {
	lits := inputs(200)
	between := func(b Builder, o Options) { Between(b, lits, 0, 90, o) }
	for _, c := range []struct {
		warning string
		forced  Options
		encode  func(Builder, Options)
	}{
		{"binomial", Options{Counter: Binomial}, between},
		{"sequential", Options{Counter: SequentialCounter}, between},
		{"direct adder", Options{Adder: Totalizer}, between},
		{"direct adder", Options{Adder: Totalizer, Counter: Buckets}, between},
		{"direct adder", Options{Adder: Totalizer}, func(b Builder, o Options) { Merge(b, lits[:100], lits[100:], 200, Up, o) }},
		{"pairwise", Options{AMO: Pairwise}, func(b Builder, o Options) { AtMostOne(b, lits, o) }},
	} {
		var forced, auto formula
		var warnings []string
		c.forced.MaxClauses, c.forced.Warn = 1000, func(w string) { warnings = append(warnings, w) }
		c.encode(NewBuilder(&forced, len(lits)), c.forced)
		c.encode(NewBuilder(&auto, len(lits)), Options{})
		if len(warnings) != 1 || !strings.Contains(warnings[0], c.warning) {
			t.Errorf("%s: warnings are %q", c.warning, warnings)
		}
		if !slices.EqualFunc(forced.clauses, auto.clauses, slices.Equal) {
			t.Errorf("%s: %d clauses, but auto has %d", c.warning, len(forced.clauses), len(auto.clauses))
		}
	}
}

type discard struct{}

func (discard) AddClause([]cnf.Lit) {}

func BenchmarkBetween(b *testing.B) {
	lits := inputs(1000)
	for _, o := range counterOptions() {
		b.Run(fmt.Sprint(o.Counter, "-", o.Adder), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Between(NewBuilder(discard{}, len(lits)), lits, 100, 100, o)
			}
		})
	}
}

package count

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/compile/pb"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func TestRandomModels(t *testing.T) {
	all, sums := modeltest.Signatures(), modeltest.Signatures(model.Linear, model.Sum, model.PseudoBoolean, model.Plus, model.Total)
	modeltest.Check(t, 1000, func(r *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "choices"), 0))
		shape, pool := modeltest.Shape{Extra: 3, Hidden: random.IntN(2) == 0, Wishes: true, Objective: random.IntN(4) == 0}, all
		if random.IntN(2) == 0 {
			shape.Pool, pool = sums, sums
		}
		m := modeltest.Draw(r, pool[random.IntN(len(pool))], shape)
		f, err := pb.Compile(t.Context(), m, encode.Options{NoSimplify: random.IntN(4) == 0}, pb.Counter)
		if err != nil {
			r.Fatal(err)
		}
		if got, exact := Solutions(t.Context(), f, nil); !exact || got.Int64() != int64(len(modeltest.ShownSolutions(m))) {
			r.Fatalf("counted %v (exact: %t), want %d", got, exact, len(modeltest.ShownSolutions(m)))
		}
	})
}

// randomFormula has clusters of variables with a few links between them, so that
// it falls apart, and some parts have no solution.
func randomFormula(random *rand.Rand, variables int) (clauses *cnf.Buffer, linears []pb.Constraint) {
	clauses = &cnf.Buffer{}
	cluster := 4 + random.IntN(variables-4)
	literal := func(near int) cnf.Lit {
		if near = near/cluster*cluster + random.IntN(cluster); random.IntN(12) == 0 {
			near = random.IntN(3)
		}
		return cnf.Var(1+near%variables).Lit() ^ cnf.Lit(random.IntN(2))
	}
	for range variables * (3 + random.IntN(8)) / 2 {
		near := random.IntN(variables)
		clauses.AddClause([]cnf.Lit{literal(near), literal(near), literal(near), literal(near)}[:3+random.IntN(2)])
	}
	for range random.IntN(3) {
		c, near := pb.Constraint{Equal: random.IntN(4) == 0}, random.IntN(variables)
		for range 3 + random.IntN(5) {
			weight := 1 + random.Int64N(4)
			c.Terms, c.Bound = append(c.Terms, pb.Term{Weight: weight, Lit: literal(near)}), c.Bound+weight*random.Int64N(2)
		}
		linears = append(linears, c)
	}
	return clauses, linears
}

func countExhaustively(variables, shown int, clauses *cnf.Buffer, linears []pb.Constraint) (n int64) {
	a := make(cnf.Assignment, variables+1)
	due := make([][][]cnf.Lit, variables+1)
	for clause := range clauses.All() {
		last := slices.Max(clause).Var()
		due[last] = append(due[last], clause)
	}
	var extend func(v int) int64
	extend = func(v int) (n int64) {
		if slices.ContainsFunc(due[v-1], func(clause []cnf.Lit) bool { return !slices.ContainsFunc(clause, a.Holds) }) {
			return 0
		}
		if v <= variables {
			for _, a[v] = range []bool{false, true} {
				if n += extend(v + 1); v > shown && n > 0 {
					break
				}
			}
			return n
		}
		for _, c := range linears {
			slack := c.Bound
			for _, t := range c.Terms {
				if a.Holds(t.Lit) {
					slack -= t.Weight
				}
			}
			if slack < 0 || slack > 0 && c.Equal {
				return 0
			}
		}
		return 1
	}
	return extend(1)
}

// Tiny budgets and caches make each order stop, resume and forget.
func TestRandomFormulas(t *testing.T) {
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 1))
		variables := 8 + random.IntN(13)
		clauses, linears := randomFormula(random, variables)
		var shown []cnf.Var
		for v := range min(variables, random.IntN(2*variables)) {
			shown = append(shown, cnf.Var(v+1))
		}
		c := newCounter(t.Context(), variables, clauses, linears, shown)
		c.firstBudget, c.cache.limit, c.maxLearnts = 1<<random.IntN(16), entryBytes<<random.IntN(10), 5
		want := countExhaustively(variables, len(shown), clauses, linears)
		if got, exact := c.countAll(); !exact || got.Int64() != want {
			t.Fatalf("seed %d: counted %v (exact: %t), want %d", seed, got, exact, want)
		}
	}
}

// Variable 1 is false in every solution, so a clause with -1 may be learnt. While
// 1 is true, it cuts a solution from the part on 3 and 4, which turns up again.
func TestCountsBesideARefutedPartAreForgotten(t *testing.T) {
	lits := func(numbers ...int) (lits []cnf.Lit) {
		for _, n := range numbers {
			lits = append(lits, cnf.FromDIMACS(n))
		}
		return lits
	}
	var clauses cnf.Buffer
	clauses.AddClause(lits(1, 2))
	clauses.AddClause(lits(1, 2, 3))
	clauses.AddClause(lits(3, 4))
	for signs := range 8 {
		clauses.AddClause(lits(-1, 5-10*(signs&1), 6-6*(signs&2), 7-14*(signs>>2)))
	}
	c := newCounter(t.Context(), 7, &clauses, nil, []cnf.Var{1, 2, 3, 4, 5, 6, 7})
	c.keep(lits(-1, -3, -4))
	if got, exact := c.countAll(); !exact || got.Int64() != 24 {
		t.Errorf("counted %v, want 24", got)
	}
}

func compile(t testing.TB, text string) *pb.Formula {
	t.Helper()
	m, _, err := lang.Parse(t.Context(), model.Source{Text: text + "\nsolve satisfy"}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	f, err := pb.Compile(t.Context(), m, encode.Options{}, pb.Counter)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func power(base, exponent int64) *big.Int {
	return new(big.Int).Exp(big.NewInt(base), big.NewInt(exponent), nil)
}

func fibonacci(n int) *big.Int {
	a, b := big.NewInt(0), big.NewInt(1)
	for range n {
		a, b = b, a.Add(a, b)
	}
	return a
}

const queens = "new_int(q[i],1,%[1]d) for i in 1..%[1]d\nint_array_allDiff([q[i] + k*i for i in 1..%[1]d]) for k in -1..1"

func TestKnownCounts(t *testing.T) {
	binomial := func(n, k int64) *big.Int { return new(big.Int).Binomial(n, k) }
	for text, want := range map[string]*big.Int{
		fmt.Sprintf(queens, 8):                                                                                                  big.NewInt(92),
		"new_int(x[i],1,1000000000000000000) for i in 1..50":                                                                    power(10, 900),
		"new_int(x,0,1000000000000)\nx mod 7 = 3":                                                                               big.NewInt(142857142857),
		"new_int(x,0,1000000000000)\nnew_int(y,5,1000000)\nx div 1000 = y":                                                      big.NewInt(999996000),
		"new_int(x[i],0,9) for i in 1..40\nint_arrays_lexLt([x[i] for i in 1..20],[x[i] for i in 21..40])":                      new(big.Int).Rsh(new(big.Int).Sub(power(10, 40), power(10, 20)), 1),
		"new_int(x,-9223372036854775807,9223372036854775807)":                                                                   new(big.Int).SetUint64(1<<64 - 1),
		"new_bool(b[i]) for i in 1..5000\nb[i] or b[i+1] for i in 1..4999":                                                      fibonacci(5002),
		"new_bool(b[i]) for i in 1..100\nsum([b[i] for i in 1..100]) = 50":                                                      binomial(100, 50),
		"new_int(x[i],0,40) for i in 1..8\nsum([x[i] for i in 1..8]) = 40":                                                      binomial(47, 7),
		"new_int(x[i],1,50) for i in 1..10\nx[i] < x[i+1] for i in 1..9":                                                        binomial(50, 10),
		"new_int(x[i],1,1000000000000) for i in 1..3\nx[1] < x[2]\nx[2] < x[3]":                                                 binomial(1e12, 3),
		"new_int(x[i],1,3) for i in 1..1023\nx[i] != x[i div 2] for i in 2..1023":                                               new(big.Int).Mul(big.NewInt(3), power(2, 1022)),
		"new_int(x[k,i],1,4) for k in 1..40, i in 1..4\nint_array_allDiff([x[k,i] for i in 1..4]) for k in 1..40":               power(24, 40),
		"new_int(x[i],0,9) for i in 1..30\nnew_temp_int(h[i],1,4) for i in 1..30\nx[i] = 2*h[i] + 1 or x[i] = 0 for i in 1..30": power(5, 30),
		"new_int(x[i],0,9) for i in 1..30\nnew_int(t,0,1000000000000)\nt = sum([1000003*i*i*x[i] + x[i] for i in 1..30])":       power(10, 30),
	} {
		if got, exact := Solutions(t.Context(), compile(t, text), nil); !exact || got.Cmp(want) != 0 {
			t.Errorf("counted %v (exact: %t), want %v, for\n%s", got, exact, want, text)
		}
	}
}

// countdown is a context that ends after it has been asked some times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestLowerBound(t *testing.T) {
	f := compile(t, "new_bool(b[i]) for i in 1..10\n"+fmt.Sprintf(queens, 10))
	var best int64
	for _, polls := range []int{0, 5, 20, 80} {
		got, exact := Solutions(&countdown{t.Context(), polls}, f, nil)
		if best = got.Int64(); exact || best < 1024 || best > 724*1024 {
			t.Errorf("after %d polls: counted %v (exact: %t)", polls, got, exact)
		}
	}
	if best == 1024 {
		t.Error("the bound never rose")
	}
}

func BenchmarkQueens(b *testing.B) {
	f := compile(b, fmt.Sprintf(queens, 10))
	for b.Loop() {
		Solutions(b.Context(), f, nil)
	}
}

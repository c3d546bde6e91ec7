package sat

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
)

func TestSmallestFormulas(t *testing.T) {
	for name, c := range map[string]struct {
		formula     formula
		assumptions []cnf.Lit
		want        Status
		core        []cnf.Lit
	}{
		"nothing":              {want: Sat},
		"empty clause":         {formula: formula{{}}, want: Unsat},
		"true":                 {formula: formula{{cnf.True}}, want: Sat},
		"false":                {formula: formula{{cnf.False, cnf.False}}, want: Unsat},
		"assume true":          {assumptions: []cnf.Lit{cnf.True}, want: Sat},
		"assume false":         {assumptions: []cnf.Lit{cnf.False}, want: Unsat, core: []cnf.Lit{cnf.False}},
		"opposite assumptions": {assumptions: dimacs(7, 2, -7), want: Unsat, core: dimacs(7, -7)},
		"needless assumption":  {formula{dimacs(-1, 4), dimacs(-4, -3)}, dimacs(1, 2, 3), Unsat, dimacs(1, 3)},
	} {
		s := c.formula.solver(Options{})
		if got := s.Solve(t.Context(), c.assumptions, Budget{}); got != c.want || !slices.Equal(s.Core(), c.core) {
			t.Errorf("%s: %v with core %v, want %v with %v", name, got, s.Core(), c.want, c.core)
		}
	}
}

func TestSearchResumesAfterBudgetAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := pigeons(8).solver(Options{Progress: func(Stats) { cancel() }})
	if status := s.Solve(ctx, nil, Budget{Conflicts: 100}); status != Unknown || s.Stats().Conflicts < 100 || s.Stats().Conflicts > 110 {
		t.Fatalf("%v after %d conflicts of 100", status, s.Stats().Conflicts)
	}
	if status := s.Solve(ctx, nil, Budget{}); status != Unknown || s.Stats().Conflicts > s.tuning.ProgressInterval+10 {
		t.Fatalf("%v after %d conflicts, cancelled at the first report", status, s.Stats().Conflicts)
	}
	if status := s.Solve(t.Context(), nil, Budget{}); status != Unsat {
		t.Fatalf("%v at last", status)
	}
}

func TestSeedFixesTheSearch(t *testing.T) {
	proofWith := func(seed uint64) []byte {
		var proof bytes.Buffer
		pigeons(7).solver(Options{Seed: seed, Proof: &proof}).Solve(t.Context(), nil, Budget{})
		return proof.Bytes()
	}
	first := proofWith(1)
	if !bytes.Equal(first, proofWith(1)) {
		t.Error("one seed gave two proofs")
	}
	if bytes.Equal(first, proofWith(2)) {
		t.Error("two seeds gave one proof")
	}
}

func TestProofUnderDefaultOptions(t *testing.T) {
	var proof bytes.Buffer
	f := newGenerator(1, 170).threeSAT(780)
	s := f.solver(Options{Proof: &proof})
	if status := s.Solve(t.Context(), nil, Budget{}); status != Unsat {
		t.Fatal(status)
	}
	if err := errors.Join(s.ProofError(), checkProof(f, proof.Bytes())); err != nil {
		t.Fatal(err)
	}
}

func TestProofErrorIsKept(t *testing.T) {
	reader, writer := io.Pipe()
	reader.Close()
	s := pigeons(3).solver(Options{Proof: writer})
	if status := s.Solve(t.Context(), nil, Budget{}); status != Unsat || !errors.Is(s.ProofError(), io.ErrClosedPipe) {
		t.Errorf("%v with error %v", status, s.ProofError())
	}
}

func TestFavouredVariablesAreDecidedFirst(t *testing.T) {
	for _, mode := range []Mode{Focused, Stable} {
		s := formula{dimacs(1, 2, 3), dimacs(4, 5)}.solver(Options{Mode: mode})
		s.Favour(3)
		s.Favour(5)
		s.FavourFirst(true)
		if s.Solve(t.Context(), nil, Budget{}); !slices.Equal(s.Decisions()[:2], dimacs(5, 3)) {
			t.Errorf("mode %d: the decisions are %v", mode, s.Decisions())
		}
	}
}

func TestPhasesSteerDecisions(t *testing.T) {
	for _, mode := range []Mode{Focused, Stable} {
		s := formula{dimacs(1, 2, 3), dimacs(4, 5)}.solver(Options{Mode: mode})
		want := cnf.Assignment{true, false, true, false, true, true}
		for _, l := range dimacs(-1, 2, -3, 4, 5) {
			s.SetPhase(l)
		}
		if s.Solve(t.Context(), nil, Budget{}); !slices.Equal(s.Model(), want) {
			t.Errorf("mode %d: model %v by decisions %v", mode, s.Model(), s.Decisions())
		}
		s.Guide(want)
		s.Solve(t.Context(), dimacs(1, -2, 3, -4), Budget{})
		if s.Solve(t.Context(), nil, Budget{}); !slices.Equal(s.Model(), want) {
			t.Errorf("mode %d: guided to %v", mode, s.Model())
		}
	}
}

// permutations has a solution for each order of n things.
func permutations(n int) formula {
	return slices.DeleteFunc(pigeons(n), func(c []cnf.Lit) bool { return int(slices.Max(c).Var()) > n*n })
}

func countSolutions(ctx context.Context, s *Solver) (count int) {
	var block []cnf.Lit
	s.Enumerate(ctx, nil, Budget{}, func() ([]cnf.Lit, bool) {
		count++
		block = block[:0]
		for v, value := range s.Model() {
			l := cnf.Var(v).Lit()
			if value {
				l = l.Not()
			}
			block = append(block, l)
		}
		return block, true
	})
	return count
}

func TestEnumerateCountsPermutations(t *testing.T) {
	for _, stress := range []bool{false, true} {
		if got := countSolutions(t.Context(), permutations(6).solver(Options{Stress: stress})); got != 720 {
			t.Errorf("stress %v: %d permutations of 6", stress, got)
		}
	}
}

// TestParallelSolversShareClauses is also the test for the race detector.
func TestParallelSolversShareClauses(t *testing.T) {
	for seed := range uint64(8) {
		f := newGenerator(seed, 100).threeSAT(426)
		want := byGophersat(f, 100)
		var lock sync.Mutex
		var shared formula
		var group sync.WaitGroup
		for worker := range 3 {
			group.Go(func() {
				read := 0
				s := f.solver(Options{
					Seed: uint64(worker), Mode: Mode(worker), Stress: true,
					Export: func(lits []cnf.Lit, _ int) {
						lock.Lock()
						defer lock.Unlock()
						shared = append(shared, slices.Clone(lits))
					},
					Import: func(add func([]cnf.Lit, int)) {
						lock.Lock()
						defer lock.Unlock()
						for ; read < len(shared); read++ {
							add(shared[read], 3)
						}
					},
				})
				if status := s.Solve(t.Context(), nil, Budget{}); (status == Sat) != want || want && !f.holds(s.Model()) {
					t.Errorf("formula %d, worker %d: wrong answer %v", seed, worker, status)
				}
			})
		}
		group.Wait()
	}
}

func TestLookaheadEach(t *testing.T) {
	s := formula{dimacs(-1, 2), dimacs(-2, -3, 4), dimacs(-5, 3), dimacs(-5, -4)}.solver(Options{})
	var got []int
	assigned, consistent := s.LookaheadEach(t.Context(), dimacs(1), dimacs(2, -2, 5, 3, -4), func(_, implied int, consistent bool) {
		if !consistent {
			implied = -1
		}
		got = append(got, implied)
	})
	if want := []int{0, -1, -1, 3, 3}; assigned != 2 || !consistent || !slices.Equal(got, want) {
		t.Errorf("%d assigned, consistent %v, probes gave %v, want %v", assigned, consistent, got, want)
	}
}

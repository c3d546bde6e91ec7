package sat

import "testing"

func benchmarkSolve(b *testing.B, f formula, want Status) {
	b.ReportAllocs()
	for b.Loop() {
		if got := f.solver(Options{}).Solve(b.Context(), nil, Budget{}); got != want {
			b.Fatal(got)
		}
	}
}

func BenchmarkTiny(b *testing.B)    { benchmarkSolve(b, permutations(4), Sat) }
func BenchmarkPigeons(b *testing.B) { benchmarkSolve(b, pigeons(8), Unsat) }
func BenchmarkRandom(b *testing.B)  { benchmarkSolve(b, newGenerator(1, 230).threeSAT(1030), Unsat) }

func BenchmarkLargeAndEasy(b *testing.B) {
	benchmarkSolve(b, newGenerator(1, 1_000_000).threeSAT(2_000_000), Sat)
}

func BenchmarkIncrementalCall(b *testing.B) {
	g := newGenerator(1, 300)
	s := g.threeSAT(900).solver(Options{})
	b.ReportAllocs()
	for b.Loop() {
		s.Solve(b.Context(), g.lits(10), Budget{})
	}
}

func BenchmarkEnumerate(b *testing.B) {
	for b.Loop() {
		if count := countSolutions(b.Context(), permutations(8).solver(Options{})); count != 40320 {
			b.Fatal(count)
		}
	}
}

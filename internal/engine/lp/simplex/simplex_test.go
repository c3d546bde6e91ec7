package simplex

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

type problem struct {
	columns []Column
	rows    []Row
}

var toTheEnd = Limits{Cutoff: math.Inf(1), Work: 1 << 34, Polish: true}

func (p problem) solver() *Solver {
	s := New(p.columns, p.rows)
	for _, r := range p.rows {
		s.AddRow(r)
	}
	return s
}

// randomProblem has rows that hold at a planted point, before each is moved by up to miss.
func randomProblem(r *rand.Rand, n, m, perRow, largest, miss int) (p problem) {
	point := make([]float64, n)
	for j := range n {
		lower, width := r.IntN(5)-2, r.IntN(6)
		p.columns = append(p.columns, Column{float64(r.IntN(2*largest+1) - largest), float64(lower), float64(lower + width)})
		point[j] = float64(lower + r.IntN(width+1))
	}
	for range m {
		var row Row
		for _, j := range r.Perm(n)[:min(n, 1+r.IntN(perRow))] {
			row.Entries = append(row.Entries, Entry{int32(j), float64((1 + r.IntN(largest)) * (2*r.IntN(2) - 1))})
		}
		at := dot(point, row.Entries) + float64(r.IntN(miss+1))
		sides := [][2]float64{{at, at}, {at, math.Inf(1)}, {math.Inf(-1), at}, {at - 3, at + 2}, {math.Inf(-1), at + 4}}[r.IntN(5)]
		row.Lower, row.Upper = sides[0], sides[1]
		p.rows = append(p.rows, row)
	}
	return p
}

// badlyScaled multiplies rows and columns by powers of ten, which keeps the optimum.
func (p problem) badlyScaled(r *rand.Rand) problem {
	scales := make([]float64, len(p.columns))
	for j, c := range p.columns {
		scales[j] = math.Pow10(r.IntN(7))
		p.columns[j] = Column{c.Cost * scales[j], c.Lower / scales[j], c.Upper / scales[j]}
	}
	for i, row := range p.rows {
		scale := math.Pow10(r.IntN(7))
		for k, e := range row.Entries {
			row.Entries[k].Value *= scale * scales[e.Index]
		}
		p.rows[i].Lower, p.rows[i].Upper = row.Lower*scale, row.Upper*scale
	}
	return p
}

func assignment(r *rand.Rand, n, costs int) (p problem) {
	p.rows = slices.Repeat([]Row{{Lower: 1, Upper: 1}}, 2*n)
	for j := range n * n {
		p.columns = append(p.columns, Column{float64(r.IntN(costs)), 0, 1})
		for _, i := range []int{j / n, n + j%n} {
			p.rows[i].Entries = append(p.rows[i].Entries, Entry{int32(j), 1})
		}
	}
	return p
}

func cover(r *rand.Rand, n, m, perRow int) (p problem) {
	for range n {
		p.columns = append(p.columns, Column{float64(1 + r.IntN(100)), 0, 1})
	}
	for range m {
		row := Row{Lower: 1, Upper: math.Inf(1)}
		for _, j := range r.Perm(n)[:perRow] {
			row.Entries = append(row.Entries, Entry{int32(j), 1})
		}
		p.rows = append(p.rows, row)
	}
	return p
}

// certify checks a result against its own multipliers, which needs no other solver.
func (p problem) certify(t *testing.T, s *Solver, result Result) {
	t.Helper()
	sum, bound := make([]float64, len(p.columns)), 0.0
	values := make([]float64, len(p.columns))
	for j, c := range p.columns {
		if values[j] = s.Value(j); result == Optimal {
			sum[j] = c.Cost
		}
	}
	for _, y := range s.Multipliers(nil) {
		side := p.rows[y.Index].Upper
		if y.Value < 0 {
			side = p.rows[y.Index].Lower
		}
		if !math.IsInf(side, 0) {
			scatter(sum, p.rows[y.Index].Entries, -y.Value)
			bound -= y.Value * side
		}
	}
	for j, c := range p.columns {
		bound += min(sum[j]*c.Lower, sum[j]*c.Upper)
	}
	switch {
	case result == Infeasible && bound > 0:
		return
	case result != Optimal || !near(bound, s.Objective()):
		t.Fatalf("result %d with the objective %g, but the multipliers give %g", result, s.Objective(), bound)
	}
	cost := 0.0
	for j, c := range p.columns {
		if cost += c.Cost * values[j]; values[j] < c.Lower-1e-5 || values[j] > c.Upper+1e-5 {
			t.Fatalf("column %d is %g, outside %v", j, values[j], c)
		}
	}
	for i, row := range p.rows {
		size := 1.0
		for _, e := range row.Entries {
			size += math.Abs(e.Value) * max(-p.columns[e.Index].Lower, p.columns[e.Index].Upper)
		}
		if at := dot(values, row.Entries); at < row.Lower-1e-6*size || at > row.Upper+1e-6*size {
			t.Fatalf("row %d is %g, outside %g..%g", i, at, row.Lower, row.Upper)
		}
	}
	if !near(cost, bound) {
		t.Fatalf("the values cost %g, and the bound is %g", cost, bound)
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-5*(1+math.Abs(a)) }

// glpk returns the optimum by GLPK, or +Inf if there is no solution.
func (p problem) glpk(t *testing.T, glpsol string) float64 {
	t.Helper()
	var text strings.Builder
	text.WriteString("Minimize\n")
	for j, c := range p.columns {
		fmt.Fprintf(&text, " %+g x%d\n", c.Cost, j)
	}
	text.WriteString("Subject To\n")
	for _, row := range p.rows {
		for k, side := range []float64{row.Lower, row.Upper} {
			if !math.IsInf(side, 0) {
				for _, e := range row.Entries {
					fmt.Fprintf(&text, " %+g x%d", e.Value, e.Index)
				}
				fmt.Fprintf(&text, " %c= %g\n", "><"[k], side)
			}
		}
	}
	text.WriteString("Bounds\n")
	for j, c := range p.columns {
		fmt.Fprintf(&text, " %g <= x%d <= %g\n", c.Lower, j, c.Upper)
	}
	in, out := filepath.Join(t.TempDir(), "in.lp"), filepath.Join(t.TempDir(), "out.txt")
	if err := os.WriteFile(in, []byte(text.String()+"End\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if log, err := exec.CommandContext(t.Context(), glpsol, "--nopresol", "--lp", in, "-w", out).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log)
	}
	solution, err := os.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	_, line, _ := strings.Cut(string(solution), "\ns bas ")
	fields := strings.Fields(line) // rows, columns, primal status, dual status, objective
	if fields[2] != "f" {
		return math.Inf(1)
	}
	optimum, err := strconv.ParseFloat(fields[4], 64)
	if err != nil {
		t.Fatal(err)
	}
	return optimum
}

func TestOptimaAgreeWithGLPK(t *testing.T) {
	glpsol, r := tooltest.Need(t, "glpsol"), rand.New(rand.NewPCG(1, 1))
	infeasible := 0
	for i := range 60 {
		var p problem
		switch i % 5 {
		case 0:
			p = randomProblem(r, 120, 90, 8, 100, 0)
		case 1:
			p = randomProblem(r, 60, 150, 6, 1, 0) // degenerate
		case 2:
			p = randomProblem(r, 50, 40, 8, 3, 4) // often infeasible
		case 3:
			p = assignment(r, 15, 3)
		case 4:
			p = cover(r, 200, 80, 8)
		}
		want := p.glpk(t, glpsol)
		if math.IsInf(want, 1) {
			infeasible++
		}
		for _, scaled := range []bool{false, true} {
			if scaled {
				p = p.badlyScaled(r)
			}
			s := p.solver()
			result := s.Solve(toTheEnd)
			if (result == Infeasible) != math.IsInf(want, 1) || result != Infeasible && !near(want, s.Objective()) {
				t.Fatalf("problem %d, scaled %t: result %d with %g, and GLPK has %g", i, scaled, result, s.Objective(), want)
			}
			p.certify(t, s, result)
		}
	}
	if infeasible == 0 {
		t.Error("no problem was infeasible")
	}
}

func TestRestartsAfterEveryKindOfChange(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 150 {
		whole := randomProblem(r, 5+r.IntN(60), 5+r.IntN(60), 7, 1+r.IntN(20), 0)
		widest, waiting := slices.Clone(whole.columns), whole.rows
		p, s := problem{columns: whole.columns}, New(whole.columns, whole.rows)
		for step := range 40 {
			switch j := r.IntN(len(p.columns)); {
			case step == 0:
				s.DropFixed()
			case step%3 == 0 && len(waiting) > 0:
				for range 1 + r.IntN(len(waiting)) {
					row := withoutFixed(waiting[0], widest)
					s.AddRow(row)
					p.rows, waiting = append(p.rows, row), waiting[1:]
				}
			case step%7 == 0:
				marked, rows := make([]bool, len(p.rows)), p.rows
				p.rows = nil
				for i, row := range rows {
					if marked[i] = s.Slack(i); marked[i] {
						waiting = append(waiting, row)
					} else {
						p.rows = append(p.rows, row)
					}
				}
				s.RemoveRows(marked)
			case widest[j].Lower < widest[j].Upper:
				c := widest[j]
				c.Lower += float64(r.IntN(2))
				c.Upper = max(c.Lower, c.Upper-float64(r.IntN(2)))
				p.columns[j] = c
				s.SetBounds(j, c.Lower, c.Upper)
			}
			p.certify(t, s, s.Solve(toTheEnd))
		}
	}
}

func withoutFixed(row Row, columns []Column) Row {
	row.Entries = slices.DeleteFunc(slices.Clone(row.Entries), func(e Entry) bool {
		c := columns[e.Index]
		if c.Lower == c.Upper {
			row.Lower, row.Upper = row.Lower-e.Value*c.Lower, row.Upper-e.Value*c.Lower
		}
		return c.Lower == c.Upper
	})
	return row
}

func TestDroppingFixedColumnsKeepsTheOptimum(t *testing.T) {
	p := randomProblem(rand.New(rand.NewPCG(3, 3)), 80, 60, 8, 9, 0)
	s := p.solver()
	s.Solve(toTheEnd)
	s.DropFixed()
	if len(s.live) == s.n {
		t.Fatal("no column was dropped")
	}
	p.certify(t, s, s.Solve(toTheEnd))
}

func TestProbesMatchSolvesAndLeaveNoTrace(t *testing.T) {
	p := randomProblem(rand.New(rand.NewPCG(4, 4)), 80, 60, 8, 9, 0)
	s := p.solver()
	s.Solve(toTheEnd)
	for j, c := range p.columns {
		if !s.Basic(j) {
			continue
		}
		fresh, want := p.solver(), math.Inf(1)
		if fresh.SetBounds(j, c.Lower, c.Lower); fresh.Solve(toTheEnd) == Optimal {
			want = fresh.Objective()
		}
		if got := s.Probe(j, c.Lower, c.Lower, math.Inf(1), 1000); got != want && !near(got, want) {
			t.Errorf("column %d: the probe gives %g, and a solve %g", j, got, want)
		}
		p.certify(t, s, Optimal)
	}
}

func TestTableauRowsIsolateTheirColumn(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	p := randomProblem(r, 40, 30, 8, 50, 0)
	s := p.solver()
	s.Solve(toTheEnd)
	for j := range p.columns {
		if !s.Basic(j) {
			continue
		}
		sum := make([]float64, len(p.columns))
		sum[j] = -1
		for _, y := range s.TableauRow(j, nil) {
			scatter(sum, p.rows[y.Index].Entries, -y.Value)
		}
		for k, a := range sum {
			if s.Basic(k) && !near(a, 0) {
				t.Fatalf("the row of column %d is off by %g in column %d", j, a, k)
			}
		}
	}
}

func TestLimitsStopWithALowerBound(t *testing.T) {
	p := cover(rand.New(rand.NewPCG(6, 6)), 300, 100, 10)
	whole := p.solver()
	whole.Solve(toTheEnd)
	optimum := whole.Objective()
	if s := p.solver(); s.Solve(Limits{Cutoff: optimum / 2, Work: 1 << 30}) != CutOff || s.Objective() <= optimum/2 || s.Objective() > optimum {
		t.Errorf("a cutoff of %g stops at %g", optimum/2, s.Objective())
	}
	if s := p.solver(); s.Solve(Limits{Cutoff: optimum, Work: whole.Work() / 4}) != Stopped || s.Objective() > optimum {
		t.Errorf("a quarter of the work stops at %g, of %g", s.Objective(), optimum)
	}
}

func TestDependentColumnsLeaveTheBasis(t *testing.T) {
	var f factor
	basic := []int32{0, 1, 2}
	dependent := f.factorise(basic, [][]Entry{{{0, 1}, {1, 2}}, {{0, 2}, {1, 4}}, {{1, 1}, {2, 1}}})
	if len(dependent) != 1 || dependent[0] == 2 || slices.Contains(basic, dependent[0]) || slices.Max(basic) < 3 {
		t.Errorf("the basis is %v, without %v", basic, dependent)
	}
}

func BenchmarkSolve(b *testing.B) {
	r := rand.New(rand.NewPCG(7, 7))
	for _, c := range []struct {
		name string
		problem
	}{
		{"assignment_120", assignment(r, 120, 1000)},
		{"cover_200x1000", cover(r, 1000, 200, 25)},
		{"cover_1000x5000", cover(r, 5000, 1000, 25)},
		{"sparse_1000x1500", randomProblem(r, 1500, 1000, 6, 20, 0)},
	} {
		b.Run(c.name, func(b *testing.B) {
			var iterations, work int64
			for b.Loop() {
				s := c.solver()
				if s.Solve(toTheEnd) != Optimal {
					b.Fatal("no optimum")
				}
				iterations, work = iterations+s.Iterations(), work+s.Work()
			}
			b.ReportMetric(float64(iterations)/b.Elapsed().Seconds(), "iterations/s")
			b.ReportMetric(float64(iterations)/float64(b.N), "iterations/op")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(work), "ns/work")
		})
	}
}

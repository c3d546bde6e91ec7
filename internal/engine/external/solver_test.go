package external

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

func mustNew(t *testing.T, o Options) Solver {
	t.Helper()
	s, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

// watchTemporaryFiles fails the test if it leaves any.
func watchTemporaryFiles(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
}

func pigeonhole(sink cnf.Sink, holes int) {
	in := func(pigeon, hole int) cnf.Lit { return cnf.Var(1 + pigeon*holes + hole).Lit() }
	for pigeon := range holes + 1 {
		var somewhere []cnf.Lit
		for hole := range holes {
			somewhere = append(somewhere, in(pigeon, hole))
			for other := range pigeon {
				sink.AddClause([]cnf.Lit{in(pigeon, hole).Not(), in(other, hole).Not()})
			}
		}
		sink.AddClause(somewhere)
	}
}

func satisfiable(clauses *cnf.Buffer) bool {
	a := make(cnf.Assignment, clauses.Variables()+1)
	for mask := range 1 << clauses.Variables() {
		for v := range clauses.Variables() {
			a[v+1] = mask>>v&1 != 0
		}
		if _, broken := clauses.Unsatisfied(a); !broken {
			return true
		}
	}
	return false
}

// growUntilRefuted adds clauses with constants, repeats and ever more variables.
func growUntilRefuted(t *testing.T, s Solver, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 0))
	var clauses cnf.Buffer
	for round := 0; ; round++ {
		status, values, err := s.Solve(t.Context())
		_, broken := clauses.Unsatisfied(values)
		if want := satisfiable(&clauses); err != nil || status == decode.Unknown || want != (status == decode.Satisfiable) || want && broken {
			t.Errorf("seed %d, round %d: %v, %v, %v", seed, round, status, values, err)
			return
		}
		if status == decode.Unsatisfiable {
			return
		}
		for range 6 {
			clause := make([]cnf.Lit, 2+random.IntN(3))
			for i := range clause {
				clause[i] = cnf.Lit(random.IntN(2 * min(6+round, 9)))
			}
			clauses.AddClause(clause)
			s.AddClause(clause)
		}
	}
}

func TestGophersatAgainstExhaustiveSearch(t *testing.T) {
	var workers sync.WaitGroup
	for seed := range uint64(300) {
		s := mustNew(t, Options{Name: "gophersat"})
		workers.Go(func() { growUntilRefuted(t, s, seed) })
	}
	workers.Wait()
}

func TestGophersatStopsWhenCancelled(t *testing.T) {
	s := mustNew(t, Options{Name: "gophersat"})
	pigeonhole(s, 14)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if status, _, err := s.Solve(ctx); status != decode.Unknown || err != nil {
		t.Fatalf("got %v, %v", status, err)
	}
	s.AddClause(nil)
	ctx, cancel = context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if status, _, err := s.Solve(ctx); status != decode.Unsatisfiable || err != nil {
		t.Fatalf("after the cancellation: %v, %v; does the first search still hold the lock?", status, err)
	}
}

// interrupt rests on how gophersat 1.4.0 writes certificates, which is no part
// of its API. An upgrade that changes it fails here.
func TestInterruptStillStopsGophersat(t *testing.T) {
	var clauses cnf.Buffer
	pigeonhole(&clauses, 5)
	r := gophersatRun{variables: clauses.Variables()}
	for clause := range clauses.All() {
		r.add(clause)
	}
	gophersatLock.Lock()
	defer gophersatLock.Unlock()
	r.load()
	interrupt(r.engine)
	defer func() {
		if cause, conflicts := recover(), r.engine.Stats.NbConflicts; fmt.Sprint(cause) != "send on closed channel" || conflicts != 1 {
			t.Errorf("the search ended with %v after %d conflicts, not with a panic at the first", cause, conflicts)
		}
	}()
	r.engine.Solve()
}

// eachProgram runs a test for each external solver that is installed.
func eachProgram(t *testing.T, test func(t *testing.T, name string)) {
	for _, name := range Names()[1:] {
		t.Run(name, func(t *testing.T) {
			if name != "kissat" && name != "glucose" { // which Debian lacks
				tooltest.Need(t, name)
			} else if _, err := exec.LookPath(name); err != nil {
				t.Skip(err)
			}
			watchTemporaryFiles(t)
			test(t, name)
		})
	}
}

func TestProgramsAgainstExhaustiveSearch(t *testing.T) {
	eachProgram(t, func(t *testing.T, name string) {
		for _, seed := range []uint64{0, 7, maxSeed, 1<<64 - 1} {
			growUntilRefuted(t, mustNew(t, Options{Name: name, Seed: seed}), seed)
		}
	})
}

func TestProgramsOnDegenerateFormulas(t *testing.T) {
	eachProgram(t, func(t *testing.T, name string) {
		for text, want := range map[string]decode.Status{
			"p cnf 0 0":              decode.Satisfiable,
			"p cnf 0 1 0":            decode.Unsatisfiable,
			"p cnf 9 2 5 0 -5 -9 0":  decode.Satisfiable,
			"p cnf 2 2 1 1 0 2 -2 0": decode.Satisfiable,
			"p cnf 1 2 1 1 0 -1 0":   decode.Unsatisfiable,
		} {
			s := mustNew(t, Options{Name: name})
			if _, _, err := cnf.Read(t.Context(), "f", strings.NewReader(text), s); err != nil {
				t.Fatal(err)
			}
			if status, _, err := s.Solve(t.Context()); status != want || err != nil {
				t.Errorf("%s: got %v, %v", text, status, err)
			}
		}
	})
}

func TestProgramsThatReachALimitOfTheirOwn(t *testing.T) {
	limits := map[string]string{
		"cadical":        "-c 100",
		"kissat":         "-q --conflicts=100",
		"cryptominisat5": "--maxconfl 100",
		"minisat":        "-cpu-lim=1 {} {out}",
		"glucose":        "-cpu-lim=1",
	}
	eachProgram(t, func(t *testing.T, name string) {
		s := mustNew(t, Options{Command: name + " " + limits[name]})
		pigeonhole(s, 14)
		if status, _, err := s.Solve(t.Context()); status != decode.Unknown || err != nil {
			t.Errorf("got %v, %v", status, err)
		}
	})
}

func TestOptionErrors(t *testing.T) {
	for want, o := range map[string]Options{
		"choose one of":         {Name: "cadicle"},
		"never closed":          {Command: "solver 'a {}"},
		`" " names no program`:  {Command: " "},
		`"{}" names no program`: {Command: "{}"},
	} {
		_, err := New(o)
		if _, ok := errors.AsType[*OptionError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", o, err, want)
		}
	}
}

func TestMissingProgram(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := New(Options{Name: "kissat"}); err == nil || !strings.Contains(err.Error(), "kissat is not on PATH") {
		t.Errorf("got %v", err)
	}
}

func TestSplit(t *testing.T) {
	for command, want := range map[string][]string{
		` a  -b={}	c `:          {"a", "-b={}", "c"},
		`'my solver' "it's" ''`: {"my solver", "it's", ""},
		`a\ b "\"" '\'`:         {"a b", `"`, `\`},
		`C:\bin\s.exe $X; à |`:  {`C:\bin\s.exe`, "$X;", "à", "|"},
	} {
		if got, err := split(command); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", command, got, err)
		}
	}
}

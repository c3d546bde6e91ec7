//go:build unix

package external

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/model"
)

// mock returns a solver that runs script on the clauses (1) and (¬1 ∨ 2).
func mock(t *testing.T, script, arguments string) Solver {
	path := filepath.Join(t.TempDir(), "mock solver")
	if err := os.WriteFile(path, []byte(script), 0o600); err != nil {
		t.Fatal(err)
	}
	watchTemporaryFiles(t)
	s := mustNew(t, Options{Command: "sh '" + path + "' " + arguments, Seed: 5})
	s.AddClause([]cnf.Lit{cnf.FromDIMACS(1)})
	s.AddClause([]cnf.Lit{cnf.FromDIMACS(-1), cnf.FromDIMACS(2)})
	return s
}

func TestGoodAnswers(t *testing.T) {
	for _, c := range []struct {
		script, arguments string
		want              decode.Status
	}{
		{`grep -q "p cnf 2 2" "$1" && printf 'banner\ns SATISFIABLE\nv 1\nv 2 0\n'`, "", decode.Satisfiable},
		{`echo noise; test $1 = -r5 && echo SAT 1 2 0 >"$3"; exit 10`, "-r{seed} {} {out}", decode.Satisfiable},
		{`echo s UNSATISFIABLE; exit 20`, "{}", decode.Unsatisfiable},
		{`echo s INDETERMINATE; exit 15`, "{}", decode.Unknown},
	} {
		if status, _, err := mock(t, c.script, c.arguments).Solve(t.Context()); status != c.want || err != nil {
			t.Errorf("%s: got %v, %v", c.script, status, err)
		}
	}
}

func TestFaultsAreErrors(t *testing.T) {
	for _, c := range []struct{ script, arguments, want string }{
		{`true`, "", "without a verdict"},
		{`exit 20`, "", "without a verdict"},
		{`exit 20`, "{} {out}", "no result file"},
		{`echo hello`, "", `found "hello"`},
		{`echo out of memory >&2; exit 1`, "", `exit status 1; it said "out of memory"`},
		{`echo s UNSATISFIABLE; kill -KILL $$`, "", "signal: killed"},
		{`kill -TERM $$`, "", "signal: terminated"},
		{`echo s UNSATISFIABLE; exit 1`, "", "exit status 1"},
		{`echo s UNSATISFIABLE; exit 10`, "", "exit code was 10"},
		{`echo s UNSATISF`, "", "expected SATISFIABLE"},
		{`echo s SATISFIABLE; exit 10`, "", "no values"},
		{`echo s SATISFIABLE; echo v 1`, "", "cut short"},
		{`echo s SATISFIABLE; echo v 1 -2 0`, "", "breaks the clause [-1 2]"},
		{`yes s UNSATISFIABLE`, "", "second verdict"},
		{`printf 'c \0\0\0\0\0\0\ns UNSATISFIABLE\n'`, "", "no usable answer"},
	} {
		status, _, err := mock(t, c.script, c.arguments).Solve(t.Context())
		if status != decode.Unknown || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, %v; want %q", c.script, status, err, c.want)
		}
		if _, ok := errors.AsType[model.Diagnostics](err); ok {
			t.Errorf("%s: the error passes for a fault of the model", c.script)
		}
	}
}

// The competition's rules let a solver leave out the variables that do not matter.
func TestPartialAssignment(t *testing.T) {
	s := mock(t, `printf 's SATISFIABLE\nv 1 2 0\n'`, "")
	s.AddClause([]cnf.Lit{cnf.FromDIMACS(2), cnf.FromDIMACS(4)})
	if status, values, err := s.Solve(t.Context()); status != decode.Satisfiable || len(values) != 5 || err != nil {
		t.Errorf("got %v, %v, %v", status, values, err)
	}
}

func TestSolverTerminatedJustBeforeWaggleHasNotFailed(t *testing.T) {
	path := namedPipe(t)
	s := mock(t, `exec 3>"$1"; kill -TERM $$`, "'"+path+"' {}")
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		_, _ = os.ReadFile(path) // until the solver is dead
		time.Sleep(terminationGrace / 20)
	}()
	if status, _, err := s.Solve(ctx); status != decode.Unknown || err != nil {
		t.Errorf("got %v, %v", status, err)
	}
}

func namedPipe(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The mock's child holds a named pipe open, so the pipe ends when the child does.
func TestNoChildOutlivesTheSolve(t *testing.T) {
	for ending, want := range map[string]decode.Status{"wait": decode.Unknown, "echo s UNSATISFIABLE": decode.Unsatisfiable} {
		path := namedPipe(t)
		s := mock(t, `exec 3>"$1"; sleep 3600 >&3 2>&3 & echo >&3; `+ending, "'"+path+"' {}")
		ctx, cancel := context.WithCancel(t.Context())
		gone := make(chan error)
		go func() {
			pipe, err := os.Open(path)
			if err == nil {
				defer pipe.Close()
				if _, _ = pipe.Read(make([]byte, 1)); want == decode.Unknown {
					cancel()
				}
				_, err = io.Copy(io.Discard, pipe)
			}
			gone <- err
		}()
		if status, _, err := s.Solve(ctx); status != want || err != nil {
			t.Errorf("%s: got %v, %v", ending, status, err)
		}
		if err := <-gone; err != nil {
			t.Error(err)
		}
		cancel()
	}
}

//go:build !race

package cli

import (
	"bytes"
	"encoding/gob"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// The race detector reserves more address space than any cap leaves.
func TestNoStackTraceUnderAnAddressCap(t *testing.T) {
	dir := t.TempDir()
	large := "new_int(x[i],1,2500) for i in 1..2500\nint_array_allDiff([x[i] + i mod 7 for i in 1..2500])\nsolve satisfy\n"
	if err := os.WriteFile(filepath.Join(dir, "large.bee"), []byte(large), 0o666); err != nil {
		t.Fatal(err)
	}
	// The solver's arrays for so many variables are made faster than the gauge samples.
	if err := os.WriteFile(filepath.Join(dir, "sparse.cnf"), []byte("p cnf 8000000 1\n1 8000000 0\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "one.bee"), []byte("new_int(x,0,3)\nsolve maximize x\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	// Propagators find the best solution, but the proof needs clauses that do not fit.
	late := "new_int(z,0,1)\nnew_int(w,0,1)\nnew_int(x[i],1,2500) for i in 1..1500\nz + w >= 1\n" +
		"int_array_allDiff_implied(x, z = 1 and w = 1)\nsolve minimize [z + w, w]\n"
	if err := os.WriteFile(filepath.Join(dir, "late.bee"), []byte(late), 0o666); err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string]string{
		"check - < large.bee":  "no errors",
		"compile large.bee":    "(from ulimit -v) was reached before the end",
		"solve sparse.cnf":     "(from ulimit -v) was reached",
		"solve --last one.bee": "x = 3\n----------\n==========\n",
		"solve no-such.bee":    "no such file",

		"solve late.bee --last --show z --proof p --memory-limit 0": "z = 1\n% objective: [1,0]\n----------\nwaggle: error: the memory limit",
	} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 1600000 && exec waggle "+command)
		// In a build with cgo, each thread would otherwise reserve an arena of the address space.
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "MALLOC_ARENA_MAX=1")
		output, err := cmd.CombinedOutput()
		if text := string(output); !strings.Contains(text, want) || strings.Contains(text, "goroutine") {
			t.Errorf("%s: %v\n%s", command, err, text[:min(len(text), 2000)])
		}
	}
}

func TestTheGuardHasTheSolutionThatIsHeldBack(t *testing.T) {
	var out, pipe bytes.Buffer
	encoder := gob.NewEncoder(&pipe)
	held := &transcript{out: &out, view: view{last: true}, deposit: func(text []byte) {
		if err := encoder.Encode(text); err != nil {
			t.Error(err)
		}
	}}
	if err := held.setStyle(style{language: problem.Bee, outputs: []flatzinc.Output{{Name: "x", Terms: []model.Term{model.Var(0).Term()}}}}); err != nil {
		t.Fatal(err)
	}
	expect := func(sent []byte, want string) {
		t.Helper()
		if got := string(lastDeposit(bytes.NewReader(sent))); got != want {
			t.Errorf("the guard would print %q, not %q", got, want)
		}
	}
	held.solution([]int64{1})
	held.solution([]int64{2})
	expect(pipe.Bytes(), "x = 2\n----------\n")
	expect(pipe.Bytes()[:pipe.Len()-1], "x = 1\n----------\n")
	if err := held.end(); err != nil || out.String() != "x = 2\n----------\n" {
		t.Errorf("printed %q, %v", out.String(), err)
	}
	expect(pipe.Bytes(), "")
}

//go:build !race

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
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
	for command, want := range map[string]string{
		"check - < large.bee": "no errors",
		"compile large.bee":   "(from ulimit -v) was reached before the end",
		"solve sparse.cnf":    "(from ulimit -v) was reached",
		"solve no-such.bee":   "no such file",
	} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 1600000 && exec waggle "+command)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		if text := string(output); !strings.Contains(text, want) || strings.Contains(text, "goroutine") {
			t.Errorf("%s: %v\n%s", command, err, text[:min(len(text), 2000)])
		}
	}
}

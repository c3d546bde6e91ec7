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
	// A sparse file is read in one allocation, which the gauge cannot foresee.
	huge, err := os.Create(filepath.Join(dir, "huge.bee"))
	if err != nil {
		t.Fatal(err)
	}
	defer huge.Close()
	if err := huge.Truncate(500 << 20); err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string]string{
		"solve - < large.bee": "==========\n",
		"compile large.bee":   "(from ulimit -v) was reached before the end\n",
		"check huge.bee":      "(from ulimit -v) was reached before the end\n",
		"solve no-such.bee":   "no such file or directory\n",
	} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 1600000 && exec waggle "+command)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		if text := string(output); !strings.HasSuffix(text, want) || strings.Contains(text, "goroutine") || (err == nil) != (want[0] == '=') {
			t.Errorf("%s: %v\n%s", command, err, text[max(len(text)-2000, 0):])
		}
	}
}

//go:build unix

package campaign

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

// standIn writes a script for a scheduler to run in place of waggle, under a
// name that needs quoting and that env would take for an assignment.
func standIn(t *testing.T, script string) string {
	path := filepath.Join(t.TempDir(), "it's a=b {}")
	must(t, os.WriteFile(path, []byte("#!/bin/sh\n"+script), 0o700))
	return path
}

func TestParallelRunsAProgramOfAnyName(t *testing.T) {
	tooltest.Need(t, "parallel")
	c := split(t, t.TempDir(), pigeons(3), SplitOptions{Parts: 1})
	line, err := c.ParallelCommand(standIn(t, `echo "$@"`), "")
	must(t, err)
	cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
	cmd.Env = append(os.Environ(), "HOME="+t.TempDir())
	if output, err := cmd.Output(); err != nil || string(output) != "run "+c.Dir+" 0\n" {
		t.Errorf("%s: got %q, %v", line, output, err)
	}
}

func TestTheSlurmScriptOutlivesARunThatIsSaving(t *testing.T) {
	slowToSave := standIn(t, `trap 'sleep 0.2; echo $3 >>saved; exit 0' TERM; echo began; while :; do sleep 0.1; done`)
	c := split(t, t.TempDir(), pigeons(3), SplitOptions{Parts: 2, Tasks: 1, Program: slowToSave})
	task := exec.CommandContext(t.Context(), "sh", c.path(scriptFile))
	task.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=0", "WAGGLE=")
	task.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	output, err := task.StdoutPipe()
	must(t, err)
	must(t, task.Start())
	_, err = bufio.NewReader(output).ReadString('\n')
	must(t, err)

	// As Slurm does: SIGTERM for all, and SIGKILL for what outlives the script.
	must(t, syscall.Kill(-task.Process.Pid, syscall.SIGTERM))
	err = task.Wait()
	_ = syscall.Kill(-task.Process.Pid, syscall.SIGKILL)
	if saved := read(t, c.path("saved")); string(saved) != "0\n" || task.ProcessState.ExitCode() != 143 {
		t.Errorf("saved the parts %q, and ended with %v", saved, err)
	}
}

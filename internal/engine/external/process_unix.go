//go:build unix

package external

import (
	"os/exec"
	"runtime"
	"syscall"
)

// runWithChildren runs cmd in a process group of its own, and ends the whole
// group, since a solver is often a script around the real program.
func runWithChildren(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }

	// The kernel ties the child to this thread, which must therefore live on.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	dieWithParent(cmd.SysProcAttr)

	if err := cmd.Start(); err != nil {
		return err
	}
	err := cmd.Wait()
	_ = cmd.Cancel() // usually fails, because nothing is left
	return err
}

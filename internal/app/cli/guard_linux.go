package cli

// Under ulimit -v, one large allocation can fail before the gauge sees it coming.
// The runtime then prints every stack and exits, and nothing in the process can
// prevent that. So under such a cap the work runs in a child, whose runtime
// writes to a pipe, and the parent turns that report into one line.

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strconv"
	"syscall"

	"github.com/waggle-solver/waggle/internal/base/memory"
)

// stderrVariable tells the child which descriptor is the user's standard error.
const stderrVariable = "WAGGLE_GUARDED_STDERR"

// userStderr returns the user's standard error.
func userStderr() *os.File {
	fd, err := strconv.Atoi(os.Getenv(stderrVariable))
	if err != nil {
		return os.Stderr
	}
	_ = os.Unsetenv(stderrVariable) // the name is valid
	syscall.CloseOnExec(fd)
	return os.NewFile(uintptr(fd), os.Stderr.Name())
}

// runGuarded runs the command line in a child if the address space is capped, and
// reports whether it did.
func runGuarded(args []string) (code int, ran bool) {
	limit := memory.AddressCap()
	if limit.Bytes == 0 || os.Getenv(stderrVariable) != "" {
		return 0, false
	}
	self, err := os.Executable()
	if err != nil {
		return 0, false
	}
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return 0, false
	}
	defer syscall.Close(stderr)
	var report bytes.Buffer
	child := &exec.Cmd{
		Path: self, Args: args, Env: append(os.Environ(), stderrVariable+"="+strconv.Itoa(stderr)),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: &report,
		SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	}
	runtime.LockOSThread() // Pdeathsig follows the thread that starts the child
	defer runtime.UnlockOSThread()
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, endingSignals()...)
	if child.Start() != nil {
		signal.Stop(signals)
		return 0, false
	}
	go func() {
		for s := range signals {
			_ = child.Process.Signal(s) // it may have ended
		}
	}()
	_ = child.Wait() // the state says all
	return verdict(child.ProcessState, report.Bytes(), limit), true
}

func verdict(state *os.ProcessState, report []byte, limit memory.Limit) int {
	exhausted := regexp.MustCompile(`(?m)^(fatal error|runtime): .*(out of memory|cannot allocate|failed to reserve|cannot map|failed to create new OS thread)`)
	if !state.Success() && exhausted.Match(report) {
		fmt.Fprintf(os.Stderr, "waggle: error: the memory limit of %s (from %s) was reached before the end\n", memory.Format(limit.Bytes), limit.Source)
		return exitFailure
	}
	_, _ = os.Stderr.Write(report) // there is nowhere to report a failure
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		const shellOffset = 128
		return shellOffset + int(status.Signal())
	}
	return state.ExitCode()
}

package cli

// Under ulimit -v, one large allocation can fail before the gauge sees it coming.
// The runtime then prints every stack and exits, and nothing in the process can
// prevent that. So under such a cap the work runs in a child, whose runtime
// writes to a pipe, and the parent turns that report into one line. The child
// also sends each solution that it holds back, so that the parent can print the last.

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"io"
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

// heldVariable tells it which descriptor takes the solutions that it holds back.
const heldVariable = "WAGGLE_GUARDED_HELD"

// inherited returns the file whose descriptor is in an environment variable, or nil.
func inherited(variable string) *os.File {
	fd, err := strconv.Atoi(os.Getenv(variable))
	if err != nil {
		return nil
	}
	_ = os.Unsetenv(variable) // the name is valid
	syscall.CloseOnExec(fd)
	return os.NewFile(uintptr(fd), os.Stderr.Name())
}

// userStderr returns the user's standard error.
func userStderr() *os.File { return cmp.Or(inherited(stderrVariable), os.Stderr) }

// guardDeposit returns a function that gives the parent a text to print if memory
// runs out, in place of the one before. It returns nil if there is no such parent.
func guardDeposit() func(text []byte) {
	pipe := inherited(heldVariable)
	if pipe == nil {
		return nil
	}
	encoder := gob.NewEncoder(pipe)
	return func(text []byte) { _ = encoder.Encode(text) } // the run itself does not depend on it
}

// lastDeposit returns the last text that arrived whole.
func lastDeposit(pipe io.Reader) (last []byte) {
	for decoder := gob.NewDecoder(pipe); ; {
		var text []byte
		if decoder.Decode(&text) != nil {
			return last
		}
		last = text
	}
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
	deposits, depositor, err := os.Pipe()
	if err != nil {
		return 0, false
	}
	defer deposits.Close()
	held, err := syscall.Dup(int(depositor.Fd())) // a copy, unlike the original, is inherited
	if _ = depositor.Close(); err != nil {        // nothing was written to it
		return 0, false
	}
	var report bytes.Buffer
	child := &exec.Cmd{
		Path: self, Args: args, Env: append(os.Environ(), stderrVariable+"="+strconv.Itoa(stderr), heldVariable+"="+strconv.Itoa(held)),
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: &report,
		SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	}
	runtime.LockOSThread() // Pdeathsig follows the thread that starts the child
	defer runtime.UnlockOSThread()
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, endingSignals()...)
	err = child.Start()
	if _ = syscall.Close(held); err != nil { // nothing was written to it
		signal.Stop(signals)
		return 0, false
	}
	go func() {
		for s := range signals {
			_ = child.Process.Signal(s) // it may have ended
		}
	}()
	solution := lastDeposit(deposits)
	_ = child.Wait() // the state says all
	return verdict(child.ProcessState, report.Bytes(), solution, limit), true
}

func verdict(state *os.ProcessState, report, solution []byte, limit memory.Limit) int {
	exhausted := regexp.MustCompile(`(?m)^(fatal error|runtime): .*(out of memory|cannot allocate|failed to reserve|cannot map|failed to create new OS thread)`)
	if !state.Success() && exhausted.Match(report) {
		_, _ = os.Stdout.Write(solution) // the exit code is that of a failure anyway
		fmt.Fprintf(os.Stderr, "waggle: error: %v before the end\n", &memory.LimitError{Limit: limit})
		return exitFailure
	}
	_, _ = os.Stderr.Write(report) // there is nowhere to report a failure
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		const shellOffset = 128
		return shellOffset + int(status.Signal())
	}
	return state.ExitCode()
}

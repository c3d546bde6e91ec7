package external

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/model"
)

// The exit codes of the SAT competition. Plain 0 may go with any answer.
const (
	exitSatisfiable   = 10
	exitUnsatisfiable = 20
)

// The files of one run, in a folder of its own.
const (
	cnfFile    = "formula.cnf"
	answerFile = "answer"
)

// pipeGrace is how long a finished solver's own children may keep its output
// open.
const pipeGrace = time.Second

// terminationGrace is how long after a solver's SIGTERM our own may come.
const terminationGrace = time.Second

// external runs a program afresh for each solve. Its errors complete the
// sentence "the solver NAME …".
type external struct {
	words []string
	seed  uint64
}

func newExternal(o Options) (*external, error) {
	line, err := commandLine(o)
	if err != nil {
		return nil, err
	}
	if _, err := exec.LookPath(line[0]); errors.Is(err, exec.ErrNotFound) {
		return nil, fmt.Errorf("the solver %s is not on PATH; install it, or use --solver native", line[0])
	} else if err != nil {
		return nil, fmt.Errorf("the solver %s cannot be run: %w", line[0], errors.Unwrap(err))
	}
	if o.Seed > maxSeed {
		o.Seed = o.Seed%maxSeed + 1
	}
	return &external{line, o.Seed}, nil
}

func (p *external) solve(ctx context.Context, clauses *cnf.Buffer) (decode.Status, cnf.Assignment, error) {
	dir, err := os.MkdirTemp("", "waggle-")
	if err == nil {
		defer os.RemoveAll(dir)
		err = writeFormula(ctx, filepath.Join(dir, cnfFile), clauses)
	}
	if err != nil {
		return decode.Unknown, nil, fmt.Errorf("needs a temporary file (TMPDIR says where): %w", err)
	}
	answer, err := p.run(ctx, dir)
	return answer.Status, answer.Assignment, err
}

func writeFormula(ctx context.Context, path string, clauses *cnf.Buffer) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := cnf.NewWriter(file, cnf.Header{Variables: clauses.Variables(), Clauses: clauses.Len()})
	if err = EachClause(ctx, clauses, 0, w.AddClause); err == nil {
		err = w.Flush()
	}
	return errors.Join(err, file.Close())
}

func (p *external) command(ctx context.Context, dir string) *exec.Cmd {
	fill := strings.NewReplacer(
		cnfMark, filepath.Join(dir, cnfFile),
		answerMark, filepath.Join(dir, answerFile),
		seedMark, strconv.FormatUint(p.seed, 10),
	)
	cmd := exec.CommandContext(ctx, p.words[0])
	for _, word := range p.words[1:] {
		cmd.Args = append(cmd.Args, fill.Replace(word))
	}
	cmd.WaitDelay = pipeGrace
	return cmd
}

func (p *external) run(ctx context.Context, dir string) (decode.Answer, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	cmd, said := p.command(running, dir), &tail{}
	cmd.Stderr = said

	var answer decode.Answer
	var runErr, readErr error
	if mentions(p.words, answerMark) {
		cmd.Stdout = said
		runErr = runWithChildren(cmd)
		answer, readErr = readAnswerFile(ctx, filepath.Join(dir, answerFile))
	} else {
		output, input := io.Pipe()
		cmd.Stdout = input
		exited := make(chan error, 1)
		go func() {
			exited <- runWithChildren(cmd)
			input.Close()
		}()
		answer, readErr = decode.ReadAnswer(ctx, "output", output)
		stopped := len(exited) == 0 // it is still talking, but makes no sense
		stop()
		output.Close()
		if runErr = <-exited; stopped && readErr != nil {
			runErr = nil
		}
	}
	awaitOwnTermination(ctx, runErr)
	if err := judge(answer.Status, runErr, readErr); err != nil {
		return decode.Answer{}, fmt.Errorf("%w%s", err, said)
	}
	return answer, nil
}

// awaitOwnTermination gives ctx time to end if the solver died of SIGTERM. A
// scheduler sends that to every process of a job, which is no solver's failure.
func awaitOwnTermination(ctx context.Context, runErr error) {
	exit, ok := errors.AsType[*exec.ExitError](runErr)
	if !ok {
		return
	}
	if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signal() == syscall.SIGTERM {
		select {
		case <-ctx.Done():
		case <-time.After(terminationGrace):
		}
	}
}

func readAnswerFile(ctx context.Context, path string) (decode.Answer, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return decode.Answer{}, errors.New("it wrote no result file")
	} else if err != nil {
		return decode.Answer{}, err
	}
	defer file.Close()
	return decode.ReadAnswer(ctx, "result", file)
}

// judge accepts an answer only from a solver that ended in good order.
func judge(status decode.Status, runErr, readErr error) error {
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](runErr); ok {
		code = exit.ExitCode()
		gaveUp := code > 0 && readErr == nil && status == decode.Unknown
		if code != exitSatisfiable && code != exitUnsatisfiable && !gaveUp {
			return fmt.Errorf("failed: %w", exit)
		}
	} else if runErr != nil && !errors.Is(runErr, exec.ErrWaitDelay) {
		return fmt.Errorf("cannot be run: %w", runErr)
	}
	// The diagnostics are not passed on: they would blame a file of the user's.
	if faults, ok := errors.AsType[model.Diagnostics](readErr); ok {
		return fmt.Errorf("gave no usable answer: %s", faults[0].Message)
	} else if readErr != nil {
		return fmt.Errorf("gave no usable answer: %w", readErr)
	}
	if code == exitSatisfiable && status != decode.Satisfiable || code == exitUnsatisfiable && status != decode.Unsatisfiable {
		return fmt.Errorf("answered %v, but its exit code was %d", status, code)
	}
	return nil
}

// tail keeps the last words of a program, which often explain its failure.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	const size = 400
	t.text = append(t.text, p[max(0, len(p)-size):]...)
	t.text = t.text[max(0, len(t.text)-size):]
	return len(p), nil
}

func (t *tail) String() string {
	if text := strings.TrimSpace(string(t.text)); text != "" {
		return fmt.Sprintf("; it said %q", text)
	}
	return ""
}

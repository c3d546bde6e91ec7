package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
)

type race struct {
	solvers, files []string
	limit          int // CPU seconds
	record         *record
	progress       io.Writer
}

// outcome is how a run ended.
type outcome string

const (
	satisfiable   outcome = "sat"
	unsatisfiable outcome = "unsat"
	timeout       outcome = "timeout"
	failed        outcome = "failed" // no answer, with time left
	wrong         outcome = "wrong"  // a solution that is none
)

type result struct {
	outcome outcome
	seconds float64 // user and system time
}

func (r result) solved() bool { return r.outcome == satisfiable || r.outcome == unsatisfiable }

// within returns what the run would have given under a limit.
func (r result) within(limit int) result {
	if r.seconds >= float64(limit) && r.outcome != wrong {
		return result{timeout, float64(limit)}
	}
	return r
}

// run returns the results by file and solver. The solvers take turns on each
// file, so that a change in the machine's load touches all alike.
func (r *race) run(ctx context.Context) ([][]result, error) {
	results := make([][]result, len(r.files))
	for i, file := range r.files {
		digest, err := digestOf(file)
		if err != nil {
			return nil, err
		}
		for _, solver := range r.solvers {
			key := runKey{filepath.Base(solver), digest}
			got, known := r.record.lookUp(key, r.limit)
			if !known {
				if got, err = r.runOne(ctx, solver, file); err != nil {
					return nil, err
				}
				fmt.Fprintf(r.progress, "%s: %s: %s in %.2f s\n", filepath.Base(file), key.solver, got.outcome, got.seconds)
				if err := r.record.add(key, filepath.Base(file), got); err != nil {
					return nil, err
				}
			}
			results[i] = append(results[i], got)
		}
	}
	return results, nil
}

func commandFor(solver string) ([]string, error) {
	if solver == native || solver == gophersat {
		self, err := os.Executable()
		return []string{self, "-solve", solver}, err
	}
	path, err := exec.LookPath(solver)
	return []string{path}, err
}

func (r *race) runOne(ctx context.Context, solver, file string) (result, error) {
	// The limit is on CPU time, so that a busy machine costs no solver its
	// answer. The kernel enforces it by a coarser count than it reports, hence
	// the slack. The clock only stops a solver that sleeps.
	const clockFactor = 20
	slack := r.limit/6 + 1
	words, err := commandFor(solver)
	if err != nil {
		return result{}, err
	}
	if file, err = filepath.Abs(file); err != nil {
		return result{}, err
	}
	limited, cancel := context.WithTimeout(ctx, clockFactor*time.Duration(r.limit)*time.Second)
	defer cancel()
	shell := []string{"-c", `ulimit -t "$0" && exec "$@"`, strconv.Itoa(r.limit + slack)}
	command := exec.CommandContext(limited, "sh", slices.Concat(shell, words, []string{file})...)
	command.WaitDelay = time.Second
	output, err := command.Output()
	state := command.ProcessState
	if state == nil || ctx.Err() != nil {
		return result{}, errors.Join(err, ctx.Err())
	}
	got := result{failed, (state.UserTime() + state.SystemTime()).Seconds()}
	switch state.ExitCode() {
	case exitUnsatisfiable:
		got.outcome = unsatisfiable
	case exitSatisfiable:
		if got.outcome, err = checkSolution(ctx, file, output); err != nil {
			return got, err
		}
	}
	return got.within(r.limit), nil
}

// checkSolution holds a solver's output against the file, if it has a solution.
func checkSolution(ctx context.Context, file string, output []byte) (outcome, error) {
	if !bytes.Contains(output, []byte("\nv ")) {
		return satisfiable, nil
	}
	answer, unreadable := decode.ReadAnswer(ctx, "the answer", bytes.NewReader(output))
	check := checker{model: answer.Assignment}
	if err := readFormula(ctx, file, &check); err != nil {
		return failed, err
	}
	if unreadable == nil && !check.violated {
		return satisfiable, nil
	}
	return wrong, nil
}

// checker is a sink that tests each clause against a model.
type checker struct {
	model    cnf.Assignment
	violated bool
}

func (c *checker) AddClause(lits []cnf.Lit) {
	c.violated = c.violated || !slices.ContainsFunc(lits, c.model.Holds)
}

// crossCheck returns an error for each file with a wrong answer.
func (r *race) crossCheck(results [][]result) (err error) {
	for i, row := range results {
		saying := func(o outcome) string {
			var names []string
			for j, got := range row {
				if got.outcome == o {
					names = append(names, filepath.Base(r.solvers[j]))
				}
			}
			return strings.Join(names, ", ")
		}
		if names := saying(wrong); names != "" {
			err = errors.Join(err, fmt.Errorf("%s: wrong solution from %s", r.files[i], names))
		}
		if yes, no := saying(satisfiable), saying(unsatisfiable); yes != "" && no != "" {
			err = errors.Join(err, fmt.Errorf("%s: satisfiable for %s, but not for %s", r.files[i], yes, no))
		}
	}
	return err
}

package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

type race struct {
	*suite
	entrants []solver
	checkout string // of a public suite
	record   bool
	progress io.Writer
}

// run returns the new results, with the recorded ones that still apply. The solvers
// take turns on each instance, so that a change in the machine's load touches all alike.
func (r *race) run(ctx context.Context) (results, error) {
	for _, entrant := range r.entrants {
		if _, err := exec.LookPath(entrant.command[0]); err != nil {
			return nil, fmt.Errorf("%w; name the solvers that you have after the suite", err)
		}
	}
	all, err := readResults(r.name)
	if err != nil {
		return nil, err
	}
	for _, given := range r.official {
		all = all.with(given)
	}
	for _, in := range r.instances {
		digest, err := r.digest(in)
		if err != nil {
			return nil, err
		}
		all = slices.DeleteFunc(all, func(old result) bool {
			return old.limit != r.limit || old.instance == in.name && old.digest != digest && old.digest != noDigest
		})
		for _, entrant := range r.entrants {
			got, err := r.runOne(ctx, in, entrant)
			if err != nil {
				return nil, fmt.Errorf("%s: %s: %w", in.name, entrant.name, err)
			}
			got.instance, got.solver, got.limit, got.digest, got.measured = in.name, entrant.name, r.limit, digest, circumstances()
			fmt.Fprintf(r.progress, "%-32s %-10s %6.2f s  %s\n", in.name, entrant.name, got.seconds, strings.TrimSpace(string(got.answer)+" "+got.remark))
			if all = all.with(got); r.record {
				if err := all.write(r.name); err != nil {
					return nil, err
				}
			}
		}
	}
	return all, nil
}

// inputs returns the files that define an instance.
func (r *race) inputs(in instance) []string {
	switch r.task {
	case solvePublic, solveYear:
		return lists.Map(in.files, func(file string) string { return filepath.Join(r.checkout, file) })
	case solveFormula:
		return []string{r.path(in, "cnf")}
	default:
		return []string{r.path(in, "bee")}
	}
}

// digest tells whether a recorded run was on the instance as it is now.
func (r *race) digest(in instance) (string, error) {
	hash := sha256.New()
	for _, path := range r.inputs(in) {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		_, err = io.Copy(hash, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%.4x", hash.Sum(nil)), nil
}

// commandFor puts an instance's files in place of {bee}, {mzn}, {cnf} and {map}.
func (r *race) commandFor(in instance, entrant solver) (words []string) {
	for _, word := range entrant.command {
		switch extension := strings.Trim(word, "{}"); {
		case extension == word:
			words = append(words, word)
		case r.task.public():
			if r.task == solveYear {
				words = append(words, "--time-limit", fmt.Sprint(1000*r.limit))
			}
			words = slices.Concat(words, []string{"--output-mode", "dzn", "--output-objective"}, r.inputs(in))
		default:
			words = append(words, r.path(in, extension))
		}
	}
	return words
}

func (r *race) runOne(ctx context.Context, in instance, entrant solver) (result, error) {
	command := r.commandFor(in, entrant)
	ended, err := execute(ctx, r.limit, command...)
	// A compiler's short runs are the best of three, since the noise would be much of them.
	for tries := 1; err == nil && r.task == compileModel && ended.seconds < 1 && tries < 3; tries++ {
		var again process
		if again, err = execute(ctx, r.limit, command...); again.seconds < ended.seconds {
			ended = again
		}
	}
	if err != nil {
		return result{}, err
	}
	if r.task == solveYear {
		ended.seconds = ended.elapsed // as the organisers measure
	}
	got, err := r.judge(ctx, in, ended)
	limit := float64(r.limit)
	switch got.seconds = ended.seconds; {
	case got.seconds >= limit && got.answer != wrong:
		got.answer, got.seconds = timeout, limit
	case got.answer == failed && got.seconds > limit/2:
		// On a busy machine the kernel's count runs ahead of the time that it reports.
		got.answer, got.remark = timeout, "(stopped early)"
	case got.answer == failed:
		got.remark = ended.complaint
	}
	return got, err
}

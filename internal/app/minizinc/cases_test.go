package minizinc_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/internal/app/problem"
)

// stalled is far more conflicts than any model in testdata needs.
const stalled = 50_000

// TestEasyModels holds each model in testdata to its line "% expect: …".
func TestEasyModels(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.mzn")
	if err != nil || len(paths) == 0 {
		t.Fatal("there are no models", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			want := string(regexp.MustCompile(`% expect: (.*)`).FindSubmatch(text)[1])
			program := flatten(t, string(text))
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			options := waggle.Options{Progress: func(p waggle.Progress) {
				if p.Conflicts > stalled {
					cancel()
				}
			}}
			if strings.HasSuffix(want, " solutions") {
				options.Count = waggle.All
			}
			outcome, err := (&problem.Problem{Model: program.Model, FlatZinc: program}).Solve(ctx, options, func([]int64) {})
			got := outcome.Status.String()
			switch outcome.Status {
			case waggle.Satisfied:
				got = "a solution"
			case waggle.Exhausted:
				got = fmt.Sprint(outcome.Statistics.Solutions, " solutions")
			case waggle.Optimal:
				got = string(minizinc.AppendNumber([]byte("optimum "), outcome.Statistics.Objective, program.ObjectiveDenominator))
			default:
			}
			if got != want || err != nil {
				t.Errorf("got %s after %d conflicts (error %v), want %s", got, outcome.Statistics.Conflicts, err, want)
			}
		})
	}
}

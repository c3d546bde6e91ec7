package cli

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// The tests of timing run on synctest's clock, which no load can disturb.

func TestALimitHoldsWhenWorkIgnoresIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := &app{started: time.Now(), console: &console{}}
		ctx, cancel := a.limited(t.Context(), timeLimit(time.Second))
		defer cancel()
		stuck := make(chan struct{})
		defer close(stuck)
		err := a.await(ctx, func() error { <-stuck; return nil })
		if took := time.Since(a.started); !errors.Is(err, context.DeadlineExceeded) || took >= 1500*time.Millisecond {
			t.Errorf("got %v after %v", err, took)
		}
	})
}

func TestAPanicIsAnInternalError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stderr")
	stderr, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer stderr.Close()
	a := &app{console: newConsole(nil, stderr, time.Now())}
	code := a.exit(a.await(t.Context(), func() error { panic("on purpose") }))
	text, _ := os.ReadFile(path)
	if code != exitFailure || !bytes.Contains(text, []byte("internal error: on purpose")) || bytes.Contains(text, []byte("goroutine")) {
		t.Errorf("exit code %d, and\n%s", code, text)
	}
}

// writes passes on each call of Write.
type writes chan string

func (w writes) Write(text []byte) (int, error) {
	w <- string(text)
	return len(text), nil
}

func TestSolutionsAreGatheredYetPrompt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := make(writes, 10)
		x := flatzinc.Output{Name: "x", Terms: []model.Term{model.Var(0).Term()}}
		script := &transcript{out: out, style: style{language: problem.Bee, outputs: []flatzinc.Output{x}}}
		for range 1000 {
			script.solution([]int64{7})
		}
		time.Sleep(50 * time.Millisecond)
		if len(out) != 1 || strings.Count(<-out, "x = 7\n----------\n") != 1000 {
			t.Fatal("want every solution in one write, before the search ends")
		}
		if err := script.end(); err != nil {
			t.Fatal(err)
		}
		// A search that was left behind has no more say.
		script.solution([]int64{8})
		script.conclude(waggle.Optimal)
		if err := script.end(); err != nil || len(out) != 0 {
			t.Errorf("got %v and %d more writes", err, len(out))
		}
	})
}

func TestTimeLimits(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"1500": 1500 * time.Millisecond, "30s": 30 * time.Second, "1h30m": 90 * time.Minute, "0": 0, "0.5": 500 * time.Microsecond,
		"-1": -1, "-1s": -1, "soon": -1, "": -1, "NaN": -1,
	} {
		got := timeLimit(-1)
		if err := got.Set(text); time.Duration(got) != want || (err != nil) != (want < 0) {
			t.Errorf("%q: got %v, %v", text, time.Duration(got), err)
		}
	}
}

func TestEveryDeclarationInTheReferenceExists(t *testing.T) {
	arguments := strings.NewReplacer("b", "v", "x,lo,hi", "v,1,3", "y,x,k", "v,x,2")
	for _, e := range declarations() {
		text := "new_int(x,0,5)\n" + e.name + "(" + arguments.Replace(e.params) + ")\nsolve satisfy\n"
		if _, _, err := problem.Parse(t.Context(), problem.Input{Text: model.Source{Name: "m.bee", Text: text}}); err != nil {
			t.Error(err)
		}
	}
}

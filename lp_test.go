package waggle_test

import (
	"bytes"
	"errors"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// Without the relaxation these cases do not end.
func TestCountingCasesAreProved(t *testing.T) {
	for _, name := range []string{"four_item_knapsack.bee", "too_few_nurses.bee"} {
		source, err := textfile.Read(t.Context(), filepath.Join("testdata", "cases", "bounds", name))
		if err != nil {
			t.Fatal(err)
		}
		m, _, err := lang.Parse(t.Context(), source, lang.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want := regexp.MustCompile(`% expect: (.*)`).FindStringSubmatch(source.Text)[1]
		for _, options := range []waggle.Options{{}, {LP: waggle.LPOn}, {Threads: 4}, {Count: waggle.All}, {Engine: waggle.Lazy}} {
			if err := meetsExpectation(waggle.Wrap(m).Solve(t.Context(), options), want); err != nil {
				t.Errorf("%s with %+v: want %s, but %v", name, options, want, err)
			}
		}
	}
}

func TestLargeKnapsacksAreProved(t *testing.T) {
	for seed := range uint64(4) {
		m, want := knapsack(seed, 150)
		result, err := m.Solve(t.Context(), waggle.Options{LP: waggle.LP(seed % 2), Threads: 1 + int(seed/2)}).Result()
		if err != nil || result.Status != waggle.Optimal || result.Solution.Objective() != want {
			t.Errorf("seed %d: got %v, %+v, %v; want %d", seed, result.Status, result.Statistics, err, want)
		}
	}
}

func TestAProofDoesWithoutTheRelaxation(t *testing.T) {
	m, want := knapsack(1, 8)
	var warnings []string
	result, err := m.Solve(t.Context(), waggle.Options{
		LP: waggle.LPOn, Proof: &waggle.Proof{DRAT: new(bytes.Buffer)},
		Warn: func(d model.Diagnostic) { warnings = append(warnings, d.Message) },
	}).Result()
	if err != nil || result.Solution.Objective() != want || !strings.Contains(strings.Join(warnings, "\n"), "without the linear relaxation") {
		t.Errorf("got %+v, %v and the warnings %q", result, err, warnings)
	}
}

func TestAnUnknownUseOfTheRelaxationIsRefused(t *testing.T) {
	_, err := waggle.NewModel().Solve(t.Context(), waggle.Options{LP: waggle.LPOff + 1}).Result()
	if _, refused := errors.AsType[*waggle.UsageError](err); !refused {
		t.Errorf("got %v", err)
	}
}

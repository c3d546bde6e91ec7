package waggle_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang"
)

// Each case says "% expect: N solutions", or "% expect: last NAME = VALUE" of an
// optimum. Package lang checks those that expect an error.
func TestCasesGiveTheAnswersThatTheyExpect(t *testing.T) {
	expectation := regexp.MustCompile(`% expect: (.*)`)
	for _, folder := range []string{"bumblebee", "core", "extended", "language", "structured", "wide"} {
		paths, _ := filepath.Glob(filepath.Join("testdata", "cases", folder, "*.bee"))
		if len(paths) == 0 {
			t.Fatalf("no cases in %s", folder)
		}
		for _, path := range paths {
			t.Run(folder+"/"+filepath.Base(path), func(t *testing.T) {
				source, err := textfile.Read(t.Context(), path)
				if err != nil {
					t.Fatal(err)
				}
				m, _, err := lang.Parse(t.Context(), source, lang.Options{})
				want := expectation.FindStringSubmatch(source.Text)
				if err != nil || want == nil {
					t.Fatalf("it must parse and expect something: %v", err)
				}
				engines := []waggle.Engine{waggle.Auto, waggle.Eager, waggle.Lazy}
				if filepath.Base(path) == "uneven_cycle.bee" {
					engines = engines[:2] // propagators alone creep here, as docs/propagators.md says
				}
				for _, engine := range engines {
					for _, plain := range []bool{false, true} {
						options := waggle.Options{Engine: engine, Encoding: encode.Options{NoSimplify: plain}}
						if err := meetsExpectation(waggle.Wrap(m).Solve(t.Context(), options), want[1]); err != nil {
							t.Errorf("engine %v, NoSimplify %t: want %s, but %v", engine, plain, want[1], err)
						}
					}
				}
			})
		}
	}
}

func meetsExpectation(search *waggle.Search, want string) error {
	distinct := map[string]bool{}
	for solution := range search.Solutions() {
		distinct[solution.String()] = true
	}
	result, err := search.Result()
	line, isOptimum := strings.CutPrefix(want, "last ")
	switch found := result.Statistics.Solutions; {
	case err != nil:
		return err
	case result.Status == waggle.Unknown || result.Status == waggle.Feasible || isOptimum && result.Status != waggle.Optimal:
		return fmt.Errorf("the search ended %v", result.Status)
	case isOptimum && !strings.Contains("\n"+result.Solution.String()+"\n", "\n"+line+"\n"):
		return fmt.Errorf("the last is\n%v", result.Solution)
	case !isOptimum && (fmt.Sprint(found, " solutions") != want || int64(len(distinct)) != found):
		return fmt.Errorf("there are %d, and %d distinct", found, len(distinct))
	}
	return nil
}

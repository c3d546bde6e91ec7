package campaign

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// tester is a testing.T or a rapid.T.
type tester interface {
	Context() context.Context
	Helper()
	Fatal(...any)
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t tester, text string) *problem.Problem {
	p, _, err := problem.Parse(t.Context(), problem.Input{Text: model.Source{Name: "m.bee", Text: text}})
	must(t, err)
	return p
}

// split returns the campaign as another process would find it.
func split(t tester, dir, text string, o SplitOptions) *Campaign {
	_, err := Split(t.Context(), parse(t, text), dir, o)
	must(t, err)
	c, err := Open(t.Context(), dir)
	must(t, err)
	return c
}

func run(t tester, c *Campaign, parts ...int) {
	for _, part := range parts {
		attempt := c.Attempt(part, false)
		must(t, attempt.Search(t.Context(), waggle.Options{}))
		_, err := attempt.Save()
		must(t, err)
	}
}

func merge(t tester, c *Campaign) (summary *Summary, solutions [][]int64) {
	summary, err := c.Merge(t.Context(), func(values []int64) { solutions = append(solutions, modeltest.Shown(c.Problem.Model, values)) })
	must(t, err)
	return summary, solutions
}

func upTo(n int) (parts []int) {
	for part := range n {
		parts = append(parts, part)
	}
	return parts
}

func drawModel(t *rapid.T) string {
	shape := modeltest.Shape{Extra: 1, Hidden: true, Wishes: true, Objective: rapid.Bool().Draw(t, "objective"), Space: 500}
	var text strings.Builder
	must(t, lang.Write(t.Context(), &text, modeltest.Draw(t, rapid.SampledFrom(modeltest.Signatures()).Draw(t, "first"), shape)))
	t.Log(text.String())
	return text.String()
}

func TestCampaignsAgreeWithExhaustiveSearch(t *testing.T) {
	root := t.TempDir()
	modeltest.Check(t, 150, func(t *rapid.T) {
		dir, err := os.MkdirTemp(root, "")
		must(t, err)
		count := rapid.SampledFrom([]int64{waggle.All, 1, 3}).Draw(t, "count")
		c := split(t, dir, drawModel(t), SplitOptions{Parts: rapid.IntRange(2, 6).Draw(t, "parts"), Options: waggle.Options{Count: count}})
		order := rapid.Permutation(upTo(c.Parts())).Draw(t, "order")
		run(t, c, order[1:]...)
		if summary, _ := merge(t, c); finished(summary.Status) && summary.Status != waggle.Satisfied {
			t.Fatalf("%v with a part missing", summary.Status)
		}
		if rapid.Bool().Draw(t, "again") {
			sub, err := c.SplitPart(t.Context(), order[0], SplitOptions{Parts: 3})
			must(t, err)
			run(t, sub, 0, 1, 2)
		} else {
			run(t, c, order[0])
		}

		summary, found := merge(t, c)
		all := modeltest.ShownSolutions(c.Problem.Model)
		want, wanted := waggle.Exhausted, len(all)
		switch best, _ := modeltest.Optimum(c.Problem.Model); {
		case len(all) == 0:
			want = waggle.Unsatisfiable
		case c.optimising() && summary.Objective != best:
			t.Fatalf("got the optimum %d, want %d", summary.Objective, best)
		case c.optimising():
			want, wanted = waggle.Optimal, 1
		case count != waggle.All && int64(len(all)) >= count:
			want, wanted = waggle.Satisfied, int(count)
		}
		if summary.Status != want || len(found) != wanted || len(summary.Warnings)+len(summary.Missing) > 0 {
			t.Fatalf("got %+v with %d solutions, want %v with %d", summary, len(found), want, wanted)
		}
		if len(modeltest.Distinct(found)) != wanted || len(modeltest.Distinct(slices.Concat(all, found))) != len(all) {
			t.Fatalf("got %v, which are not distinct or not among %v", found, all)
		}
	})
}

func TestEachLiteralMeansItsCondition(t *testing.T) {
	modeltest.Check(t, 150, func(t *rapid.T) {
		m := parse(t, drawModel(t)).Model
		s, err := newSpace(t.Context(), m, nil, SplitOptions{Parts: 4})
		must(t, err)
		solver := sat.New(sat.Options{})
		decoder, err := s.formula.Emit(t.Context(), solver)
		must(t, err)
		for _, c := range s.choices {
			for lit, cond := range map[cnf.Lit]condition{c.lit: c.condition, c.lit.Not(): c.condition.not()} {
				if solver.Solve(t.Context(), []cnf.Lit{lit}, sat.Budget{}) != sat.Sat {
					continue
				}
				values, err := decoder.Values(solver.Model())
				must(t, err)
				for i, out := range decoder.Outputs {
					if out.Name == cond.variable && !cond.rel.Holds(values[i], cond.value) {
						t.Fatalf("literal %v stands for %v, but allows %d", lit, cond, values[i])
					}
				}
			}
		}
	})
}

func pigeons(n int) string {
	return fmt.Sprintf(`new_bool(sits[p,h]) for p in 0..%[1]d, h in 1..%[1]d
any([sits[p,h] for h in 1..%[1]d]) for p in 0..%[1]d
bool_or(-sits[p,h], -sits[q,h]) for h in 1..%[1]d, p in 0..%[1]d, q in p+1..%[1]d
solve satisfy
`, n)
}

func read(t tester, path string) []byte {
	text, err := os.ReadFile(path)
	must(t, err)
	return text
}

func TestABadResultIsAMissingPart(t *testing.T) {
	c := split(t, t.TempDir(), pigeons(5), SplitOptions{Parts: 3})
	other := split(t, t.TempDir(), pigeons(5)+"% edited\n", SplitOptions{Parts: 3})
	run(t, c, 0, 1, 2)
	run(t, other, 1)
	good := read(t, c.resultPath(1))
	edited := func(old, replacement string) []byte { return bytes.Replace(good, []byte(old), []byte(replacement), 1) }
	bad := map[string][]byte{
		"another model's":  read(t, other.resultPath(1)),
		"another part's":   read(t, c.resultPath(2)),
		"the manifest":     read(t, c.path(manifestFile)),
		"a later version":  edited(`"version":1`, `"version":2`),
		"another count":    edited(`"count":1`, `"count":2`),
		"stopped":          edited(`"unsatisfiable"`, `"unknown"`),
		"without a status": edited(`"status"`, `"other"`),
		"without its find": edited(`"unsatisfiable"`, `"satisfied"`),
	}
	for n := range len(good) - 1 {
		bad[fmt.Sprint("cut at ", n)] = good[:n]
	}
	must(t, writeJSON(c.resultPath(1), c.newResult(c.region(1), waggle.Satisfied, [][]int64{make([]int64, len(c.Problem.Model.Variables))})))
	bad["a false solution"] = read(t, c.resultPath(1))

	for name, text := range bad {
		must(t, os.WriteFile(c.resultPath(1), text, 0o666))
		summary, _ := merge(t, c)
		done, _ := c.Finished(t.Context(), 1)
		if done || summary.Status != waggle.Unknown || len(summary.Missing) != 1 || !slices.Equal(summary.Missing[0].Parts, []int{1}) {
			t.Errorf("%s: got %+v", name, summary)
		}
	}
	run(t, c, 1)
	if summary, _ := merge(t, c); summary.Status != waggle.Unsatisfiable {
		t.Errorf("after a rerun: got %+v", summary)
	}
}

func TestFilesThatAnEditorHasSavedAreRead(t *testing.T) {
	c := split(t, t.TempDir(), pigeons(3), SplitOptions{Parts: 1})
	run(t, c, 0)
	var wide []byte
	for _, b := range read(t, c.resultPath(0)) {
		wide = append(wide, b, 0)
	}
	must(t, os.WriteFile(c.resultPath(0), wide, 0o666))
	must(t, os.WriteFile(c.path(manifestFile), append([]byte("\ufeff"), read(t, c.path(manifestFile))...), 0o666))
	c, err := Open(t.Context(), c.Dir)
	must(t, err)
	if summary, _ := merge(t, c); summary.Status != waggle.Unsatisfiable {
		t.Errorf("got %+v", summary)
	}
}

func TestAStoppedRunKeepsAFinishedResult(t *testing.T) {
	c := split(t, t.TempDir(), pigeons(5), SplitOptions{Parts: 1})
	late := c.Attempt(0, false)
	run(t, c, 0)
	_, err := late.Save()
	must(t, err)
	if summary, _ := merge(t, c); summary.Status != waggle.Unsatisfiable {
		t.Errorf("got %+v", summary)
	}
}

func TestAnAbandonedRunClaimsNothing(t *testing.T) {
	c := split(t, t.TempDir(), "new_int(x,1,5)\nsolve maximize x\n", SplitOptions{Parts: 1})
	attempt := c.Attempt(0, false)
	attempt.Abandon()
	must(t, attempt.Search(t.Context(), waggle.Options{}))
	_, err := attempt.Save()
	must(t, err)
	if summary, _ := merge(t, c); summary.Status != waggle.Feasible || summary.Objective != 5 {
		t.Errorf("got %+v", summary)
	}
}

func TestASubdivisionOfAnotherPartDoesNotCount(t *testing.T) {
	c := split(t, t.TempDir(), pigeons(5), SplitOptions{Parts: 2})
	sub, err := c.SplitPart(t.Context(), 0, SplitOptions{Parts: 2})
	must(t, err)
	run(t, sub, 0, 1)
	must(t, os.CopyFS(c.subdivisionDir(1), os.DirFS(sub.Dir)))
	if summary, _ := merge(t, c); summary.Status != waggle.Unknown || len(summary.Warnings) != 1 {
		t.Errorf("got %+v", summary)
	}
}

func TestOpenRefusesAChangedFolder(t *testing.T) {
	for want, change := range map[string]func(*Campaign){
		"do not cover": func(c *Campaign) { c.Cubes = c.Cubes[1:] },
		"version 2":    func(c *Campaign) { c.Version = 2 },
		"outside":      func(c *Campaign) { c.Model = "../model.bee" },
		"has changed":  func(c *Campaign) { must(t, writeText(c.path(c.Model), pigeons(4))) },
	} {
		c := split(t, t.TempDir(), pigeons(5), SplitOptions{Parts: 4})
		change(c)
		must(t, writeJSON(c.path(manifestFile), c.manifest))
		if _, err := Open(t.Context(), c.Dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestWideIntegersAreSplit(t *testing.T) {
	c := split(t, t.TempDir(), "new_binary(x,-5,1000000000000)\nsolve satisfy\n", SplitOptions{Parts: 8})
	if slices.ContainsFunc(c.Cubes, func(c cube) bool { return c[0] == condition{} }) {
		t.Errorf("some parts are empty: %v", c.Cubes)
	}
}

func TestSplitIsRepeatable(t *testing.T) {
	a, b := split(t, t.TempDir(), pigeons(8), SplitOptions{Parts: 9}), split(t, t.TempDir(), pigeons(8), SplitOptions{Parts: 9})
	for _, name := range []string{manifestFile, cubesFile} {
		if !bytes.Equal(read(t, a.path(name)), read(t, b.path(name))) {
			t.Errorf("%s differs", name)
		}
	}
}

// The folder in testdata was left half done by the first version of the format.
// It must never be written anew.
func TestVersion1CanBeResumed(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "version1"))))
	c, err := Open(t.Context(), dir)
	must(t, err)
	summary, _ := merge(t, c)
	if want := []Missing{{c.subdivisionDir(1), []int{1}}, {dir, []int{3}}}; fmt.Sprint(summary.Missing, summary.Warnings) != fmt.Sprint(want, model.Diagnostics{}) {
		t.Fatalf("got %+v", summary)
	}
	sub, err := Open(t.Context(), c.subdivisionDir(1))
	must(t, err)
	run(t, sub, 1)
	run(t, c, 3)
	if summary, solutions := merge(t, c); summary.Status != waggle.Exhausted || len(solutions) != 40 {
		t.Errorf("got %+v and %d solutions, want the 40 of 7 queens", summary, len(solutions))
	}
}

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
	"github.com/waggle-solver/waggle/model"
)

// knownAnswers has the optimum of a small instance or, without an objective, its
// number of solutions. Each is a classic count, or can be seen from the data.
var knownAnswers = []knownAnswer{
	{"all_interval", `{"n": 6}`, 24},
	{"assignment", `{"distance": [[0,1,2], [1,0,1], [2,1,0]], "flows": [[0,1,5], [1,2,3], [0,2,1]]}`, 10},
	{"auction", `{"price": [5,4,3,6], "wanted": [[0,1], [1,2], [2,3], [0,3]]}`, 10},
	{"bibd", `{"v": 7, "k": 3, "lambda": 1}`, 1},
	{"bin_packing", `{"size": [3,3,2,2], "bins": 2, "capacity": 5}`, 2},
	{"cars", `{"demand": [2,2], "needs": [[0]], "most": [1], "window": [2]}`, 3},
	{"code", `{"n": 2, "width": 3, "distance": 3}`, 4},
	{"code", `{"n": 5, "width": 5, "distance": 3}`, 0},
	{"code_plain", `{"n": 2, "width": 3, "distance": 3}`, 8},
	{"colouring", `{"n": 5, "edges": [[0,1], [1,2], [2,3], [3,4], [0,4]], "colours": 3}`, 5},
	{"costas", `{"n": 5}`, 40},
	{"design", `{"v": 3, "k": 2, "lambda": 1}`, 6},
	{"dominoes", `{"n": 4}`, 0},
	{"factor", `{"width": 15, "product": 60}`, 3},
	{"girth5", `{"n": 7}`, 8},
	{"golfers", `{"groups": 2, "size": 2, "weeks": 3}`, 2},
	{"golomb", `{"n": 5, "length": 11}`, 2},
	{"jobshop", `{"machine": [[0,1], [0,1]], "duration": [[3,2], [1,4]]}`, 7},
	{"jobshop_pairs", `{"machine": [[0,1], [0,1]], "duration": [[3,2], [1,4]]}`, 7},
	{"kakuro_plain", `{"across": [[3, [[0,0], [0,1]]], [7, [[1,0], [1,1]]]], "down": [[4, [[0,0], [1,0]]], [6, [[0,1], [1,1]]]]}`, 1},
	{"knapsack", `{"n": 3, "weight": [[5,4,3], [2,2,2], [1,1,1], [1,1,1], [4,1,1]]}`, 4},
	{"langford", `{"n": 7}`, 26},
	{"latin", `{"n": 3}`, 12},
	{"lot_sizing", `{"orders": [[2,3,4]], "setup": [10], "capacity": 6}`, 23},
	{"magic", `{"n": 3}`, 8},
	{"magic_labelling", `{"n": 3}`, 4},
	{"magic_series", `{"n": 4}`, 2},
	{"matching", `{"cost": [[1,2,9], [1,9,9], [9,9,4]]}`, 7},
	{"open_shop", `{"duration": [[3,2], [1,4]]}`, 6},
	{"ordering", `{"n": 4}`, 0},
	{"orthogonal", `{"n": 3}`, 72},
	{"parity", `{"n": 2}`, 0},
	{"pigeons", `{"holes": 4}`, 0},
	{"project", `{"duration": [2,3,4], "before": [[0,1]], "capacity": [2], "use": [[1,2,1]]}`, 7},
	{"quasigroup", `{"given": [[1,2,3], [0,0,0], [0,0,0]]}`, 2},
	{"queens", `{"n": 6}`, 4},
	{"ramsey", `{"clique": 3, "independent": 3, "n": 5}`, 12},
	{"rectangle_free", `{"n": 3, "marks": 6}`, 6},
	{"routing", `{"x": [0,0,1,2,3], "y": [0,0,0,0,0], "need": [0,0,1,1,1], "vans": 2, "capacity": 2}`, 8},
	{"schur", `{"n": 13, "colours": 3}`, 3},
	{"schur", `{"n": 14, "colours": 3}`, 0},
	{"set_cover", `{"sets": 5, "holders": [[0,1], [1,2], [2,3], [3,4], [0,4]]}`, 3},
	{"tomography", `{"rows": [1,1], "columns": [1,1], "falling": [0,2,0], "rising": [1,0,1]}`, 1},
	{"tour", `{"x": [0,3,0,3], "y": [0,4,4,0]}`, 14},
	{"transport", `{"stock": [3,5], "need": [2,4], "cost": [[1,2], [5,3]]}`, 13},
	{"waerden", `{"n": 8, "reds": 3, "blues": 3}`, 6},
	{"waerden", `{"n": 18, "reds": 3, "blues": 4}`, 0},
	{"warehouses", `{"rent": [5,6,20], "need": [2,2,2], "cost": [[1,1,1], [4,2,3], [0,0,0]], "capacity": 4}`, 15},
}

type knownAnswer struct {
	family, data string
	want         int64
}

func build(t *testing.T, family string, values any) *model.Model {
	t.Helper()
	m, err := buildModel(t.Context(), family, values)
	if err != nil {
		t.Fatal(family, err)
	}
	return m
}

func TestFamiliesHaveTheKnownAnswers(t *testing.T) {
	goToRoot(t)
	for _, known := range knownAnswers {
		m := build(t, known.family, json.RawMessage(known.data))
		var got int64
		search := waggle.Wrap(m).Solve(t.Context(), waggle.Options{Count: waggle.All})
		for solution := range search.Solutions() {
			if got++; m.Goal.Sense != model.Satisfy {
				got = solution.Objective()
			}
		}
		if _, err := search.Result(); err != nil || got != known.want {
			t.Errorf("%s %s gives %d, not %d: %v", known.family, known.data, got, known.want, err)
		}
	}
}

func TestMiniZincModelsHaveTheKnownAnswers(t *testing.T) {
	minizinc := tooltest.Need(t, "minizinc")
	goToRoot(t)
	for _, known := range knownAnswers {
		m, path := build(t, known.family, json.RawMessage(known.data)), filepath.Join(t.TempDir(), "model.mzn")
		var text strings.Builder
		if err := writeMiniZinc(&text, m); err != nil {
			t.Fatal(known.family, err)
		}
		if err := os.WriteFile(path, []byte(text.String()), 0o666); err != nil {
			t.Fatal(err)
		}
		ended, err := execute(t.Context(), 60, minizinc, "--solver", "gecode", "-a", "--output-objective", "--output-mode", "dzn", path)
		if err != nil || !ended.succeeded {
			t.Fatal(known.family, err, ended.complaint)
		}
		right := int64(strings.Count(ended.output, solutionEnd)) == known.want
		if m.Goal.Sense != model.Satisfy {
			right = strings.HasSuffix(ended.output, fmt.Sprintf("_objective = %d;\n%s%s", known.want, solutionEnd, searchEnd))
		}
		if !right {
			t.Errorf("%s %s should give %d, but Gecode prints\n%s", known.family, known.data, known.want, ended.output)
		}
	}
}

func TestEveryFamilyOfASuiteHasAKnownAnswer(t *testing.T) {
	goToRoot(t)
	files, err := filepath.Glob(filepath.Join(suiteDir, "*.suite"))
	if err != nil || len(files) == 0 {
		t.Fatal("no suites", err)
	}
	for _, file := range files {
		s, err := readSuite(strings.TrimSuffix(filepath.Base(file), ".suite"))
		if err != nil {
			t.Fatal(err)
		}
		for _, in := range s.instances {
			if !s.task.public() && !slices.ContainsFunc(knownAnswers, func(k knownAnswer) bool { return k.family == in.family }) {
				t.Errorf("%s: %s has none", file, in.family)
			}
		}
	}
}

func TestRandomDataFollowsTheSeedAndHasASolution(t *testing.T) {
	goToRoot(t)
	small := sizes{
		"n": 6, "bins": 3, "capacity": 60, "colours": 6, "permille": 500, "bits": 12, "jobs": 3, "machines": 3,
		"longest": 9, "heaviest": 9, "tasks": 6, "holes": 12, "each": 2, "elements": 8, "sets": 6,
		"bids": 6, "lots": 6, "periods": 3, "products": 2, "stops": 4, "vans": 2, "shops": 4, "sites": 3,
	}
	for family, g := range generators {
		in := instance{family: family, sizes: sizes{}}
		for name := range strings.FieldsSeq(g.sizes) {
			in.sizes[name] = small[name]
		}
		draws := lists.Map([]uint64{1, 1, 2}, func(seed uint64) any {
			values, err := in.data(seed)
			if err != nil {
				t.Fatal(err)
			}
			return values
		})
		if !reflect.DeepEqual(draws[0], draws[1]) || reflect.DeepEqual(draws[0], draws[2]) {
			t.Errorf("%s: the seeds 1, 1 and 2 give %v", family, draws)
		}
		for _, values := range draws[1:] {
			result, err := waggle.Wrap(build(t, family, values)).Solve(t.Context(), waggle.Options{}).Result()
			if err != nil || result.Solution == nil {
				t.Errorf("%s %v has no solution: %v", family, values, err)
			}
		}
	}
}

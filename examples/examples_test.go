package examples

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// answer is what an example gives: its optimum, or else how many solutions it
// has, and some lines of a solution.
type answer struct {
	optimum   int64
	solutions int
	lines     string
	// params shrink an example that has too many solutions to count.
	params map[string]lang.Value
	// tieBreaks are the optima of the objectives after the first.
	tieBreaks []int64
}

var answers = map[string]answer{
	"bibd.bee":            {solutions: 1},
	"blocks.bee":          {optimum: fewestMoves(9)},
	"factoring.bee":       {solutions: 1, lines: "p = 1009\nq = 1013"},
	"ferry.bee":           {optimum: fewestTrips(100)},
	"girth5.bee":          {optimum: 10},
	"golomb.bee":          {optimum: 25},
	"jobshop.bee":         {optimum: 18},
	"kakuro.bee":          {solutions: 1, lines: "x[2][1] = 9\nx[2][2] = 7\nx[2][3] = 8\nx[2][4] = 5"},
	"knapsack.bee":        {optimum: 70},
	"latin_square.bee":    {solutions: 576, params: map[string]lang.Value{"n": lang.Int(4)}},
	"magic_labelling.bee": {solutions: 14},
	"magic_square.bee":    {solutions: 8, lines: "x[2][2] = 5", params: map[string]lang.Value{"n": lang.Int(3)}},
	"nonogram.bee":        {solutions: 1, lines: "black[4][0] = true\nblack[4][1] = false\nblack[4][2] = true"},
	"project.bee":         {optimum: shortestProject([2]int{4, 3})},
	"queens.bee":          {solutions: 92},
	// Jo does no nights, and Dev cannot follow one with an early shift. The 252
	// shifts go to the cheapest nurses first.
	"roster.bee":     {optimum: 2, tieBreaks: []int64{118*200 + 90*220 + 44*240}},
	"sudoku.bee":     {solutions: 1, lines: "x[1][3] = 4\nx[1][4] = 6\nx[1][5] = 7\nx[1][6] = 8"},
	"sudoku_any.bee": {solutions: 1, lines: "x[0][0] = 3\nx[0][1] = 6\nx[0][2] = 5\nx[0][3] = 8"},
	"tour.bee":       {optimum: 44},
}

func parse(t *testing.T, source model.Source, params map[string]lang.Value) *model.Model {
	t.Helper()
	m, warnings, err := lang.Parse(t.Context(), source, lang.Options{Params: params})
	if err != nil || len(warnings) > 0 {
		t.Fatal(err, warnings)
	}
	return m
}

// load reads an example, with the data file of the same name if there is one,
// and the tables that its comments name.
func load(t *testing.T, path string, params map[string]lang.Value) *model.Model {
	source, err := textfile.Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	if data, err := textfile.Read(t.Context(), strings.TrimSuffix(path, ".bee")+".json"); err == nil {
		if params, err = lang.ParseData(t.Context(), data); err != nil {
			t.Fatal(err)
		}
	}
	for _, match := range regexp.MustCompile(`--data (\w+)\.csv`).FindAllStringSubmatch(source.Text, -1) {
		table, err := textfile.Read(t.Context(), match[1]+".csv")
		if err != nil {
			t.Fatal(err)
		}
		if params == nil {
			params = map[string]lang.Value{}
		}
		if params[match[1]], _, err = lang.ParseTable(t.Context(), table); err != nil {
			t.Fatal(err)
		}
	}
	return parse(t, source, params)
}

// solve checks m against want, and returns its solutions if it has no objective.
func solve(t *testing.T, m *model.Model, want answer) (solutions []string) {
	search := waggle.Wrap(m).Solve(t.Context(), waggle.Options{Count: waggle.All})
	for solution := range search.Solutions() {
		solutions = append(solutions, solution.String())
	}
	result, err := search.Result()
	if err != nil || result.Solution == nil {
		t.Fatal(result.Status, err)
	}
	if m.Goal.Sense != model.Satisfy {
		if got := result.Solution.Objectives(); got[0] != want.optimum || !slices.Equal(got[1:], want.tieBreaks) {
			t.Errorf("the optimum is %d, want %d and %d", got, want.optimum, want.tieBreaks)
		}
		return nil
	}
	if len(solutions) != want.solutions || !strings.Contains(solutions[0], want.lines) {
		t.Errorf("%d solutions, want %+v; the first is\n%s", len(solutions), want, solutions[0])
	}
	slices.Sort(solutions)
	return solutions
}

func TestEveryExampleAndItsFlatModel(t *testing.T) {
	paths, _ := filepath.Glob("*.bee")
	if len(paths) != len(answers) {
		t.Fatalf("there are %d examples and %d answers", len(paths), len(answers))
	}
	for _, path := range paths {
		t.Run(path, func(t *testing.T) {
			m := load(t, path, answers[path].params)
			var flat strings.Builder
			if err := lang.Write(t.Context(), &flat, m); err != nil {
				t.Fatal(err)
			}
			flattened := parse(t, model.Source{Name: "flat", Text: flat.String()}, nil)
			if !slices.Equal(solve(t, m, answers[path]), solve(t, flattened, answers[path])) {
				t.Error("the flat model has other solutions")
			}
		})
	}
}

func TestTheCommandsInCommentsGiveModelsThatCompile(t *testing.T) {
	define := regexp.MustCompile(`-D '?([^'\s]+)`)
	for path := range answers {
		params := map[string]lang.Value{}
		for _, match := range define.FindAllStringSubmatch(load(t, path, nil).Source.Text, -1) {
			name, value, err := lang.ParseDefine(match[1])
			if err != nil {
				t.Fatal(path, err)
			}
			params[name] = value
		}
		if _, err := waggle.Wrap(load(t, path, params)).Compile(t.Context(), waggle.Options{}); err != nil {
			t.Error(path, err)
		}
	}
}

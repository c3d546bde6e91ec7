package minizinc_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

func TestSolutionPrintsAlikeFromModelAndFromLayout(t *testing.T) {
	program, _, err := flatzinc.Parse(t.Context(), model.Source{Text: `
		var 1..9: hidden;
		var int: x :: output_var;
		var bool: b :: output_var;
		var 1..9: y;
		array [1..4] of var int: grid :: output_array([0..1,1..2]) = [y,7,x,y];
		array [1..2] of var bool: flags :: output_array([1..2]) = [false,b];
		array [1..0] of var int: none :: output_array([1..0]) = [];
		solve satisfy;`})
	if err != nil {
		t.Fatal(err)
	}
	const want = `x = -5;
b = true;
grid = array2d(0..1, 1..2, [3, 7, -5, 3]);
flags = array1d(1..2, [false, true]);
none = array1d(1..0, []);
`
	values := []int64{9, -5, 1, 3}
	if got := string(minizinc.AppendSolution(nil, program.Outputs, values)); got != want {
		t.Errorf("from the model:\n%s\nwant:\n%s", got, want)
	}
	line, err := minizinc.FormatLayout(program)
	if err != nil {
		t.Fatal(err)
	}
	layout, err := minizinc.ParseLayout(line, 3)
	if err != nil || !layout.Assumed {
		t.Fatalf("layout %+v, error %v", layout, err)
	}
	if got := string(minizinc.AppendSolution(nil, layout.Outputs, modeltest.Shown(program.Model, values))); got != want {
		t.Errorf("from the layout:\n%s\nwant:\n%s", got, want)
	}
}

func TestBadLayoutsAreRefused(t *testing.T) {
	for line, want := range map[string]string{
		`{"flatzinc":1,"outp`: "damaged",
		`{"flatzinc":3}`:      "has version 3",
		`{"flatzinc":1,"outputs":[{"name":"x","items":[[1,3,0]]}]}`: "names a variable that the map does not have",
	} {
		if _, err := minizinc.ParseLayout(line, 3); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", line, err, want)
		}
	}
}

func TestInstallReplacesAnEarlierVersion(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "solvers")
	solver := minizinc.Solver{Command: []string{"/opt/R&D/waggle", "solve"}, Version: "1.2.3", Flags: []minizinc.Flag{
		{Name: "amo", Help: "at most one", Default: "auto", Choices: []string{"auto", "pairwise"}},
		{Name: "max-clauses", Help: "a limit", Default: "0"},
	}}
	stale := filepath.Join(dir, "waggle-mznlib", "fzn_dropped.mzn")
	if err := os.MkdirAll(filepath.Dir(stale), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(stale, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	path, err := minizinc.Install(dir, solver)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(stale); !os.IsNotExist(err) {
		t.Errorf("%s is still there", stale)
	}
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var config struct {
		Executable []string
		ExtraFlags [][]string
	}
	if err := json.Unmarshal(text, &config); err != nil {
		t.Fatal(err)
	}
	wantFlags := [][]string{{"--amo", "at most one", "opt:auto:pairwise", "auto"}, {"--max-clauses", "a limit", "string", "0"}}
	if !reflect.DeepEqual(config.Executable, solver.Command) || !reflect.DeepEqual(config.ExtraFlags, wantFlags) || !strings.Contains(string(text), "R&D") {
		t.Errorf("the configuration is\n%s", text)
	}
}

func TestFloatsPrintAlikeFromModelAndFromLayout(t *testing.T) {
	program, _, err := flatzinc.Parse(t.Context(), model.Source{Text: `
		var -9..9: n; var float: whole; var float: tenth :: output_var;
		array [1..3] of var float: all :: output_array([1..3]) = [whole, tenth, 0.25];
		constraint int2float(n, whole);
		constraint float_lin_eq([0.1, -1.0], [whole, tenth], 0.0);
		solve satisfy;`})
	if err != nil {
		t.Fatal(err)
	}
	line, err := minizinc.FormatLayout(program)
	if err != nil {
		t.Fatal(err)
	}
	layout, err := minizinc.ParseLayout(line, 1)
	if err != nil || !strings.Contains(line, `"flatzinc":2`) {
		t.Fatalf("the layout is %s, with error %v", line, err)
	}
	const want = "tenth = -0.3;\nall = array1d(1..3, [-3.0, -0.3, 0.25]);\n"
	for _, outputs := range [][]flatzinc.Output{program.Outputs, layout.Outputs} {
		if got := string(minizinc.AppendSolution(nil, outputs, []int64{-3})); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

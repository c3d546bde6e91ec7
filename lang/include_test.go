package lang

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/model"
)

// parseFiles parses m.bee among files, in a folder of their own.
func parseFiles(t *testing.T, files map[string]string) (*model.Model, string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(lines(text)), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	m, warnings, err := Parse(t.Context(), readSource(t, "m.bee"), Options{Include: IncludeFiles("m.bee")})
	errs, _ := errors.AsType[model.Diagnostics](err)
	return m, filepath.ToSlash(append(errs, warnings...).Error())
}

func TestAFileIsIncludedOnceAndKeepsItsPlace(t *testing.T) {
	m, messages := parseFiles(t, map[string]string{
		"m.bee":     `include "lib/a.bee" | include "lib/../lib/b.bee" | above(1) | solve satisfy`,
		"lib/a.bee": `include "b.bee" | let above(k) = x > k | int_lt(x,5)`,
		"lib/b.bee": "% the variable | new_int(x,0,9)",
	})
	if messages != "" {
		t.Fatal(messages)
	}
	var got []string
	for i, s := range m.Statements {
		file := m.SourceOf(model.StatementID(i + 1))
		got = append(got, fmt.Sprintf("%s:%d %s", filepath.ToSlash(file.Name), s.Line, file.Text[s.Start:s.End]))
	}
	if want := "lib/b.bee:2 new_int(x,0,9) | lib/a.bee:3 int_lt(x,5) | m.bee:3 above(1)"; strings.Join(got, " | ") != want {
		t.Errorf("got %q", got)
	}
}

func TestErrorsShowEveryPlaceThatLeadsToThem(t *testing.T) {
	for _, c := range []struct{ main, other, want string }{
		{`include "a.bee"`, "new_bool(b) | y > 0", "a.bee:2:1: error: y is not declared; declare it first, with new_int, param or let | m.bee:1:1: note: a.bee is included here"},
		{`include "a.bee" | new_int(x[1],0,1) | g(i) for i in 1..2`, "let f(k) = x[k] > 0 | let g(j) = f(j * j)",
			"a.bee:1:12: error: x[4] is not declared; the declared ones are within x[1] (for k = 4) | " +
				"a.bee:2:12: note: f is called here (for j = 2) | m.bee:3:1: note: g is called here (for i = 2)"},
		{`include "a.bee"`, `include "./m.bee"`, "a.bee:1:9: error: this makes a cycle: m.bee includes a.bee includes m.bee | m.bee:1:1: note: a.bee is included here"},
		{`include "a.bee" | param n = 2`, "param n = 1", "m.bee:2:7: error: n is declared twice, on line 1 of a.bee and on line 2; rename one or remove it"},
		{`include "a.bee"`, "group { | true", "a.bee:1:1: error: this block is never closed; add } on a line of its own, before the goal | m.bee:1:1: note: a.bee is included here"},
		{`include "." | x > 0`, "", "m.bee:1:9: error: cannot read .: it is not a regular file"},
		{`group { | include "a.bee" | }`, "", "m.bee:2:1: error: include must stand outside loops and groups"},
	} {
		if _, got := parseFiles(t, map[string]string{"m.bee": c.main + " | solve satisfy", "a.bee": c.other}); got != lines(c.want) {
			t.Errorf("%s: got\n%s", c.main, got)
		}
	}
}

func TestAProgramMustAllowIncludes(t *testing.T) {
	checkMessages(t, messages(t, "include \"lang.go\"\nsolve satisfy", Options{}, defaultLimits()), "1:1 Options.Include")
}

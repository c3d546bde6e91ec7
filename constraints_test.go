package waggle_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

// TestEveryConstraintIsComplete names each step of the recipe in
// docs/architecture.md that a constraint still lacks. Other tests check that
// the steps are right.
func TestEveryConstraintIsComplete(t *testing.T) {
	read := func(patterns ...string) (all string) {
		for _, pattern := range patterns {
			paths, _ := filepath.Glob(pattern)
			for _, path := range paths {
				text, err := os.ReadFile(path)
				if err != nil {
					t.Fatal(err)
				}
				all += string(text)
			}
		}
		return all
	}
	table, manual, promises := read("model/table.go"), read("docs/language.md"), read("testdata/promises/language.txt")
	encodings, propagators := read("docs/globals.md", "docs/encodings.md"), read("docs/propagators.md")
	miniZinc := read("lang/flatzinc/globals.go", "internal/app/minizinc/mznlib/*.mzn")
	propagatorTests := read("internal/engine/*/generate_test.go")

	ops := regexp.MustCompile(`(?m)^\t([A-Z]\w*) +(?:Op = iota +)?// (\w+)$`).FindAllStringSubmatch(table, -1)
	if len(ops) == 0 {
		t.Fatal("no Op found in model/table.go")
	}
	for i, match := range ops {
		op, constant, name := model.Op(i), "model."+match[1], strings.TrimSuffix(match[2], "REL")
		lacks := func(missing bool, what string) {
			if missing {
				t.Errorf("%s lacks %s", match[2], what)
			}
		}
		if op.Signature(model.Eq, model.Hold).Name == "" {
			lacks(true, "its row in model/table.go")
			continue
		}
		whole, deferred, faults := tryStages(t, op)
		for _, fault := range faults {
			lacks(true, "a stage: "+fault)
		}
		lacks(!strings.Contains(manual, name), "its line in the manual: go test ./lang -run Reference -update")
		lacks(!strings.Contains(promises, name), "its promise: go test . ./internal/app/cli -run Promises -promise")
		lacks(deferred && !strings.Contains(propagatorTests, constant), "arguments in the propagators' generate_test.go")
		if short, isList := strings.CutPrefix(strings.Replace(name, "arrays", "array", 1), "int_array_"); isList && whole {
			short = strings.TrimSuffix(short, "_")
			lacks(!strings.Contains(encodings, short), "a row in docs/globals.md")
			lacks(deferred && !strings.Contains(propagators, short), "a row in docs/propagators.md")
			isArithmetic := op == model.Sum || op == model.Max || op == model.Element
			lacks(!isArithmetic && !strings.Contains(miniZinc, constant) && !strings.Contains(miniZinc, "waggle_"+name), "a predicate in waggle_globals.mzn")
		}
	}
}

// tryStages solves a few models of op in every mode, with clauses and with
// propagators. It reports whether op stays in the normal form, and whether the
// plan has a propagator for it.
func tryStages(t *testing.T, op model.Op) (whole, deferred bool, faults []string) {
	isOp := func(c model.Constraint) bool { return c.Op == op }
	options := encode.Options{NoSimplify: true}
	try := func(m *model.Model, engine encode.Engine) (err error) {
		defer func() {
			if r := recover(); r != nil {
				err = fmt.Errorf("%v", r)
			}
		}()
		e, err := encode.CompileForSearch(t.Context(), m, options, encode.Search{Engine: engine})
		if err != nil {
			return err
		}
		whole = whole || slices.ContainsFunc(e.Reduced().Constraints, isOp)
		deferred = deferred || slices.ContainsFunc(e.Deferred(), isOp)
		_, err = waggle.Wrap(m).Solve(t.Context(), waggle.Options{Count: 1, Engine: engine, Encoding: options}).Result()
		return err
	}
	for _, s := range modeltest.Signatures(op) {
		models := rapid.Custom(func(t *rapid.T) *model.Model { return modeltest.Draw(t, s, modeltest.Shape{}) })
		for seed := range 2 {
			for _, engine := range []encode.Engine{encode.Eager, encode.Lazy} {
				if err := try(models.Example(seed), engine); err != nil {
					first, _, _ := strings.Cut(err.Error(), "\n")
					faults = append(faults, first)
				}
			}
		}
	}
	slices.Sort(faults)
	return whole, deferred, slices.Compact(faults)
}

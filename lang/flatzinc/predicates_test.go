package flatzinc

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
	"pgregory.net/rapid"
)

// instance is one random call, as text and as terms over its own variables.
type instance struct {
	t         *rapid.T
	variables model.Model
	texts     []string
	args      [][]model.Term
}

func (in *instance) number(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(in.t, "number") }

func (in *instance) values(lo, hi int64, most int) []int64 {
	return rapid.SliceOfN(rapid.Int64Range(lo, hi), 1, most).Draw(in.t, "values")
}

// scalar draws a constant, a variable that is already in use, or a new one.
func (in *instance) scalar(letter rune) model.Term {
	isBool, known := letter == 'b', in.variables.Variables
	if letter == 'c' || len(known) >= 5 || in.number(0, 4) == 4 {
		if isBool {
			return model.Const(in.number(0, 1))
		}
		return model.Const(in.number(-1, 3))
	}
	if v := in.number(0, 20); v < int64(len(known)) && known[v].Bool == isBool {
		return model.Var(v).Term()
	}
	values := in.values(-2, 3, 5)
	if isBool {
		values = []int64{0, 1}
	} else if letter == 'w' {
		values = append(values, rapid.SliceOfN(rapid.SampledFrom([]int64{-2, 4, -8, 9, 27, 65, -150, 150}), 0, 3).Draw(in.t, "far")...)
	}
	return in.variables.Declare(model.Variable{Domain: model.DomainOf(values...), Bool: isBool, Shown: true}).Term()
}

func (in *instance) add(brackets string, letter rune, terms ...model.Term) {
	texts := make([]string, len(terms))
	for i, t := range terms {
		switch {
		case !t.IsConst():
			texts[i] = fmt.Sprint("x", t.Var)
		case letter == 'b':
			texts[i] = fmt.Sprint(t.Offset == 1)
		default:
			texts[i] = fmt.Sprint(t.Offset)
		}
	}
	in.texts = append(in.texts, brackets[:1]+strings.Join(texts, ",")+brackets[1:])
	in.args = append(in.args, terms)
}

func (in *instance) addArray(letter rune, length int64) {
	terms := make([]model.Term, length)
	for i := range terms {
		terms[i] = in.scalar(letter)
	}
	in.add("[]", letter, terms...)
}

func drawInstance(t *rapid.T, params string) *instance {
	in := &instance{t: t}
	length := in.number(0, 3)
	if strings.Contains(params, "T") {
		length = max(length, 1)
	}
	for _, letter := range params {
		switch letter {
		case 'I', 'B', 'C':
			in.addArray(letter|0x20, length)
		case 'J':
			in.addArray('i', in.number(0, 3))
		case 'K':
			in.addArray('c', in.number(0, 4))
		case 'T':
			in.addArray('c', length*in.number(0, 5))
		case 'R':
			in.addArray('c', int64(len(in.args[1]))*3)
		case 'P':
			in.addArray('c', 2*in.number(0, 3))
		case 'A':
			in.addArray('c', 3*in.number(0, 12))
		case 'M':
			in.addArray(rune(params[len(params)-1]), 4)
		case 's':
			in.add("{}", 'c', listed(model.DomainOf(in.values(-2, 3, 4)...)).Terms...)
		case 'r':
			first := in.number(-1, 1)
			in.add("{}", 'c', model.Const(first), model.Const(first+1))
		default:
			in.add("  ", letter, in.scalar(letter))
		}
	}
	return in
}

// source writes the instance. open says which ends of an integer's domain to
// leave out: 1 for the lower, 2 for the upper, 3 for both.
func (in *instance) source(name string, open func() int64) model.Source {
	var declarations, bounds strings.Builder
	for v, x := range in.variables.Variables {
		domain, ends := "{"+strings.Trim(strings.ReplaceAll(fmt.Sprint(slices.Collect(x.Domain.Values())), " ", ","), "[]")+"}", open()
		if x.Bool {
			domain = "bool"
		} else if ends > 0 {
			domain = "int"
			bounds.WriteString([]string{1: fmt.Sprintf("constraint int_le(x%d,%d);\n", v, x.Domain.Max()),
				2: fmt.Sprintf("constraint int_le(%d,x%d);\n", x.Domain.Min(), v), 3: ""}[ends])
		}
		fmt.Fprintf(&declarations, "var %s: x%d :: output_var;\n", domain, v)
	}
	text := fmt.Sprintf("%s%sconstraint %s(%s);\nsolve satisfy;\n", &declarations, &bounds, name, strings.Join(in.texts, ","))
	in.t.Log(text)
	return model.Source{Name: "random.fzn", Text: text}
}

// solutions lists the assignments that holds accepts.
func (in *instance) solutions(holds func(arguments) bool) (found [][]int64) {
	for values := range modeltest.Solutions(&in.variables) {
		args := make(arguments, len(in.args))
		for i, terms := range in.args {
			for _, t := range terms {
				args[i] = append(args[i], t.Value(values))
			}
		}
		if holds(args) {
			found = append(found, slices.Clone(values))
		}
	}
	return found
}

func allMeanings() map[string]meaning {
	meanings := builtinMeanings()
	maps.Copy(meanings, globalMeanings())
	return meanings
}

// forms returns a predicate's meaning in each of its spellings.
func forms(name string, m meaning) map[string]meaning {
	control := func(a arguments) bool { return a.at(len(a)-1) == 1 }
	if strings.HasSuffix(name, "element2d") {
		return map[string]meaning{name: m}
	}
	return map[string]meaning{
		name:           m,
		name + "_reif": {m.params + "b", func(a arguments) bool { return control(a) == m.holds(a) }},
		name + "_imp":  {m.params + "b", func(a arguments) bool { return !control(a) || m.holds(a) }},
	}
}

func checkAgainstMeaning(t *testing.T, name string, m meaning) {
	modeltest.Check(t, 40, func(t *rapid.T) {
		in := drawInstance(t, m.params)
		program, _, err := Parse(context.Background(), in.source(name, func() int64 { return 0 }))
		if err != nil {
			t.Fatal(err)
		}
		if got, want := modeltest.ShownSolutions(program.Model), in.solutions(m.holds); !modeltest.Equal(got, want) {
			t.Fatalf("solutions %v, want %v", got, want)
		}
	})
}

func TestEveryPredicateHasTheSolutionsOfItsMeaning(t *testing.T) {
	meanings := allMeanings()
	for name, p := range predicates() {
		m, ok := meanings[name]
		if strings.Contains(name, "float") {
			continue // float_test.go has these
		}
		if !ok {
			t.Fatalf("%s has no meaning to be tested against", name)
		}
		for form, m := range forms(name, m) {
			t.Run(form, func(t *testing.T) { checkAgainstMeaning(t, form, m) })
		}
		if p.hasResult {
			t.Run(name+" with a result", func(t *testing.T) { checkAgainstMeaning(t, name, forms(name, m)[name+"_reif"]) })
		}
	}
}

func TestInferredBoundsLoseNoSolution(t *testing.T) {
	for name, m := range allMeanings() {
		t.Run(name, func(t *testing.T) {
			modeltest.Check(t, 100, func(t *rapid.T) {
				in := drawInstance(t, m.params)
				program, _, err := Parse(context.Background(), in.source(name, func() int64 { return in.number(0, 3) }))
				if err != nil {
					t.Fatal(err)
				}
				for _, values := range in.solutions(m.holds) {
					for v, value := range values {
						if domain := program.Model.Variables[v].Domain; !domain.Contains(value) {
							t.Fatalf("x%d is in %s, which loses the solution %v", v, domain, values)
						}
					}
					if program.inferred != nil && program.inferred.contradiction {
						t.Fatalf("a contradiction was inferred, but %v is a solution", values)
					}
				}
			})
		})
	}
}

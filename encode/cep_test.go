package encode

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func compileText(t *testing.T, text string, options Options) *Encoding {
	t.Helper()
	m, _, err := lang.Parse(t.Context(), model.Source{Name: "test", Text: text + "solve satisfy\n"}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	e, err := Compile(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// orderBit returns the root of "source variable v ≥ k" in the store.
func orderBit(e *Encoding, v model.Var, k int64) cnf.Lit {
	return e.c.p.Find(e.c.atLeast(e.Term(v), k))
}

// valuesLeft lists the values that the store still allows a source variable.
func valuesLeft(e *Encoding, v model.Var) (values []int64) {
	term := e.Term(v)
	if term.IsConst() {
		return []int64{term.Offset}
	}
	x := e.c.variables[term.Var]
	if x.form == plan.BooleanForm {
		for value, bit := range []cnf.Lit{x.lit.Not(), x.lit} {
			if e.c.p.Find(bit) != cnf.False {
				values = append(values, term.Scale*int64(value)+term.Offset)
			}
		}
		return values
	}
	for _, value := range x.unary.Values {
		values = append(values, term.Scale*value+term.Offset)
	}
	return values
}

func checkFixed(t *testing.T, e *Encoding, v model.Var, value int64) {
	t.Helper()
	if left := valuesLeft(e, v); !slices.Equal(left, []int64{value}) {
		t.Errorf("%s can be %v, not just %d", e.c.source.Variables[v].Name, left, value)
	}
}

func kakuroRun(cells string, sum int) string {
	return fmt.Sprintf("group {\nint_array_plus([%s],%d)\nint_array_allDiff([%[1]s])\n}\n", cells, sum)
}

func smallKakuro() string {
	return "new_int(x[i],1,9) for i in 1..7\n" +
		kakuroRun("x[1],x[2]", 13) + kakuroRun("x[1],x[3]", 5) + kakuroRun("x[3],x[4],x[5]", 12) +
		kakuroRun("x[2],x[4],x[6]", 19) + kakuroRun("x[6],x[7]", 3) + kakuroRun("x[5],x[7]", 4)
}

func TestCEPAloneSolvesKakuro(t *testing.T) {
	ungrouped := strings.NewReplacer("group {\n", "", "}\n", "").Replace(smallKakuro())
	for cep, text := range map[CEP]string{CEPGroups: smallKakuro(), CEPDiscover: ungrouped} {
		e := compileText(t, text, Options{NoSimplify: true, CEP: cep})
		for v, value := range []int64{4, 9, 1, 8, 3, 2, 1} {
			checkFixed(t, e, model.Var(v), value)
		}
		var size cnf.Header
		if layout, err := e.Emit(t.Context(), &size); err != nil || layout.Variables > 0 || size.Clauses > 0 {
			t.Errorf("%v leaves %+v, %v", cep, size, err)
		}
	}
	if e := compileText(t, smallKakuro(), Options{NoSimplify: true, CEP: CEPOff}); len(valuesLeft(e, 0)) == 1 {
		t.Error("a variable was fixed without CEP")
	}
}

const sixCells = `new_int(x1,[8,9])
new_int(x2,[8,9])
new_int(x3,[1,2,6,7,8,9])
new_int(x4,[1,5,6,8,9])
new_int(x5,[1,2,6,7,8,9])
new_int(x6,[4,5,8,9])
`

func TestCEPFindsEqualities(t *testing.T) {
	for _, options := range []Options{{}, {NoSimplify: true}} {
		e := compileText(t, sixCells+kakuroRun("x1,x2,x3,x4,x5,x6", 39), options)
		checkFixed(t, e, 3, 5)
		checkFixed(t, e, 5, 4)
		for k := range int64(11) {
			if orderBit(e, 0, k) != orderBit(e, 1, 17-k+1).Not() || orderBit(e, 2, k) != orderBit(e, 4, 13-k+1).Not() {
				t.Errorf("%+v: the bits for %d do not make x1+x2 = 17 and x3+x5 = 13", options, k)
			}
		}
		g := e.c.journal.groups[0]
		if g.ID != 1 || g.Unfinished || g.Calls == 0 || g.Merged == 0 || options.NoSimplify && g.Fixed == 0 {
			t.Errorf("%+v: the record is %+v", options, g)
		}
	}
}

func TestCEPSolvesOneShapeOnce(t *testing.T) {
	text := "new_int(x[i],1,9) for i in 0..8\n" +
		kakuroRun("x[0],x[1],x[2]", 7) + kakuroRun("x[3],x[4],x[5]", 7) + kakuroRun("x[6],x[7],x[8]", 8)
	e := compileText(t, text, Options{NoSimplify: true})
	var solved []bool
	for _, g := range e.c.journal.groups {
		solved = append(solved, g.Calls > 0)
	}
	if !slices.Equal(solved, []bool{true, false, true}) || !slices.Equal(valuesLeft(e, 4), []int64{1, 2, 4}) {
		t.Errorf("the records are %+v", e.c.journal.groups)
	}
}

func TestCEPWarnsOfAGroupItCannotFinish(t *testing.T) {
	e := compileText(t, `new_int(x[i],1,1000) for i in 1..6
group {
int_array_allDiff([x[i] for i in 1..6])
}
`, Options{})
	if w := e.Warnings(); len(w) != 1 || w[0].Line != 3 || !strings.Contains(w[0].Message, "too large") || e.Unsatisfiable() {
		t.Errorf("the warnings are %v", w)
	}
}

package encode_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func parseLines(t failer, lines ...string) *model.Model {
	t.Helper()
	text := strings.Join(append(lines, "solve satisfy(0)"), "\n")
	m, _, err := lang.Parse(context.Background(), model.Source{Name: "m.bee", Text: text}, lang.Options{})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return m
}

func sizeOf(t *testing.T, options encode.Options, lines ...string) *encode.Layout {
	t.Helper()
	_, layout := compile(t, parseLines(t, lines...), options, &cnf.Header{})
	return layout
}

func TestFixedSumAddsNoClause(t *testing.T) {
	// What is left keeps the three shared order bits in order.
	if got := sizeOf(t, encode.Options{}, "new_int(x,0,3)", "new_int(y,0,3)", "int_plus(x,y,3)"); got.Variables != 3 || got.Clauses != 2 {
		t.Errorf("%d variables and %d clauses", got.Variables, got.Clauses)
	}
}

func TestLatinSquareNeedsNoOrderBits(t *testing.T) {
	layout := sizeOf(t, encode.Options{},
		"new_int(x[i,j],1,5) for i in 1..5, j in 1..5",
		"int_array_allDiff([x[i,j] for j in 1..5]) for i in 1..5",
		"int_array_allDiff([x[i,j] for i in 1..5]) for j in 1..5")
	// Each cell, and each value in each line, is exactly one of five.
	if layout.Variables != 125 || layout.Clauses != 75*11 {
		t.Errorf("%d variables and %d clauses", layout.Variables, layout.Clauses)
	}
}

func TestNamedDifferencesNeedNoOrderBits(t *testing.T) {
	costas := func(least string) []string {
		return []string{
			"new_int(x[i],1,5) for i in 1..5",
			"new_int(d[s,i]," + least + ",4) for s in 1..3, i in 1..5-s",
			"int_plus(x[i],d[s,i],x[i+s]) for s in 1..3, i in 1..5-s",
			"int_array_allDiff([x[i] for i in 1..5])",
			"int_array_allDiff([d[s,i] for i in 1..5-s]) for s in 1..3",
		}
	}
	ordered := func(lines []string) bool {
		return slices.ContainsFunc(sizeOf(t, encode.Options{}, lines...).Integers, func(x decode.Integer) bool { return x.AtLeast != nil })
	}
	if ordered(costas("-4")) || !ordered(costas("-2")) {
		t.Error("order bits are wanted just where a difference's bounds rule pairs out")
	}
	if got := len(solutionsByCNF(t, parseLines(t, costas("-4")...), encode.Options{})); got != 40 {
		t.Errorf("found %d Costas arrays of order 5, want 40", got)
	}
}

func TestOneSidedBoundNeedsOneDirection(t *testing.T) {
	clauses := func(constraint string) int {
		return sizeOf(t, encode.Options{}, "new_bool(p)", "new_bool(b[i]) for i in 1..40", constraint+"([b[i] for i in 1..40],9,p)").Clauses
	}
	if one, both := clauses("bool_array_sum_leq_implied"), clauses("bool_array_sum_leq_reif"); 10*one > 6*both {
		t.Errorf("one direction takes %d clauses, and both take %d", one, both)
	}
}

func TestPigeonsFailWhileCompiling(t *testing.T) {
	var clauses cnf.Buffer
	m := parseLines(t, "new_int(p[i],[1,3,5,7]) for i in 1..5", "new_int(spare,1,20)", "int_array_allDiff([p[1],p[2],p[3],p[4],p[5],spare])")
	encoding, layout := compile(t, m, encode.Options{}, &clauses)
	if !encoding.Unsatisfiable() || layout.Variables != 1 || clauses.Len() != 2 {
		t.Errorf("unsatisfiable %v, %d variables, %d clauses", encoding.Unsatisfiable(), layout.Variables, clauses.Len())
	}
}

func TestWideModels(t *testing.T) {
	for name, c := range map[string]struct {
		lines []string
		want  [][]int64
	}{
		"the ends of 64 bits": {
			[]string{"new_int(x,-9223372036854775807,9223372036854775807)", "int_geq(x,9223372036854775806)"},
			[][]int64{{1<<63 - 2}, {1<<63 - 1}},
		},
		"a negative product": {
			[]string{"new_int(x,-100000,-2)", "new_int(y,5000,100000)", "int_times(x,y,-10062757)"},
			[][]int64{{-1009, 9973}},
		},
		"a square": {
			[]string{"new_int(x,-2000000000,2000000000)", "int_square(x,1524157875019052100)"},
			[][]int64{{-1234567890}, {1234567890}},
		},
		"a quotient and a remainder": {
			[]string{"new_int(x,-1000000000000,1000000000000)", "int_div(x,1000003,-777)", "int_mod(x,1000003,-5)"},
			[][]int64{{-777002336}},
		},
		"huge weights": {
			[]string{"new_int(x,0,3)", "new_int(y,0,3)", "new_int(z,0,3)",
				"int_array_lin_eq([500000000000000003,-500000000000000001,7],[x,y,z],18)"},
			[][]int64{{2, 2, 2}},
		},
		"a sparse domain": {
			[]string{"new_int(x,[-2000000000000000000,0,2000000000000000000])", "new_int(y,[-1,0,5])", "int_lt(y,x)", "int_lt(-1,y)"},
			[][]int64{{2e18, 0}, {2e18, 5}},
		},
	} {
		for _, options := range []encode.Options{{}, {Integers: encode.Order, Linear: encode.UnaryTree}, {Integers: encode.Binary}} {
			if got := solutionsByCNF(t, parseLines(t, c.lines...), options); !modeltest.Equal(got, c.want) {
				t.Errorf("%s, %+v: got %v, want %v", name, options, got, c.want)
			}
		}
	}
}

func TestTooLargeIsRefusedAtItsLine(t *testing.T) {
	m := parseLines(t, "new_bool(b[i]) for i in 1..2000", "bool_array_or([b[1],b[2]])", "bool_array_sum_eq([b[i] for i in 1..2000],700)")
	_, err := encode.Compile(context.Background(), m, encode.Options{MaxClauses: 1000})
	var faults model.Diagnostics
	if !errors.As(err, &faults) || faults[0].Line != 3 || !strings.Contains(err.Error(), "--max-clauses") {
		t.Errorf("got %v", err)
	}
}

func TestForcedEncodingGivesWayWithAWarning(t *testing.T) {
	m := parseLines(t, "new_bool(b[i]) for i in 1..70", "sum([(i*i*i*7919 mod 1000000007) * b[i] for i in 1..70]) <= 9000000000")
	for _, method := range []encode.Linear{encode.UnaryTree, encode.BDD} {
		encoding, layout := compile(t, m, encode.Options{Linear: method}, &cnf.Header{})
		if warnings := encoding.Warnings(); len(warnings) != 1 || warnings[0].Line != 2 || layout.Clauses == 0 {
			t.Errorf("%v: %d clauses, and the warnings %v", method, layout.Clauses, warnings)
		}
	}
}

func TestEmitRepeatsItself(t *testing.T) {
	m := parseLines(t, "new_int(x[i],1,9) for i in 1..7", "int_array_allDiff([x[i] for i in 1..7])", "sum([i*x[i] for i in 1..7]) = 120")
	var first, again, afresh cnf.Buffer
	encoding, _ := compile(t, m, encode.Options{}, &first)
	if _, err := encoding.Emit(context.Background(), &again); err != nil {
		t.Fatal(err)
	}
	compile(t, m, encode.Options{}, &afresh)
	for _, other := range []*cnf.Buffer{&again, &afresh} {
		if !slices.EqualFunc(slices.Collect(first.All()), slices.Collect(other.All()), slices.Equal) {
			t.Error("the clauses differ")
		}
	}
}

func TestCompileStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := encode.Compile(ctx, parseLines(t, "new_int(x,1,9)"), encode.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

package minizinc_test

import (
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

// degenerateCases pairs each predicate of the library, on empty or one-element
// arguments, with a formula that has its meaning. The standard decompositions are
// no oracle here: many fail to flatten, and some differ between versions.
func degenerateCases() [][2]string {
	const noRows, oneEmptyRow, noRowsOfOne = "array2d(1..0, 1..0, [])", "array2d(1..1, 1..0, [])", "array2d(1..0, 1..1, [])"
	return [][2]string{
		{"all_different(ints)", "true"},
		{"all_different([$x])", "true"},
		{"alldifferent_except_0(ints)", "true"},
		{"alldifferent_except_0([$x])", "true"},
		{"alldifferent_except(ints, {})", "true"},
		{"alldifferent_except([$x, $y], {})", "$x != $y"},
		{"table(ints, " + noRows + ")", "false"},
		{"table(ints, " + oneEmptyRow + ")", "true"},
		{"table([$x], " + noRowsOfOne + ")", "false"},
		{"table([$x], [| 1 |])", "$x = 1"},
		{"table(bools, " + noRows + ")", "false"},
		{"table(bools, " + oneEmptyRow + ")", "true"},
		{"table([$p], " + noRowsOfOne + ")", "false"},
		{"table([$p], [| false |])", "not $p"},
		{"regular(ints, 1, 1, [| 1 |], 1, {1})", "true"},
		{"regular(ints, 2, 1, [| 2 | 2 |], 1, {2})", "false"},
		{"regular(ints, 1, 0..0, array2d(1..1, 0..0, [1]), 1, {1})", "true"},
		{"regular([$x], 1, 1, [| 1 |], 1, {1})", "$x = 1"},
		{"regular([$x], 1, 1, [| 0 |], 1, {1})", "false"},
		{"regular([$x], 1, 1, [| 1 |], 1, {})", "false"},
		{"regular_nfa(ints, 1, 1, [| {1} |], 1, {1})", "true"},
		{"regular_nfa(ints, 2, 1, [| {2} | {2} |], 1, {2})", "false"},
		{"regular_nfa([$x], 1, 1, [| 1..0 |], 1, {1})", "false"},
		{"regular_nfa([$x], 1, 0..0, array2d(1..1, 0..0, [{1}]), 1, {1})", "$x = 0"},
		{"mdd(ints, 1, [1], 0, [], [], [])", "false"},
		{"mdd([$x], 1, [1], 1, [1], [{1}], [0])", "$x = 1"},
		{"mdd_nondet([$x], 1, [1], 1, [1], [1..0], [0])", "false"},
		{"circuit(ints)", "true"},
		{"circuit([$x])", "false"},
		{"subcircuit(ints)", "true"},
		{"subcircuit(array1d(0..0, [$x]))", "$x = 0"},
		{"inverse(ints, ints)", "true"},
		{"inverse(ints, [$x])", "false"},
		{"inverse([$x], ints)", "false"},
		{"inverse([$x], [$y])", "$x = 1 /\\ $y = 1"},
		{"disjunctive([$x], [$y])", "$y >= 0"},
		{"disjunctive_strict(ints, ints)", "true"},
		{"disjunctive_strict([$x], [$y])", "$y >= 0"},
		{"cumulative([$x], [1], [1], $y)", "$y >= 1"},
		{"cumulative([$x | i in 1..1 where $p], [1], [1], $y)", "$y >= $p"},
		{"among($x, ints, {1})", "$x = 0"},
		{"among($x, [$y], {})", "$x = 0"},
		{"among($x, [$y], {1})", "$x = ($y = 1)"},
		{"count_eq(ints, $x, $y)", "$y = 0"},
		{"count_eq([$x], 1, $y)", "$y = ($x = 1)"},
		{"global_cardinality(ints, [], ints)", "true"},
		{"global_cardinality(ints, [1], [$x])", "$x = 0"},
		{"global_cardinality([$x], [], ints)", "true"},
		{"global_cardinality([$x], [1], [$y])", "$y = ($x = 1)"},
		{"global_cardinality_closed(ints, [1], [$x])", "$x = 0"},
		{"global_cardinality_closed([$x], [], ints)", "false"},
		{"global_cardinality_closed([$x], [1], [$y])", "$x = 1 /\\ $y = 1"},
		{"global_cardinality(ints, [1], [0], [1])", "true"},
		{"global_cardinality([$x], [1], [1], [1])", "$x = 1"},
		{"global_cardinality([$x], [1], [1], [0])", "false"},
		{"global_cardinality_closed(ints, [], [], [])", "true"},
		{"global_cardinality_closed([$x], [1], [0], [1])", "$x = 1"},
		{"nvalue($x, ints)", "$x = 0"},
		{"nvalue($x, [$y])", "$x = 1"},
		{"diffn(ints, ints, ints, ints)", "true"},
		{"diffn([$x], [$y], [1], [0])", "true"},
		{"diffn([0], [0], [$x], [$y])", "true"},
		{"diffn_nonstrict(ints, ints, ints, ints)", "true"},
		{"diffn_nonstrict([$x], [$y], [2], [1])", "true"},
		{"sliding_sum(1, 1, 1, ints)", "true"},
		{"sliding_sum(1, 1, 0, [$x])", "false"},
		{"sliding_sum(1, 1, 1, [$x])", "$x = 1"},
		{"sliding_sum(1, 1, 2, [$x])", "true"},
		{"lex_less(ints, ints)", "false"},
		{"lex_less(ints, [$x])", "true"},
		{"lex_less([$x], ints)", "false"},
		{"lex_less([$x], [$y])", "$x < $y"},
		{"lex_lesseq(ints, ints)", "true"},
		{"lex_lesseq([$x], ints)", "false"},
		{"lex_lesseq([$x], [$y])", "$x <= $y"},
		{"lex_less(bools, bools)", "false"},
		{"lex_less(bools, [$p])", "true"},
		{"lex_lesseq([$p], bools)", "false"},
		{"lex_lesseq([true], [$p])", "$p"},
		{"$x = max([$y])", "$x = $y"},
		{"xorall(bools)", "false"},
		{"xorall([$p])", "$p"},
		{"iffall(bools)", "true"},
		{"iffall([$p])", "not $p"},
		{"array2d(1..1, 1..1, [$p])[$x, $y]", "$p /\\ $x = 1 /\\ $y = 1"},
		{"pow($x, 0) = $y", "$y = 1"},
	}
}

func TestGlobalsKeepTheirMeaningOnEmptyAndSingleArguments(t *testing.T) {
	// MiniZinc prints no fixed variable, unless it is in an array with an open one.
	const variables = `array [1..3] of var -1..2: $ints; array [1..3] of var bool: $bools; constraint $ints[3] = $b /\ $bools[3] = $b;`
	const reified = "$bools[2] <-> (C)"
	inArrays := strings.NewReplacer("$x", "$ints[1]", "$y", "$ints[2]", "$p", "$bools[1]").Replace
	// One false constraint at the root would hide all the other cases.
	var globals, meanings, satisfiable, satisfiableMeanings []globalCase
	for _, c := range degenerateCases() {
		global, meaning := globalCase{"", variables, inArrays(c[0])}, globalCase{"", variables, inArrays(c[1])}
		if globals, meanings = append(globals, global), append(meanings, meaning); c[1] != "false" {
			satisfiable, satisfiableMeanings = append(satisfiable, global), append(satisfiableMeanings, meaning)
		}
	}
	compare := func(way string, globals, meanings []globalCase) {
		ours, plain := flattenBatch(t, globals, []string{way}), flattenBatch(t, meanings, []string{way})
		for i, c := range globals {
			if got, want := ours.solutions(t, i, way), plain.solutions(t, i, way); len(want) == 0 || !modeltest.Equal(got, want) {
				t.Errorf("%s as %s has %d solutions, but %s has %d", c.constraint, way, len(got), meanings[i].constraint, len(want))
			}
		}
	}
	compare(reified, globals, meanings)
	compare(root, satisfiable, satisfiableMeanings)
}

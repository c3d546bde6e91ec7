package lang

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

const formsPrelude = `enum Shift = [off, day, night]
param m = [[1, 2, 3], [4, 5, 6]]
param staff = [{"name": "Ann Lee", "Most Days": 2, wage: 20, days: [1, 2]},
               {"name": "Bo", "Most Days": 3, wage: 30, days: [3, 4]}]
enum Nurse = staff.name
let twice(v) = v + v
`

func TestConstantExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"m[.., 1] ++ m[1] ++ 7..8":                                              "[2,5,4,5,6,7,8]",
		"[m[.., ..], m[..], m[.., 2][1], m[0][[2, 0]]]":                         "[[1,2,3,4,5,6],[[1,2,3],[4,5,6]],6,[3,1]]",
		"m[.., 1..2] ++ m[1..0]":                                                "[2,3,5,6]",
		"subsets(1..4, 3)":                                                      "[[1,2,3],[1,2,4],[1,3,4],[2,3,4]]",
		"[subsets([1], 0), subsets([1], 2)]":                                    "[[[]],[]]",
		"[[a, c] for [a, b] in subsets(Shift, 2), c in [b]]":                    "[[off,day],[off,night],[day,night]]",
		"[a + c for [[a, b], c] in [[[1, 2], 3]]]":                              "[4]",
		"[s for s in day..night] ++ [day + 1, len(Shift)]":                      "[day,night,2,3]",
		`[Nurse[0], Nurse["bo"], Bo, Shift["night"]]`:                           `["Ann Lee",Bo,Bo,night]`,
		`[staff[Bo].wage, staff["Ann Lee"].most_days]`:                          "[30,2]",
		`[staff.wage, staff[..].days[0], staff.days[0]]`:                        "[[20,30],[1,3],[1,2]]",
		`[staff[..]["Most Days"], {day: 8, off: 0}[day]]`:                       "[[2,3],8]",
		`[n.wage for n in staff where n.name != "Bo"]`:                          "[20]",
		`["a" < "b", "day" = day, "Bo" in staff.name, "" = 3, "3" = 3]`:         "[1,1,1,0,1]",
		`[[1, 2] in m, [4, 5, 6] in m, 3 not in 1..2, day in ["day"], 1 in []]`: "[0,1,1,1,0]",
		`[count(m[0] ++ m[0], 2), count(m, m[1]), count(staff.name, Bo)]`:       "[2,1,1]",
		`"50% of " ++ 3 ++ " \"" ++ night`:                                      `"50% of 3 \"night"`,
		`unique([2, 1, 2]) ++ unique(["a", "a"])`:                               `[2,1,"a"]`,
		"[b for [_, b, _] in m] ++ [k for k in 0..9 where k in [0, 3..5]]":      "[2,5,0,3,4,5]",
		"if twice(2) = 4 then m[0] else m[9]":                                   "[1,2,3]",
		"[twice(v) for v in [twice(3)]]":                                        "[12]",
		"[if i = 0 then 5 else 6 div i for i in 0..2]":                          "[5,6,3]",
	} {
		x := newExpander(t.Context(), source(formsPrelude+"param value = "+text+"\nsolve satisfy"), defaultLimits())
		x.run()
		warnings, errs := x.diagnostics()
		if got := string(x.appendValue(nil, x.globals["value"].value, 1000)); got != want || warnings != nil || errs != nil {
			t.Errorf("%s: got %s, want %s\n%v%v", text, got, want, warnings, errs)
		}
	}
}

func TestTheFormsExpandToWhatOneWouldWriteByHand(t *testing.T) {
	const declarations = "new_int(s[n, d], Shift) for n in Nurse, d in 1..2 | new_bool(e[i, j]) for [i, j] in subsets(1..3, 2) | " +
		"new_int(none[i], 0, 1) for i in [] | new_bool(b) | new_int(x,0,9) | new_int(y,0,9) | "
	for text, want := range map[string]string{
		`int_array_allDiff(s[.., 2] ++ s["Bo", 1..1])`:    "int_array_allDiff([s[Nurse[0]][2],s[Nurse[1]][2],s[Nurse[1]][1]])",
		"any(e) | all(e[2]) and not any(e[3] ++ none)":    "bool_array_or([e[1][2],e[1][3],e[2][3]]) | bool_array_or([e[2][3]])",
		"let total = x + y | total >= 9 | 2 * total < 20": "int_array_sum_geq([x,y],9) | int_array_lin_lt([2,2],[x,y],20)",
		"let z = x * y | z > 1 | z < 9 | z != 5": "new_temp_int(_t1,0,81) | new_temp_int(_t2,0,81) | int_times(x,y,_t1) | int_gt(_t1,1) | " +
			"int_times(x,y,_t2) | int_lt(_t2,9) | int_neq(_t2,5)",
		"for i in 1..2 { | let k = twice(i) | x != k | }":                                           "int_neq(x,2) | int_neq(x,4)",
		"let shifted(i) = x + i | shifted(1) < y for x in [5]":                                      "int_array_lin_lt([1,-1],[x,y],-1)",
		"for i in 1..2 { | let big = i > 1 | x != sum([k for k in [j]]) for j in [5] where big | }": "int_neq(x,5)",
		"let news(v) = v > 0 | news(x)":                                                             "int_gt(x,0)",
		"x in [1, 3, 4]":                                                                            "int_neq(x,0) | int_neq(x,2) | int_lt(x,5)",
		"b <-> x in 2..5":                                                                           "int_between_reif(x,2,5,b)",
		"b <-> s[Bo, 1] in [day, night]":                                                            "int_neq_reif(s[Nurse[1]][1],0,b)",
		"[x, y, 3] in m":                                                                            "int_array_table([x,y,3],[[1,2,3],[4,5,6]])",
		"(if b then 7 else 2) + e[1, 2] < 8":                                                        "bool_array_pb_lt([5,1],[b,e[1][2]],6)",
		"if b then x = 1":                                                                           "int_eq_implied(x,1,b)",
		"y = staff[1 * b].days[1]":                                                                  "new_temp_int(_t1,0,1) | bool2int(b,_t1) | int_array_element(_t1,[2,4],y)",
		"y = {night: 9, off: 0, day: 8}[s[Bo, 1]]":                                                  "int_array_element(s[Nurse[1]][1],[0,8,9],y)",
		`assert(n.wage > 0, "no wage") for n in staff | x > 0`:                                      "int_gt(x,0)",
	} {
		_, got, _ := strings.Cut(flattened(t, formsPrelude+declarations+text+" | solve satisfy", Options{}), "new_int(y,0,9) | ")
		if got != want+" | solve satisfy" {
			t.Errorf("%s gives\n%s, want\n%s", text, got, want)
		}
	}
}

func TestEnumsNameValuesAndIndicesAfterFlatteningToo(t *testing.T) {
	text := formsPrelude + lines(`enum Odd = ["a]\"[b", "x", 7] | new_int(s[n, d], day..night) for n in Nurse, d in [-1] | `+
		"new_bool(x[o]) for o in Odd | new_bool(x[3]) | new_int(y, [Odd[0], Odd[2]]) | new_int(z, off, 1) | solve maximize [y, -z, 3]")
	want := []string{
		`s["Ann Lee"][-1] [0 -1] day`, "s[Bo][-1] [1 -1] day", `x["a]\"[b"] [0] false`, "x[x] [1] false", `x["7"] [2] false`, "x[3] [3] false",
		`y [] "a]\"[b"`, "z [] 0",
	}
	m := mustParse(t, text)
	for _, m := range []*model.Model{m, mustParse(t, flat(t, m))} {
		var got []string
		for _, v := range m.Variables {
			if v.Shown {
				got = append(got, fmt.Sprint(v.Name, " ", v.Indices(), " ", string(v.AppendValue(nil, v.Domain.Min()))))
			}
		}
		if !slices.Equal(got, want) || len(m.Goal.TieBreaks) != 2 {
			t.Errorf("got %q and the goal %+v", got, m.Goal)
		}
	}
	if axes := m.Variables[0].Array.Axes; axes[0].Name != "n" || axes[0].Enum.Name != "Nurse" || axes[1] != (model.Axis{Name: "d"}) {
		t.Errorf("the axes are %+v", axes)
	}
}

// A slice is the declared variables that it matches, in the order of their
// indices, whatever their shape and the order of their declarations.
func TestSlicesAgreeWithListsWrittenOut(t *testing.T) {
	modeltest.Check(t, 400, func(t *rapid.T) {
		dimensions := rapid.IntRange(1, 3).Draw(t, "dimensions")
		index := rapid.SampledFrom([]int{-1, 2, 10})
		cells := rapid.SliceOfNDistinct(rapid.SliceOfN(index, dimensions, dimensions), 1, 9, func(c []int) string { return fmt.Sprint(c) }).Draw(t, "cells")
		name := func(cell []int) string { return "x" + strings.ReplaceAll(fmt.Sprint(cell), " ", ",") }
		var declarations string
		for _, cell := range cells {
			declarations += "new_int(" + name(cell) + ",0,9)\n"
		}
		var written []string
		selected := slices.SortedFunc(slices.Values(cells), slices.Compare)
		for d := range rapid.IntRange(0, dimensions).Draw(t, "indices") {
			a, b := rapid.SampledFrom(cells).Draw(t, "a")[d], rapid.SampledFrom(cells).Draw(t, "b")[d]
			a, b = min(a, b), max(a, b)
			switch rapid.IntRange(0, 2).Draw(t, "kind") {
			case 0:
				written, a, b = append(written, ".."), -1, 10
			case 1:
				written = append(written, fmt.Sprintf("%d..%d", a, b))
			default:
				written, b = append(written, fmt.Sprint(a)), a
			}
			selected = slices.DeleteFunc(selected, func(cell []int) bool { return cell[d] < a || cell[d] > b })
		}
		slice := "x[" + strings.Join(written, ",") + "]"
		if written == nil {
			slice = "x"
		} else if len(written) == dimensions && !strings.Contains(slice, "..") {
			return
		}
		var names []string
		for _, cell := range selected {
			names = append(names, name(cell))
		}
		expand := func(list string) string {
			return flat(t, mustParse(t, declarations+"int_array_allDiff("+list+")\nsolve satisfy"))
		}
		if got, want := expand(slice), expand(listText(names)); got != want {
			t.Fatalf("%s gives\n%swant\n%s", slice, got, want)
		}
	})
}

// scalable returns a model of size n that leans on names, functions and slices.
func scalable(n int) string {
	return fmt.Sprintf(`param n = %d
enum Shift = [off, day, night]
param staff = [{name: "nurse " ++ i, wage: i mod 7} for i in 1..n]
enum Nurse = staff.name
param pairs = [[i, i + 1] for i in 0..n-2]
param senior = [2 * i for i in 1..n]
new_int(shift[i, d], Shift) for i in Nurse, d in 1..7
let worked(i) = 7 - count(shift[i], off)
let loads = [worked(i) for i in Nurse]
let total = sum(loads)
let pay(i, d) = if shift[i, d] in [day, night] then staff.wage[i] else 0
n * loads[i] <= total + len(shift) for i in Nurse
count(shift[.., d], s) >= 1 for d in 1..7, s in Shift
count(shift[i, d..d+2], night) < 3 for i in Nurse, d in 1..5 where i + 0 in senior
int_arrays_neq(shift[i], shift[j]) for [i, j] in pairs where [j, i] not in pairs
shift[staff[i].name, d] != night or shift[i, e] != night for i in Nurse, [d, e] in subsets(1..4, 2)
solve minimize [total, sum([pay(i, d) for i in Nurse, d in 1..7])]`, n)
}

func TestExpansionGrowsInProportion(t *testing.T) {
	measure := func(n int) (steps, bytes int64) {
		x := newExpander(t.Context(), source(scalable(n)), defaultLimits())
		if x.run(); x.failed() {
			t.Fatal(x.diagnostics())
		}
		return x.steps, x.bytes
	}
	steps, bytes := measure(100)
	if moreSteps, moreBytes := measure(1000); moreSteps > 11*steps || moreBytes > 11*bytes {
		t.Errorf("ten times the size takes %d steps for %d, and %d bytes for %d", moreSteps, steps, moreBytes, bytes)
	}
}

func BenchmarkExpandTenTimesTheSize(b *testing.B) {
	for _, n := range []int{100, 1000, 10_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) { benchmarkParse(b, scalable(n)) })
	}
}

func TestChainsOfNamesDoNotExplode(t *testing.T) {
	var text strings.Builder
	text.WriteString("new_bool(b0)\nnew_int(x0,0,1)\nlet l0 = [x0 div x0]\n")
	for i := range 200 {
		fmt.Fprintf(&text, "let b%d = (b%d and x0 > 0) != (not b%[2]d and x0 < 1)\nlet x%[1]d = max(x%[2]d, 1 - x%[2]d)\nlet l%[1]d = [l%[2]d[0] - l%[2]d[0] + 1]\n", i+1, i)
	}
	if m := mustParse(t, text.String()+"b200 or x200 = l200[0]\nsolve satisfy"); len(m.Constraints) > 5000 {
		t.Errorf("%d constraints", len(m.Constraints))
	}
}

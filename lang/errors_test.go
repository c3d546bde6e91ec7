package lang

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/model"
)

// errorCases gives every message of a model, as "LINE:COLUMN words in it", with
// the warnings last. Each model follows errorPrelude, and gets a goal if it has none.
var errorCases = []struct{ text, want string }{
	{"int_ge(x,2) | int_plus(x,x,z) | int_gt(x,b)", "3:1 int_geq? | 4:14 z is not declared | 5:10 bool2int"},
	{"int_lt(p,q) | int_lt(x,[x]) | int_array_allDiff(x)", "3:8 p is not | 3:10 q is not | 4:10 a list | 5:19 expected a list"},
	{"int_array_alldiff([x]) | INT_LEQ_REIF(x,x,b) | alldifferent([x])", "3:1 case differ | 4:1 write int_leq_reif | 5:1 int_array_allDiff"},
	{"new_int(total,0,1) | int_lt(totla,X)", "4:8 total? | 4:14 x?"},
	{"int_lt(x,y) | new_int(y,0,1)", "3:10 on line 4 up"},
	{"bool_or(x,2) | bool_array_sum_modK([b],x,x)", "3:9 x is an integer | 3:11 true or false | 4:25 k must be constant"},
	{"int_array_table([x,x],[[1,2],[3]])", "3:30 row 1 of Rows has 1 item"},
	{"new_bool(true) | new_bool(3) | new_int(y,[]) | new_int(z,5) | new_int_divK(v,x,0)", "3:10 constant | 4:10 name | 5:11 empty | 6:11 upper bound | 7:18 by 0"},
	{"bool_or(h,h) | new_int(h,0,1)", "4:9 line 3 used it as a Boolean"},
	{"new_int(y,0,4611686018427387904) | int_times(y,y,x) | y * 2 > 0 | y * y + 1 > 0", "4:1 64-bit | 5:1 64-bit | 6:1 64-bit"},
	{"9223372036854775807 + 1 > 0", "3:1 64-bit"},

	// One error must not cause others.
	{"new_int(y,3,1) | int_lt(y,x) | new_itn(z,0,1) | z > 0 | New_bool(c) | c", "3:11 empty | 5:1 new_int? | 7:1 new_bool"},
	{"new_int(y,0,3 | int_lt(y,x) | int_lt(x,q)", "3:8 never closed | 5:10 q is not"},
	{"int_array_allDiff([x,x) | int_lt(x,x))", "3:23 expected ] | 4:12 closes nothing"},
	{"int_array_allDiff([x |   x, |   x]) | int_lt(x,q)", "4:3 expected a comma | 6:10 q is not"},
	{"param n | new_int(y[i],0,n) for i in 1..n | y[1] > n", "3:7 -D n="},
	{"for i in 1.. { | new_bool(c[i]) | } | c[1] + 1 > 0", "3:14 unexpected {"},
	{"for i in 1..2 | x > i | }", "3:14 expected {"},
	{"group g { | x > 0", "3:1 never closed"},
	{"group { | solve satisfy | }", "3:1 before the goal"},
	{"} | hello", "3:1 closes nothing | 4:1 not a statement"},

	{"x > 0; x < 3 | x + | 1 < x < 3", "3:6 one statement a line | 4:4 only inside brackets | 5:7 do not chain"},
	{"x / 2 = 1 | x > 1.5 | x > 2x | # (note | b && b", "3:3 write div | 4:5 whole | 5:5 products with * | 6:1 starts with % | 7:3 write and"},
	{"x > –1 | x > $", "3:5 dash | 4:5 U+0024"},
	{"sum(x for i in 1..2) > 0 | x > i for i in 1..2 if i > 1", "3:7 comprehension | 4:21 where"},
	{"b xor b | b AND b | x**2 = 1 | x in {1,2} | (x,x) = 1", "3:3 write != | 4:3 write and in lower | 5:3 no powers | 6:6 square brackets | 7:3 square brackets"},
	{"if b x = 1 | constraint x > 0 | x > i for i in 1:3", "3:1 if c then | 4:1 by itself | 5:17 1..n"},
	{"maximize x | solve satisfy", "3:1 write solve maximize"},
	{"Solve satisfy", "3:1 lower case"},
	{"solve minimise x", "3:7 minimize?"},
	{"solve maximize", "3:15 objective"},
	{"solve satisfy | solve satisfy | x > 0", "4:1 after the goal on line 3"},
	{"% solve", "3:8 no goal"},

	{"new_int(y[i],0,1) for i in 1..3 | y[i] < y[i+j] for i in 1..3, j in 1..2", "4:8 y[4] is not declared; the declared ones are within y[1..3] (for i = 2, j = 2)"},
	{"new_int(y[i],0,1) for i in 1..3 | y > 0", "4:1 lists cannot be compared"},
	{"new_bool(c[i div 2]) for i in 0..3", "3:10 with i = 0 and on line 3; rename one or remove it (for i = 1)"},
	{"param w = [1,2] | x > w[i] for i in 1..2", "4:7 indices 0..1 (for i = 2)"},
	{"param w = [1,2] | new_int(y,0,w[2]) | new_int(z,0,1 div 0) | x > w[0][1] | x > w", "4:15 out of range | 5:19 divides by 0 | 6:10 too many | 7:5 compared"},
	{"param n = x | param x = 1 | param k = 1 | new_bool(k)", "3:11 constant | 4:7 already a variable | 6:10 parameter, on line 5"},
	{"x > i for i in 1..x | x > i for i in 1..2 where x > 0 | x > i for i in 3", "3:19 must be constant | 4:27 -> | 5:16 runs over"},
	{"new_bool(c[0]) | c[x] | new_bool(c[1])", "5:10 line 4 has already indexed c"},

	{"let f(n) = if n = 0 then 0 else f(n-1) | x = f(0) | let g(n) = h(n) | let h(n) = g(n) | let t = t + 1", "3:33 no recursion | 5:12 only those above | 7:9 cannot use itself"},
	{"let f(i) = x > i | f(1,2) | f([1]) | f | let f(j) = j | let int_lt(a) = a", "3:16 m.bee:5:1: note: f is called here | 4:1 takes 1 argument | 6:1 not a statement | 7:5 defined twice | 8:5 part of the language"},
	{"let f(k) = x > i | f(1) for i in 1..2 | let x = 1 | let g(1) = 2 | let h[i] = i | let k = i for i in 1..2", "3:16 i is not declared | 5:5 already a variable | 6:7 name of a parameter | 7:6 let name = | 8:11 takes no loop"},
	{"for i in 1..2 { | let k = i | let f(j) = j | } | x > k", "5:1 cannot be defined in a loop | 7:5 k is not declared"},
	{"let q = 1 div 0 | new_int(y,0,q) | b or x = (if b then q else 1)", "3:15 divides by 0 | 3:15 where this branch is taken"},
	{"enum S = [on, off] | enum T = [off, low] | new_int(on,0,1) | enum U = [\"a\", \"a\"] | enum V = [[1]]", "4:11 declared twice | 5:9 a value of an enum | 6:16 unique | 7:11 holds a list"},
	{"enum S = [on, off] | enum T = [low] | new_int(y[s],S) for s in S | y[\"of\"] = on | y[on] = low | y[low] = off", "6:3 did you mean off? | 7:1 mixes a value of S with one of T | 8:3 mixes"},
	{"param r = {wage: 1, name: \"A\"} | x > r.wag | x > r.name + 1 | r = r | x.y > 0 | sum([r]) > 0 | r.name", "4:7 did you mean wage? | 5:5 the string | 6:1 their fields | 7:1 no fields | 8:5 a record | 9:1 expected a Boolean"},
	{"param s = \"open | param r = {a: 1, a: 2} | param t = 'x' | param u = \"\\d\"", "3:11 never closed | 4:18 two fields | 5:11 double quotes | 6:11 escape"},
	{"x > i for [i,j] in [[1,2],[3]] | x > i for [i,i] in [] | x > i for [i,j] in subsets(1..3,-1)", "3:11 2 items, but gets [3] | 4:14 two variables | 5:33 cannot be -1"},
	{"new_bool(c[i,j]) for i in 1..2, j in 1..3 | any(c[3]) | any(c[1,2..4]) | any(c[x]) | any(c[..,1]) | new_bool(c[0,1])", "4:7 within c[1..2][1..3] | 5:9 index 4 | 6:5 picks a list | 8:10 line 7 has already used c"},
	{"assert(1 > i, \"too few: \" ++ i) for i in 0..2 | assert(x > 0, \"m\") | assert(false) | assert(false, 3)", "3:1 error: too few: 1 (for i = 1) | 4:8 must be constant | 5:1 a message | 6:15 must be a string"},
	{"x = if b then 1 | else 0 | new_bool(c[1]) | c | new_bool(_) | for [i,j] in [] | } | x in [1, 3-5]",
		"3:5 needs an else | 4:1 only inside brackets | 6:1 any or all | 7:10 not a name | 8:16 expected { | 10:10 written 3..5"},
	{"x = count([x]) | x in [[1]] | sum(if b then [1] else [2]) > 0 | sum([1] ++ 2) > 0 | solve minimize []", "3:5 a list and a value | 4:6 with a list | 5:15 choose between | 5:24 choose between | 6:12 expected a list | 7:16 is empty"},

	{"param n = 7 | param k = n % 2 | b = x %2 == 0 | x > (n+1) % k != 0", "4:13 write mod | 5:7 write mod | 6:11 write mod"},
	{"param n = 7 % 12 | int_lt(x,n) % 2 | x < n % 2 at most | x < n % n = 7 | x < n % 2 for now | x = n % 2", "8:7 write mod"},
	{"bool_or(b,hidden)", "3:11 warning: hidden is not declared, so it is a hidden Boolean, and it is used only here"},
	{"new_bool(ready) | bool_or(raedy,hidden) | bool_or(raedy,-hidden) | bool_or(True,True)", "4:9 ready? | 6:9 true?"},
	{"new_bool(c[i]) for i in 1..2 | c[i] or c[i+1] for i in 1..2", "4:9 within c[1..2] (for i = 2)"},
	{"new_bool(night[d]) for d in 1..3 | not (nightShift[d] and nightShift[d+1]) for d in 1..2 | nightShift[3] -> not nightShift[1]",
		"4:6 nightShift[1] is not declared, so it is a hidden Boolean, and setting it to false satisfies every use of it; did you mean night?"},
	{"b -> (x > 1 and not up) or (x = 0 and b) | (down or b) and sum([down, b]) >= x | aux <-> x > 2 | aux or b", "3:21 to false satisfies | 4:2 to true | 5:1 Boolean; declare it"},
	{"bool_or(hidden,b) | bool_or(hidden,-b) | bool_or(b,x)", "5:11 x is an integer"},
	{"int_order2bool_array(u,bits,0) | u > 0 | new_int(y[1],0,1) | bool2int(b,y[2])", "3:1 neither u nor bits | 6:12 y[2] is not declared"},
	{"new_int(y,[1,5-3]) | b or [1][2] > 0 | -b + x > 0", "3:11 5-3 is empty | 4:10 is false | 5:1 (not b)"},
}

const errorPrelude = "new_int(x,0,3)\nnew_bool(b)\n"

func checkMessages(t *testing.T, got model.Diagnostics, want string) {
	t.Helper()
	wanted := strings.Split(want, " | ")
	matches := len(got) == len(wanted)
	for i := 0; matches && i < len(got); i++ {
		place, words, _ := strings.Cut(wanted[i], " ")
		matches = place == fmt.Sprintf("%d:%d", got[i].Line, got[i].Column) && strings.Contains(got[i].Error(), words)
	}
	if !matches {
		t.Errorf("want %s, got\n%v", want, got)
	}
}

func messages(t *testing.T, text string, options Options, l limits) model.Diagnostics {
	_, warnings, err := parse(t.Context(), source(text), options, l)
	errs, _ := errors.AsType[model.Diagnostics](err)
	return append(errs, warnings...)
}

func TestMessages(t *testing.T) {
	for _, c := range errorCases {
		text := errorPrelude + lines(c.text)
		if !strings.Contains(text, "olve") {
			text += "\nsolve satisfy"
		}
		checkMessages(t, messages(t, text, Options{}, defaultLimits()), c.want)
	}
}

func casePaths(t testing.TB, folder string) []string {
	paths, _ := filepath.Glob(filepath.Join("..", "testdata", "cases", folder, "*.bee"))
	if len(paths) == 0 {
		t.Fatal("no cases")
	}
	return paths
}

func readSource(t testing.TB, path string) model.Source {
	s, err := textfile.Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestCasesHaveJustTheErrorsTheyExpect(t *testing.T) {
	for _, path := range casePaths(t, "*") {
		text := readSource(t, path).Text
		got := messages(t, text, Options{}, defaultLimits())
		line := regexp.MustCompile(`% expect: error at line (\d+)`).FindStringSubmatch(text)
		if line == nil && len(got) > 0 || line != nil && (len(got) != 1 || fmt.Sprint(got[0].Line) != line[1]) {
			t.Errorf("%s: %v", path, got)
		}
	}
}

func TestManyMessagesAreCutOff(t *testing.T) {
	got := messages(t, strings.Repeat("int_lt(x,1)\n", 2*maxErrors), Options{}, defaultLimits())
	if len(got) != maxErrors+1 || got[maxErrors].Line != maxErrors || !strings.Contains(got[maxErrors].Message, "stopped after") {
		t.Errorf("%d errors, ending in %v", len(got), got[len(got)-1])
	}
	var text strings.Builder
	for i := range maxWarnings + 3 {
		fmt.Fprintf(&text, "bool_eq(h%d,true)\n", i)
	}
	if got = messages(t, text.String()+"solve satisfy", Options{}, defaultLimits()); got[maxWarnings].Message != "3 more warnings not shown" {
		t.Errorf("the last warning is %v", got[maxWarnings])
	}
}

func TestLimits(t *testing.T) {
	const million = 1_000_000
	for text, want := range map[string]string{
		"new_bool(b[i]) for i in 1..1000000000000":                            "1:20 too many passes",
		"new_bool(b[i,j]) for i in 1..100000, j in i..100000":                 "1:38 too many passes",
		"for i in 1..100000 { | new_bool(b[i,j]) for j in 1..100000 | }":      "2:22 too many passes",
		"true for i in -9223372036854775807..9223372036854775807 where i = 0": "1:10 too many passes",
		"sum([i for i in 1..1000000000]) > 0":                                 "1:12 too many passes",
		"any([true for j in 1..1000000]) for i in 1..1000000":                 "1:15 too many passes",
		"sum([len([1 for j in 1..1000000]) for i in 1..1000000]) > 0":         "1:17 too many passes",
		"sum(1..1000000000000) > 0":                                           "1:1 expands to more",
		"bool_array_or(" + strings.Repeat("[", million):                       "1:1014 nested more than 1000",
		strings.Repeat("(", million) + "true" + strings.Repeat(")", million):  "1:1001 nested more than 1000",
		"bool_eq(true," + strings.Repeat("-", 2000) + "b)":                    "1:1013 nested more than 1000",
		"true for [i,j,k] in subsets(1..10000, 3)":                            "1:10 too many passes",
		"len(subsets(1..100, 50)) > 0":                                        "1:1 expands to more",
		strings.Repeat("if true then ", 2000) + "true":                        "1:12988 nested more than 1000",
		strings.Repeat("group {\n", 2000):                                     "1001:1 nested more than 1000",
		strings.Repeat("1+", million) + "1 > 0":                               "1:1 too long",
	} {
		checkMessages(t, messages(t, lines(text)+"\nsolve satisfy", Options{}, defaultLimits()), want)
	}
	small := limits{passes: 1000, candidates: 10_000, steps: 100_000, bytes: 100_000}
	for text, want := range map[string]string{
		"new_bool(b[i]) for i in 1..1000":                             "1:1 grows past",
		"true for i in 1..5000 where i > 3000":                        "1:10 too many passes",
		"len([1..100 for i in 1..100]) > 0":                           "1:1 expands to more",
		"param w = 1..500 | sum(w) > i for i in 1..1000":              "2:1 steps",
		"new_bool(b[i]) for i in [0,5000] | new_int(k,0,5000) | b[k]": "3:1 expands to more",
	} {
		checkMessages(t, messages(t, lines(text)+"\nsolve satisfy", Options{}, small), want)
	}
}

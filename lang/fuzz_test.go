package lang

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
)

func seedTexts(t testing.TB) []string {
	texts := []string{lines(
		"param d = [[1],[2,3]] | new_int(x,-1,2) | new_bool(b[i]) for i in 0..2 | " +
			"b[x] <-> abs(d[x][x] div x) = max(x*x, 2) or not all([b[0]]) | solve minimize x mod 2")}
	texts = append(texts, scalable(3))
	for _, c := range errorCases {
		texts = append(texts, errorPrelude+lines(c.text)+"\nsolve satisfy")
	}
	for _, path := range casePaths(t, "*") {
		texts = append(texts, readSource(t, path).Text)
	}
	return texts
}

// checkAnyText holds that a text gives either placed errors, or a sound model
// that can be written and read again.
func checkAnyText(t failer, text string) {
	small := limits{passes: 1000, candidates: 10_000, steps: 100_000, bytes: 1 << 20}
	m, _, err := parse(context.Background(), source(text), Options{}, small)
	if err != nil {
		ds, ok := errors.AsType[model.Diagnostics](err)
		if !ok || ds[0].Line == 0 || strings.Contains(err.Error(), "%!") {
			t.Fatalf("%s\ngives a bad error: %v", text, err)
		}
		return
	}
	once := flat(t, m) // which checks every constraint
	if again := mustParse(t, once); len(again.Constraints) < len(m.Constraints) {
		t.Fatalf("constraints were lost from\n%s", once)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range seedTexts(f) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkAnyText(t, text) })
}

// Changing whole tokens reaches much deeper than changing bytes does.
func TestModelsWithTokensSwapped(t *testing.T) {
	texts := seedTexts(t)
	operand := regexp.MustCompile(`\b\w+\b`)
	replacements := strings.Split("x;b;i;n;0;-1;9223372036854775807;(-4611686018427387904);true;[];[[]];[x,b];[1,[2]];1..3;-b;(not b);"+
		"(x div x);(1 mod 0);[1,2][x];[b,b][x];[][x];min([]);abs(x);(x*x);(x+x);(x<1);len([b]);[k for k in 0..1];int_eq(x,1);"+
		`"s";"";{a:x};[{a:1}];[{a:[1]}].a;..;[[1],2][..,..];[[[1]],[2]][..,..,0];subsets([x,b],1);(if b then x else 1);(x in [1]);([x]++[b]);`+"\n;,;for;{\n;\n}\n", ";")
	modeltest.Check(t, 2000, func(t *rapid.T) {
		text := regexp.MustCompile(`%.*`).ReplaceAllString(rapid.SampledFrom(texts).Draw(t, "text"), "")
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			places := slices.DeleteFunc(operand.FindAllStringIndex(text, -1), func(p []int) bool { return strings.HasPrefix(text[p[1]:], "(") })
			place := rapid.SampledFrom(places).Draw(t, "place")
			text = text[:place[0]] + rapid.SampledFrom(replacements).Draw(t, "replacement") + text[place[1]:]
		}
		checkAnyText(t, text)
	})
}

package report_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

const puzzle = `new_int(x[i],1,9) for i in 1..8
new_int(fixed,0,99)
new_int_plusK(shifted,x[8],10)
group corner {
int_array_plus([x[1],x[2],x[3]],7)
int_array_allDiff([x[1],x[2],x[3]])
}
int_eq(fixed,5)
sum([j * x[j] for j in i..8]) >= 100 for i in 3..4
solve satisfy
`

func describe(t *testing.T, name, text string) (*report.Report, *model.Model) {
	t.Helper()
	m, _, err := lang.Parse(context.Background(), model.Source{Name: name, Text: text}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	description, _, err := encode.Describe(context.Background(), m, encode.Options{}, encode.Eager)
	if err != nil {
		t.Fatal(err)
	}
	r, err := report.Parse(description, text)
	if err != nil {
		t.Fatal(err)
	}
	return r, m
}

func TestCountsAgreeWithTheCNF(t *testing.T) {
	r, m := describe(t, "m.bee", puzzle)
	for options, got := range map[encode.Options]*report.Size{{}: &r.Size, {NoSimplify: true, CEP: encode.CEPOff}: r.Unsimplified} {
		encoding, err := encode.Compile(context.Background(), m, options)
		if err != nil {
			t.Fatal(err)
		}
		var written cnf.Header
		if _, err := encoding.Emit(context.Background(), &written); err != nil || got.Clauses != written.Clauses {
			t.Errorf("%+v: %d clauses reported and %d written (%v)", options, got.Clauses, written.Clauses, err)
		}
	}
	byLine, byFamily := 0, 0
	for _, l := range r.Lines {
		byLine += l.Clauses
	}
	for _, f := range r.Families {
		byFamily += f.Count
	}
	if byLine != r.Size.Clauses || byFamily != r.Size.Clauses {
		t.Errorf("%d clauses, but %d by line and %d by family", r.Size.Clauses, byLine, byFamily)
	}
	if top := r.Lines[0]; top.Line != 9 || top.Heaviest != "i = 3" {
		t.Errorf("the heaviest line is %+v", top)
	}
}

func TestDomainsAndGroups(t *testing.T) {
	r, _ := describe(t, "m.bee", puzzle)
	got := map[string]string{}
	for _, v := range r.Variables {
		got[v.Name] = v.After + " " + v.Representation
	}
	for name, want := range map[string]string{"x[1]": "1..2,4 order+direct", "fixed": "5 none", "shifted": "11..19 (from x[8]) view"} {
		if got[name] != want {
			t.Errorf("%s is %q, want %q", name, got[name], want)
		}
	}
	if g := r.Groups; len(g) != 1 || g[0].Name != "corner" || g[0].Fixed+g[0].Merged == 0 || g[0].Calls == 0 {
		t.Errorf("the groups are %+v", g)
	}
}

func TestTextFitsItsWidth(t *testing.T) {
	r, _ := describe(t, "m.bee", strings.ReplaceAll(puzzle, "x[", strings.Repeat("long", 30)+"["))
	var out bytes.Buffer
	if err := r.WriteText(&out, 60, 3); err != nil || !strings.Contains(out.String(), "Clauses by line") {
		t.Fatal(err, out.String())
	}
	for line := range strings.SplitSeq(out.String(), "\n") {
		if utf8.RuneCountInString(line) > 60 {
			t.Errorf("too wide: %s", line)
		}
	}
}

func TestJSONOfAnUnsatisfiableModelHasNoNull(t *testing.T) {
	r, _ := describe(t, "m.bee", "new_int(x,1,3)\nint_gt(x,5)\nsolve satisfy")
	var out bytes.Buffer
	var read report.Report
	if err := r.WriteJSON(&out); err != nil || json.Unmarshal(out.Bytes(), &read) != nil {
		t.Fatal(err, out.String())
	}
	if !read.Unsatisfiable || read.Version != 1 || strings.Contains(out.String(), "null") {
		t.Error(out.String())
	}
}

// render returns the page as Chromium leaves it, without its scripts.
func render(t *testing.T, r *report.Report, fragment string) string {
	t.Helper()
	chromium, dir := tooltest.Need(t, "chromium"), t.TempDir()
	var page bytes.Buffer
	if err := r.WriteHTML(&page); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "report.html")
	if err := os.WriteFile(path, page.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + filepath.Join(dir, "profile"), "--dump-dom"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	dom, err := exec.CommandContext(t.Context(), chromium, append(args, "file://"+path+fragment)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	visible, _, _ := strings.Cut(string(dom), `<script id="data"`)
	return visible
}

func TestPageShowsTheEndOfALongModelAsText(t *testing.T) {
	const markup = `</script><img src=x onerror="document.title='ran'">/*DATA*/`
	text := strings.Repeat("% filler\n", 100_000) + "% " + markup + "\n" + puzzle
	r, _ := describe(t, "<i>m</i>.bee", text)
	dom := render(t, r, fmt.Sprintf("#line-%d", 100_001))
	for _, want := range []string{"&lt;i&gt;m&lt;/i&gt;.bee", "% &lt;/script&gt;&lt;img src=x", `class="row chosen"`, `class="bar"`, "corner", "shifted = x[8] + 10"} {
		if !strings.Contains(dom, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	if strings.Contains(dom, "<i>m</i>.bee</h1>") || strings.Contains(dom, "<title>ran") {
		t.Error("the model became markup")
	}
	if rows := strings.Count(dom, `class="row`); rows > 300 {
		t.Errorf("the page draws %d rows at once", rows)
	}
}

func TestALargeCNFIsEstimated(t *testing.T) {
	r, _ := describe(t, "large.bee", `new_int(x[i],1,3000) for i in 1..3000
int_array_allDiff([x[i] for i in 1..3000])
new_bool(b[i]) for i in 1..3
b[1] or b[2] or b[3]
solve satisfy
`)
	// Each of the 9 million pairs of a variable and a value takes a few clauses.
	if !r.Size.Estimated || r.Size.Clauses < 9e6 || r.Size.Clauses > 9e7 || !r.Unsimplified.Estimated {
		t.Errorf("got %+v, and %+v without simplification", r.Size, r.Unsimplified)
	}
	for _, l := range r.Lines {
		if l.Estimated != (l.Line <= 2) || l.Line == 4 && l.Clauses != 1 {
			t.Errorf("got %+v", l)
		}
	}
	var text strings.Builder
	if err := r.WriteText(&text, 100, 10); err != nil || !strings.Contains(text.String(), "~ marks an estimate") {
		t.Errorf("got %s, %v", &text, err)
	}
}

package decode

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

const bumbleMap = `(x,int,order(min(-1),[2,3,4])).
(y,int,direct(min(1),[5,6,-1])).
(k,int,order(min(3),[])).
(b,bool,-7).
(t,bool,1).
end_bee_map.
`

func golden(t testing.TB) string {
	text, err := os.ReadFile("testdata/version1.map")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func readMap(text string) (*Map, error) {
	return ReadMap(context.Background(), "f", strings.NewReader(text))
}

func decodeText(mapText, answerText string) ([]int64, error) {
	m, mapErr := readMap(mapText)
	a, answerErr := readAnswer(answerText)
	if err := errors.Join(mapErr, answerErr); err != nil {
		return nil, err
	}
	return m.Decode(a)
}

func TestDecode(t *testing.T) {
	for _, c := range []struct {
		m, answer string
		want      []int64
	}{
		{golden(t), "SAT 1 2 -3 4 -5 -6 -7 8 9 0", []int64{4, -5, 31, 0, math.MaxInt64, 7}},
		{golden(t), "SAT 1 -2 3 -4 -5 -6 -7 -8 0", []int64{1, -1, -2, 1, math.MaxInt64, 7}},
		{golden(t), "SAT 1 -2 3 -5 -6 -7 -8 0", []int64{1, -1, -2, 1, math.MaxInt64, 7}},
		{bumbleMap, "SAT 1 2 3 -4 -5 6 7 8 0", []int64{1, 2, 3, 0, 1}},
		{"(nth(1,b),bool,2).\n(nth(-2,y),int,order(min(0),[3,4])).\nend_bee_map.\n", "SAT 1 3 -4 0", []int64{0, 1}},
	} {
		if got, err := decodeText(c.m, c.answer); err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v, want %v", c.answer, got, err, c.want)
		}
	}
}

func TestDecodeNoticesTheWrongSolution(t *testing.T) {
	for _, c := range []struct{ m, answer, want string }{
		{golden(t), "UNSAT", "no solution"},
		{golden(t), "SAT 1 2 3 0", "stops at variable 3"},
		{golden(t), "SAT 1 2 3 4 5 6 7 8 9 10 0", "has 10 variables, but the CNF has 9"},
		{golden(t), "SAT -1 2 3 4 5 6 7 8 9 0", "no value for x"},
		{bumbleMap, "SAT 1 2 3 4 5 6 7 0", "no value for y"},
		{bumbleMap, "SAT -1 2 3 4 5 -6 7 0", "variable 1 true"},
		{bumbleMap, "SAT 1 2 0", "stops at variable 2"},
	} {
		if got, err := decodeText(c.m, c.answer); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, %v, want %q", c.answer, got, err, c.want)
		}
	}
}

func TestMapsAreWrittenAsTheyWereRead(t *testing.T) {
	own, ownErr := readMap(golden(t))
	bumble, bumbleErr := readMap(bumbleMap)
	if err := errors.Join(ownErr, bumbleErr); err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := own.Write(&text); err != nil || text.String() != golden(t) {
		t.Errorf("got %v\n%s", err, &text)
	}
	text.Reset()
	if fits, err := bumble.WriteBumbleBEE(&text); !fits || err != nil || text.String() != bumbleMap {
		t.Errorf("got %v, %v\n%s", fits, err, &text)
	}
}

func TestReadMapErrors(t *testing.T) {
	edit := func(from, to string) string { return strings.Replace(golden(t), from, to, 1) }
	for text, want := range map[string]string{
		"\n":                                   "f:2:1: error: the map is empty",
		"p cnf 1 1":                            "f:1:1: error: this is not a map",
		"{}":                                   "f:1:1: error: this is not a map",
		edit(`"version":1`, `"version":3`):     "f:1:1: error: the map has version 3",
		edit(`"outputs":6`, `"outputs":7`):     "f:8:1: error: the map has 6 outputs",
		edit(`[0,1,4]`, `[0,1 4]`):             "f:2:37: error: the map is damaged",
		edit(`[0,1,4]`, `[0,"1",4]`):           `f:2:1: error: the map is damaged: "values" cannot be string`,
		edit(`[0,1,4]`, `[0,4,1]`):             "f:2:1: error: the map is damaged: values must ascend",
		edit(`[1,2]}`, `[1]}`):                 "f:2:1: error: the map is damaged: 1 literals do not spell 3 values",
		edit(`[1,2]}`, `[1,0]}`):               "f:2:1: error: the map is damaged: 0 is not a literal",
		edit(`[1,2]}`, `[1,10]}`):              "f:2:1: error: the map is damaged: literal 10 is past",
		edit(`"scale":1,`, ``):                 "f:2:1: error: the map is damaged: an output needs both",
		"(b,bool,2).\n":                        `f:2:1: error: the map ends without "end_bee_map."`,
		"(b,bool,2).\n(x,int,order(min(0),[2,": "f:2:1: error: expected (NAME",
		bumbleMap + bumbleMap:                  "f:7:1: error: the map goes on",
	} {
		_, err := readMap(text)
		if _, ok := errors.AsType[model.Diagnostics](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// randomOutput returns an output, and an assignment under which it has a value.
func randomOutput(random *rand.Rand) (Output, cnf.Assignment) {
	o := Output{Name: "x", Scale: random.Int64N(7) - 3, Offset: random.Int64N(9) - 4}
	x, a := &o.Integer, cnf.Assignment{false}
	lit := func(value bool) cnf.Lit {
		a = append(a, random.IntN(2) == 0)
		l := cnf.Var(random.IntN(len(a))).Lit()
		if a.Holds(l) != value {
			return l.Not()
		}
		return l
	}
	n, kind := 1+random.IntN(4), random.IntN(3)
	chosen := random.IntN(n)
	for i := range n {
		switch kind {
		case 0:
			x.Base, x.Bits = -3, append(x.Bits, lit(i == chosen))
			continue
		case 1:
			x.Equals = append(x.Equals, lit(i == chosen))
		default:
			x.AtLeast = append(x.AtLeast, lit(i <= chosen))
			x.AtLeast[0] = cnf.True
		}
		x.Values = append(x.Values, int64(2*i+random.IntN(2)))
	}
	if kind > 0 && n == 2 && random.IntN(2) == 0 {
		o.Bool, x.Values, o.Offset = true, []int64{0, 1}, random.Int64N(2)
		o.Scale = 1 - 2*o.Offset
	}
	return o, a
}

func TestBumbleBEEMapKeepsValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		o, a := randomOutput(random)
		m := &Map{Variables: len(a) - 1, Outputs: []Output{o}}
		want, wantErr := m.Values(a)
		var text strings.Builder
		fits, writeErr := m.WriteBumbleBEE(&text)
		read, readErr := readMap(text.String())
		if err := errors.Join(wantErr, writeErr, readErr); err != nil || fits != (o.Scale == 0 || len(o.Integer.Bits) < 2) {
			t.Fatalf("%+v: fits %v, %v", o, fits, err)
		}
		got, err := read.Decode(Answer{Status: Satisfiable, Assignment: slices.Insert(a, 1, true)})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("%+v as %s: got %v, %v, want %v", o, &text, got, err, want)
		}
	}
}

func TestBumbleBEESink(t *testing.T) {
	var b cnf.Buffer
	BumbleBEESink(&b).AddClause([]cnf.Lit{cnf.FromDIMACS(1), cnf.False, cnf.FromDIMACS(-4)})
	want := [][]cnf.Lit{{cnf.FromDIMACS(1)}, {cnf.FromDIMACS(2), cnf.FromDIMACS(-5)}}
	if got := slices.Collect(b.All()); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v", got)
	}
}

func FuzzReadMap(f *testing.F) {
	f.Add(golden(f))
	f.Add(bumbleMap)
	f.Fuzz(func(t *testing.T, text string) {
		m, err := readMap(text)
		if err != nil {
			return
		}
		var written strings.Builder
		writeErr := m.Write(&written)
		again, readErr := readMap(written.String())
		if err := errors.Join(writeErr, readErr); err != nil {
			t.Fatal(err)
		}
		want, _ := m.Values(nil)
		if got, _ := again.Values(nil); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

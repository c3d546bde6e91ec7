package cnf

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/waggle-solver/waggle/model"
)

var readable = []struct {
	text, clauses string
	variables     int
	warning       string
}{
	{"p cnf 0 0\n", "[]", 0, ""},
	{"c x\n\n p  cnf\t5 2 \r\n1 -2 0\r\n+3 0", "[[1 -2] [3]]", 5, ""},
	{"\ufeffp cnf 2 2 c note\n1\nc 7 0\n2 0 -1 c why\n0\nc", "[[1 2] [-1]]", 2, ""},
	{"p cnf 2 1\n1 2 0\n%\n0\n\n", "[[1 2]]", 2, ""},
	{"p cnf 1 2\n1 0\n0\n", "[[1] []]", 1, ""},
	{"p cnf 1 1\n1 2 0\n", "[[1 2]]", 2, "f:1:1: warning: the header counts 1 variables, but the file has 2"},
	{"p cnf 99999999999 1\n1 0\n", "[[1]]", 1, "f:1:1: warning: the header counts 99999999999 variables, but the file has 1"},
	{"c\np cnf 1 7\n1 0\n", "[[1]]", 1, "f:2:1: warning: the header counts 7 clauses, but the file has 1"},
	{"p cnf 2 1\n1 2", "[[1 2]]", 2, "f:2:4: warning: the last clause does not end with 0"},
	{"1 0\n", "[[1]]", 1, `f: warning: there is no "p cnf" header`},
}

var unreadable = map[string]string{
	"":                                      `f:1:1: error: found neither`,
	"c nothing\n":                           `f:2:1: error: found neither`,
	"p cnf 2\n1 0\n":                        `f:1:1: error: the header must read`,
	"p cnf -1 -1\n":                         `f:1:1: error: the header must read`,
	"p wcnf 1 1\n":                          `f:1:3: error: the format is "wcnf"`,
	"p cnf 1 1\np cnf 1 1\n":                `f:2:1: error: a file has one header`,
	"p cnf 2 1\n1 2x 0\n":                   `f:2:3: error: expected a literal, but found "2x"`,
	"p cnf 2 1\n1 - 2 0\n":                  `f:2:3: error: expected a literal, but found "-"`,
	"p cnf 2 5\n1 0\n-2":                    `f:3:3: error: the file ends inside clause 2 of 5`,
	"p cnf 1 2\n1 0\n%\n-1 0\n":             `f:4:1: error: found "-1" after`,
	"p cnf 2 1\n1000000000 0\n":             `f:2:1: error: literal "1000000000" is past the limit`,
	"p cnf 2 1\n1 18446744073709551617 0\n": `f:2:3: error: literal "18446744073709551617" is past the limit`,
	"\x1f\x8b\x08\x00":                      `f: error: cannot read the file: its gzip data`,
	strings.Repeat("1 ", 50_000) + "?":      `f:1:100001: error: expected a literal`,
	strings.Repeat("0", 100_000) + "1 0":    `f:1:1: error: literal`,
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		var b Buffer
		size, warnings, err := Read(t.Context(), "f", iotest.OneByteReader(strings.NewReader(c.text)), &b)
		got := fmt.Sprint(slices.Collect(b.All()))
		if err != nil || got != c.clauses || size != (Header{c.variables, b.Len()}) || warnings.Error() != c.warning {
			t.Errorf("%q: got %s, %+v, %v, %v", c.text, got, size, warnings, err)
		}
	}
}

func TestReadErrors(t *testing.T) {
	for text, want := range unreadable {
		_, _, err := Read(t.Context(), "f", strings.NewReader(text), &Header{})
		if _, ok := errors.AsType[model.Diagnostics](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestReadGzip(t *testing.T) {
	want := randomFormula(20_000, 100_000)
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	fmt.Fprintf(w, "c %s\n%s", strings.Repeat("long ", 40_000), dimacs(t, want))
	w.Close()

	var got Buffer
	_, warnings, err := Read(t.Context(), "f", bytes.NewReader(packed.Bytes()), &got)
	if err != nil || warnings != nil || !sameClauses(&got, want) {
		t.Errorf("the clauses differ: %v, %v", warnings, err)
	}
	_, _, err = Read(t.Context(), "f", bytes.NewReader(packed.Bytes()[:packed.Len()/2]), &got)
	if err == nil || !strings.Contains(err.Error(), "cut short") {
		t.Errorf("half the file gives %v", err)
	}
}

func TestReadStopsOnASilentPipe(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	output, input := io.Pipe()
	defer input.Close()
	go func() {
		fmt.Fprint(input, "p cnf 2 2\n1 0\n-")
		cancel()
	}()
	if _, _, err := Read(ctx, "f", output, &Header{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var first, second Buffer
		if _, _, err := Read(context.Background(), "f", strings.NewReader(text), &first); err != nil {
			if _, ok := errors.AsType[model.Diagnostics](err); !ok {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		_, _, err := Read(context.Background(), "f", bytes.NewReader(dimacs(t, &first)), &second)
		if first.Variables() <= plausibleVariables && (err != nil || !sameClauses(&first, &second)) {
			t.Fatalf("the clauses change when written and read: %v", err)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	text := dimacs(b, randomFormula(500_000, 100_000))
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := Read(b.Context(), "f", bytes.NewReader(text), &Header{}); err != nil {
			b.Fatal(err)
		}
	}
}

package cnf

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// randomFormula has short clauses, and one that is longer than any buffer.
func randomFormula(clauses, variables int) *Buffer {
	random := rand.New(rand.NewPCG(1, 2))
	var b Buffer
	for i := range clauses {
		clause := make([]Lit, 2+random.IntN(2))
		if i == clauses/2 {
			clause = make([]Lit, 2*maxBlock)
		}
		for j := range clause {
			clause[j] = Lit(2 + random.IntN(2*variables))
		}
		b.AddClause(clause)
	}
	return &b
}

func dimacs(t testing.TB, b *Buffer) []byte {
	var text bytes.Buffer
	w := NewWriter(&text, b.header)
	b.Replay(w)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func sameClauses(a, b *Buffer) bool {
	return slices.EqualFunc(slices.Collect(a.All()), slices.Collect(b.All()), slices.Equal)
}

func TestWriterSpellsNumbers(t *testing.T) {
	lits := []Lit{MaxVar.Lit(), MaxVar.Lit().Not()}
	for v := 1; v < 20_000; v++ {
		lits = append(lits, FromDIMACS(v), FromDIMACS(-v*10_000), FromDIMACS(v*10_000-1))
	}
	var b Buffer
	var want strings.Builder
	for _, l := range lits {
		b.AddClause([]Lit{l})
		want.WriteString(l.String() + " 0\n")
	}
	if string(dimacs(t, &b)[headerSize:]) != want.String() {
		t.Error("the digits differ from those of strconv")
	}
}

func TestSinksAgreeOnConstants(t *testing.T) {
	var text strings.Builder
	var buffer Buffer
	var counted Header
	want := Header{Variables: 2, Clauses: 2}
	w := NewWriter(&text, want)
	for _, sink := range []Sink{w, &buffer, &counted} {
		sink.AddClause([]Lit{FromDIMACS(9), True})
		sink.AddClause([]Lit{False, FromDIMACS(-2)})
		sink.AddClause([]Lit{False})
	}
	if err := w.Flush(); err != nil || counted != want || text.String() != string(dimacs(t, &buffer)) {
		t.Errorf("got %v, %+v, %q", err, counted, &text)
	}
	if got := text.String(); !strings.HasPrefix(got, "c waggle DIMACS 1 ") || !strings.HasSuffix(got, " \np cnf 2 2\n-2 0\n0\n") {
		t.Errorf("got %q", got)
	}
}

func TestFileWriterMatchesWriter(t *testing.T) {
	const before = "c something else\n"
	path, formula := filepath.Join(t.TempDir(), "f.cnf"), randomFormula(20_000, 1000)
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	_, prefixErr := file.WriteString(before)
	w, err := NewFileWriter(file)
	if err = errors.Join(prefixErr, err); err != nil {
		t.Fatal(err)
	}
	early := w.Finish(5)
	formula.Replay(w)
	late := w.Finish(0)
	got, err := os.ReadFile(path)
	if err = errors.Join(early, late, err); err != nil || string(got) != before+string(dimacs(t, formula)) {
		t.Errorf("the files differ: %v", err)
	}
}

func TestWriteErrors(t *testing.T) {
	if NewWriter(io.Discard, Header{1, 1}).Flush() == nil {
		t.Error("a missing clause went unnoticed")
	}
	output, input := io.Pipe()
	output.Close()
	if err := NewWriter(input, Header{}).Flush(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a closed pipe gives %v", err)
	}
	file, err := os.OpenFile(filepath.Join(t.TempDir(), "f.cnf"), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if w, err := NewFileWriter(file); err == nil && w.Finish(0) == nil {
		t.Error("appending a second header went unnoticed")
	}
}

func BenchmarkWriter(b *testing.B) {
	formula := randomFormula(500_000, 100_000)
	b.SetBytes(int64(len(dimacs(b, formula))))
	b.ReportAllocs()
	for b.Loop() {
		w := NewWriter(io.Discard, formula.header)
		formula.Replay(w)
		if err := w.Flush(); err != nil {
			b.Fatal(err)
		}
	}
}

package encode_test

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

// forEachSize runs a benchmark on each family at two sizes, whose CNFs are about
// ten times apart, and reports the time for each clause.
func forEachSize(b *testing.B, run func(b *testing.B, m *model.Model, encoding *encode.Encoding, layout *encode.Layout)) {
	for _, family := range []struct {
		name  string
		sizes [2]int64
	}{{"latin", [2]int64{25, 56}}, {"queens", [2]int64{100, 320}}, {"magic", [2]int64{6, 10}}, {"code", [2]int64{40, 125}}, {"knapsack", [2]int64{40, 200}}} {
		source, err := textfile.Read(context.Background(), filepath.Join("..", "testdata", "bench", family.name+".bee"))
		if err != nil {
			b.Fatal(err)
		}
		for _, n := range family.sizes {
			b.Run(fmt.Sprintf("%s/%d", family.name, n), func(b *testing.B) {
				m, _, err := lang.Parse(context.Background(), source, lang.Options{Params: map[string]lang.Value{"n": lang.Int(n)}})
				if err != nil {
					b.Fatal(err)
				}
				encoding, layout := compile(b, m, encode.Options{}, &cnf.Header{})
				b.ReportAllocs()
				run(b, m, encoding, layout)
				b.ReportMetric(float64(layout.Clauses), "clauses")
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*layout.Clauses), "ns/clause")
			})
		}
	}
}

func BenchmarkSimplify(b *testing.B) {
	forEachSize(b, func(b *testing.B, m *model.Model, _ *encode.Encoding, _ *encode.Layout) {
		for b.Loop() {
			if _, err := encode.Compile(context.Background(), m, encode.Options{}); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkEmit(b *testing.B) {
	forEachSize(b, func(b *testing.B, _ *model.Model, encoding *encode.Encoding, layout *encode.Layout) {
		for b.Loop() {
			w := cnf.NewWriter(io.Discard, cnf.Header{Variables: layout.Variables, Clauses: layout.Clauses})
			if _, err := encoding.Emit(context.Background(), w); err != nil {
				b.Fatal(err)
			}
			if err := w.Flush(); err != nil {
				b.Fatal(err)
			}
		}
	})
}

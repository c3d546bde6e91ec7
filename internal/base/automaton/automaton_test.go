package automaton

import (
	"testing"

	"github.com/waggle-solver/waggle/model"
)

// Rows of even parity need two states a layer, however many rows there are.
func TestReduceMergesEqualEndings(t *testing.T) {
	const width = 8
	var table model.Arg
	for row := range 1 << (width - 1) {
		var parity int64
		for i := range width - 1 {
			bit := int64(row >> i & 1)
			table.Terms, parity = append(table.Terms, model.Const(bit)), parity^bit
		}
		table.Terms, table.Rows = append(table.Terms, model.Const(parity)), table.Rows+1
	}
	g, err := OfRows(t.Context(), width, table, func(int, int64) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	if err := g.Reduce(t.Context()); err != nil {
		t.Fatal(err)
	}
	for i, want := range [width]int{2, 4, 4, 4, 4, 4, 4, 2} {
		if len(g.Layers[i]) != want {
			t.Errorf("layer %d has the moves %v", i, g.Layers[i])
		}
	}
}

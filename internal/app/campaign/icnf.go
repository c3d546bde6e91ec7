package campaign

import (
	"bufio"
	"context"
	"io"
	"strconv"

	"github.com/waggle-solver/waggle/cnf"
)

// writeICNF writes the clauses, and then each cube as a line of assumptions.
func (s *space) writeICNF(ctx context.Context, w io.Writer, leaves []*leaf) error {
	out := icnfWriter{bufio.NewWriterSize(w, 64<<10)}
	out.WriteString("p inccnf\n")
	if _, err := s.formula.Emit(ctx, out); err != nil {
		return err
	}
	for _, leaf := range leaves {
		out.WriteString("a ")
		out.AddClause(leaf.decisions)
	}
	return out.Flush()
}

// icnfWriter is a cnf.Sink for literals that are not constant.
type icnfWriter struct{ *bufio.Writer }

func (w icnfWriter) AddClause(lits []cnf.Lit) {
	text := w.AvailableBuffer()
	for _, lit := range lits {
		text = append(strconv.AppendInt(text, int64(lit.DIMACS()), 10), ' ')
	}
	w.Write(append(text, "0\n"...))
}

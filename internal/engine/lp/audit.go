package lp

import (
	"fmt"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
)

// Audit makes the program panic at any row, cut or sum of rows that excludes a
// known solution of the model, for as long as the root's bounds admit it.
func (p *Program) Audit(solution []int64) {
	p.known = make([]int64, len(p.relaxation.Columns))
	for j, c := range p.relaxation.Columns {
		p.known[j] = c.In(solution)
	}
	for _, r := range p.pool {
		p.audit(&r.Row)
	}
}

func (p *Program) audit(r *linear.Row) {
	if p.known == nil || r.Holds(p.known) {
		return
	}
	for j, v := range p.known {
		if v < p.root.Lower[j] || v > p.root.Upper[j] {
			p.known = nil
			return
		}
	}
	panic(fmt.Sprintf("lp: the row %v excludes the known solution", *r))
}

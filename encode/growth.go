package encode

import (
	"errors"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// Simplifying narrows domains and shortens sums, which can bring a stronger and
// larger encoding within reach. Where that may have happened, the model is
// compiled without simplifying too, and the CNF is held to that size.

const (
	// Below this estimate the second compile costs too little to be worth sparing.
	alwaysCompared = 4000
	// An estimate is taken to be right to within this factor.
	estimateSlack = 4
)

var errClearlyLarger = errors.New("the unsimplified CNF is larger")

// risk books the clauses of an encoding that larger operands would not have got.
func (c *compiler) risk(clauses int64) { c.risked += max(clauses, 0) }

func (c *compiler) mayHaveGrown() bool {
	if c.size <= alwaysCompared {
		return true
	}
	values := func(m *model.Model) (unary, wide int64) {
		for i := range m.Variables {
			if size := m.Variables[i].Domain.Size(); size > plan.UnaryLimit {
				wide++
			} else {
				unary += size
			}
		}
		return unary, wide
	}
	unary, wide := values(c.source)
	left, _ := values(c.reduced.Model)
	// Each value that is gone has saved a clause at least.
	const share = 20
	return wide > 0 || left != unary && c.risked > max(c.size/share, unary-left)
}

// heldToUnsimplified returns c, or a compile of the same model that has no more
// clauses than the unsimplified one.
func (c *compiler) heldToUnsimplified() (*compiler, error) {
	if c.options.NoSimplify || c.p.Failed() || !c.mayHaveGrown() {
		return c, nil
	}
	plain := c.again()
	plain.options.NoSimplify, plain.options.compact, plain.ceiling = true, false, estimateSlack*c.size+alwaysCompared
	err := plain.run(func(string) {})
	if errors.Is(err, errClearlyLarger) || isRefusal(err) {
		return c, nil
	} else if err != nil {
		return nil, err
	}
	allowed, err := plain.countCNF()
	for candidate := c; err == nil; {
		var size report.Size
		if size, err = candidate.countCNF(); err != nil || size.Clauses <= allowed.Clauses {
			return candidate, err
		}
		if candidate.options.compact {
			break
		}
		candidate = c.again()
		candidate.options.compact = true
		if err = candidate.run(func(string) {}); isRefusal(err) {
			return plain, nil
		}
	}
	return plain, err
}

// countCNF emits the clauses only to count them.
func (c *compiler) countCNF() (report.Size, error) {
	layout, err := (&Encoding{c}).Emit(c.ctx, &cnf.Header{})
	if err != nil {
		return report.Size{}, err
	}
	return report.Size{Variables: layout.Variables, Clauses: layout.Clauses}, nil
}

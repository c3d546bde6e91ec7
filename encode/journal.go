package encode

import (
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/compile/cep"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// journal keeps what a report needs and the program does not show.
type journal struct {
	lowered []decode.Integer
	choices []choiceRecord
	groups  []cep.Record
}

type choiceRecord struct {
	origin           ir.Origin
	encoding, reason string
}

// chose notes how the current constraint is encoded.
func (c *compiler) chose(encoding, reason string) {
	if c.p.Tracing {
		c.journal.choices = append(c.journal.choices, choiceRecord{c.p.Origin, encoding, reason})
	}
}

// An origin is the index of a reduced constraint, or the complement of that of
// a reduced variable.

func originOfVariable(v model.Var) ir.Origin { return ^ir.Origin(v) }

func (c *compiler) statementOf(origin ir.Origin) model.StatementID {
	if origin < 0 {
		return c.m.Variables[^origin].Statement
	}
	return c.m.Constraints[origin].Statement
}

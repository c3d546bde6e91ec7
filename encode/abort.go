package encode

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// abort carries a refusal or a cancellation out of the encoders' recursion. It
// never leaves the package.
type abort struct{ err error }

func abortIf(err error) {
	if err != nil {
		panic(abort{err})
	}
}

func recoverAbort(err *error) {
	switch r := recover().(type) {
	case nil:
	case abort:
		*err = r.err
	default:
		panic(r)
	}
}

// charge books an estimate of clauses before they are built, so that a model
// that is too large is refused before it fills the memory.
func (c *compiler) charge(clauses int64) {
	abortIf(c.ctx.Err())
	if c.size = arith.SatAdd(c.size, clauses); c.size > c.options.MaxClauses {
		abortIf(model.Diagnostics{c.m.Errorf(c.statementOf(c.p.Origin),
			"this brings the CNF to about %d clauses, past the limit of %d; narrow the domains, or raise --max-clauses",
			c.size, c.options.MaxClauses)})
	}
	if c.ceiling > 0 && c.size > c.ceiling {
		abortIf(errClearlyLarger)
	}
}

// warn reports a fallback, at the first statement that needs it.
func (c *compiler) warn(message string) {
	if !c.warned[message] && len(c.warned) < maxWarnings {
		c.warned[message] = true
		warning := c.m.Errorf(c.statementOf(c.p.Origin), "%s", message)
		warning.Warning = true
		c.warnings = append(c.warnings, warning)
	}
}

const maxWarnings = 10

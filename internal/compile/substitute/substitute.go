// Package substitute carries a constraint over to a model with other variables.
package substitute

import "github.com/waggle-solver/waggle/model"

// Terms returns a copy of c in which each term t, its Control included, is
// replace(t). The copy shares no memory with c.
func Terms(c model.Constraint, replace func(model.Term) model.Term) model.Constraint {
	args := make([]model.Arg, len(c.Args))
	for i, arg := range c.Args {
		args[i] = model.Arg{Terms: make([]model.Term, len(arg.Terms)), Rows: arg.Rows}
		for j, t := range arg.Terms {
			args[i].Terms[j] = replace(t)
		}
	}
	c.Args = args
	if c.Mode != model.Hold {
		c.Control = replace(c.Control)
	}
	return c
}

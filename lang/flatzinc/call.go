package flatzinc

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

// call is a constraint item on its way into the model.
type call struct {
	*parser
	name    string
	at      int
	args    []value
	places  []int // where each argument stands
	mode    model.Mode
	control model.Term
}

// lower finds the predicate, splits off the control, and posts the constraint.
func (c *call) lower() {
	name := c.name
	if base, ok := strings.CutSuffix(name, "_reif"); ok {
		name, c.mode = base, model.Reified
	} else if base, ok := strings.CutSuffix(name, "_imp"); ok {
		name, c.mode = base, model.Implied
	}
	b, known := predicates()[name]
	if rest, ours := strings.CutPrefix(name, "waggle_"); ours && !known {
		s, found := model.Lookup(rest)
		b, known = native(s.Op), found && s.Mode == model.Hold && s.Rel == model.Eq && !slices.ContainsFunc(s.Params, func(p model.Param) bool { return p.Kind.Depth() == 2 })
	}
	if !known && strings.HasPrefix(name, "float_") {
		c.failAt(c.at, "%s, and the result of %s is not one; use a solver for floats", onlyScaledFloats, quoted(c.name))
	}
	if !known {
		c.failAt(c.at, "waggle has no predicate %s; flatten the model with minizinc --solver waggle", quoted(c.name))
	}
	if b.hasResult && c.mode == model.Hold && len(c.args) > b.arity {
		c.mode = model.Reified
	}
	arity := b.arity
	if c.mode != model.Hold {
		arity++
	}
	if len(c.args) != arity {
		c.failAt(c.at, "%s takes %d arguments, not %d", c.name, arity, len(c.args))
	}
	if c.mode != model.Hold {
		if c.control = c.boolean(b.arity); c.control == model.Const(1) {
			c.mode, c.control = model.Hold, model.Term{}
		}
	}
	b.lower(c)
}

func (c *call) badArgument(i int, want string) {
	c.failAt(c.places[i], "argument %d of %s must be %s", i+1, c.name, want)
}

func (c *call) term(i int) model.Term {
	if !c.args[i].isScalar() {
		c.badArgument(i, "an integer")
	}
	return c.args[i].term
}

func (c *call) scalar(i int) model.Arg { return model.Scalar(c.term(i)) }

func (c *call) isBoolean(t model.Term) bool { return c.spanOf(t).within(interval{0, 1}) }

func (c *call) boolean(i int) model.Term {
	if !c.args[i].isScalar() || !c.isBoolean(c.args[i].term) {
		c.badArgument(i, "a Boolean")
	}
	return c.args[i].term
}

func (c *call) constant(i int) int64 {
	if !c.args[i].isScalar() || !c.args[i].term.IsConst() {
		c.badArgument(i, "a constant integer")
	}
	return c.args[i].term.Offset
}

// terms returns an array's items, which other constraints may share.
func (c *call) terms(i int) []model.Term {
	if !c.args[i].isList() {
		c.badArgument(i, "an array of integers or Booleans")
	}
	return c.args[i].terms
}

func (c *call) list(i int) model.Arg { return model.List(c.terms(i)...) }

func (c *call) booleans(i int) []model.Term {
	if !c.args[i].isList() || slices.ContainsFunc(c.args[i].terms, func(t model.Term) bool { return !c.isBoolean(t) }) {
		c.badArgument(i, "an array of Booleans")
	}
	return c.args[i].terms
}

func (c *call) constants(i int) []model.Term {
	if !c.args[i].isList() || slices.ContainsFunc(c.args[i].terms, func(t model.Term) bool { return !t.IsConst() }) {
		c.badArgument(i, "an array of constants")
	}
	return c.args[i].terms
}

func (c *call) set(i int) model.Domain {
	if c.args[i].kind != setKind {
		c.badArgument(i, "a constant set of integers")
	}
	return c.args[i].set
}

// sameLength requires the arrays among the arguments to match the first.
func (c *call) sameLength(first int, others ...int) {
	for _, i := range others {
		if n := len(c.terms(first)); len(c.terms(i)) != n {
			c.badArgument(i, "as long as argument "+strconv.Itoa(first+1)+", which has "+strconv.Itoa(n)+" items")
		}
	}
}

// post adds the constraint that the call stands for, under its control.
func (c *call) post(op model.Op, rel model.Rel, args ...model.Arg) {
	c.add(model.Constraint{Op: op, Rel: rel, Mode: c.mode, Control: c.control, Args: args})
}

// define adds a constraint that holds whatever the call's control is, to give
// a hidden variable its value.
func (c *call) define(op model.Op, args ...model.Arg) { c.add(model.Constraint{Op: op, Args: args}) }

// truth returns a hidden Boolean that holds exactly when a constraint does.
func (c *call) truth(op model.Op, rel model.Rel, args ...model.Arg) model.Term {
	b := c.hiddenBoolean()
	c.add(model.Constraint{Op: op, Rel: rel, Mode: model.Reified, Control: b, Args: args})
	return b
}

func (c *call) hidden(domain model.Domain) model.Term {
	return c.model.Declare(model.Variable{Domain: domain, Statement: c.statement}).Term()
}

func (c *call) hiddenBoolean() model.Term {
	return c.model.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Statement: c.statement}).Term()
}

func (c *call) add(constraint model.Constraint) {
	c.step()
	constraint.Statement = c.statement
	if err := c.model.Post(constraint); err != nil {
		c.failAt(c.at, "%s: %v", c.name, errors.Unwrap(err))
	}
}

func constantArg(k int64) model.Arg { return model.Scalar(model.Const(k)) }

// spanOf returns the range of t as declared.
func (p *parser) spanOf(t model.Term) interval {
	if len(p.unbounded) > 0 && !t.IsConst() {
		if open, ok := p.unbounded[t.Var]; ok {
			return open.interval.times(point(t.Scale)).plus(point(t.Offset))
		}
	}
	lo, hi := p.model.Bounds(t)
	return interval{lo, hi}
}

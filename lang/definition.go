package lang

import (
	"cmp"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// A name made by let, and a parameter of a function, mean what their expression
// would mean in their place. The expression is evaluated only once, so that a
// use costs the same however large it is. What it needs in order to have a value
// is kept, and assumed wherever it is used.

// definition is what a name stands for, if not a variable.
type definition struct {
	value value
	// shared is nil for a small value that is always defined.
	shared *sharedValue
}

// global is a definition outside all loops.
type global struct {
	definition
	at syntax.Offset
	// what is "a parameter", or another such phrase.
	what phrase
}

const aParameter phrase = "a parameter"

type sharedValue struct {
	needs booleanContext
	// A large value is written out for its first use in a constraint. For any other
	// it is a variable, which statement defines.
	large, used bool
	variable    value
	statement   model.StatementID
	at          syntax.Offset
}

// capture evaluates n, and returns apart what it needs in order to have a value.
func (x *expander) capture(n *syntax.Node) (value, booleanContext) {
	outer := x.enter(false)
	v, needs := x.evaluate(n), x.context
	x.context = outer
	return v, needs
}

// define evaluates n for any number of later uses.
func (x *expander) define(n *syntax.Node) definition {
	x.defining++
	v, needs := x.capture(n)
	x.defining--
	if v.kind == list || v.kind == record || x.sample != nil {
		v = x.compact(v, n.At)
	}
	large := isLarge(v)
	if !large && needs.conditions == nil && needs.undefined == nil {
		return definition{value: v}
	}
	if len(needs.conditions) > 1 {
		needs.conditions = []value{x.compact(x.all(needs.conditions), n.At)}
	}
	shared := &sharedValue{needs: needs, large: large, at: n.At}
	if large {
		shared.statement = x.statementID()
	}
	return definition{v, shared}
}

// recall returns the value of d for one use.
func (x *expander) recall(d definition) value {
	s := d.shared
	if s == nil {
		return d.value
	}
	x.context.conditions = append(x.context.conditions, s.needs.conditions...)
	x.context.undefined = cmp.Or(x.context.undefined, s.needs.undefined)
	if !s.large || x.muted {
		return d.value
	}
	if !s.used && x.defining == 0 {
		s.used = true
		return d.value
	}
	if s.variable.kind == invalid {
		user := x.currentID
		x.currentID = s.statement
		s.variable = x.asTerm(d.value, s.at)
		x.currentID = user
	}
	return s.variable
}

// isLarge reports whether repeating v costs more than a variable for it does.
func isLarge(v value) bool {
	const mostOperands = 16
	return v.kind == application || v.kind > scalar && operandsUpTo(v, mostOperands+1) > mostOperands
}

// operandsUpTo counts the operands in v, but stops once there are enough.
func operandsUpTo(v value, enough int) int {
	if v.compound == nil {
		return 1
	}
	n := 1 + len(v.terms)
	for _, arg := range v.constraint.Args {
		n += len(arg.Terms)
	}
	for i := 0; i < len(v.items) && n < enough; i++ {
		n += operandsUpTo(v.items[i], enough-n)
	}
	return n
}

// compact returns v with a variable in place of each large value in it.
func (x *expander) compact(v value, at syntax.Offset) value {
	if isLarge(v) {
		return x.asTerm(v, at)
	}
	if v.kind != list && v.kind != record || v.plain || v.fixed || v.compacted || !x.borrowItems(int64(len(v.items))) {
		return v
	}
	c := *v.compound
	c.items, c.compacted = make([]value, len(v.items)), true
	for i := 0; i < len(c.items) && x.step(1); i++ {
		c.items[i] = x.compact(v.items[i], at)
	}
	v.compound = &c
	return v
}

// let runs a Definition.
func (x *expander) let(s *syntax.Statement) {
	if s.Head.Kind == syntax.Call {
		x.defineFunction(s)
		return
	}
	if !x.isAvailable(s.Head.Name, s.Head.At) {
		return
	}
	d := x.define(&s.Expression)
	if len(x.bindings) > 0 {
		x.bindings = append(x.bindings, binding{name: s.Head.Name, definition: d, isLet: true})
		return
	}
	x.keep(int(x.scratch))
	x.globals[s.Head.Name] = global{d, s.Head.At, "defined"}
}

// isAvailable reports whether a definition may take a name, and else says why not.
func (x *expander) isAvailable(name string, at syntax.Offset) bool {
	earlier, isVariable := x.variables[name]
	_, isDefined := x.definitionOf(name)
	switch g, isGlobal := x.globals[name]; {
	case isGlobal:
		x.errorf(at, "%s is declared twice, on %s and on %s; rename one or remove it", name, x.lineName(g.at, at), x.lineName(at, at))
	case isVariable:
		x.errorf(at, "%s is already a variable, on %s; choose another name", name, x.lineName(x.declaredAt(earlier.variable), at))
	case isDefined || x.families[name] != nil:
		x.errorf(at, "%s is already in use; choose another name", name)
	default:
		return true
	}
	return false
}

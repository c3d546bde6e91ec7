package lang

import (
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// givesValue reports whether a built-in function gives an integer or a list.
func givesValue(name string) bool {
	return slices.Contains([]string{"sum", "min", "max", "abs", "len", "count", "subsets", "unique"}, name)
}

func isBuiltIn(name string) bool {
	return givesValue(name) || name == "any" || name == "all" || name == "assert"
}

func (x *expander) valueFunction(n *syntax.Node) value {
	var items value
	switch isExtremum := n.Name == "min" || n.Name == "max"; {
	case n.Name == "subsets":
		return x.subsetList(n)
	case isExtremum && len(n.Kids) > 1:
		items = x.listWith(&syntax.Node{Kind: syntax.List, At: n.At, Kids: n.Kids}, x.operand)
	case n.Name == "count" && len(n.Kids) == 2:
		return x.occurrences(n)
	case n.Name == "count":
		return x.errorf(n.At, "count takes a list and a value, as in count(L, v); sum(L) counts the Booleans that hold")
	case len(n.Kids) != 1:
		return x.wrongFunctionArity(n)
	case n.Name == "abs":
		return x.abs(x.operand(&n.Kids[0]), n.At)
	default:
		items = x.listWith(&n.Kids[0], x.evaluate)
	}
	switch {
	case items.kind == invalid:
		return items
	case n.Name == "len":
		return number(int64(len(items.items)))
	case !x.step(len(items.items)):
		return value{}
	case n.Name == "unique":
		return x.unique(items, n.At)
	case items.depth > 1:
		return x.errorf(n.Kids[0].At, "%s takes a list of numbers, but this holds lists; flatten it with [.., ..] or a comprehension", n.Name)
	}
	for _, item := range items.items {
		if x.asSingle(item, n.Kids[0].At).kind == invalid {
			return value{}
		}
	}
	switch n.Name {
	case "min":
		return x.extremum(model.Min, items.items, n.At)
	case "max":
		return x.extremum(model.Max, items.items, n.At)
	}
	var total linearSum
	for _, item := range items.items {
		x.accumulate(&total, item, 1, n.At)
	}
	return x.total(&total, n.At)
}

func (x *expander) wrongFunctionArity(n *syntax.Node) value {
	if n.Name == "abs" {
		return x.errorf(n.At, "abs takes one argument, not %d", len(n.Kids))
	}
	return x.errorf(n.At, "%s takes one list, not %s; write %s([a, b])", n.Name, count(len(n.Kids), "argument"), n.Name)
}

// quantifier evaluates any(L) or all(L).
func (x *expander) quantifier(n *syntax.Node, mustHold bool) value {
	if len(n.Kids) != 1 {
		return x.wrongFunctionArity(n)
	}
	outer := x.enter(mustHold)
	items := x.listWith(&n.Kids[0], func(item *syntax.Node) value { return x.condition(item, mustHold && n.Name == "all") })
	if items.kind == invalid || !x.step(len(items.items)) {
		return x.leave(outer, value{})
	}
	conditions := lists.Map(items.items, func(item value) value { return x.asBoolean(item, n.Kids[0].At) })
	if n.Name == "all" {
		return x.leave(outer, x.all(conditions))
	}
	return x.leave(outer, x.any(conditions))
}

// assert evaluates assert(condition, message), which is true or an error.
func (x *expander) assert(n *syntax.Node) value {
	if len(n.Kids) != 2 {
		return x.errorf(n.At, `assert takes a condition and a message, as in assert(n > 0, "n must be positive")`)
	}
	switch holds := x.boolean(&n.Kids[0]); {
	case holds.kind == invalid || holds.is(true):
		return holds
	case !holds.isConstant():
		return x.errorf(n.Kids[0].At, "assert checks the data, so its condition must be constant; state one on variables by itself")
	}
	switch message := x.defined(&n.Kids[1], x.evaluate); message.kind {
	case invalid:
		return message
	case text:
		return x.errorf(n.At, "%s", phrase(strings.ReplaceAll(message.datum.text, "\n", " ")))
	default:
		return x.errorf(n.Kids[1].At, "this assertion fails, and its message must be a string, not %s", x.describe(message))
	}
}

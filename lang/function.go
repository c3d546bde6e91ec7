package lang

import (
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
)

// maxCallDepth bounds the calls within each other, and with that the stack.
const maxCallDepth = 100

// function is a let with parameters. It may call only the functions above it,
// which rules out recursion.
type function struct {
	head, body syntax.Node
	// broken is set if its definition has an error. Its calls fail in silence.
	broken bool
}

// activeCall is a call whose body is being evaluated.
type activeCall struct {
	name string
	at   syntax.Offset
	// bindings are those of the caller.
	bindings []binding
}

func (x *expander) defineFunction(s *syntax.Statement) {
	name, at := s.Head.Name, s.Head.At
	_, isDeclarer := parseDeclarer(name)
	switch earlier := x.functions[name]; {
	case earlier != nil:
		x.errorf(at, "%s is defined twice, on %s and on %s; rename one or remove it", name, x.lineName(earlier.head.At, at), x.lineName(at, at))
	case isDeclarer || x.signature(name) != nil || name == "not":
		x.errorf(at, "%s is already part of the language; choose another name", name)
	case len(x.bindings) > 0:
		x.poisoned[name] = true
		x.errorf(s.Start, "a function cannot be defined in a loop; move it out, and give it the loop's variables as parameters")
	default:
		x.keep(compoundBytes + treeBytesPerByte*int(s.End-s.Start))
		x.functions[name] = &function{head: s.Head, body: s.Expression, broken: !x.checkCalls(&s.Expression, name)}
	}
}

// checkCalls reports whether all that the body n of a function calls is known.
func (x *expander) checkCalls(n *syntax.Node, function string) bool {
	ok := true
	switch {
	case n.Kind != syntax.Call:
	case n.Name == function:
		ok = false
		x.errorf(n.At, "%s calls itself, but there is no recursion; write a comprehension", function)
	case x.functions[n.Name] == nil && !isBuiltIn(n.Name) && x.signature(n.Name) == nil:
		ok = false
		x.unknownCall(n, "; a function can call only those above it, so there is no recursion")
	}
	for i := range n.Kids {
		ok = x.checkCalls(&n.Kids[i], function) && ok
	}
	return ok
}

// callFunction binds the arguments of n, and gives the body of f to evaluate.
// The body sees its parameters and the global names, but no loop around the call.
func (x *expander) callFunction(f *function, n *syntax.Node, evaluate func(*syntax.Node) value) value {
	switch parameters := f.head.Kids; {
	case f.broken:
		return value{}
	case len(n.Kids) != len(parameters):
		return x.errorf(n.At, "%s takes %s, not %d; see %s", n.Name, count(len(parameters), "argument"), len(n.Kids), x.lineName(f.head.At, n.At))
	case len(x.calls) == maxCallDepth:
		x.refuse(n.At, "calls are nested more than %d deep, which is the limit", maxCallDepth)
		return value{}
	}
	var few [4]binding
	arguments := few[:0]
	for i := range n.Kids {
		arguments = append(arguments, binding{name: f.head.Kids[i].Name, definition: x.define(&n.Kids[i])})
	}
	caller, top := x.frame, len(x.bindings)
	x.calls = append(x.calls, activeCall{n.Name, n.At, x.bindings[caller:top:top]})
	x.frame, x.bindings = top, append(x.bindings, arguments...)
	v := evaluate(&f.body)
	x.frame, x.bindings, x.calls = caller, x.bindings[:top], x.calls[:len(x.calls)-1]
	return v
}

func (x *expander) nearestFunction(name string) string {
	if suggest.EditsAllowed(name) == 0 {
		return ""
	}
	return suggest.Nearest(name, slices.Sorted(maps.Keys(x.functions))...)
}

package lang

import (
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// binding is a loop variable, a parameter of a function, or a let inside a loop.
type binding struct {
	name string
	definition
	isLet bool
}

// sequence is what a generator runs over: a list's items, or a range or subsets,
// which are never built as a list.
type sequence struct {
	items       []value
	first, size int64
	enum        enumID
	next        func() value
}

// at must be asked for each item in turn.
func (s sequence) at(i int64) value {
	switch {
	case s.items != nil:
		return s.items[i]
	case s.next != nil:
		return s.next()
	}
	return named(s.enum, s.first+i)
}

// loop calls body for each pass of the generators, and reports whether they
// were free of errors.
func (x *expander) loop(generators []syntax.Node, body func()) bool {
	if len(generators) == 0 {
		body()
		return !x.stopped
	}
	g := &generators[0]
	x.structured = true
	over, ok := x.sequence(&g.Kids[0])
	if ok && (over.size > x.limits.candidates || len(x.bindings) >= syntax.MaxNesting) {
		x.refuseLoop(g)
		return false
	}
	slot := len(x.bindings)
	for i := int64(0); ok && i < over.size; i++ {
		scratch, wanted := x.scratch, true
		if g.Name != "" {
			x.bindings = append(x.bindings, binding{name: g.Name, definition: definition{value: over.at(i)}})
		} else {
			ok = x.match(&g.Kids[2], over.at(i))
			x.scratch = scratch
		}
		if ok = ok && x.step(2); ok && isFiltered(g) {
			kept := x.scratch
			if wanted, ok = x.filter(&g.Kids[1]); wanted {
				scratch = kept
			}
			x.scratch = scratch
		}
		if ok && wanted {
			ok = x.loop(generators[1:], body)
		}
		x.bindings = x.bindings[:slot]
	}
	return ok
}

func isFiltered(generator *syntax.Node) bool { return generator.Kids[1].Kind != syntax.Absent }

// match binds the names of a pattern to the parts of v, and reports whether it fits.
func (x *expander) match(pattern *syntax.Node, v value) bool {
	switch {
	case pattern.Kind == syntax.Name:
		x.bindings = append(x.bindings, binding{name: pattern.Name, definition: definition{value: v}})
		return true
	case v.kind == invalid:
		return false
	case v.kind != list || len(v.items) != len(pattern.Kids):
		got := x.describe(v)
		if v.kind == list || v.kind == record {
			got = phrase(x.appendValue(nil, v, describedLength))
		}
		x.faultOf(v, pattern.At, "this pattern takes a list of %s, but gets %s", count(len(pattern.Kids), "item"), got)
		return false
	}
	for i, item := range v.items {
		if !x.match(&pattern.Kids[i], item) {
			return false
		}
	}
	return true
}

func (x *expander) refuseLoop(g *syntax.Node) {
	if len(x.bindings) >= syntax.MaxNesting {
		x.refuse(g.At, "loops are nested more than %d deep, which is the limit", syntax.MaxNesting)
	}
	x.refuse(g.At, "this loop has too many passes; the limit is %d, or %d with the lists inside it and the passes that where skips",
		x.limits.passes, x.limits.candidates)
}

func (x *expander) sequence(n *syntax.Node) (over sequence, ok bool) {
	if n.Kind == syntax.Range {
		r, enum, ok := x.bounds(n)
		return sequence{first: r.Lo, size: size(r), enum: enum}, ok
	}
	if n.Kind == syntax.Call && n.Name == "subsets" && x.functions[n.Name] == nil {
		always := x.defined(n, func(n *syntax.Node) value {
			over, ok = x.subsets(n)
			return truth(true)
		})
		return over, ok && always.kind != invalid
	}
	switch v := x.defined(n, x.evaluate); v.kind {
	case invalid:
	case list:
		if !x.muted { // counting the passes needs no variables
			v = x.compact(v, n.At)
		}
		return sequence{items: v.items, size: int64(len(v.items))}, true
	default:
		x.faultOf(v, n.At, "a loop runs over a range such as 1..n, or a list, but this is %s", x.describe(v))
	}
	return sequence{}, false
}

// bounds evaluates the two ends of a range.
func (x *expander) bounds(n *syntax.Node) (model.Range, enumID, bool) {
	lo, hi := x.constantValue(&n.Kids[0], "the start of a range"), x.constantValue(&n.Kids[1], "the end of a range")
	return model.Range{Lo: lo.term.Offset, Hi: hi.term.Offset}, sharedEnum(lo, hi), !anyInvalid(lo, hi)
}

// size counts the values of r, up to math.MaxInt64.
func size(r model.Range) int64 { return model.Interval(r.Lo, r.Hi).Size() }

func (x *expander) filter(n *syntax.Node) (wanted, ok bool) {
	v := x.boolean(n)
	if v.kind != invalid && !v.isConstant() {
		x.errorf(n.At, "where needs a constant condition; for one on variables, write condition -> constraint")
	}
	return v.is(true), v.isConstant()
}

// comprehension builds a list from [item for ...].
func (x *expander) comprehension(n *syntax.Node, evaluate func(*syntax.Node) value) value {
	expected := x.countItems(n)
	if !x.borrowItems(expected) {
		return value{}
	}
	items := make([]value, 0, expected)
	ok := x.loop(n.Kids[1:], func() {
		if int64(len(items)) >= expected {
			x.borrowItems(1)
		}
		items = append(items, evaluate(&n.Kids[0]))
	})
	if !ok {
		return value{}
	}
	return x.listOf(items, n.At)
}

// rangeList builds lo..hi as a list.
func (x *expander) rangeList(n *syntax.Node) value {
	r, enum, ok := x.bounds(n)
	if !ok || !x.borrowItems(size(r)) {
		return value{}
	}
	items := make([]value, size(r))
	for i := range items {
		items[i] = named(enum, r.Lo+int64(i))
	}
	return x.listOf(items, n.At)
}

// describedLength is about the most that a message shows of one value.
const describedLength = 40

// describeBindings writes them as in "i = 2, j = 5".
func (x *expander) describeBindings(bindings []binding) string {
	if len(bindings) == 0 {
		return ""
	}
	text := make([]byte, 0, 64)
	for i := range bindings {
		if b := &bindings[i]; !b.isLet {
			if len(text) > 0 {
				text = append(text, ", "...)
			}
			text = append(append(text, b.name...), " = "...)
			text = x.appendValue(text, b.value, len(text)+describedLength)
		}
	}
	return string(text)
}

// appendValue writes a loop variable's value, and cuts a list or a record short
// once written has the length end.
func (x *expander) appendValue(written []byte, v value, end int) []byte {
	switch t := v.term; {
	case v.kind == list || v.kind == record:
		brackets := "[]"
		if v.kind == record {
			brackets = "{}"
		}
		written = append(written, brackets[0])
		for i, item := range v.items {
			if i > 0 {
				written = append(written, ',')
			}
			if len(written) >= end {
				written = append(written, "…"...)
				break
			}
			if v.kind == record {
				written = append(append(written, syntax.Shorten(v.datum.fields[i])...), ':')
			}
			written = x.appendValue(written, item, end)
		}
		return append(written, brackets[1])
	case v.kind == text:
		return append(written, quoted(v.datum.text)...)
	case v.isConstant():
		return x.enumAt(v.enum).Append(written, t.Offset)
	case v.isTerm() && t == t.Var.Term() && x.m.Variables[t.Var].Name != "":
		return append(written, x.m.Variables[t.Var].Name...)
	}
	return append(written, "…"...)
}

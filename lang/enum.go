package lang

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// A value of an enum is a number that remembers its enum, until arithmetic makes
// it a plain one. That is how domains, indices and messages get their names.

// enumID counts names.enums from 1. Zero means none.
type enumID int32

// ambiguous marks a name that several enums have.
const ambiguous enumID = -1

// unnamed marks a variable after arithmetic, even x + 0.
const unnamed enumID = -2

func named(id enumID, k int64) value { return value{kind: scalar, enum: id, term: model.Const(k)} }

func (x *expander) enumAt(id enumID) *model.Enum {
	if id <= 0 {
		return nil
	}
	return x.enums[id-1]
}

// enumOf returns the enum that names the values of v, or nil.
func (x *expander) enumOf(v value) *model.Enum {
	if v.kind == scalar && v.enum != unnamed && v.term == v.term.Var.Term() {
		return x.m.Variables[v.term.Var].Enum
	}
	return x.enumAt(v.enum)
}

// commonEnum finds the enum that all of some values belong to.
type commonEnum struct {
	id   enumID
	seen bool
}

func (c *commonEnum) see(id enumID) {
	if c.seen && id != c.id {
		id = 0
	}
	c.id, c.seen = id, true
}

// sharedEnum returns the enum of two constants, if they have the same.
func sharedEnum(a, b value) enumID {
	if a.enum != b.enum {
		return 0
	}
	return a.enum
}

// enum runs an Enum statement. Names that are written out are definitions. Those
// that come as strings give way to the model's own names, so that new data
// cannot change what the model says.
func (x *expander) enum(s *syntax.Statement) {
	name, n := s.Head.Name, &s.Expression
	if !x.isAvailable(name, s.Head.At) {
		return
	}
	isWritten := func(item *syntax.Node) bool { return item.Kind == syntax.Name && item.Kids == nil }
	x.globals[name] = global{at: s.Head.At, what: "an enum"}
	id := enumID(len(x.enums) + 1)
	var whole value
	if n.Kind == syntax.List {
		items := make([]value, len(n.Kids))
		for i := range items {
			item := &n.Kids[i]
			if !isWritten(item) {
				items[i] = x.defined(item, x.evaluate)
			} else if items[i] = textValue(item.Name); x.isAvailable(item.Name, item.At) {
				x.globals[item.Name] = global{definition{value: named(id, int64(i))}, item.At, "a value of an enum"}
			}
		}
		whole = value{kind: list, compound: &compound{items: items}}
	} else if whole = x.asList(x.defined(n, x.evaluate), n.At); whole.kind == invalid {
		x.unknownNames = true
		return
	}
	names, ok := x.enumNames(whole.items, n)
	x.enums = append(x.enums, model.NewEnum(name, names))
	x.unknownNames = x.unknownNames || !ok
	for i, valueName := range names {
		k, err := strconv.Atoi(valueName)
		if err == nil && k != i || err != nil && whole.items[i].origin == fromData {
			x.numbered[x.enumAt(id)] = true
		}
	}
	values := make([]value, len(names))
	for i, valueName := range names {
		values[i] = named(id, int64(i))
		if _, taken := x.enumValues[valueName]; taken {
			x.enumValues[valueName] = value{enum: ambiguous}
		} else {
			x.enumValues[valueName] = values[i]
		}
		x.keep(variableBytes + len(valueName))
	}
	if ok {
		x.globals[name] = global{definition{value: x.listOf(values, n.At)}, s.Head.At, "an enum"}
	}
}

func (x *expander) enumNames(items []value, n *syntax.Node) (names []string, ok bool) {
	seen := make(map[string]bool, len(items))
	for i, item := range items {
		at := n.At
		if n.Kind == syntax.List {
			at = n.Kids[i].At
		}
		switch name, isName := x.nameOf(item); {
		case item.kind == invalid:
		case !isName:
			x.errorf(at, "an enum takes names or strings, but this holds %s", x.describe(item))
		case name == "":
			x.faultOf(item, at, "a value of an enum needs a name, but this is empty")
		case seen[name]:
			x.faultOf(item, at, "%s names two values of this enum; rename one, or take each name once with unique(…)", quoted(name))
		default:
			seen[name], names = true, append(names, name)
			continue
		}
		return names, false
	}
	return names, x.step(len(names))
}

// nameOf returns a string, the name of a field or a constant as text.
func (x *expander) nameOf(v value) (string, bool) {
	switch {
	case v.kind == text || v.kind == field:
		return v.datum.text, true
	case !v.isConstant():
		return "", false
	case v.enum > 0:
		return x.enumAt(v.enum).Names[v.term.Offset], true
	case v.origin == fromData && v.compound != nil:
		return v.datum.text, true
	case v.origin == fromData && v.kind == literal:
		return strconv.FormatBool(v.is(true)), true
	}
	return strconv.FormatInt(v.term.Offset, 10), true
}

// valueNamed returns the value that a string names: in e, or if that is nil in
// the one enum that has it.
func (x *expander) valueNamed(v value, e *model.Enum, at syntax.Offset) value {
	name := v.datum.text
	if e == nil {
		switch found, ok := x.enumValues[name]; {
		case found.enum == ambiguous:
			return x.faultOf(v, at, "several enums have the name %s; say which, as in Shift[name]", quoted(name))
		case ok:
			return found
		case x.unknownNames:
			return value{}
		}
		return x.misuse(v, at, "a number, or the name of a value in an enum")
	}
	k, ok := e.Value(name)
	if !ok {
		x.step(len(e.Names))
		k = int64(findLoosely(e.Names, name))
	}
	if k >= 0 {
		return named(enumID(slices.Index(x.enums, e)+1), k)
	}
	if !x.wantsError(at) {
		return value{}
	}
	return x.faultOf(v, at, "%s is not a value of %s%s", quoted(name), e.Name, didYouMean(suggest.Nearest(name, e.Names...), "; it has "+listed(e.Names)))
}

// checkEnums warns where a value of one enum meets that of another.
func (x *expander) checkEnums(a, b *model.Enum, at syntax.Offset) {
	if a != b && a != nil && b != nil {
		x.warnf(at, "this mixes a value of %s with one of %s, which only counts their places; add 0 to one if that is meant", a.Name, b.Name)
	}
}

// numberNamed settles what a number means beside e, if numbers are the names of
// e too. One from a data file is a name, as a string would be. One that the model
// writes stays a place, with a warning.
func (x *expander) numberNamed(v value, e *model.Enum, at syntax.Offset) value {
	switch {
	case !x.numbered[e]:
	case v.kind == list && v.plain && v.fixed && x.borrowItems(int64(len(v.items))):
		return x.listOf(lists.Map(v.items, func(item value) value { return x.numberNamed(item, e, at) }), at)
	case v.origin == fromData:
		name, _ := x.nameOf(v)
		return x.valueNamed(textValue(name), e, at)
	case v.origin == written:
		k := v.term.Offset
		x.warnf(at, `%d is a place in %s here, counted from 0; write "%d" for the value of that name, or %s[%d] for that place`, k, e.Name, k, e.Name, k)
	}
	return v
}

// nameIndices applies numberNamed to the indices of the variable that n names.
func (x *expander) nameIndices(indices []value, n *syntax.Node) (ok bool) {
	if len(x.numbered) == 0 {
		return true
	}
	f := cmp.Or(x.family(n.Name, len(indices)), x.families[n.Name])
	for d := 0; f != nil && d < min(len(indices), len(f.extents)); d++ {
		indices[d] = x.numberNamed(indices[d], f.array.Axes[d].Enum, n.Kids[d].At)
	}
	return !anyInvalid(indices...)
}

// placeIn returns what a number from a data file means as an index of the list
// that n names. It is a name only if that list is an enum.
func (x *expander) placeIn(whole, i value, n *syntax.Node, at syntax.Offset) value {
	name, _ := x.nameOf(i)
	for _, e := range x.enums {
		if !x.numbered[e] || len(e.Names) != len(whole.items) {
			continue
		}
		if n.Name == e.Name {
			return x.numberNamed(i, e, at)
		}
		if k, isName := e.Value(name); isName && k != i.term.Offset && holdsRecords(whole) {
			x.warnf(at, "this number is a place in the list, counted from 0; if it names a value of %s, write %s[…] around it", e.Name, e.Name)
		}
	}
	return i
}

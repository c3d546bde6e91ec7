package lang

import (
	"encoding/binary"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// family is the variables that share a name and a number of indices. They need
// not fill a box, nor be declared in order.
type family struct {
	array   *model.Array
	extents []model.Range
	members []model.Var
	// indices has those of each member in turn.
	indices []int64
	// shown is set if any of them is printed.
	shown bool
	// indexed is set once a variable has picked among them, at indexedAt.
	indexed   bool
	indexedAt syntax.Offset
	slicings  []*slicing
	// other is the family of the same name with another number of indices.
	other *family
}

// slicing groups the members by the indices on some axes, so that a row or a
// column costs only its own length.
type slicing struct {
	fixed  []bool
	groups map[string]*slice
}

type slice struct {
	members []int32
	// list is invalid until it is asked for.
	list value
	// used is set once the model depends on the list, at usedAt.
	used   bool
	usedAt syntax.Offset
}

func (x *expander) family(name string, dimensions int) *family {
	f := x.families[name]
	for f != nil && len(f.extents) != dimensions {
		f = f.other
	}
	return f
}

func (f *family) indicesOf(member int32) []int64 {
	return f.indices[int(member)*len(f.extents):][:len(f.extents)]
}

func (f *family) sort(members []int32) {
	slices.SortStableFunc(members, func(a, b int32) int { return slices.Compare(f.indicesOf(a), f.indicesOf(b)) })
}

// familyToJoin returns the family of a variable that n declares.
func (x *expander) familyToJoin(n *syntax.Node, indices []value) *family {
	f := x.family(n.Name, len(indices))
	if f == nil {
		f = &family{array: &model.Array{Name: n.Name, Axes: make([]model.Axis, len(indices))}, other: x.families[n.Name]}
		for d, i := range indices {
			f.extents = append(f.extents, model.Range{Lo: i.term.Offset, Hi: i.term.Offset})
			if slices.ContainsFunc(x.bindings, func(b binding) bool { return b.name == n.Kids[d].Name }) && n.Kids[d].Kids == nil {
				f.array.Axes[d].Name = n.Kids[d].Name
			}
		}
		x.families[n.Name] = f
	}
	for d, i := range indices {
		if axis := &f.array.Axes[d]; axis.Enum == nil {
			axis.Enum = x.enumAt(i.enum)
		}
	}
	x.checkAxes(f, indices, n)
	return f
}

// printedName spells a member with the names of its indices.
func (x *expander) printedName(f *family, indices []value, key string) string {
	if !slices.ContainsFunc(f.array.Axes, func(axis model.Axis) bool { return axis.Enum != nil }) {
		return key
	}
	name := append(x.spelling[:0], f.array.Name...)
	for d, i := range indices {
		name = append(f.array.Axes[d].Enum.Append(append(name, '['), i.term.Offset), ']')
	}
	x.spelling = name
	return string(name)
}

func (x *expander) addMember(f *family, v model.Var, indices []value, at syntax.Offset) {
	name := f.array.Name
	if f.indexed {
		x.errorf(at, "%s has already indexed %s by a variable; declare all of %s before that", x.lineName(f.indexedAt, at), name, name)
	}
	f.members, f.shown = append(f.members, v), f.shown || x.m.Variables[v].Shown
	for d, i := range indices {
		f.indices = append(f.indices, i.term.Offset)
		f.extents[d] = model.Range{Lo: min(f.extents[d].Lo, i.term.Offset), Hi: max(f.extents[d].Hi, i.term.Offset)}
	}
	for _, s := range f.slicings {
		if group := x.file(f, s, int32(len(f.members)-1)); group.used {
			x.errorf(at, "%s has already used %s as a list, without this variable; declare it before that", x.lineName(group.usedAt, at), name)
		}
	}
}

// file puts a member in its group.
func (x *expander) file(f *family, s *slicing, member int32) *slice {
	group := x.groupOf(s, f.indicesOf(member))
	group.members, group.list = append(group.members, member), value{}
	x.keep(valueBytes)
	return group
}

func (x *expander) groupOf(s *slicing, indices []int64) *slice {
	key := x.spelling[:0]
	for d, fixed := range s.fixed {
		if fixed {
			key = binary.AppendVarint(key, indices[d])
		}
	}
	x.spelling = key
	group := s.groups[string(key)]
	if group == nil {
		group = &slice{}
		s.groups[string(key)] = group
		x.keep(compoundBytes)
	}
	return group
}

func (x *expander) slicing(f *family, fixed []bool) *slicing {
	for _, s := range f.slicings {
		if x.step(1); slices.Equal(s.fixed, fixed) {
			return s
		}
	}
	s := &slicing{fixed: slices.Clone(fixed), groups: map[string]*slice{}}
	for member := int32(0); int(member) < len(f.members) && x.step(1); member++ {
		x.file(f, s, member)
	}
	f.slicings = append(f.slicings, s)
	return s
}

func (x *expander) checkAxes(f *family, indices []value, n *syntax.Node) {
	for d := 0; f != nil && d < len(indices); d++ {
		x.checkEnums(f.array.Axes[d].Enum, x.enumOf(indices[d]), n.Kids[d].At)
	}
}

// fromFamily evaluates a name whose indices spell no declared variable.
func (x *expander) fromFamily(n *syntax.Node, indices []value, inBooleanPosition bool) value {
	if x.poisoned[n.Name] {
		return value{}
	}
	isSlice := slices.ContainsFunc(indices, value.selectsMany)
	f := x.family(n.Name, len(indices))
	if f == nil && (isSlice || !inBooleanPosition) {
		if f = x.families[n.Name]; f != nil && f.other != nil {
			return x.errorf(n.At, "%s is declared with several numbers of indices; write all of them, with .. for any", n.Name)
		}
	}
	if f == nil || len(indices) > len(f.extents) && !isSlice {
		return x.withoutFamily(n, indices, inBooleanPosition)
	}
	own, rest := indices[:min(len(indices), len(f.extents))], indices[min(len(indices), len(f.extents)):]
	isVariable := false
	for d := range own {
		own[d] = x.asIndex(own[d], f.array.Axes[d].Enum, n.Kids[d].At)
		isVariable = isVariable || own[d].kind >= scalar && !own[d].isConstant()
	}
	x.checkAxes(f, own, n)
	switch isSlice = len(own) < len(f.extents) || slices.ContainsFunc(own, value.selectsMany); {
	case anyInvalid(own...):
		return value{}
	case isSlice && isVariable:
		return x.errorf(n.At, "a variable index must pick a single value, but this picks a list; write a comprehension")
	case isSlice:
		return x.pick(x.sliceFamily(f, own, n), rest, n.Kids[len(own):], n)
	case len(rest) > 0:
		return x.errorf(n.Kids[len(own)].At, "one index too many: %s", phrase(f.describe()))
	case isVariable:
		return x.indexFamily(f, own, n.At)
	}
	if s, ok := x.variables[string(x.spell(n.Name, own))]; ok {
		return x.use(s)
	}
	return x.undeclared(n, string(x.spelling), inBooleanPosition)
}

func (x *expander) withoutFamily(n *syntax.Node, indices []value, inBooleanPosition bool) value {
	if dimensions := x.unfilled[n.Name]; x.families[n.Name] == nil && dimensions > 0 && !inBooleanPosition {
		if len(indices) < dimensions || slices.ContainsFunc(indices, value.selectsMany) {
			return x.listOf(nil, n.At)
		}
	}
	if _, isValue := x.enumValues[n.Name]; isValue && len(indices) == 0 && !inBooleanPosition {
		return x.valueNamed(textValue(n.Name), nil, n.At)
	}
	switch {
	case allConstant(indices):
		return x.undeclared(n, string(x.spell(n.Name, indices)), inBooleanPosition)
	case indices[0].kind == field && !x.isKnown(n.Name):
		return x.undeclared(n, n.Name, false)
	case indices[0].kind == field:
		return x.errorf(n.At, "%s is a variable, and has no fields", n.Name)
	}
	return x.errorf(n.At, "%s is neither a list nor declared with as many indices as here; declare it first", n.Name)
}

// noteFamilies records the names that a loop declares, so that they are empty
// lists if it has no passes.
func (x *expander) noteFamilies(it *item) {
	if n := &it.Expression; x.isDeclaration(n) && len(n.Kids) > 0 && n.Kids[0].Kind == syntax.Name {
		x.unfilled[n.Kids[0].Name] = len(n.Kids[0].Kids)
	}
	for i := range it.body {
		x.noteFamilies(&it.body[i])
	}
}

// sliceFamily returns the members that indices select, as one list. Each is a
// constant, a list of them or .., and those that are missing count as .. too.
func (x *expander) sliceFamily(f *family, indices []value, n *syntax.Node) value {
	fixed, key := make([]bool, len(f.extents)), make([]int64, len(f.extents))
	// A list of indices gives its own order, unless an index before it varies too.
	inOrder, isOpen, groups := true, false, int64(1)
	for d, i := range indices {
		if fixed[d], isOpen = i.kind != every, isOpen || i.kind == every; i.kind == list {
			inOrder, groups = inOrder && !isOpen, arith.SatMul(groups, int64(len(i.items)))
		}
	}
	if !x.borrowItems(groups) {
		return value{}
	}
	s := x.slicing(f, fixed)
	var found []*slice
	var visit func(d int) bool
	visit = func(d int) bool {
		switch {
		case d == len(indices):
			found = append(found, x.groupOf(s, key))
			return x.step(1) && x.useSlice(f, found[len(found)-1], fixed, key, n)
		case indices[d].kind != list:
			key[d] = indices[d].term.Offset
			return visit(d + 1)
		}
		return !slices.ContainsFunc(indices[d].items, func(i value) bool {
			key[d] = i.term.Offset
			return !visit(d + 1)
		})
	}
	if !visit(0) {
		return value{}
	}
	if len(found) == 1 {
		return found[0].list
	}
	var members []int32
	for _, group := range found {
		if !x.borrowItems(int64(len(group.members))) {
			return value{}
		}
		members = append(members, group.members...)
	}
	if !inOrder {
		f.sort(members)
	}
	return x.memberList(f, members, n.At)
}

// useSlice makes the list of a group, and reports whether its key is in range.
func (x *expander) useSlice(f *family, group *slice, fixed []bool, key []int64, n *syntax.Node) bool {
	for d := range fixed {
		if fixed[d] && len(group.members) == 0 && !f.admits(d, key[d]) {
			x.errorf(n.Kids[d].At, "index %d is out of range; %s", key[d], phrase(f.describe()))
			return false
		}
	}
	if !x.muted && !group.used {
		group.used, group.usedAt = true, n.At
	}
	if group.list.kind == invalid {
		f.sort(group.members)
		group.list = x.memberList(f, group.members, n.At)
	}
	return group.list.kind != invalid
}

// admits reports whether k may be an index on axis d that selects nothing. In a
// triangle such as edge[i,j] for i < j, that is so of the last row.
func (f *family) admits(d int, k int64) bool {
	box, inSome := int64(1), false
	for _, r := range f.extents {
		box, inSome = arith.SatMul(box, size(r)), inSome || r.Lo <= k && k <= r.Hi
	}
	return f.extents[d].Lo <= k && k <= f.extents[d].Hi || inSome && (box == 1 || int64(len(f.members)) < box)
}

func (x *expander) memberList(f *family, members []int32, at syntax.Offset) value {
	return x.listOf(lists.Map(members, func(member int32) value { return x.valueOf(f.members[member]) }), at)
}

// indexFamily picks among the declared x[…] by a variable.
func (x *expander) indexFamily(f *family, indices []value, at syntax.Offset) value {
	if !f.indexed && !x.muted {
		f.indexed, f.indexedAt = true, at
	}
	return x.lookUp(f.extents, indices, at, func(key []value) (value, bool) {
		s, ok := x.variables[string(x.spell(f.array.Name, key))]
		return s.value(), ok && s.hidden == 0
	})
}

func (f *family) describe() string {
	text := append([]byte("the declared ones are within "), syntax.Shorten(f.array.Name)...)
	for d, r := range f.extents[:min(len(f.extents), 8)] {
		e := f.array.Axes[d].Enum
		if text = e.Append(append(text, '['), r.Lo); r.Hi > r.Lo {
			text = e.Append(append(text, ".."...), r.Hi)
		}
		text = append(text, ']')
	}
	return string(text)
}

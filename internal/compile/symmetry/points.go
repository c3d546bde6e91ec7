package symmetry

// An integer that is only ever compared for equality is nominal: its values are
// names, and each has a point, which is 1 when it is taken. Any other integer is
// numeric, and has two points: its distance below its greatest value, and its
// distance above its least. Swapping those reflects it. A Boolean is both at
// once, since its two literals are its distances too.

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/unionfind"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// variable is a variable of the presolved model.
type variable struct {
	domain       model.Domain
	shown, fixed bool
	capped       int
	rank         rank
	// Unless the rank is auxiliary, source is a variable of the source model,
	// and equals view.
	source model.Var
	view   model.Term

	// values is nil if the variable is numeric and no Boolean.
	values []int64
	// first is its first point: that of its least value, or its distance below
	// its greatest.
	first perm.Point
}

func (v *variable) isBool() bool {
	return len(v.domain) == 1 && v.domain[0] == model.Range{Lo: 0, Hi: 1}
}

// isNominal is false of a Boolean.
func (v *variable) isNominal() bool { return len(v.values) > 2 }

func (v *variable) points() int { return max(2, len(v.values)) }

// entry returns the entry of the variable's point i when its value is x.
func (v *variable) entry(i int, x int64) uint64 {
	switch {
	case !v.isNominal() && i == 0:
		return uint64(v.domain.Max() - x)
	case !v.isNominal():
		return uint64(x - v.domain.Min())
	case v.values[i] == x:
		return 1
	}
	return 0
}

// The tiers of the graph. Variables come before points, so that the generators
// that only move values are found apart.
const (
	shownVariables uint8 = iota
	shownPoints
	hiddenVariables
	hiddenPoints
	otherVertices
)

// findNominal gives values to the nominal variables and the Booleans, and joins
// the integers that are compared with each other.
func (d *description) findNominal() {
	numeric, integers := make([]bool, len(d.variables)), 0
	d.compared = unionfind.New[model.Var](len(d.variables))
	for i := range d.m.Constraints {
		u := d.usesOf(&d.m.Constraints[i])
		for _, terms := range u.numeric {
			for _, t := range terms {
				if !t.IsConst() {
					numeric[t.Var] = true
				}
			}
		}
		d.joinCompared(u.compared, numeric)
	}
	for x := range d.variables {
		if !d.variables[x].isBool() {
			integers++
		}
	}
	largest := int64(min(mostValues, mostPoints/max(integers, 1)))
	for x, v := range d.variables {
		if size := v.domain.Size(); numeric[x] || v.fixed || size > largest || size < 3 {
			numeric[d.compared.Root(model.Var(x))] = true
		}
	}
	truthValues := []int64{0, 1}
	for x := range d.variables {
		if v := &d.variables[x]; v.isBool() {
			v.values = truthValues
		} else if !numeric[d.compared.Root(model.Var(x))] {
			v.values = slices.Collect(v.domain.Values())
		}
	}
}

// joinCompared takes terms that are compared for equality. Their integers can be
// nominal only if they all have one offset and no scale.
func (d *description) joinCompared(terms []model.Term, numeric []bool) {
	var first model.Term
	for _, t := range terms {
		if t.IsConst() || d.variables[t.Var].isBool() {
			continue
		}
		if first.IsConst() {
			first = t
		}
		d.compared.Join(first.Var, t.Var)
		if t.Scale != 1 || t.Offset != first.Offset {
			numeric[t.Var] = true
		}
	}
}

// addVariables makes the first leaves: the points, and then the variables.
func (d *description) addVariables() {
	for x := range d.variables {
		v := &d.variables[x]
		v.first = perm.Point(len(d.owner))
		for i := range v.points() {
			d.owner = append(d.owner, model.Var(x))
			d.leaf(d.pointKind(v, i), v.tier(shownPoints))
		}
	}
	for x := range d.variables {
		d.leaf(d.id(tag{word: aVariable, a: int64(d.variables[x].capped)}), d.variables[x].tier(shownVariables))
	}
	for p, x := range d.owner {
		d.assert(tagID(owns), partOf(d.variableLeaf(x), tagID(whole)), partOf(node(p), tagID(member)))
	}
}

func (v *variable) tier(ifShown uint8) uint8 {
	if v.shown {
		return ifShown
	}
	return ifShown + hiddenVariables
}

func (d *description) variableLeaf(x model.Var) node { return node(len(d.owner)) + node(x) }

// pointKind lets two points be swapped only if their entries have the same values.
func (d *description) pointKind(v *variable, i int) tagID {
	switch {
	case v.fixed:
		return d.id(tag{word: fixedPoint, a: int64(v.first), b: int64(i)})
	case v.isNominal():
		return tagID(valuePoint)
	}
	kind := tagID(distancePoint)
	for j, r := range v.domain {
		from, to := r.Lo-v.domain.Min(), r.Hi-v.domain.Min()
		if i == 0 {
			r = v.domain[len(v.domain)-1-j]
			from, to = v.domain.Max()-r.Hi, v.domain.Max()-r.Lo
		}
		kind = d.id(tag{distancePoint, int64(kind), from, to})
	}
	return kind
}

// onPoints returns what an automorphism of the graph does to the points.
func (d *description) onPoints(automorphism perm.Perm) perm.Perm {
	end := slices.IndexFunc(automorphism, func(m perm.Move) bool { return int(m.From) >= len(d.owner) })
	if end < 0 {
		return automorphism
	}
	return slices.Clone(automorphism[:end])
}

// distance returns the point p of a numeric variable, and the numbers with which
// t is scale·p + least. The scale is positive.
func (d *description) distance(t model.Term) (p node, scale, least int64) {
	v := &d.variables[t.Var]
	switch {
	case v.isNominal():
		panic("symmetry: a nominal variable is read as a number")
	case t.Scale > 0:
		return node(v.first) + 1, t.Scale, t.Scale*v.domain.Min() + t.Offset
	}
	return node(v.first), -t.Scale, t.Scale*v.domain.Max() + t.Offset
}

// number returns t as a part that says all about its value.
func (d *description) number(w word, t model.Term) part {
	if t.IsConst() {
		return partOf(d.truth, d.id(tag{word: w, b: t.Offset}))
	}
	p, scale, least := d.distance(t)
	return partOf(p, d.id(tag{word: w, a: scale, b: least}))
}

// literal returns the point of a term for which isLiteral holds.
func (d *description) literal(t model.Term) node {
	p, _, _ := d.distance(t)
	return p
}

func (d *description) isLiteral(t model.Term) bool {
	return (t == t.Var.Term() || t == t.Var.Term().Not()) && d.variables[t.Var].isBool()
}

// takes returns a node that stands for t = value. Both must be modest.
func (d *description) takes(t model.Term, value int64) node {
	if t.IsConst() {
		if t.Offset == value {
			return d.truth
		}
		return d.falsehood
	}
	v, x := &d.variables[t.Var], (value-t.Offset)/t.Scale
	if (value-t.Offset)%t.Scale != 0 || !v.domain.Contains(x) {
		return d.falsehood
	}
	if i, found := slices.BinarySearch(v.values, x); found {
		return node(v.first) + node(i)
	}
	at := func(i int) part {
		return partOf(node(v.first)+node(i), d.id(tag{word: member, a: int64(v.entry(i, x))}))
	}
	return d.form(tagID(taking), at(0), at(1))
}

// palette names the values of nominal variables that are compared with each
// other. A symmetry that renames one's values must rename those of all alike.
type palette struct {
	// root stands for the variables, and offset is that of their terms.
	root   model.Var
	offset int64
}

// paletteOf reports false if terms, which are compared, have no nominal variable.
func (d *description) paletteOf(terms []model.Term) (palette, bool) {
	for _, t := range terms {
		if !t.IsConst() && d.variables[t.Var].isNominal() {
			return palette{d.compared.Root(t.Var), t.Offset}, true
		}
	}
	return palette{}, false
}

type paletteValue struct {
	root  model.Var
	value int64
}

func (d *description) valueLeaf(p palette, value int64) node {
	key := paletteValue{p.root, value - p.offset}
	if _, known := d.valueLeaves[key]; !known {
		d.valueLeaves[key] = d.leaf(tagID(aValue), otherVertices)
	}
	return d.valueLeaves[key]
}

// name returns a node that stands for the value of t in a palette.
func (d *description) name(p palette, t model.Term) node {
	if t.IsConst() {
		return d.valueLeaf(p, t.Offset)
	}
	v := &d.variables[t.Var]
	naming := func(i int) []part {
		return []part{partOf(node(v.first)+node(i), tagID(member)), partOf(d.valueLeaf(p, t.Scale*v.values[i]+t.Offset), tagID(whole))}
	}
	if v.isBool() {
		either := func(i int) part { return partOf(d.form(tagID(named), naming(i)...), tagID(member)) }
		return d.form(tagID(choice), either(0), either(1))
	}
	if !d.inPalette[t.Var] {
		d.inPalette[t.Var] = true
		for i := range v.values {
			d.assert(tagID(named), naming(i)...)
		}
	}
	return d.variableLeaf(t.Var)
}

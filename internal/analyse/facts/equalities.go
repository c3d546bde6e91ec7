package facts

import (
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// equalities sorts the atoms of the open variables into classes. Integers whose
// bits all match are stated once, as a view.
func (f *finder) equalities(domains []model.Domain) (views []View, classes [][]Atom) {
	type class struct {
		index int
		first cnf.Lit
	}
	byRoot, alike := map[cnf.Var]class{}, map[string][]model.Var{}
	add := func(a Atom, l cnf.Lit) {
		c, known := byRoot[l.Var()]
		if !known {
			c, classes = class{len(classes), l}, append(classes, nil)
			byRoot[l.Var()] = c
		}
		if l != c.first {
			a.Rel = a.Rel.Not()
		}
		classes[c.index] = append(classes[c.index], a)
	}
next:
	for i, variable := range f.source.Variables {
		v := model.Var(i)
		if !variable.Shown || domains[v].Size() == 1 {
			continue
		}
		if !variable.Bool {
			key := f.signature(v, domains[v])
			for _, x := range alike[key] {
				if t, found := f.viewOf(v, x, domains); found {
					views = append(views, View{v, t})
					continue next
				}
			}
			alike[key] = append(alike[key], v)
		}
		f.eachAtom(v, domains[v], add)
	}
	return views, slices.DeleteFunc(classes, func(atoms []Atom) bool { return len(atoms) < 2 })
}

// eachAtom visits the distinct questions about v, each with its root literal.
func (f *finder) eachAtom(v model.Var, domain model.Domain, visit func(Atom, cnf.Lit)) {
	t := f.term(v)
	x := integer.Bits{Integer: f.integers[t.Var]}
	if !x.Unary() {
		return
	}
	for value := range domain.Values() {
		if value > domain.Min() {
			visit(Atom{v, model.Geq, value}, f.root(x.AtMost(nil, t, value-1).Not()))
		}
		if value > domain.Min() && value < domain.Max() {
			visit(Atom{v, model.Eq, value}, f.root(x.AppendEqual(nil, t, value)[0]))
		}
	}
}

// steps lists the order bits of v, or its binary bits if it is wide.
func (f *finder) steps(v model.Var, domain model.Domain) []cnf.Lit {
	steps := lists.Map(f.integers[f.term(v).Var].Bits, f.root)
	f.eachAtom(v, domain, func(a Atom, l cnf.Lit) {
		if a.Rel == model.Geq {
			steps = append(steps, l)
		}
	})
	return steps
}

// signature is the same for all integers that could be views of each other.
func (f *finder) signature(v model.Var, domain model.Domain) string {
	steps := f.steps(v, domain)
	for i := range steps {
		steps[i] &^= 1
	}
	slices.Sort(steps)
	return fmt.Sprint(steps)
}

// viewOf looks for whole numbers with y = scale·x + offset.
func (f *finder) viewOf(y, x model.Var, domains []model.Domain) (model.Term, bool) {
	xs, ys := f.pairedValues(x, y, domains)
	if len(xs) < 2 {
		return model.Term{}, false
	}
	run, runFits := arith.Add(xs[1], -xs[0])
	rise, riseFits := arith.Add(ys[1], -ys[0])
	if !runFits || !riseFits {
		return model.Term{}, false
	}
	t := model.Term{Var: x, Scale: rise / run}
	for i := range xs {
		scaled, scaledFits := arith.Mul(-t.Scale, xs[i])
		offset, offsetFits := arith.Add(ys[i], scaled)
		if !scaledFits || !offsetFits || i > 0 && offset != t.Offset {
			return model.Term{}, false
		}
		t.Offset = offset
	}
	return t, true
}

// pairedValues lists values that x and y always take together: all of them, or
// two if the integers are known to lie on a line.
func (f *finder) pairedValues(x, y model.Var, domains []model.Domain) (xs, ys []int64) {
	tx, ty := f.term(x), f.term(y)
	xSteps, ySteps := f.steps(x, domains[x]), f.steps(y, domains[y])
	xBounds, xWide := f.bounds[tx.Var]
	_, yWide := f.bounds[ty.Var]
	if xWide || yWide {
		if xWide != yWide || !slices.Equal(xSteps, ySteps) {
			return nil, nil
		}
		shift := f.integers[ty.Var].Base - f.integers[tx.Var].Base
		for _, v := range []int64{xBounds.Lo, xBounds.Hi} {
			xs, ys = append(xs, tx.Scale*v+tx.Offset), append(ys, ty.Scale*(v+shift)+ty.Offset)
		}
		return xs, ys
	}
	xs, ys = slices.Collect(domains[x].Values()), slices.Collect(domains[y].Values())
	if slices.Equal(xSteps, ySteps) {
		return xs, ys
	}
	slices.Reverse(ys)
	slices.Reverse(ySteps)
	if slices.EqualFunc(xSteps, ySteps, func(a, b cnf.Lit) bool { return a == b.Not() }) {
		return xs, ys
	}
	return nil, nil
}

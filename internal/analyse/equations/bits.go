package equations

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// GroupRule is the rule of a merge that follows from a whole group.
const GroupRule = "complete equi-propagation"

func fixedValue(b decode.Integer, p *ir.Program) (value int64, fixed bool) {
	switch {
	case len(b.Values) == 1:
		return b.Values[0], true
	case len(b.AtLeast) == 2 && p.Find(b.AtLeast[1]).IsConst():
		return b.Values[cnf.False-p.Find(b.AtLeast[1])], true
	}
	return 0, false
}

// atom is a bit in the names of the source: what it means when lit holds, and
// when it does not.
type atom struct {
	variable model.Var
	lit      cnf.Lit
	// relation is Geq or Eq. Under Geq, below is the next value down from value.
	relation     model.Rel
	value, below int64
}

func (f *finder) atomsOf(v model.Var) (atoms []atom) {
	t := f.Reduced.Terms[v]
	bits := f.Final[t.Var]
	value := func(i int) int64 { return t.Scale*bits.Values[i] + t.Offset }
	for i := 1; i < len(bits.AtLeast); i++ {
		if t.Scale > 0 {
			atoms = append(atoms, atom{v, bits.AtLeast[i], model.Geq, value(i), value(i - 1)})
		} else {
			atoms = append(atoms, atom{v, bits.AtLeast[i].Not(), model.Geq, value(i - 1), value(i)})
		}
	}
	for i, l := range bits.Equals {
		if l != ir.NoLit {
			atoms = append(atoms, atom{variable: v, lit: l, relation: model.Eq, value: value(i)})
		}
	}
	return atoms
}

func (f *finder) text(a atom, holds bool) string {
	switch variable := f.Source.Variables[a.variable]; {
	case variable.Bool && holds:
		return variable.Name
	case variable.Bool:
		return "not " + variable.Name
	case a.relation == model.Geq && holds:
		return compare(variable, " >= ", a.value)
	case a.relation == model.Geq:
		return compare(variable, " <= ", a.below)
	case holds:
		return compare(variable, " = ", a.value)
	default:
		return compare(variable, " != ", a.value)
	}
}

// listBits equates each bit with the first of its class, once for each variable.
func (f *finder) listBits(variables []model.Var) {
	type class struct {
		first atom
		last  model.Var
	}
	classes := map[cnf.Var]class{}
	for _, v := range variables {
		for _, a := range f.atomsOf(v) {
			root := f.Program.Find(a.lit)
			c, seen := classes[root.Var()]
			if root.IsConst() || seen && c.last == v {
				continue
			}
			if !seen {
				c.first = a
			} else {
				f.addBitEquation(c.first, a)
			}
			classes[root.Var()] = class{c.first, v}
		}
	}
}

func (f *finder) addBitEquation(left, right atom) {
	same, sign := f.Program.Find(left.lit) == f.Program.Find(right.lit), " <-> "
	if f.Source.Variables[right.variable].Bool {
		if left, right = right, left; f.Source.Variables[right.variable].Bool {
			sign = " = "
		}
	}
	f.add(report.BitEquation, f.text(left, true)+sign+f.text(right, same), f.causes(f.forest.path(left.lit.Var(), right.lit.Var())))
}

func (f *finder) behindFixedBits(reduced model.Var) []cause {
	var merges []int
	bits := f.Lowered[reduced]
	for _, l := range slices.Concat(bits.AtLeast, bits.Equals) {
		if l != ir.NoLit && !l.IsConst() {
			merges = append(merges, f.forest.path(l.Var(), cnf.True.Var())...)
		}
	}
	slices.Sort(merges)
	return f.causes(slices.Compact(merges))
}

// causes leaves out the merges that only keep an integer's own bits consistent,
// unless there are no others.
func (f *finder) causes(merges []int) []cause {
	var ofConstraints, ofIntegers []cause
	for _, i := range merges {
		merge := f.Program.Merges[i]
		c := cause{merge.Rule, f.StatementOf(merge.Origin), len(f.Reduced.Steps) + i}
		if merge.Origin < 0 {
			ofIntegers = append(ofIntegers, c)
			continue
		}
		ofConstraints = append(ofConstraints, c)
		if merge.Rule == GroupRule {
			for _, c.statement = range f.history.groups[f.Source.Statement(c.statement).Group] {
				ofConstraints = append(ofConstraints, c)
			}
		}
	}
	if len(ofConstraints) == 0 {
		return latestFirst(ofIntegers)
	}
	return latestFirst(ofConstraints)
}

// forest has an edge for each merge, between the literals that its rule named.
// The path between two equal literals is then the reason why they are equal
// (Nieuwenhuis and Oliveras, "Proof-producing congruence closure", RTA 2005).
type forest struct {
	parent      []cnf.Var
	edge, depth []int
}

func newForest(p *ir.Program) *forest {
	n := p.Variables()
	f := &forest{make([]cnf.Var, n), make([]int, n), make([]int, n)}
	edges := map[cnf.Var][]int{}
	for i, merge := range p.Merges {
		edges[merge.A.Var()], edges[merge.B.Var()] = append(edges[merge.A.Var()], i), append(edges[merge.B.Var()], i)
	}
	for root := range cnf.Var(n) {
		if f.depth[root] > 0 {
			continue
		}
		f.depth[root] = 1
		for queue := []cnf.Var{root}; len(queue) > 0; queue = queue[1:] {
			v := queue[0]
			for _, i := range edges[v] {
				if next := p.Merges[i].A.Var() ^ p.Merges[i].B.Var() ^ v; f.depth[next] == 0 {
					f.parent[next], f.edge[next], f.depth[next] = v, i, f.depth[v]+1
					queue = append(queue, next)
				}
			}
		}
	}
	return f
}

// path returns the merges between two variables, or those near the ends of a
// long way.
func (f *forest) path(a, b cnf.Var) (merges []int) {
	for a != b && len(merges) < mostSteps {
		if f.depth[a] < f.depth[b] {
			a, b = b, a
		}
		if f.depth[a] == 1 {
			break
		}
		merges, a = append(merges, f.edge[a]), f.parent[a]
	}
	return merges
}

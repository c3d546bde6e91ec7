package presolve

import (
	"slices"

	"github.com/waggle-solver/waggle/model"
)

func permutationGlobal(op model.Op) global {
	switch op {
	case model.Circuit:
		return global{simplify: (*presolver).simplifyCircuit, forbid: (*presolver).noCircuit}
	case model.Inverse:
		return global{simplify: (*presolver).simplifyInverse, forbid: (*presolver).notInverse}
	default:
		return global{}
	}
}

func (p *presolver) simplifyCircuit(c *model.Constraint) verdict {
	if !p.tightens(c) {
		return kept
	}
	successors := c.Args[0].Terms
	for i, next := range successors {
		p.within(next, 0, int64(len(successors))-1)
		if len(successors) > 1 {
			p.remove(next, int64(i))
		}
	}
	p.removeTaken(successors)
	return kept
}

// noCircuit uses that successors in range form one cycle unless some set of
// nodes, neither empty nor full, cannot be left.
func (p *presolver) noCircuit(g guard, c *model.Constraint) {
	successors := c.Args[0].Terms
	nodes := model.Interval(0, int64(len(successors))-1)
	inside := make([]model.Term, len(successors))
	for i := range inside {
		inside[i] = p.newBool()
	}
	var faults, outside []model.Term
	for i := 0; i < len(successors) && !p.stopped(); i++ {
		faults = append(faults, p.isMember(successors[i], nodes).Not())
		outside = append(outside, inside[i].Not())
		for j := range p.values(successors[i]).Intersect(nodes).Values() {
			p.clause(outside[i], p.equals(successors[i], j).Not(), inside[j])
		}
	}
	p.or(g, append(faults, p.allOf(p.anyOf(inside...), p.anyOf(outside...)))...)
}

func (p *presolver) simplifyInverse(c *model.Constraint) verdict {
	xs, ys := c.Args[0].Terms, c.Args[1].Terms
	if len(xs) != len(ys) {
		return p.decide(c, false)
	}
	for range 2 {
		for i := 0; i < len(xs) && p.tightens(c) && !p.stopped(); i++ {
			mirrored := slices.DeleteFunc(p.indices(xs[i], len(ys)), func(j int64) bool { return !p.contains(ys[j], int64(i)) })
			p.restrict(xs[i], model.DomainOf(mirrored...))
			if len(mirrored) == 1 {
				p.fix(ys[mirrored[0]], int64(i))
			}
		}
		xs, ys = ys, xs
	}
	return kept
}

func (p *presolver) notInverse(g guard, c *model.Constraint) {
	xs, ys := c.Args[0].Terms, c.Args[1].Terms
	if len(xs) != len(ys) {
		return
	}
	indices := model.Interval(0, int64(len(xs))-1)
	var faults []model.Term
	for i := 0; i < len(xs) && !p.stopped(); i++ {
		faults = append(faults, p.isMember(xs[i], indices).Not())
		for j := range p.values(xs[i]).Intersect(indices).Values() {
			faults = append(faults, p.allOf(p.equals(xs[i], j), p.equals(ys[j], int64(i)).Not()))
		}
	}
	p.or(g, faults...)
}

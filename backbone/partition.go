package backbone

import "github.com/waggle-solver/waggle/cnf"

// partition holds what every solution so far agrees on. Each literal has the
// sign that the first solution gave it, which takes care of negation: equal
// literals can only be in the same class with the same sign.
type partition struct {
	fixed      []cnf.Lit // the class of the constant true
	classes    [][]member
	equalities bool // whether to keep the other classes
}

type member struct {
	lit cnf.Lit
	// selector makes lit differ from neighbour. Both are constants until needed.
	neighbour, selector cnf.Lit
}

func newPartition(variables []cnf.Var, solution cnf.Assignment, equalities bool) partition {
	p := partition{equalities: equalities}
	for _, v := range variables {
		l := v.Lit()
		if !solution.Holds(l) {
			l = l.Not()
		}
		p.fixed = append(p.fixed, l)
	}
	return p
}

// refine splits each class by the values in one more solution.
func (p *partition) refine(solution cnf.Assignment) {
	classes := p.classes
	p.classes = make([][]member, 0, len(classes)+1)
	for _, class := range classes {
		holding, failing := class[:0], []member(nil)
		for _, m := range class {
			if solution.Holds(m.lit) {
				holding = append(holding, m)
			} else {
				failing = append(failing, m)
			}
		}
		p.keep(holding)
		p.keep(failing)
	}
	holding, flipped := p.fixed[:0], []member(nil)
	for _, l := range p.fixed {
		if solution.Holds(l) {
			holding = append(holding, l)
		} else if p.equalities {
			flipped = append(flipped, member{lit: l})
		}
	}
	p.fixed = holding
	p.keep(flipped)
}

func (p *partition) keep(class []member) {
	if len(class) > 1 {
		p.classes = append(p.classes, class)
	}
}

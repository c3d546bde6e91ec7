package symmetry

import (
	"iter"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// ceiling says that a variable is at most bound + gap, or if exact, that bound
// is the maximum of a list that holds it. Renaming never raises the greatest
// value in use, so a class may have a ceiling that all its members share. That
// is how a model counts its colours.
type ceiling struct {
	present, exact bool
	bound          model.Var
	gap            int64
}

// use is what the constraints do with one variable.
type use struct {
	// parent leads to the root of the variable's class.
	parent  model.Var
	ceiling ceiling
	// read says that its value matters somewhere, and not just its name.
	read bool
	// mentions counts the places that could object if its value fell.
	mentions int32
}

type survey struct {
	m    *model.Model
	uses []use
	// distinct holds lists of variables that must all differ.
	distinct [][]model.Var
}

const fewestMembers = 3

func findClasses(m *model.Model) []*class {
	s := &survey{m: m, uses: make([]use, len(m.Variables))}
	for x, v := range m.Variables {
		s.uses[x] = use{parent: model.Var(x), read: v.Bool}
	}
	for i := range m.Constraints {
		s.constraint(&m.Constraints[i])
	}
	s.goal(&m.Goal)
	return s.classes()
}

func (s *survey) classes() []*class {
	byRoot := map[model.Var]*class{}
	var classes []*class
	for x, root := range s.renamable() {
		if byRoot[root] == nil {
			byRoot[root] = &class{ceiling: s.uses[root].ceiling}
			classes = append(classes, byRoot[root])
		}
		byRoot[root].members = append(byRoot[root].members, x)
	}
	index := make([]vertex, len(s.uses))
	classes = slices.DeleteFunc(classes, func(c *class) bool { return len(c.members) < fewestMembers || !c.arrange(s.m) })
	for _, c := range classes {
		c.conflicts = newGraph(len(c.members))
		for i, x := range c.members {
			index[x] = vertex(i)
		}
	}
	for _, xs := range s.distinct {
		if c := byRoot[s.root(xs[0])]; c != nil && c.conflicts.cliquesOf != nil {
			clique := make([]vertex, len(xs))
			for i, x := range xs {
				clique[i] = index[x]
			}
			c.conflicts.add(clique)
		}
	}
	return classes
}

// renamable yields, with its root, each variable of a class where nothing reads
// a value.
func (s *survey) renamable() iter.Seq2[model.Var, model.Var] {
	spoilt := make([]bool, len(s.uses))
	for x, u := range s.uses {
		root := s.root(model.Var(x))
		if u.read || u.ceiling != s.uses[root].ceiling || u.ceiling.exact && s.uses[u.ceiling.bound].mentions > 1 {
			spoilt[root] = true
		}
	}
	return func(yield func(x, root model.Var) bool) {
		for x := range model.Var(len(s.uses)) {
			if root := s.root(x); !spoilt[root] && !yield(x, root) {
				return
			}
		}
	}
}

func (s *survey) constraint(c *model.Constraint) {
	s.read(c.Control)
	if c.Op == model.WantDirect || c.Op == model.WantOrder || c.Op == model.WantBinary || c.Op == model.WantUnary {
		return
	}
	holds := c.Mode == model.Hold
	if d, ok := asDifference(c); ok {
		switch {
		case d.gap == 0 && (d.rel == model.Eq || d.rel == model.Neq):
			s.join([]model.Var{d.x, d.y}, holds && d.rel == model.Neq)
			return
		case holds && d.rel == model.Leq:
			s.limit([]model.Var{d.x}, ceiling{present: true, bound: d.y, gap: d.gap})
			return
		}
	}
	if c.Op == model.AllDiff || c.Op == model.Max && holds && isPlain(c.Args[1].Term()) {
		if xs, ok := plainVariables(c.Args[0].Terms); ok {
			if s.join(xs, holds && c.Op == model.AllDiff); c.Op == model.Max {
				s.limit(xs, ceiling{present: true, exact: true, bound: c.Args[1].Term().Var})
			}
			return
		}
	}
	for _, arg := range c.Args {
		s.read(arg.Terms...)
	}
}

func (s *survey) goal(goal *model.Goal) {
	for _, branching := range goal.Branchings {
		s.read(branching.Terms...)
	}
	for _, hint := range goal.Hints {
		s.read(hint.Var.Term())
	}
	if objective := goal.Objective; goal.Sense != model.Satisfy && !objective.IsConst() {
		if wantsLess := (goal.Sense == model.Minimize) == (objective.Scale > 0); wantsLess {
			s.uses[objective.Var].read = true
		} else {
			s.read(objective)
		}
	}
}

func (s *survey) read(terms ...model.Term) {
	for _, t := range terms {
		if !t.IsConst() {
			s.uses[t.Var].read = true
			s.uses[t.Var].mentions++
		}
	}
}

func (s *survey) limit(xs []model.Var, c ceiling) {
	s.read(c.bound.Term())
	for _, x := range xs {
		if u := &s.uses[x]; !u.ceiling.present {
			u.ceiling = c
		} else if u.ceiling != c {
			u.read = true
		}
	}
}

func (s *survey) join(xs []model.Var, distinct bool) {
	for _, x := range xs {
		s.uses[x].mentions++
		s.uses[s.root(x)].parent = s.root(xs[0])
	}
	if distinct {
		s.distinct = append(s.distinct, xs)
	}
}

func (s *survey) root(x model.Var) model.Var {
	for s.uses[x].parent != x {
		s.uses[x].parent = s.uses[s.uses[x].parent].parent
		x = s.uses[x].parent
	}
	return x
}

func isPlain(t model.Term) bool { return t.Scale == 1 && t.Offset == 0 }

func plainVariables(terms []model.Term) (xs []model.Var, ok bool) {
	for _, t := range terms {
		if !isPlain(t) {
			return nil, false
		}
		xs = append(xs, t.Var)
	}
	return xs, len(xs) > 0
}

package symmetry

import (
	"reflect"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/unionfind"
	"github.com/waggle-solver/waggle/model"
)

// ceiling says that a variable is at most bound + gap, or if exact, that bound
// is the maximum of a list that holds it. Renaming never raises the greatest
// value in use, so a colouring may have a ceiling that all its members share. That
// is how a model counts its colours.
type ceiling struct {
	present, exact bool
	bound          model.Var
	gap            int64
}

// use is what the constraints do with one variable.
type use struct {
	ceiling ceiling
	// read says that its value matters somewhere, and not just its name.
	read bool
	// mentions counts the places that could object if its value fell.
	mentions int32
}

type survey struct {
	m      *model.Model
	uses   []use
	limits []limit
	// compared joins the variables that are compared for equality.
	compared unionfind.Sets[model.Var]
}

// limit is the index of a constraint that puts a ceiling on a variable.
type limit struct {
	constraint int
	member     model.Var
}

// findColourings returns the sets of variables whose values are only names.
func findColourings(m *model.Model, goal model.Goal) []*colouring {
	s := &survey{m: m, uses: make([]use, len(m.Variables)), compared: unionfind.New[model.Var](len(m.Variables))}
	for x, v := range m.Variables {
		s.uses[x].read = v.Bool
	}
	for i := range m.Constraints {
		s.constraint(i)
	}
	s.goal(goal)
	byRoot := map[model.Var]*colouring{}
	var all []*colouring
	spoilt := s.spoilt()
	for x := range model.Var(len(s.uses)) {
		root := s.compared.Root(x)
		if spoilt[root] {
			continue
		}
		if byRoot[root] == nil {
			byRoot[root] = &colouring{ceiling: s.uses[root].ceiling}
			all = append(all, byRoot[root])
		}
		byRoot[root].members = append(byRoot[root].members, x)
	}
	for _, l := range s.limits {
		if c := byRoot[s.compared.Root(l.member)]; c != nil {
			c.limits = append(c.limits, l.constraint)
		}
	}
	const fewestMembers = 3
	return slices.DeleteFunc(all, func(c *colouring) bool {
		return len(c.members) < fewestMembers || !c.arrange(m)
	})
}

// spoilt marks the root of each set in which something reads a value.
func (s *survey) spoilt() []bool {
	spoilt := make([]bool, len(s.uses))
	for x, u := range s.uses {
		root := s.compared.Root(model.Var(x))
		if u.read || u.ceiling != s.uses[root].ceiling || u.ceiling.exact && s.uses[u.ceiling.bound].mentions > 1 {
			spoilt[root] = true
		}
	}
	return spoilt
}

func (s *survey) constraint(index int) {
	c := &s.m.Constraints[index]
	s.read(c.Control)
	if c.Op == model.WantDirect || c.Op == model.WantOrder || c.Op == model.WantBinary || c.Op == model.WantUnary {
		return
	}
	holds := c.Mode == model.Hold
	if d, ok := asDifference(c); ok {
		switch {
		case d.gap == 0 && (d.rel == model.Eq || d.rel == model.Neq):
			s.join([]model.Var{d.x, d.y})
			return
		case holds && d.rel == model.Leq:
			s.limit(index, []model.Var{d.x}, ceiling{present: true, bound: d.y, gap: d.gap})
			return
		}
	}
	if c.Op == model.AllDiff || c.Op == model.Max && holds && !isView(c.Args[1].Term()) {
		if terms := c.Args[0].Terms; len(terms) > 0 && !slices.ContainsFunc(terms, isView) {
			xs := lists.Map(terms, func(t model.Term) model.Var { return t.Var })
			if s.join(xs); c.Op == model.Max {
				s.limit(index, xs, ceiling{present: true, exact: true, bound: c.Args[1].Term().Var})
			}
			return
		}
	}
	for _, arg := range c.Args {
		s.read(arg.Terms...)
	}
}

// goal lets an objective that wants less be the bound of a ceiling.
func (s *survey) goal(goal model.Goal) {
	if t := goal.Objective; goal.Sense != model.Satisfy && !t.IsConst() && (goal.Sense == model.Minimize) == (t.Scale > 0) {
		s.uses[t.Var].read, goal.Objective = true, model.Term{}
	}
	visitVariables(reflect.ValueOf(goal), func(x model.Var) { s.read(x.Term()) })
}

func (s *survey) read(terms ...model.Term) {
	for _, t := range terms {
		if !t.IsConst() {
			s.uses[t.Var].read = true
			s.uses[t.Var].mentions++
		}
	}
}

func (s *survey) limit(constraint int, xs []model.Var, c ceiling) {
	s.limits = append(s.limits, limit{constraint, xs[0]})
	s.read(c.bound.Term())
	for _, x := range xs {
		if u := &s.uses[x]; !u.ceiling.present {
			u.ceiling = c
		} else if u.ceiling != c {
			u.read = true
		}
	}
}

func (s *survey) join(xs []model.Var) {
	for _, x := range xs {
		s.uses[x].mentions++
		s.compared.Join(xs[0], x)
	}
}

// isView is also true of a constant.
func isView(t model.Term) bool { return t != t.Var.Term() }

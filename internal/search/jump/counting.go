package jump

// A constraint that counts values gives no direction while it only holds or not. As sums of
// literals it is violated by degrees, its counts follow, and a move updates only two of them.

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// counter writes a model whose variables begin with those of the reduced one.
type counter struct {
	*model.Model
	literals map[model.Hint]model.Term
}

// withSumsForCounts decomposes each gcc and nvalue that there is room for.
func withSumsForCounts(shape *structure.Structure) *structure.Structure {
	const mostLiterals = 200_000
	source := shape.Model
	counts := func(c model.Constraint) bool { return c.Op == model.GCC || c.Op == model.NValue }
	if !slices.ContainsFunc(source.Constraints, counts) {
		return shape
	}
	m := counter{&model.Model{Variables: slices.Clip(source.Variables), Goal: source.Goal}, map[model.Hint]model.Term{}}
	for _, c := range source.Constraints {
		if terms := c.Args[0].Terms; c.Op == model.Sum && c.Mode == model.Reified && c.Rel == model.Eq && len(terms) == 1 && terms[0].Scale == 1 {
			m.literals[model.Hint{Var: terms[0].Var, Value: c.Args[1].Term().Offset}] = c.Control
		}
	}
	room := int64(mostLiterals)
	for _, c := range source.Constraints {
		size := room + 1
		if counts(c) {
			size = 0
			for _, x := range c.Args[0].Terms {
				size += min(m.values(x).Size(), mostLiterals+1)
			}
		}
		if size > room {
			m.Constraints = append(m.Constraints, c)
		} else {
			room -= size
			m.decompose(c)
		}
	}
	return structure.New(m.Model)
}

func (m counter) values(x model.Term) model.Domain {
	if x.IsConst() {
		return model.DomainOf(0)
	}
	return m.Variables[x.Var].Domain
}

func (m counter) decompose(c model.Constraint) {
	taking, taken := map[int64][]model.Term{}, []int64(nil)
	for _, x := range c.Args[0].Terms {
		for v := range m.values(x).Values() {
			value := x.Scale*v + x.Offset
			if taking[value] == nil {
				taken = append(taken, value)
			}
			taking[value] = append(taking[value], m.equals(x, v))
		}
	}
	if c.Op == model.GCC {
		for i, value := range c.Args[1].Terms {
			m.sum(c, taking[value.Offset], c.Args[2].Terms[i])
		}
		return
	}
	used := make([]model.Term, len(taken))
	for i, value := range taken {
		used[i] = m.newBool()
		m.sum(model.Constraint{Rel: model.Leq, Mode: model.Reified, Control: used[i].Not()}, taking[value], model.Const(0))
	}
	m.sum(c, used, c.Args[1].Term())
}

func (m counter) newBool() model.Term {
	return m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true}).Term()
}

// equals returns the literal for the variable of x having the value v.
func (m counter) equals(x model.Term, v int64) model.Term {
	key := model.Hint{Var: x.Var, Value: v}
	if x.IsConst() {
		return model.Const(1)
	}
	if _, known := m.literals[key]; !known {
		m.literals[key] = m.newBool()
		m.sum(model.Constraint{Rel: model.Eq, Mode: model.Reified, Control: m.literals[key]}, []model.Term{x.Var.Term()}, model.Const(v))
	}
	return m.literals[key]
}

// sum compares some terms with a total in normal form, by the relation and in the mode of c.
func (m counter) sum(c model.Constraint, terms []model.Term, total model.Term) {
	var merged []model.Term
	var constant int64
	for _, t := range slices.SortedFunc(slices.Values(append(slices.Clip(terms), total.Times(-1))), func(a, b model.Term) int { return int(a.Var - b.Var) }) {
		constant -= t.Offset
		if last := len(merged) - 1; last >= 0 && merged[last].Var == t.Var {
			merged[last].Scale += t.Scale
		} else {
			merged = append(merged, model.Term{Var: t.Var, Scale: t.Scale})
		}
	}
	c.Op, c.Args = model.Sum, []model.Arg{model.List(slices.DeleteFunc(merged, model.Term.IsConst)...), model.Scalar(model.Const(constant))}
	if len(c.Args[0].Terms) > 0 || constant != 0 || c.Mode == model.Reified {
		m.Constraints = append(m.Constraints, c)
	}
}

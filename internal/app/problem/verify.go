package problem

import (
	"cmp"
	"context"
	"slices"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/unionfind"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/model"
)

// Verdict says whether some values are part of a solution.
type Verdict struct {
	// Values has every variable. It is a solution if the rest is empty.
	Values []int64
	// Outside lists the given variables whose values are not in their domains.
	Outside []model.Var
	Broken  []Breach
}

// Breach is a statement that cannot hold.
type Breach struct {
	Statement model.StatementID
	// Given lists the given variables that it mentions.
	Given []model.Var
	// Shared says that it might hold alone, but not with the earlier statements
	// that share its hidden variables.
	Shared bool
}

// Verify looks for values of the variables that are not given, and blames the
// statements for which there are none.
func Verify(ctx context.Context, m *model.Model, given map[model.Var]int64) (*Verdict, error) {
	c := &checker{model: m, given: given, Verdict: Verdict{Values: make([]int64, len(m.Variables))}}
	for i, variable := range m.Variables {
		value, isGiven := given[model.Var(i)]
		if !isGiven {
			value = variable.Domain.Min()
		} else if !variable.Domain.Contains(value) {
			c.Outside = append(c.Outside, model.Var(i))
		}
		c.Values[i] = value
	}
	for _, linked := range c.components(c.statements()) {
		if _, err := c.admit(ctx, nil, linked); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(c.Broken, func(a, b Breach) int { return cmp.Compare(a.Statement, b.Statement) })
	return &c.Verdict, nil
}

type checker struct {
	Verdict
	model *model.Model
	given map[model.Var]int64
}

// statement is the constraints of one statement, and their variables.
type statement struct {
	constraints   []model.Constraint
	given, hidden []model.Var
}

// statements leaves out those on a value outside its domain, where they have
// no meaning.
func (c *checker) statements() []*statement {
	var all []*statement
	for rest := c.model.Constraints; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Statement == rest[0].Statement && rest[0].Statement != 0 {
			n++
		}
		s, defined := &statement{constraints: rest[:n]}, true
		for i := range s.constraints {
			for v := range s.constraints[i].Vars() {
				if value, isGiven := c.given[v]; isGiven {
					s.given = append(s.given, v)
					defined = defined && c.model.Variables[v].Domain.Contains(value)
				} else {
					s.hidden = append(s.hidden, v)
				}
			}
		}
		if rest = rest[n:]; defined {
			all = append(all, s)
		}
	}
	return all
}

// components groups the statements that hidden variables link, so that each
// search is small.
func (c *checker) components(statements []*statement) [][]*statement {
	linked := unionfind.New[model.Var](len(c.model.Variables))
	for _, s := range statements {
		for _, v := range s.hidden {
			linked.Join(s.hidden[0], v)
		}
	}
	return lists.Group(statements, func(s *statement) any {
		if len(s.hidden) == 0 {
			return s // it stands alone
		}
		return linked.Root(s.hidden[0])
	})
}

// admit returns kept and, in order, each of more that can join it. Halving
// finds k culprits among n statements in about k log n searches.
func (c *checker) admit(ctx context.Context, kept, more []*statement) ([]*statement, error) {
	all := slices.Concat(kept, more)
	if ok, err := c.satisfy(ctx, all); ok || err != nil {
		return all, err
	}
	if len(more) == 1 {
		slices.Sort(more[0].given)
		c.Broken = append(c.Broken, Breach{more[0].constraints[0].Statement, slices.Compact(more[0].given), len(kept) > 0})
		return kept, nil
	}
	kept, err := c.admit(ctx, kept, more[:len(more)/2])
	if err != nil {
		return nil, err
	}
	return c.admit(ctx, kept, more[len(more)/2:])
}

// satisfy sets the hidden variables so that the statements hold, if it can.
func (c *checker) satisfy(ctx context.Context, statements []*statement) (bool, error) {
	if s := statements[0]; len(s.hidden) == 0 {
		return !slices.ContainsFunc(s.constraints, func(k model.Constraint) bool { return !k.Holds(c.Values) }), ctx.Err()
	}
	rest := c.remainder(statements)
	result, err := waggle.Wrap(&rest.Model).Solve(ctx, waggle.Options{}).Result()
	if err != nil || result.Solution == nil {
		return false, cmp.Or(err, ctx.Err())
	}
	values := result.Solution.Values()
	for v, old := range rest.Origins {
		c.Values[old] = values[v]
	}
	return true, nil
}

// remainder returns the statements as a model of their hidden variables alone.
func (c *checker) remainder(statements []*statement) *substitute.Submodel {
	rest := substitute.NewSubmodel(c.model, false)
	replace := func(t model.Term) model.Term {
		if _, isGiven := c.given[t.Var]; isGiven || t.IsConst() {
			return model.Const(t.Value(c.Values))
		}
		return rest.Local(t)
	}
	for _, s := range statements {
		for _, k := range s.constraints {
			rest.Constraints = append(rest.Constraints, substitute.Terms(k, replace))
		}
	}
	return rest
}

package waggle

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

// Solution gives a value to each variable that the model had when it was
// solved. Asking it for any other variable is a bug, and panics. A Solution
// never changes, and may be kept.
type Solution struct {
	owner  *Model
	data   *model.Model
	values []int64
}

// verified is the only maker of Solutions, so none escapes the evaluator.
func verified(owner *Model, data *model.Model, values []int64, assumptions ...model.Term) (*Solution, error) {
	outside, broken := data.Violations(values)
	if len(outside) > 0 {
		v := outside[0]
		return nil, fmt.Errorf("a solution failed its check: %s cannot be %d", describe(data.Variables[v].Name), values[v])
	}
	if len(broken) > 0 {
		c := data.Constraints[broken[0]]
		what := c.Op.Signature(c.Rel, c.Mode).Name
		if line := data.Statement(c.Statement).Line; line > 0 {
			what += fmt.Sprintf(" at %s:%d", data.SourceOf(c.Statement).Name, line)
		}
		return nil, fmt.Errorf("a solution failed its check: it breaks %s", what)
	}
	if slices.ContainsFunc(assumptions, func(b model.Term) bool { return b.Value(values) != 1 }) {
		return nil, errors.New("a solution failed its check: it breaks an assumption")
	}
	return &Solution{owner, data, values}, nil
}

// Int returns the value of x.
func (s *Solution) Int(x Int) int64 {
	if err := s.owner.admit(x); err != nil {
		panic("waggle: " + err.Error())
	}
	return x.term.Value(s.values)
}

// Bool returns the value of b.
func (s *Solution) Bool(b Bool) bool { return s.Int(b.Int()) == 1 }

// Ints returns the values of xs.
func (s *Solution) Ints(xs []Int) []int64 {
	values := make([]int64, len(xs))
	for i, x := range xs {
		values[i] = s.Int(x)
	}
	return values
}

// Objective returns the value of the objective, or of the first of several, or 0 if the goal has none.
func (s *Solution) Objective() int64 {
	if s.data.Goal.Sense == model.Satisfy {
		return 0
	}
	return s.data.Goal.Objective.Value(s.values)
}

// Values returns the values of all variables, indexed by [model.Var].
func (s *Solution) Values() []int64 { return slices.Clone(s.values) }

// Hints returns the shown variables' values as [Options.Hints], so that a later
// search can start from here.
func (s *Solution) Hints() []model.Hint {
	var hints []model.Hint
	for i, v := range s.data.Variables {
		if v.Shown {
			hints = append(hints, model.Hint{Var: model.Var(i), Value: s.values[i]})
		}
	}
	return hints
}

// String returns a line "name = value" for each shown variable.
func (s *Solution) String() string {
	var lines []string
	for i, v := range s.data.Variables {
		if v.Shown {
			lines = append(lines, v.Name+" = "+string(v.AppendValue(nil, s.values[i])))
		}
	}
	return strings.Join(lines, "\n")
}

package campaign

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

// condition compares a variable with a value. It speaks of the model, not of a
// CNF, so it means the same under any encoding, engine or later version. The
// zero value never holds.
type condition struct {
	variable string
	rel      model.Rel
	value    int64
}

// symbols spells each model.Rel.
const symbols = "= != <= < >= >"

func (c condition) not() condition { return condition{c.variable, c.rel.Not(), c.value} }

func (c condition) MarshalText() ([]byte, error) {
	if c == (condition{}) {
		return []byte("false"), nil
	}
	return fmt.Appendf(nil, "%s %s %d", c.variable, strings.Fields(symbols)[c.rel], c.value), nil
}

func (c *condition) UnmarshalText(text []byte) error {
	if string(text) == "false" {
		*c = condition{}
		return nil
	}
	// The name comes first, and may hold spaces.
	if words := strings.Fields(string(text)); len(words) >= 3 {
		symbol, number := words[len(words)-2], words[len(words)-1]
		rel := slices.Index(strings.Fields(symbols), symbol)
		if value, err := strconv.ParseInt(number, 10, 64); err == nil && rel >= 0 {
			name := string(text[:bytes.LastIndex(text, []byte(symbol))])
			*c = condition{strings.TrimSpace(name), model.Rel(rel), value}
			return nil
		}
	}
	return fmt.Errorf("%q is not a condition", text)
}

// cube is a region of the search space: where all its conditions hold.
type cube []condition

// covers reports whether the cubes are the leaves of a decision tree, and so
// leave out nothing. That can be checked without trusting the look-ahead.
func covers(cubes []cube) bool {
	var first condition
	var yes, no []cube
	for _, c := range cubes {
		switch {
		case len(c) == 0:
			return true
		case c[0] == condition{}:
		case len(yes) == 0 || c[0] == first:
			first, yes = c[0], append(yes, c[1:])
		case c[0] == first.not():
			no = append(no, c[1:])
		}
	}
	return len(no) > 0 && covers(yes) && covers(no)
}

// variablesByName holds the variables that a condition can name.
func variablesByName(m *model.Model) map[string]model.Var {
	byName := make(map[string]model.Var, len(m.Variables))
	for i, v := range m.Variables {
		if _, taken := byName[v.Name]; !taken && v.Name != "" && v.Name == strings.TrimSpace(v.Name) {
			byName[v.Name] = model.Var(i)
		}
	}
	return byName
}

// restricted returns a copy of m, to which more may be added, with the cube's
// conditions as constraints.
func restricted(m *model.Model, c cube) (*model.Model, error) {
	part := *m
	part.Variables, part.Constraints = slices.Clone(m.Variables), slices.Clone(m.Constraints)
	byName := variablesByName(m)
	for _, cond := range c {
		constraint := compare(model.Const(0), model.Neq, 0)
		if v, known := byName[cond.variable]; known {
			constraint = compare(v.Term(), cond.rel, cond.value)
		} else if cond != (condition{}) {
			return nil, fmt.Errorf("a cube names %s, which the model does not have", cond.variable)
		}
		part.Constraints = append(part.Constraints, constraint)
	}
	return &part, nil
}

func compare(t model.Term, rel model.Rel, value int64) model.Constraint {
	return model.Constraint{Op: model.Compare, Rel: rel, Args: []model.Arg{model.Scalar(t), model.Scalar(model.Const(value))}}
}

// better reports whether the solution values beats old, which may be nil.
func better(goal model.Goal, values, old []int64) bool {
	if old == nil || values == nil || goal.Sense == model.Satisfy {
		return old == nil && values != nil
	}
	beats := goal.Improving(old)
	return beats.Holds(values)
}

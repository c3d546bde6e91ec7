package decode

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// Map ties the printed variables of a model to the literals of its CNF.
type Map struct {
	// Variables and Clauses are the counts in the CNF's header, or 0 if they
	// are not known.
	Variables, Clauses int
	// Used is the highest variable that occurs in a clause, or a lower bound
	// on it. An answer must reach that far, but MiniSat goes no further.
	Used int
	// Layout is text for whoever prints the values, such as the arrays of a
	// FlatZinc model. It is only stored.
	Layout  string
	Outputs []Output
	// Objective is nil unless the formula has a cost to minimise. It gives the
	// model's objective: its Offset plus the cost, or if Maximize is set, less the
	// cost. Each term of its Sum is one binary bit.
	Objective *Output
	Maximize  bool
	// Priorities is set if Objective is a weighted sum of the model's objectives.
	Priorities []Priority
	// SymmetryBroken says that the formula lacks some of the model's solutions,
	// and has at least one of each class.
	SymmetryBroken bool

	// shifted marks the numbering of BumbleBEE, where variable 1 is true.
	shifted bool
}

// Priority is one of several objectives. Its Weight is positive, and more than
// the weighted objectives after it can vary. Least is a lower bound on its value.
type Priority struct {
	Weight int64 `json:"weight"`
	Least  int64 `json:"least"`
}

// Output is a printed variable, whose value is Scale·Integer + Offset, plus
// its Sum. With a Scale of 0 it has no Integer.
type Output struct {
	Name string
	// Bool marks a Boolean, whose values are 0 and 1.
	Bool          bool
	Integer       Integer
	Scale, Offset int64
	// Enum, if not nil, names the values.
	Enum *model.Enum
	// Sum holds the terms of an objective that the CNF leaves out.
	Sum []Addend
}

// Addend is the term Scale·Integer of a sum.
type Addend struct {
	Scale   int64
	Integer Integer
}

// Format returns the line "name = value", without a line end.
func (o Output) Format(value int64) string {
	if o.Bool {
		return o.Name + " = " + strconv.FormatBool(value != 0)
	}
	return o.Name + " = " + string(o.Enum.Append(nil, value))
}

// lits returns the literals that Integer.Value reads.
func (o Output) lits() []cnf.Lit {
	switch x := o.Integer; {
	case o.Scale == 0 || len(x.Values) == 1:
		return nil
	case len(x.AtLeast) > 0:
		return x.AtLeast[1:]
	case len(x.Equals) > 0:
		return x.Equals
	default:
		return x.Bits
	}
}

// Value reads o from a solution. It reports false if the literals encode no value.
func (o Output) Value(a cnf.Assignment) (int64, bool) {
	x, ok := o.Integer.Value(a)
	value, ok := o.Scale*x+o.Offset, ok || o.Scale == 0
	for _, addend := range o.Sum {
		x, spelled := addend.Integer.Value(a)
		value, ok = value+addend.Scale*x, ok && spelled
	}
	return value, ok && (!o.Bool || value&^1 == 0)
}

// Values returns the value of each output under a. It fails if the literals of
// one encode no value, which a solution of the right CNF cannot cause.
func (m *Map) Values(a cnf.Assignment) ([]int64, error) {
	values := make([]int64, len(m.Outputs))
	for i, o := range m.Outputs {
		var ok bool
		if values[i], ok = o.Value(a); !ok {
			return nil, fmt.Errorf("the solution spells no value for %s%s", o.Name, otherFormula)
		}
	}
	return values, nil
}

const otherFormula = "; does it belong to the CNF that was written with this map?"

// Decode is Values for a solver's answer, which it first checks to be a
// solution of a CNF of the map's size. A variable that the solver left out is
// false: the others already satisfy every clause.
func (m *Map) Decode(a Answer) ([]int64, error) {
	highest := max(len(a.Assignment)-1, 0)
	switch {
	case a.Status != Satisfiable:
		return nil, errors.New("the answer holds no solution")
	case highest < m.Used:
		return nil, fmt.Errorf("the solution stops at variable %d, but the CNF goes on to %d%s", highest, m.Used, otherFormula)
	case highest > m.Variables && (m.Variables > 0 || m.Clauses > 0):
		return nil, fmt.Errorf("the solution has %d variables, but the CNF has %d%s", highest, m.Variables, otherFormula)
	case m.shifted && !a.Assignment.Holds(bumbleTrue):
		return nil, errors.New("the solution does not make variable 1 true" + otherFormula)
	}
	if m.Objective != nil && a.Optimal && a.cost != nil {
		if cost, _ := m.cost(a.Assignment); big.NewInt(cost).Cmp(a.cost) != 0 {
			return nil, fmt.Errorf("the solver gives the cost %v, which its solution does not have%s", a.cost, otherFormula)
		}
	}
	return m.Values(a.Assignment)
}

// Optimal reports whether the solution of a has the best objective: because the
// solver says so, or because no term of the cost could be less.
func (m *Map) Optimal(a Answer) bool {
	if m.Objective == nil || a.Status != Satisfiable {
		return false
	}
	cost, least := m.cost(a.Assignment)
	return a.Optimal || cost == least
}

// Objectives returns the value of each of the model's objectives in a solution.
func (m *Map) Objectives(a cnf.Assignment) []int64 {
	if m.Objective == nil {
		return nil
	}
	total, _ := m.Objective.Value(a) // single bits always have a value
	if len(m.Priorities) == 0 {
		return []int64{total}
	}
	// What exceeds the least total is a number whose digits are the objectives.
	rest, values := uint64(total), make([]int64, len(m.Priorities))
	for _, p := range m.Priorities {
		rest -= uint64(p.Weight * p.Least)
	}
	for i, p := range m.Priorities {
		values[i], rest = p.Least+int64(rest/uint64(p.Weight)), rest%uint64(p.Weight)
	}
	return values
}

func (m *Map) cost(a cnf.Assignment) (cost, least int64) {
	for _, term := range m.Objective.Sum {
		weight := term.Scale
		if m.Maximize {
			weight = -weight
		}
		bit, _ := term.Integer.Value(a)
		cost, least = cost+weight*bit, least+min(weight, 0)
	}
	return cost, least
}

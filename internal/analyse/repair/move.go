package repair

// A move is an ejection chain: it changes one variable, mends a constraint that
// this broke by changing another, and so on, with backtracking. No variable
// changes twice in a move.

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

const (
	moveBudget  = 400 // terms that one move may read
	longestMove = 16  // variables that it may change
	// smallDomain is the most values of a variable that are all tried.
	smallDomain = 16
)

// Goal looks at the broken constraints in the course of a move, and returns the
// one to mend next, Reached or DeadEnd.
type Goal func(broken []int) int

// The answers of a Goal that are no constraint.
const (
	Reached = -1 - iota
	DeadEnd
)

// Solution is the Goal of breaking nothing.
func Solution(broken []int) int {
	if len(broken) == 0 {
		return Reached
	}
	return broken[0]
}

// Move gives v a value of its domain, and changes other variables until the goal
// is reached. If that fails it changes nothing.
func (a *Assignment) Move(v model.Var, value int64, goal Goal) bool {
	a.budget = moveBudget
	return a.follow(v, value, len(a.changes), goal)
}

// Width returns the number of variables in a constraint.
func (a *Assignment) Width(constraint int) int { return len(a.constraints[constraint].vars) }

// Mend is a Move that begins by making a broken constraint hold through its
// variable number i, which is less than its Width.
func (a *Assignment) Mend(constraint, i int, goal Goal) bool {
	a.budget = moveBudget
	return a.mendThrough(a.constraints[constraint].vars[i], len(a.changes), goal)
}

// follow goes on with the move that began after start changes.
func (a *Assignment) follow(v model.Var, value int64, start int, goal Goal) bool {
	if len(a.uses[v]) > a.budget {
		return false
	}
	before := len(a.changes)
	a.change(v, value)
	next := goal(a.broken)
	if next == Reached || next != DeadEnd && len(a.changes)-start < longestMove && a.mend(next, start, goal) {
		return true
	}
	a.Undo(before)
	return false
}

func (a *Assignment) mend(constraint, start int, goal Goal) bool {
	c := &a.constraints[constraint]
	first := c.cursor
	for step := 0; step < len(c.vars) && a.budget > 0; step++ {
		i := (first + step) % len(c.vars)
		if a.changedAt[c.vars[i].variable] <= start && a.mendThrough(c.vars[i], start, goal) {
			c.cursor = i
			return true
		}
	}
	return false
}

func (a *Assignment) mendThrough(u use, start int, goal Goal) bool {
	c, v := &a.constraints[u.constraint], u.variable
	old := a.values[v]
	var room [smallDomain]int64
	a.charge(c)
	for _, value := range a.guesses(room[:0], u) {
		if value == old || !a.m.Variables[v].Domain.Contains(value) {
			continue
		}
		if a.budget <= 0 {
			break
		}
		a.charge(c)
		a.values[v], c.total = value, c.total+u.coefficient*(value-old)
		mended := c.holds(a.values)
		a.values[v], c.total = old, c.total-u.coefficient*(value-old)
		if mended && a.follow(v, value, start, goal) {
			return true
		}
	}
	return false
}

// guesses appends values of a variable that may make its constraint hold, the
// nearest first. Overflow gives only a bad guess.
func (a *Assignment) guesses(values []int64, u use) []int64 {
	c, old, domain := &a.constraints[u.constraint], a.values[u.variable], a.m.Variables[u.variable].Domain
	slope := u.coefficient
	if c.right.Var == u.variable {
		slope -= c.right.Scale
	}
	switch {
	case domain.Size() <= smallDomain:
		values = slices.AppendSeq(values, domain.Values())
	case c.linear && slope != 0:
		even := old + (c.right.Value(a.values)-c.total)/slope
		values = append(values, even-1, even, even+1)
	default:
		values = append(values, old-1, old+1, domain.Min(), domain.Max())
		for _, other := range c.vars[:min(len(c.vars), smallDomain/2)] {
			values = append(values, a.values[other.variable])
		}
	}
	slices.SortFunc(values, func(x, y int64) int {
		return cmp.Or(cmp.Compare(arith.Abs(x-old), arith.Abs(y-old)), cmp.Compare(x, y))
	})
	return slices.Compact(values)
}

package jump

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// state is a full assignment within the domains, with the violation of each constraint.
// A move is made on trial, and then kept or undone.
type state struct {
	*structure.Structure
	values      []int64
	variables   []variable
	constraints []constraint
	ranked      []model.Var
	violated    []int32

	// The trial: the old values, the constraints that it reaches, and the ranks of the
	// followers that are still to be brought up to date, in descending order.
	changes []model.Hint
	touched []int32
	stale   []int32

	scratch []int64
	ticks   int64
}

type variable struct {
	occurrences []occurrence
	allDiffs    []int32
	// sources are the constraints that it follows, and defined is its term in them.
	sources []int32
	defined model.Term
	rank    int32
	stale   bool
	// If it is scored, flipping it adds score to the weighted violation, and setting it adds cost to the cost.
	scored      bool
	score, cost float64
}

// occurrence is a variable's coefficient in a constraint's total, or 0.
type occurrence struct {
	constraint int32
	scale      int64
}

type constraint struct {
	// total is the left side of a sum less the right. A clause is 1 - Σ literals ≤ 0.
	total int64
	// unit is one over the mean coefficient.
	unit, weight, violation float64
	follower                model.Var
	place                   int32 // in violated
	// atMost says that the constraint is just total ≤ 0.
	atMost, touched bool
	// reach is the largest coefficient among scored, and tight says that it exceeds the slack.
	scored []scoredTerm
	reach  float64
	tight  bool

	automaton *automaton.Automaton
}

const nobody model.Var = -1

func newState(shape *structure.Structure) *state {
	m := shape.Model
	s := &state{
		Structure: shape, values: make([]int64, len(m.Variables)),
		variables: make([]variable, len(m.Variables)), constraints: make([]constraint, len(m.Constraints)),
	}
	scales := make([]int64, len(m.Variables))
	for i := range m.Constraints {
		c, k := &m.Constraints[i], constraint{unit: 1, weight: 1, follower: nobody}
		switch c.Op {
		case model.Or:
			k.total = 1
			for _, t := range c.Args[0].Terms {
				k.total, scales[t.Var] = k.total-t.Offset, scales[t.Var]-t.Scale
			}
		case model.Sum:
			magnitude := 0.0
			for _, t := range c.Args[0].Terms {
				scales[t.Var], magnitude = t.Scale, magnitude+float64(arith.Abs(t.Scale))
			}
			k.total, k.unit = -c.Args[1].Term().Offset, float64(max(len(c.Args[0].Terms), 1))/max(magnitude, 1)
		case model.Regular:
			k.automaton = automaton.New(c)
		default:
		}
		k.atMost = c.Mode == model.Hold && (c.Op == model.Or || c.Op == model.Sum && c.Rel == model.Leq)
		s.constraints[i] = k
		for _, v := range shape.Scopes[i] {
			s.variables[v].occurrences = append(s.variables[v].occurrences, occurrence{int32(i), scales[v]})
			if scales[v] = 0; c.Op == model.AllDiff {
				s.variables[v].allDiffs = append(s.variables[v].allDiffs, int32(i))
			}
		}
		s.ticks += int64(8 * len(shape.Scopes[i]))
	}
	s.define()
	s.chooseScored()
	return s
}

// reset moves the searched variables to the given values, or near 0 beyond those, and forgets the weights.
func (s *state) reset(values []int64) {
	for _, v := range s.ranked {
		if int(v) < len(values) {
			s.shift(v, values[v])
		} else {
			s.shift(v, nearest(s.Model.Variables[v].Domain, 0))
		}
	}
	for _, v := range s.ranked {
		if s.variables[v].sources != nil {
			s.shift(v, s.followed(v))
		}
	}
	for i := range s.constraints {
		s.constraints[i].weight = 1
		s.rescore(&s.constraints[i])
		s.touched = append(s.touched, int32(i))
	}
	s.keep()
}

// shift sets v and the totals that it is in.
func (s *state) shift(v model.Var, value int64) {
	by, occurrences := value-s.values[v], s.variables[v].occurrences
	s.values[v] = value
	for _, o := range occurrences {
		s.constraints[o.constraint].total += o.scale * by
	}
	s.ticks += int64(1 + len(occurrences)/2)
}

// set makes a change part of the trial.
func (s *state) set(v model.Var, value int64) {
	if value == s.values[v] {
		return
	}
	s.changes = append(s.changes, model.Hint{Var: v, Value: s.values[v]})
	s.shift(v, value)
	for _, o := range s.variables[v].occurrences {
		c := &s.constraints[o.constraint]
		if !c.touched && (!c.atMost || c.total > 0 || c.violation > 0) {
			c.touched, s.touched = true, append(s.touched, o.constraint)
		}
		if c.follower != nobody && c.follower != v && !s.variables[c.follower].stale {
			f := &s.variables[c.follower]
			at, _ := slices.BinarySearchFunc(s.stale, f.rank, func(a, b int32) int { return int(b - a) })
			f.stale, s.stale = true, slices.Insert(s.stale, at, f.rank)
			s.ticks += int64(2 + (len(s.stale)-at)/16)
		}
	}
}

// settle lets the followers follow, and returns how much the trial adds to the
// weighted violation.
func (s *state) settle() (delta float64) {
	for n := len(s.stale); n > 0; n = len(s.stale) {
		v := s.ranked[s.stale[n-1]]
		s.stale, s.variables[v].stale = s.stale[:n-1], false
		s.set(v, s.followed(v))
	}
	for _, i := range s.touched {
		c := &s.constraints[i]
		delta += c.weight * (s.violation(i) - c.violation)
	}
	s.ticks += int64(2 * len(s.touched))
	return delta
}

func (s *state) undo() {
	for _, old := range slices.Backward(s.changes) {
		s.shift(old.Var, old.Value)
	}
	for _, i := range s.touched {
		s.constraints[i].touched = false
	}
	s.changes, s.touched = s.changes[:0], s.touched[:0]
}

func (s *state) keep() {
	for _, i := range s.touched {
		c, violation := &s.constraints[i], s.violation(i)
		if violation > 0 && c.violation == 0 {
			c.place, s.violated = int32(len(s.violated)), append(s.violated, i)
		} else if violation == 0 && c.violation > 0 {
			last := s.violated[len(s.violated)-1]
			s.violated[c.place], s.constraints[last].place = last, c.place
			s.violated = s.violated[:len(s.violated)-1]
		}
		c.violation, c.touched = violation, false
	}
	for _, old := range s.changes {
		for _, o := range s.variables[old.Var].occurrences {
			s.rescore(&s.constraints[o.constraint])
		}
	}
	s.ticks += int64(2 * len(s.touched))
	s.changes, s.touched = s.changes[:0], s.touched[:0]
}

// raiseWeights adds to the weight of each violated constraint.
func (s *state) raiseWeights(by float64) {
	for _, i := range s.violated {
		s.constraints[i].weight += by
		s.rescore(&s.constraints[i])
	}
	s.ticks += int64(len(s.violated))
}

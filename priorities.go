package waggle

import (
	"context"
	"errors"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// Objectives in order of priority are met one at a time, each by a search of its
// own with the earlier ones held at their optimum. One weighted sum would do the
// same, but its weights soon leave 64 bits, and its bounds prove little.

// MinimizeInOrder makes the goal a solution with the least xs[0], among those
// one with the least xs[1], and so on. Negate an objective to maximise it.
func (m *Model) MinimizeInOrder(xs ...Int) { m.optimizeInOrder(model.Minimize, xs) }

// MaximizeInOrder is [Model.MinimizeInOrder] for the greatest values.
func (m *Model) MaximizeInOrder(xs ...Int) { m.optimizeInOrder(model.Maximize, xs) }

func (m *Model) optimizeInOrder(sense model.Sense, xs []Int) {
	if len(xs) == 0 {
		m.fail(errors.New("the list of objectives is empty"))
		return
	}
	terms := make([]model.Term, len(xs))
	for i, x := range slices.Backward(xs) {
		m.optimize(sense, x)
		terms[i] = x.term
	}
	if m.err == nil {
		m.data.Goal.TieBreaks = terms[1:]
	}
}

// Objectives returns the value of each objective, in order of priority.
func (s *Solution) Objectives() []int64 {
	return lists.Map(s.data.Goal.Objectives(), func(t model.Term) int64 { return t.Value(s.values) })
}

// solveGoal is solve, for any number of objectives.
func (r *run) solveGoal(ctx context.Context) error {
	goal := r.data.Goal
	if goal.Sense == model.Satisfy || len(goal.TieBreaks) == 0 {
		return r.solve(ctx)
	}
	s := &staging{run: r, options: r.options}
	s.options.Proof = nil
	stage := *r.data
	stage.Goal.TieBreaks = nil
	for i, objective := range goal.Objectives() {
		stage.Goal.Objective = objective
		if s.best != nil {
			// The best so far is where this stage starts, and what it must match.
			stage.Goal.Hints, s.options.Hints, s.options.Warn = nil, hintsFor(s.best), nil
			stage.Constraints = append(slices.Clip(stage.Constraints), noWorse(goal.Sense, objective, s.best))
		}
		status, err := s.search(ctx, &stage, i == 0)
		switch {
		case err != nil || status == Unknown || status == Feasible:
			return err
		case status == Unsatisfiable && i > 0:
			return &Failure{Phase: Searching, Err: errors.New("a later objective lost the solution of an earlier one")}
		case status == Unsatisfiable:
			return s.finish(ctx)
		}
		reached := noWorse(goal.Sense, objective, s.best)
		reached.Rel = model.Eq
		stage.Constraints = append(slices.Clip(stage.Constraints), reached)
	}
	return s.finish(ctx)
}

// staging is the searches of one run.
type staging struct {
	*run
	options Options
	best    []int64
}

// search solves one stage, and passes on the solutions that are better.
func (s *staging) search(ctx context.Context, stage *model.Model, isFirst bool) (Status, error) {
	before, options := s.statistics, s.options
	add := func(now Statistics, solutions int64) Statistics {
		if !isFirst { // the figures speak of the first objective
			now.Objective, now.Bound, now.Bounded = before.Objective, before.Bound, before.Bounded
		}
		now.Solutions = solutions
		now.Conflicts, now.Decisions = now.Conflicts+before.Conflicts, now.Decisions+before.Decisions
		now.Propagations, now.Restarts = now.Propagations+before.Propagations, now.Restarts+before.Restarts
		now.CompileTime, now.SolveTime = now.CompileTime+before.CompileTime, now.SolveTime+before.SolveTime
		return now
	}
	options.Progress = func(p Progress) { s.options.report(p.Phase, add(p.Statistics, before.Solutions+p.Solutions)) }
	search, passed := Wrap(stage).Solve(ctx, options), before.Solutions
	for solution := range search.Solutions() {
		if s.best == nil || new(s.data.Goal.Improving(s.best)).Holds(solution.values) {
			s.best, passed = solution.values, passed+1
			s.found <- &Solution{s.owner, s.data, solution.values} // the stage has every constraint of the model
		}
	}
	result, err := search.Result()
	s.statistics = add(result.Statistics, passed)
	return result.Status, err
}

// finish ends a run whose stages are all proved. A proof is one refutation, so it
// takes another search, for a solution better than the best.
func (s *staging) finish(ctx context.Context) error {
	if s.options.Proof = s.run.options.Proof; s.options.Proof == nil {
		s.complete = true
		return nil
	}
	better := *s.data
	better.Goal, s.options.Hints, s.options.Count = model.Goal{}, nil, 0
	if s.best != nil {
		better.Constraints = append(slices.Clip(better.Constraints), s.data.Goal.Improving(s.best))
	}
	status, err := s.search(ctx, &better, false)
	if status == Satisfied {
		return &Failure{Phase: Searching, Err: errors.New("the search for a proof found a better solution")}
	}
	s.complete = status == Unsatisfiable
	return err
}

func noWorse(sense model.Sense, objective model.Term, values []int64) model.Constraint {
	c := model.Constraint{Op: model.Compare, Rel: model.Leq, Args: []model.Arg{model.Scalar(objective), model.Scalar(model.Const(objective.Value(values)))}}
	if sense == model.Maximize {
		c.Rel = model.Geq
	}
	return c
}

func hintsFor(values []int64) []model.Hint {
	hints := make([]model.Hint, len(values))
	for v, value := range values {
		hints[v] = model.Hint{Var: model.Var(v), Value: value}
	}
	return hints
}

package problem

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// Outcome is how the search of a file ended.
type Outcome struct {
	// Status is what is proved of the file.
	Status waggle.Status
	// Searched is what the search showed. It says more than Status if it holds
	// only within the bounds that were assumed for unbounded integers.
	Searched   waggle.Status
	Statistics waggle.Statistics
}

// Solve passes each solution, or each better one, to found. Where bounds had to
// be assumed, it searches again within wider ones until the answer is proved of
// the file or 64 bits are used up.
func (p *Problem) Solve(ctx context.Context, options waggle.Options, found func(values []int64)) (Outcome, error) {
	// A proof is about the clauses of one model.
	if p.FlatZinc != nil && len(p.FlatZinc.Assumed) > 0 && options.Proof == nil {
		w := &widening{options: options, found: found, seen: map[string]struct{}{}}
		return w.run(ctx, p.FlatZinc)
	}
	search := waggle.Wrap(p.Model).Solve(ctx, options)
	for solution := range search.Solutions() {
		found(solution.Values())
	}
	result, err := search.Result()
	return Outcome{p.Claim(result.Status, result.Statistics.Objective), result.Status, result.Statistics}, err
}

// Claim returns what one search of p.Model shows about the file itself. That may
// be less if the bounds of some variable had to be guessed.
func (p *Problem) Claim(status waggle.Status, objective int64) waggle.Status {
	switch {
	case p.FlatZinc == nil || len(p.FlatZinc.Assumed) == 0:
		return status
	case status == waggle.Unsatisfiable && p.FlatZinc.Beyond(flatzinc.Findings{}) != nil:
		return waggle.Unknown
	case status == waggle.Optimal && p.FlatZinc.Beyond(flatzinc.Findings{Any: true, Objective: objective}) != nil,
		status == waggle.Exhausted:
		return waggle.Feasible
	}
	return status
}

// maxRemembered is the memory, in bytes, for the solutions of an enumeration.
// Once that is full it cannot widen, since it would repeat some.
const maxRemembered = 64 << 20

// widening is the searches of a file under ever wider assumed bounds.
type widening struct {
	options waggle.Options
	found   func(values []int64)

	findings flatzinc.Findings
	// seen has the shown values of each solution, unless there is an objective.
	seen       map[string]struct{}
	remembered int
	solutions  int64
	// earlier is the work of the searches that have ended.
	earlier waggle.Statistics
}

func (w *widening) run(ctx context.Context, program *flatzinc.Program) (Outcome, error) {
	goal := program.Model.Goal
	var err error
	// Narrower bounds could exclude a hint.
	if len(w.options.Hints)+len(goal.Hints) == 0 {
		program, err = program.Narrower(ctx, w.count() != 1)
	}
	var searched waggle.Status
	for first := true; program != nil && err == nil; first = false {
		var complete, proved bool
		if complete, err = w.search(ctx, program.Model); err != nil && first {
			return w.outcome(searched), err
		}
		if goal.Sense == model.Satisfy && w.solutions == w.count() {
			return w.outcome(waggle.Satisfied), err
		}
		if !complete {
			break
		}
		searched = w.finalStatus(goal)
		if proved, err = w.refute(ctx, program.Beyond(w.findings)); proved {
			return w.outcome(searched), nil
		}
		if w.remembered > maxRemembered || err != nil && !isTooLarge(err) {
			break
		}
		program, err = program.Wider(ctx, w.findings)
	}
	outcome := w.outcome(waggle.Unknown)
	outcome.Searched = cmp.Or(searched, outcome.Status)
	if isTooLarge(err) {
		err = nil // the file is sound; it is the wider bounds that do not fit
	}
	return outcome, err
}

// isTooLarge reports whether the compiler has refused a model.
func isTooLarge(err error) bool { return errors.As(err, new(model.Diagnostics)) }

// count is how many solutions a goal without an objective wants.
func (w *widening) count() int64 { return max(cmp.Or(w.options.Count, 1), waggle.All) }

// finalStatus is the status if nothing is left to find.
func (w *widening) finalStatus(goal model.Goal) waggle.Status {
	switch {
	case w.solutions == 0:
		return waggle.Unsatisfiable
	case goal.Sense == model.Satisfy:
		return waggle.Exhausted
	default:
		return waggle.Optimal
	}
}

func (w *widening) outcome(status waggle.Status) Outcome {
	if status == waggle.Unknown && w.solutions > 0 {
		status = waggle.Feasible
	}
	statistics := w.total(waggle.Statistics{})
	statistics.Solutions, statistics.Objective = w.solutions, w.findings.Objective
	if status == waggle.Optimal {
		statistics.Bound, statistics.Bounded = w.findings.Objective, true
	}
	return Outcome{status, status, statistics}
}

// search passes on the new solutions of m, and reports whether it has no others.
func (w *widening) search(ctx context.Context, m *model.Model) (complete bool, err error) {
	search := waggle.Wrap(m).Solve(ctx, w.reporting(w.options))
	for solution := range search.Solutions() {
		values := solution.Values()
		if m.Goal.Sense == model.Satisfy && !w.isNew(m, values) {
			continue
		}
		w.solutions++
		w.findings.Any, w.findings.Objective = true, solution.Objective()
		if w.found(values); m.Goal.Sense == model.Satisfy && w.solutions == w.count() {
			break
		}
	}
	result, err := search.Result()
	w.earlier = w.total(result.Statistics)
	return result.Status == waggle.Unsatisfiable || result.Status == waggle.Exhausted || result.Status == waggle.Optimal, err
}

func (w *widening) isNew(m *model.Model, values []int64) bool {
	var key []byte
	for v := range m.Variables {
		if m.Variables[v].Shown {
			key = binary.AppendVarint(key, values[v])
			w.findings.Magnitude = max(w.findings.Magnitude, arith.Abs(values[v]))
		}
	}
	_, repeated := w.seen[string(key)]
	if !repeated && w.remembered <= maxRemembered {
		const overhead = 32 // of an entry in the map
		w.seen[string(key)], w.remembered = struct{}{}, w.remembered+len(key)+overhead
	}
	return !repeated
}

// refute reports whether m, which may be nil, has no solution.
func (w *widening) refute(ctx context.Context, m *model.Model) (bool, error) {
	if m == nil {
		return true, nil
	}
	options := w.reporting(w.options)
	options.Count, options.Hints, options.Warn = 1, nil, nil
	result, err := waggle.Wrap(m).Solve(ctx, options).Result()
	w.earlier = w.total(result.Statistics)
	return result.Status == waggle.Unsatisfiable, err
}

// reporting returns options whose progress is that of all the searches together.
func (w *widening) reporting(options waggle.Options) waggle.Options {
	if report := options.Progress; report != nil {
		// A search reports from another goroutine, so it gets a copy.
		before := *w
		options.Progress = func(p waggle.Progress) {
			if p.Solutions == 0 {
				p.Solutions, p.Objective = before.solutions, before.findings.Objective
			}
			p.Statistics = before.total(p.Statistics)
			report(p)
		}
	}
	return options
}

// total adds the earlier work to s. A bound on the objective is dropped, since
// it holds only within the assumed bounds.
func (w *widening) total(s waggle.Statistics) waggle.Statistics {
	e := w.earlier
	s.Variables, s.Clauses, s.Propagators = max(s.Variables, e.Variables), max(s.Clauses, e.Clauses), max(s.Propagators, e.Propagators)
	s.Conflicts, s.Decisions = s.Conflicts+e.Conflicts, s.Decisions+e.Decisions
	s.Propagations, s.Restarts = s.Propagations+e.Propagations, s.Restarts+e.Restarts
	s.CompileTime, s.SolveTime = s.CompileTime+e.CompileTime, s.SolveTime+e.SolveTime
	s.Bound, s.Bounded = 0, false
	return s
}

package campaign

import (
	"context"
	"sync"
	"time"

	"github.com/waggle-solver/waggle"
)

// shareInterval spaces out a run's writes of its best solution.
const shareInterval = 5 * time.Second

// Finished reports whether a part has a sound and final result, of its own or
// through the parts that it was split into.
func (c *Campaign) Finished(ctx context.Context, part int) (bool, error) {
	if err := c.checkPart(part); err != nil {
		return false, err
	}
	m := newMerger(c, nil)
	done := m.part(ctx, c, part)
	return done || m.satisfied(), ctx.Err()
}

// Attempt is one run of a part. Save may be called while Search is running.
type Attempt struct {
	campaign *Campaign
	part     int
	began    time.Time

	mutex     sync.Mutex
	status    waggle.Status
	solutions [][]int64
	abandoned bool
}

// Attempt prepares a run of a part. Unless it is to work alone, it starts from
// the best solution that any run has found.
func (c *Campaign) Attempt(part int, alone bool) *Attempt {
	a := &Attempt{campaign: c, part: part, began: time.Now()}
	if alone || c.Count != 1 {
		return a
	}
	if known := c.bestFor(part); known != nil {
		a.record(known)
	}
	return a
}

// bestFor also looks at what an earlier run of the part found.
func (c *Campaign) bestFor(part int) []int64 {
	best := c.best()
	if r, err := c.readResult(c.resultPath(part), c.region(part)); err == nil {
		for _, values := range r.Solutions {
			if better(c.Problem.Model.Goal, values, best) {
				best = values
			}
		}
	}
	return best
}

func (a *Attempt) record(values []int64) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.campaign.optimising() {
		a.solutions = nil
	}
	a.status, a.solutions = waggle.Feasible, append(a.solutions, values)
}

func (a *Attempt) conclude(s waggle.Status) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.abandoned {
		s = waggle.Unknown
	}
	switch {
	case len(a.solutions) > 0 && s == waggle.Unsatisfiable:
		s = waggle.Optimal // nothing here beats the solution from elsewhere
	case len(a.solutions) > 0 && s == waggle.Unknown:
		s = waggle.Feasible
	}
	a.status = s
}

// Abandon keeps the solutions but leaves the part unfinished, whatever Search
// has concluded or goes on to conclude.
func (a *Attempt) Abandon() {
	a.mutex.Lock()
	a.abandoned = true
	a.mutex.Unlock()
	a.conclude(waggle.Unknown)
}

// Status says how far the search has got.
func (a *Attempt) Status() waggle.Status {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.status
}

// Search solves the part, until it is finished or ctx ends.
func (a *Attempt) Search(ctx context.Context, options waggle.Options) error {
	c := a.campaign
	m, err := c.brokenModel()
	if options.Proof != nil && options.Symmetry != waggle.SymmetryOn {
		m = c.Problem.Model // the part is then larger, and its proof needs no trust in the breaking
	}
	if err == nil {
		m, err = restricted(m, c.region(a.part))
	}
	if err != nil {
		return err
	}
	if len(a.solutions) > 0 {
		if !c.optimising() {
			a.conclude(waggle.Satisfied)
			return nil
		}
		m.Constraints = append(m.Constraints, m.Goal.Improving(a.solutions[0]))
	}
	options.Count = c.Count
	search, shared := waggle.Wrap(m).Solve(ctx, options), a.began
	for solution := range search.Solutions() {
		values := solution.Values()[:len(c.Problem.Model.Variables)]
		if a.record(values); time.Since(shared) > shareInterval {
			shared = time.Now()
			_ = c.share(values) // Save tries again, and reports
		}
	}
	result, err := search.Result()
	if err == nil {
		a.conclude(result.Status)
	}
	return err
}

// Outcome sums up a saved Attempt.
type Outcome struct {
	Status    waggle.Status
	Solutions int
	// Objective is that of the last solution.
	Objective int64
}

// Finished reports whether the part needs no more work.
func (o Outcome) Finished() bool { return finished(o.Status) }

// Save writes what has been found so far.
func (a *Attempt) Save() (Outcome, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	c := a.campaign
	outcome := Outcome{Status: a.status, Solutions: len(a.solutions)}
	r := c.newResult(c.region(a.part), a.status, a.solutions)
	r.Seconds = float64(time.Since(a.began).Milliseconds()) / 1000
	// Another run of this part may have got further.
	old, err := c.readResult(c.resultPath(a.part), r.Cube)
	if err != nil || r.finished() || !old.finished() && len(old.Solutions) <= len(r.Solutions) {
		if err := writeJSON(c.resultPath(a.part), r); err != nil {
			return outcome, err
		}
	}
	if len(a.solutions) == 0 {
		return outcome, nil
	}
	last := a.solutions[len(a.solutions)-1]
	outcome.Objective = c.Problem.Model.Goal.Objective.Value(last)
	return outcome, c.share(last)
}

package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/waggle-solver/waggle"
)

const (
	// maxSeeds is where more runs of a model in one round stop paying.
	maxSeeds = 12
	// A run is stopped at this multiple of the first time on its trial: in a
	// heat soon after the defaults, and in the duel long after the challenger.
	heatPatience, duelPatience = 2, 20
	// tick is the time below which differences are mostly the clock's.
	tick = time.Millisecond
)

// runner is some flags and their record.
type runner struct {
	Standing
	// logRatio sums, over trials, the log of its cost over the defaults'.
	logRatio float64
	trials   int
}

func (r *runner) relative() float64 { return math.Exp(r.logRatio / float64(max(r.trials, 1))) }

// byMerit orders by time; where no run finished, smaller is the best guess.
func byMerit(a, b *runner) int {
	return cmp.Or(cmp.Compare(a.relative(), b.relative()), cmp.Compare(a.Clauses, b.Clauses))
}

// heat runs the field beside the defaults for about the given time.
func (r *race) heat(ctx context.Context, field []*runner, share time.Duration) error {
	runners := append([]*runner{r.runners[0]}, field...)
	return r.series(ctx, runners, share, 1, heatPatience, func(costs []float64) {
		for i, runner := range runners {
			runner.logRatio += math.Log(costs[i] / costs[0])
			runner.trials++
		}
	})
}

// series runs trials on fresh seeds, taking the models in turn, until the share
// of time is spent. It leaves room for at least the given number of trials.
func (r *race) series(ctx context.Context, runners []*runner, share time.Duration, trials, patience int, record func(costs []float64)) error {
	// A trial in which no run finishes tells little, so the first may overdraw.
	limit := max(share, r.left/3) / time.Duration(len(runners)*max(trials, r.Models))
	end := r.left - share
	for done := range maxSeeds * r.Models {
		// The next trial is likely to take as long as the average one.
		if done > 0 && r.left-(end+share-r.left)/time.Duration(done) < end {
			break
		}
		outcomes, err := r.trial(ctx, runners, max(limit, tick), patience)
		// A trial that was cut short compares nothing.
		if stop := ctx.Err(); stop != nil && errors.Is(cmp.Or(err, stop), stop) {
			break
		} else if err != nil {
			return err
		}
		record(costs(outcomes))
	}
	return nil
}

// trial runs each runner once on one model and seed. The Time of a run that
// did not finish is its limit.
func (r *race) trial(ctx context.Context, runners []*runner, limit time.Duration, patience int) ([]Outcome, error) {
	model, seed := r.trials%r.Models, r.Seed+uint64(r.trials)
	r.trials++
	outcomes := make([]Outcome, len(runners))
	for i, runner := range runners {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.announce(runner.Flags)
		outcome, err := r.subject.Solve(ctx, runner.Flags, model, seed, limit)
		if err != nil {
			return nil, err
		}
		r.left -= outcome.Time
		runner.Round = r.round
		runner.Runs++
		if outcome.Finished {
			runner.Finished++
		} else {
			outcome.Time = limit
		}
		// The rest share one limit, so that a stopped run never beats a finished one.
		if i == 0 {
			limit = min(limit, time.Duration(patience)*(outcome.Time+tick))
		}
		for j, earlier := range outcomes[:i] {
			if earlier.Finished && outcome.beats(earlier) || outcome.Finished && earlier.beats(outcome) {
				return nil, &waggle.Failure{Phase: waggle.Searching, Err: fmt.Errorf("the answers under %q and %q contradict each other (model %d, seed %d)",
					runners[j].Flags, runner.Flags, model+1, seed)}
			}
		}
		outcomes[i] = outcome
	}
	return outcomes, nil
}

// beats reports whether o has a better solution than other.
func (o Outcome) beats(other Outcome) bool {
	return o.Solved && (!other.Solved || o.Loss < other.Loss)
}

// costs gives each outcome its time. An unfinished run pays up to double, by
// the share of its rivals that did better.
func costs(outcomes []Outcome) []float64 {
	costs := make([]float64, len(outcomes))
	for i, o := range outcomes {
		ahead := 0
		for _, rival := range outcomes {
			if !o.Finished && rival.beats(o) {
				ahead++
			}
		}
		costs[i] = (o.Time + tick).Seconds() * (1 + float64(ahead)/float64(len(outcomes)-1))
	}
	return costs
}

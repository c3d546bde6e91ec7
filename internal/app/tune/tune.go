// Package tune finds the flags under which some models solve fastest.
//
// Most settings are plainly bad and a few are close, so time is best spent
// unevenly: each round gets an equal share of it, and only the better half of
// the field goes on (successive halving: Karnin, Koren and Somekh, ICML 2013).
// The best of many noisy runs flatters itself, so the verdict rests on a final
// duel with the defaults, on seeds that played no part in the choice.
package tune

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"strings"
	"time"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// Setting is a flag with a value.
type Setting struct{ Flag, Value string }

// Flags are settings of different flags. None means the defaults.
type Flags []Setting

// String returns the flags as they are typed.
func (f Flags) String() string {
	return strings.Join(lists.Map(f, func(s Setting) string { return "--" + s.Flag + " " + s.Value }), " ")
}

// with returns f and those of more that set other flags.
func (f Flags) with(more Flags) Flags {
	return slices.Concat(f, lists.Filter(more, func(s Setting) bool {
		return !slices.ContainsFunc(f, func(old Setting) bool { return old.Flag == s.Flag })
	}))
}

// Subject is the models being tuned. Both methods keep to their limit.
type Subject interface {
	// Encode reports false for flags that cannot encode every model in time.
	Encode(ctx context.Context, flags Flags, limit time.Duration) (Encoding, bool, error)
	Solve(ctx context.Context, flags Flags, model int, seed uint64, limit time.Duration) (Outcome, error)
}

// Encoding sums up what some flags make of all the models.
type Encoding struct {
	// Fingerprint is equal for flags that give the solver the same work.
	Fingerprint uint64
	Clauses     int
}

// Outcome is how one run went.
type Outcome struct {
	Time     time.Duration
	Finished bool
	// Solved says that there was a solution, and Loss how good the best one
	// was: less is better.
	Solved bool
	Loss   int64
}

// Options describe a race.
type Options struct {
	Models int
	// Candidates are tried against the defaults. Of those with one encoding,
	// the first stands for all.
	Candidates []Flags
	Budget     time.Duration
	Seed       uint64
	Progress   func(Progress)
}

// Progress says which run is next.
type Progress struct {
	// Round is 0 while encodings are compared, and Rounds in the final duel.
	Round, Rounds int
	Running       Flags
}

// Standing is one row of the result.
type Standing struct {
	Flags   Flags
	Clauses int
	// Round is the last one that these flags ran in.
	Round          int
	Runs, Finished int
	// Relative is the geometric mean of their time over the defaults' time on
	// the same model and seed, outside the final duel.
	Relative float64
}

// Report is the result of a race.
type Report struct {
	// Standings has the best first, and includes the defaults.
	Standings []Standing
	// Alike counts the candidates that repeated an encoding, and Unusable those
	// that were too large or too slow to encode.
	Alike, Unusable int
	// Challenger is the best of the candidates, or nil if there was none.
	Challenger Flags
	Duel       Duel
}

// Race spends the budget, or less if the runs are quick. If ctx ends first, it
// reports what is known by then.
func Race(ctx context.Context, subject Subject, o Options) (*Report, error) {
	r := &race{subject: subject, Options: o, left: o.Budget, seen: map[uint64]bool{}}
	if err := r.screen(ctx); err != nil {
		return nil, err
	}
	field := slices.Clone(r.runners[1:])
	if len(field) > 0 {
		r.rounds = max(bits.Len(uint(len(field)-1)), 1) + 1
	}
	for r.round = 1; r.round < r.rounds && ctx.Err() == nil; r.round++ {
		// The duel takes two shares.
		if err := r.heat(ctx, field, r.left/time.Duration(r.rounds-r.round+2)); err != nil {
			return nil, err
		}
		slices.SortStableFunc(field, byMerit)
		field = field[:(len(field)+1)/2]
		if r.round < r.rounds-1 {
			blends, err := r.blend(ctx, field)
			if err != nil {
				return nil, err
			}
			field = append(field, blends...)
		}
	}
	if len(field) > 0 {
		r.report.Challenger = field[0].Flags
		if err := r.duel(ctx, field[0]); err != nil {
			return nil, err
		}
	}
	return r.finish(), nil
}

// race is the state of one call of Race.
type race struct {
	Options
	subject       Subject
	left          time.Duration // of the budget
	round, rounds int
	trials        int       // pairs of a model and a seed used so far
	runners       []*runner // the defaults come first
	seen          map[uint64]bool
	report        Report
}

func (r *race) announce(flags Flags) {
	if r.Progress != nil {
		r.Progress(Progress{Round: r.round, Rounds: r.rounds, Running: flags})
	}
}

// screen enters the defaults and each candidate with an encoding of its own.
func (r *race) screen(ctx context.Context) error {
	start := time.Now()
	defaults, err := r.enter(ctx, nil, r.Budget/4)
	if err != nil {
		return err
	}
	if defaults == nil {
		r.runners = append(r.runners, &runner{})
		r.report.Unusable--
	}
	// An encoding that takes far longer to build than the defaults' will not
	// win, and must not eat the others' time.
	patience := max(10*time.Since(start), r.Budget/100)
	for _, flags := range r.Candidates {
		if _, err := r.enter(ctx, flags, min(patience, r.left-r.Budget/2)); err != nil {
			return err
		}
	}
	return nil
}

// enter adds a runner, unless its encoding is unusable or already in the race.
func (r *race) enter(ctx context.Context, flags Flags, limit time.Duration) (*runner, error) {
	r.announce(flags)
	start := time.Now()
	encoding, ok, err := r.subject.Encode(ctx, flags, limit)
	r.left -= time.Since(start)
	switch {
	case err != nil:
		return nil, err
	case !ok:
		r.report.Unusable++
		return nil, nil
	case r.seen[encoding.Fingerprint]:
		r.report.Alike++
		return nil, nil
	}
	r.seen[encoding.Fingerprint] = true
	entrant := &runner{Standing: Standing{Flags: flags, Clauses: encoding.Clauses}}
	r.runners = append(r.runners, entrant)
	return entrant, nil
}

// blend enters the leader's flags together with the next best that also beat
// the defaults, since gains on different constraints tend to add up.
func (r *race) blend(ctx context.Context, field []*runner) ([]*runner, error) {
	const most = 2
	var blends []*runner
	for _, other := range field[1:] {
		if other.relative() >= 1 || len(blends) == most {
			break
		}
		flags := field[0].Flags.with(other.Flags)
		if len(flags) == len(field[0].Flags) {
			continue
		}
		entrant, err := r.enter(ctx, flags, r.left/20)
		if err != nil {
			return nil, err
		}
		if entrant != nil {
			blends = append(blends, entrant)
		}
	}
	return blends, nil
}

func (r *race) finish() *Report {
	slices.SortStableFunc(r.runners, func(a, b *runner) int { return cmp.Or(cmp.Compare(b.Round, a.Round), byMerit(a, b)) })
	for _, runner := range r.runners {
		runner.Relative = runner.relative()
		r.report.Standings = append(r.report.Standings, runner.Standing)
	}
	return &r.report
}

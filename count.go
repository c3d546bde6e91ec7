package waggle

import (
	"context"
	"errors"
	"math/big"

	"github.com/waggle-solver/waggle/internal/analyse/count"
	"github.com/waggle-solver/waggle/internal/compile/pb"
	"github.com/waggle-solver/waggle/model"
)

// CountResult is how [Model.Count] ended.
type CountResult struct {
	// Solutions is their number if Exact is set, and else a lower bound.
	Solutions *big.Int
	Exact     bool
}

// fewSolutions is how many the search lists before the counter takes over. The
// search is the better at proving that there are no more.
const fewSolutions = 200

// Count finds the number of solutions that differ on the shown variables,
// whatever the goal. It multiplies the counts of independent parts, so the number
// may be far more than could be listed. If ctx ends first, it returns a lower
// bound. Of the options it uses Encoding, Progress and Warn.
func (m *Model) Count(ctx context.Context, options Options) (CountResult, error) {
	if m.err != nil {
		return CountResult{Solutions: new(big.Int)}, m.err
	}
	data := *m.Data()
	data.Goal = model.Goal{}
	options = Options{Encoding: options.Encoding, Progress: options.Progress, Warn: options.Warn}
	listed, err := countByListing(ctx, &data, options, fewSolutions)
	if err != nil || listed.Exact || ctx.Err() != nil {
		return listed, err
	}
	var formula *pb.Formula
	err = runPhase(ctx, Compiling, func() (err error) {
		formula, err = pb.Compile(ctx, &data, options.Encoding, pb.Counter)
		return err
	})
	counted := listed
	if _, tooLarge := errors.AsType[model.Diagnostics](err); tooLarge {
		options.note("the model is too large as clauses, so its solutions are counted one by one")
		counted, err = countByListing(ctx, &data, options, All)
	} else if err == nil {
		err = runPhase(ctx, Searching, func() error {
			options.report(Searching, Statistics{Variables: formula.Variables, Clauses: formula.Clauses})
			counted.Solutions, counted.Exact = count.Solutions(ctx, formula)
			return nil
		})
	}
	switch fewer := counted.Solutions.Cmp(listed.Solutions) < 0; {
	case interrupted(ctx, err):
		return listed, nil
	case fewer && counted.Exact:
		return listed, runPhase(ctx, Searching, func() error { return errors.New("the count failed its check: more solutions were listed") })
	case fewer:
		return listed, err
	}
	return counted, err
}

func countByListing(ctx context.Context, data *model.Model, options Options, most int64) (CountResult, error) {
	options.Count = most
	result, err := Wrap(data).Solve(ctx, options).Result()
	exact := err == nil && (result.Status == Exhausted || result.Status == Unsatisfiable)
	return CountResult{big.NewInt(result.Statistics.Solutions), exact}, err
}

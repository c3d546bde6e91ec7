package count

// Where solutions are few or hard to find, the search lists them sooner than the
// counter counts them, as it has the better engine. So the search goes first, and
// goes on beside the counter until that is far ahead.

import (
	"context"
	"errors"
	"math/big"
	"sync/atomic"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/compile/pb"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// Lister calls found for each solution of m, until ctx ends. It reports whether
// those were all.
type Lister func(ctx context.Context, m *model.Model, found func()) (complete bool, err error)

const (
	// The counter starts after fewSolutions, or in a large model after solutions
	// with listedValues values in all.
	fewSolutions, listedValues = 200, 200_000
	// hopelessLead is how many times further the counter must be for the search to stop.
	hopelessLead = 100
)

// Model counts the solutions of m on its shown variables. If ctx ends first, the
// count is a lower bound. warn hears if only the search could be used.
func Model(ctx context.Context, m *model.Model, options encode.Options, list Lister, warn func(string)) (n *big.Int, exact bool, err error) {
	rest, factor, err := withoutFree(ctx, m, !options.NoSimplify)
	if err != nil {
		return zero(), false, err
	}
	n, exact, err = listAndCount(ctx, rest, options, list, warn)
	return n.Mul(n, factor), exact, err
}

func listAndCount(ctx context.Context, m *model.Model, options encode.Options, list Lister, warn func(string)) (*big.Int, bool, error) {
	counting, stopCounting := context.WithCancel(ctx)
	listing, stopListing := context.WithCancel(ctx)
	var listed atomic.Int64
	var complete bool
	var listErr error
	few := min(fewSolutions, max(listedValues/int64(len(m.Variables)+1), 1))
	many, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		complete, listErr = list(listing, m, func() {
			if listed.Add(1) == few {
				close(many)
			}
		})
		if complete || listErr != nil {
			stopCounting()
		}
	}()
	finish := func() {
		stopCounting()
		stopListing()
		<-done
	}
	defer finish()

	n, exact, err := zero(), false, error(nil)
	select {
	case <-done:
	case <-many:
		var f *pb.Formula
		if f, err = pb.Compile(counting, m, options, pb.Counter); err == nil {
			n, exact = Solutions(counting, f, func(bound *big.Int) {
				if bound.Cmp(big.NewInt(hopelessLead*listed.Load())) > 0 {
					stopListing()
				}
			})
		} else if _, tooLarge := errors.AsType[model.Diagnostics](err); tooLarge {
			warn("the model is too large as clauses, so its solutions are counted one by one")
			<-done
			err = nil
		}
	}
	finish()
	switch found := big.NewInt(listed.Load()); {
	case listErr != nil:
		return found, false, listErr
	case exact && n.Cmp(found) < 0 || complete && n.Cmp(found) > 0:
		return found, false, errors.New("the count failed its check: the search and the counter disagree")
	case complete:
		return found, true, nil
	case n.Cmp(found) < 0:
		return found, false, err
	}
	return n, exact, err
}

// withoutFree presolves m, and fixes the shown variables that are then left without
// constraints, so that they need no bits. Each solution of rest stands for factor
// solutions of m.
func withoutFree(ctx context.Context, m *model.Model, simplify bool) (rest *model.Model, factor *big.Int, err error) {
	source := *m
	source.Goal = model.Goal{}
	reduced, err := presolve.Run(ctx, &source, presolve.Options{Simplify: simplify})
	if err != nil {
		return nil, nil, err
	}
	rest, factor = reduced.Model, big.NewInt(1)
	constrained := make([]bool, len(rest.Variables))
	for i := range rest.Constraints {
		for v := range rest.Constraints[i].Vars() {
			constrained[v] = true
		}
	}
	for v := range rest.Variables {
		if x := &rest.Variables[v]; x.Shown && !constrained[v] {
			factor.Mul(factor, pb.ExactSize(x.Domain))
			x.Domain, x.Shown = model.DomainOf(x.Domain.Min()), false
		}
	}
	return rest, factor, nil
}

package waggle

import (
	"context"
	"errors"
	"math/big"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/choice"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/internal/compile/symmetry"
	"github.com/waggle-solver/waggle/internal/engine/propagator"
	"github.com/waggle-solver/waggle/internal/search"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

// Symmetry says when a model's symmetry is found and broken. That keeps at least
// one solution of each class, and so never changes an optimum or whether there
// is a solution. A search for several solutions ignores it.
type Symmetry uint8

// The values of Symmetry.
const (
	// SymmetryAuto breaks it in a search that writes no proof and does not end soon.
	SymmetryAuto Symmetry = iota
	// SymmetryOn breaks it from the start, and in [Model.Compile] and proofs too.
	SymmetryOn
	// SymmetryOff never looks for it.
	SymmetryOff
)

var symmetries = choice.New[Symmetry]("symmetry", "auto", "on", "off")

// String returns the name that UnmarshalText reads.
func (s Symmetry) String() string { return symmetries.Name(s) }

// Choices lists the names of all values.
func (Symmetry) Choices() []string { return symmetries.Names() }

// MarshalText implements encoding.TextMarshaler.
func (s Symmetry) MarshalText() ([]byte, error) { return symmetries.Marshal(s) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Symmetry) UnmarshalText(text []byte) error { return symmetries.Unmarshal(s, text) }

func (s Symmetry) check() error {
	if s > SymmetryOff {
		return usageErrorf("there is no symmetry setting %d", uint8(s))
	}
	return nil
}

// symmetryFor returns the breaking to search with from the start, or nil. The
// model has the hints of the options. If the symmetry can wait, this sets the
// subsolver of the search instead.
func (r *run) symmetryFor(ctx context.Context, m *model.Model, options *search.Options) (*symmetry.Breaking, error) {
	o := r.options
	several := m.Goal.Sense == model.Satisfy && r.count() != 1
	switch err := o.Symmetry.check(); {
	case err != nil:
		return nil, err
	case several && o.UpToSymmetry:
		return r.prepareClasses(ctx, m)
	case several && o.Symmetry == SymmetryOn:
		o.note("breaking symmetry would lose solutions, so it is off; ask for them up to symmetry to get one of each class")
		return nil, nil
	case several || o.Symmetry == SymmetryOff || o.Symmetry == SymmetryAuto && o.Proof != nil:
		return nil, nil
	case o.Symmetry == SymmetryAuto && o.native():
		options.Symmetry = &search.Symmetry{
			Terms: symmetry.Size(m), Evident: symmetry.HasColouring(m),
			Compile: func(ctx context.Context, pause func(int64)) (*search.Subsolver, error) {
				return r.subsolver(ctx, m, pause)
			},
		}
		return nil, nil
	case o.Symmetry == SymmetryAuto && m.Goal.Sense == model.Satisfy:
		if easy, err := isEasy(ctx, m); easy || err != nil {
			return nil, err
		}
	}
	b, err := symmetry.Find(ctx, m, symmetry.Options{FreeSearch: o.FreeSearch, Rename: o.Proof == nil})
	if err != nil || len(b.Leaders) == 0 || o.Symmetry == SymmetryAuto && !b.Worthwhile() {
		return nil, err
	}
	if o.Proof != nil {
		o.note("the proof is about the clauses with symmetry broken, and does not certify the breaking")
	}
	return b, nil
}

// isEasy reports whether m is soon solved as it stands, so that breaking symmetry could only hide its solutions.
func isEasy(ctx context.Context, m *model.Model) (bool, error) {
	encoding, err := compileWithinMemory(ctx, m, encode.Options{}, encode.Search{Engine: Auto, Relax: true})
	if _, tooLarge := errors.AsType[model.Diagnostics](err); tooLarge {
		return false, nil
	} else if err != nil {
		return false, err
	}
	return search.IsEasy(ctx, encoding, symmetry.Size(m))
}

// prunes reports whether the search will prune the grid of b. Presolve must then
// keep every solution, or the one that it keeps might be pruned.
func (r *run) prunes(b *symmetry.Breaking) bool {
	return b != nil && b.Grid != nil && r.options.native() && r.options.Proof == nil
}

// gridOf returns the grid of b in the terms of its encoding, or nil.
func (r *run) gridOf(b *symmetry.Breaking, encoding *encode.Encoding) *propagator.Grid {
	if !r.prunes(b) || encoding.Unsatisfiable() {
		return nil
	}
	g := &propagator.Grid{Graph: b.Grid.Graph}
	for _, row := range b.Grid.Cells {
		g.Cells = append(g.Cells, lists.Map(row, func(t model.Term) model.Term { return substitute.Term(t, encoding.Term) }))
	}
	return g
}

// subsolver compiles m with its symmetry broken, or returns nil. The first search has
// tried the hints, and follows the branchings, so neither limits the group.
func (r *run) subsolver(ctx context.Context, m *model.Model, pause func(steps int64)) (*search.Subsolver, error) {
	b, err := symmetry.Find(ctx, m, symmetry.Options{FreeSearch: true, FreeHints: true, Rename: true, Pause: pause})
	if err != nil || !b.Worthwhile() {
		return nil, err
	}
	broken := b.Model()
	broken.Goal.Hints = nil
	encoding, err := compileWithinMemory(ctx, broken, r.options.Encoding, encode.Search{Engine: r.options.Engine, Relax: !r.prunes(b)})
	if _, tooLarge := errors.AsType[model.Diagnostics](err); tooLarge {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return &search.Subsolver{Encoding: encoding, Restore: b.Restore, Grid: r.gridOf(b, encoding), Promising: b.Promising()}, nil
}

// prepareClasses prepares a search for one solution of each class.
func (r *run) prepareClasses(ctx context.Context, m *model.Model) (*symmetry.Breaking, error) {
	if r.options.Proof != nil {
		return nil, usageErrorf("there is no proof of solutions up to symmetry")
	}
	b, err := symmetry.Find(ctx, m, symmetry.Options{FreeSearch: true, FreeHints: true, Exhaustive: true})
	if err != nil {
		return nil, err
	}
	if r.classes = b.Classes(ctx); r.options.Symmetry == SymmetryOff {
		return nil, nil
	}
	return b, nil
}

// countClasses is [Model.Count] up to symmetry.
func (m *Model) countClasses(ctx context.Context, options Options) (CountResult, error) {
	data := *m.Data()
	data.Goal = model.Goal{}
	result, err := Wrap(&data).Solve(ctx, Options{
		Encoding: options.Encoding, Symmetry: options.Symmetry, UpToSymmetry: true, Count: All, Progress: options.Progress, Warn: options.Warn,
	}).Result()
	return CountResult{big.NewInt(result.Statistics.Solutions), err == nil && (result.Status == Exhausted || result.Status == Unsatisfiable)}, err
}

// breakSymmetry gives f the model with its symmetry broken, if the options ask.
func (f *Formula) breakSymmetry(ctx context.Context) error {
	if err := f.options.Symmetry.check(); err != nil || f.options.Symmetry != SymmetryOn {
		return err
	}
	b, err := symmetry.Find(ctx, f.data, symmetry.Options{})
	if err == nil {
		f.data, f.symmetryBroken = b.Model(), len(b.Leaders) > 0
	}
	return err
}

// errEnoughClasses ends a search that lists all solutions for the sake of some.
var errEnoughClasses = errors.New("as many classes as were asked for")

// searchClasses is [search.Run] for the first solution of each class.
func (r *run) searchClasses(ctx context.Context, encoding *encode.Encoding, options search.Options) (pool.Outcome, error) {
	var classes int64
	wanted, accept, progress := options.Goal.Count, options.Accept, options.Progress
	options.Goal.Count = All
	options.Accept = func(values []int64) error {
		first, err := r.classes.Add(values)
		if err != nil || !first {
			return err
		}
		if err := accept(values); err != nil {
			return err
		}
		if classes++; classes == wanted {
			return errEnoughClasses
		}
		return nil
	}
	options.Progress = func(s search.Statistics) {
		s.Solutions = classes
		progress(s)
	}
	outcome, err := search.Run(ctx, encoding, options)
	if outcome.Solutions = classes; errors.Is(err, errEnoughClasses) {
		return outcome, nil
	}
	return outcome, err
}

package tune

import (
	"context"
	"errors"
	"time"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/engine/external"
	"github.com/waggle-solver/waggle/model"
)

// Models is the Subject that really compiles and solves.
type Models struct {
	Models []*model.Model
	// Options are the defaults, and Set applies a flag to a copy of them.
	Options waggle.Options
	Set     func(*waggle.Options, Setting) error
}

func (s *Models) options(flags Flags) (waggle.Options, error) {
	o := s.Options
	for _, setting := range flags {
		if err := s.Set(&o, setting); err != nil {
			return o, err
		}
	}
	return o, nil
}

// Encode implements Subject.
func (s *Models) Encode(ctx context.Context, flags Flags, limit time.Duration) (Encoding, bool, error) {
	o, err := s.options(flags)
	if err != nil {
		return Encoding{}, false, err
	}
	if !external.IsNative(o.Solver, o.SolverCommand) {
		o.Engine = waggle.Eager
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var digest fingerprint
	for _, m := range s.Models {
		err := digest.addModel(ctx, m, o)
		// A forced encoding may be refused for its size.
		if _, refused := errors.AsType[model.Diagnostics](err); refused && len(flags) > 0 || ctx.Err() != nil {
			return Encoding{}, false, nil
		} else if err != nil {
			return Encoding{}, false, err
		}
	}
	return Encoding(digest), true, nil
}

// fingerprint is a cnf.Sink that hashes its clauses.
type fingerprint Encoding

func (f *fingerprint) addModel(ctx context.Context, m *model.Model, o waggle.Options) error {
	relax := m.Goal.Sense != model.Satisfy || m.Goal.Count == 0 || m.Goal.Count == 1
	encoding, err := encode.CompileForSearch(ctx, m, o.Encoding, encode.Search{Engine: o.Engine, Relax: relax})
	if err != nil {
		return err
	}
	for _, c := range append(encoding.Deferred(), encoding.Reinforced()...) {
		f.mix(uint64(c.Statement)<<8 | uint64(c.Op))
	}
	_, err = encoding.Emit(ctx, f)
	return err
}

func (f *fingerprint) AddClause(lits []cnf.Lit) {
	for _, lit := range lits {
		f.mix(uint64(lit))
	}
	f.mix(0)
	f.Clauses++
}

// mix is a step of FNV-1a on a whole word, with the high bits folded back.
func (f *fingerprint) mix(word uint64) {
	f.Fingerprint = (f.Fingerprint ^ f.Fingerprint>>32 ^ word) * 0x100000001b3
}

// Solve implements Subject.
func (s *Models) Solve(ctx context.Context, flags Flags, index int, seed uint64, limit time.Duration) (Outcome, error) {
	o, err := s.options(flags)
	if err != nil {
		return Outcome{}, err
	}
	o.Seed = seed
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	m, start := s.Models[index], time.Now()
	result, err := waggle.Wrap(m).Solve(ctx, o).Result()
	outcome := Outcome{
		Time:     time.Since(start),
		Finished: result.Status != waggle.Unknown && result.Status != waggle.Feasible,
		Solved:   result.Solution != nil,
		Loss:     -result.Statistics.Solutions,
	}
	switch m.Goal.Sense {
	case model.Minimize:
		outcome.Loss = result.Statistics.Objective
	case model.Maximize:
		outcome.Loss = -result.Statistics.Objective
	}
	return outcome, err
}

package search

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// Incremental follows a growing model with one solver.
//
// The compiler simplifies on the premise that it sees all constraints, so its
// output cannot be extended. Instead each batch of new constraints is compiled
// as a model of its own, with every variable shown, which makes its clauses
// exact. A variable that an earlier batch has spelled is then tied, by clauses,
// to its first spelling.
type Incremental struct {
	solver  *sat.Solver
	encoder encode.Options
	// spellings holds each variable's first; a variable not yet used has none.
	spellings   map[model.Var]spelling
	constraints int
	clauses     int
}

// spelling is a source variable as scale·integer + offset.
type spelling struct {
	view    model.Term
	integer decode.Integer
}

// NewIncremental returns a solver that has seen no constraints. progress may
// be nil.
func NewIncremental(encoder encode.Options, seed uint64, progress func(Statistics)) *Incremental {
	s := &Incremental{encoder: encoder, spellings: map[model.Var]spelling{}}
	options := sat.Options{Seed: seed}
	if progress != nil {
		options.Progress = func(sat.Stats) { progress(s.Statistics()) }
	}
	s.solver = sat.New(options)
	return s
}

// Statistics measures all calls so far.
func (s *Incremental) Statistics() Statistics {
	stats := s.solver.Stats()
	return Statistics{
		Variables: s.solver.NumVars(), Clauses: s.clauses,
		Conflicts: stats.Conflicts, Decisions: stats.Decisions, Propagations: stats.Propagations, Restarts: stats.Restarts,
	}
}

// Load takes in the constraints that m has gained, and the Booleans that are
// about to be assumed. After an error it can be called again.
func (s *Incremental) Load(ctx context.Context, m *model.Model, assumptions []model.Term) (model.Diagnostics, error) {
	b := newBatch(m)
	for _, c := range m.Constraints[s.constraints:] {
		b.model.Constraints = append(b.model.Constraints, substitute.Terms(c, b.local))
	}
	for _, t := range assumptions {
		if _, known := s.spellings[t.Var]; !known {
			b.local(t)
		}
	}
	if len(b.sources) == 0 && len(b.model.Constraints) == 0 {
		return nil, nil
	}
	bits, err := b.exposeBits(s.spellings)
	if err != nil {
		return nil, err
	}
	encoding, err := encode.Compile(ctx, &b.model, s.encoder)
	if err != nil {
		return nil, err
	}
	// If this is cut short, it leaves only clauses over variables of their own.
	shifted := &shiftedSink{sink: s.solver, by: cnf.Var(s.solver.NumVars())}
	layout, err := encoding.Emit(ctx, shifted)
	if err != nil {
		return nil, err
	}
	s.solver.Reserve(int(shifted.by) + layout.Variables)
	s.constraints, s.clauses = len(m.Constraints), s.clauses+layout.Clauses
	if !encoding.Unsatisfiable() {
		s.join(b, bits, func(v model.Var) spelling { return shifted.spelling(encoding.Term(v), layout) })
	}
	return encoding.Warnings(), nil
}

// join ties the spellings of a batch to the first ones.
func (s *Incremental) join(b *batch, bits []exposedBit, spellingOf func(model.Var) spelling) {
	for local, source := range b.sources {
		fresh := spellingOf(model.Var(local))
		if first, known := s.spellings[source]; !known {
			s.spellings[source] = fresh
		} else if unary(first.integer) {
			tie(s.solver, first, fresh)
		}
	}
	for _, bit := range bits {
		first := decode.Integer{Values: []int64{0, 1}, AtLeast: []cnf.Lit{cnf.True, bit.lit}}
		tie(s.solver, spelling{model.Var(0).Term(), first}, spellingOf(bit.local))
	}
}

// Solve searches under Boolean assumptions that Load has seen. It returns a
// solution of m, or else whether there is none, and the indices of assumptions
// that suffice for that.
func (s *Incremental) Solve(ctx context.Context, m *model.Model, assumptions []model.Term) (values []int64, refuted bool, core []int) {
	lits := make([]cnf.Lit, len(assumptions))
	for i, t := range assumptions {
		lits[i] = s.literal(t)
	}
	switch s.solver.Solve(ctx, lits, sat.Budget{}) {
	case sat.Sat:
		return s.values(m), false, nil
	case sat.Unsat:
		blamed := map[cnf.Lit]bool{}
		for _, l := range s.solver.Core() {
			blamed[l] = true
		}
		for i, l := range lits {
			if blamed[l] {
				core = append(core, i)
				delete(blamed, l)
			}
		}
		return nil, true, core
	default:
		return nil, false, nil
	}
}

func (s *Incremental) literal(t model.Term) cnf.Lit {
	b := boundOf(t, 0)
	first, known := s.spellings[t.Var]
	if t.IsConst() || !known { // unknown only if its batch had no solution
		return negateIf(b.negated, cnf.False)
	}
	inner := boundOf(first.view, b.limit)
	return negateIf(b.negated == inner.negated, defineAtMost(s.solver, first.integer, inner.limit))
}

func (s *Incremental) values(m *model.Model) []int64 {
	assignment, values := s.solver.Model(), make([]int64, len(m.Variables))
	for v := range values {
		values[v] = m.Variables[v].Domain.Min()
		if first, known := s.spellings[model.Var(v)]; known {
			value, _ := first.integer.Value(assignment) // the caller checks the solution
			values[v] = first.view.Scale*value + first.view.Offset
		}
	}
	return values
}

// tie makes two spellings equal. The first must be unary. Tying it one way is
// enough to be right, and the other way adds propagation.
func tie(sink cnf.Sink, first, second spelling) {
	imply(sink, first, second)
	if unary(second.integer) {
		imply(sink, second, first)
	}
}

// imply passes each value of a unary spelling on to another spelling, and each
// bound too if both have order bits.
func imply(sink cnf.Sink, from, to spelling) {
	ordered := len(from.integer.AtLeast) > 0 && len(to.integer.AtLeast) > 0
	for _, inner := range from.integer.Values {
		value := from.view.Scale*inner + from.view.Offset
		if ordered {
			sink.AddClause([]cnf.Lit{from.orderBit(value).Not(), to.orderBit(value)})
			sink.AddClause([]cnf.Lit{from.orderBit(value - 1), to.orderBit(value - 1).Not()})
			if len(from.integer.Equals) == 0 {
				continue
			}
		}
		consequences := []cnf.Lit{cnf.False}
		if other, exists := preimage(to.view, value); exists {
			consequences = appendPins(nil, to.integer, other)
		}
		premise := negations(appendPins(nil, from.integer, inner))
		for _, l := range consequences {
			sink.AddClause(append(premise, l))
		}
	}
}

// orderBit returns the literal for being at most v.
func (s spelling) orderBit(v int64) cnf.Lit {
	b := boundOf(s.view, v)
	l, _ := existingAtMost(s.integer, b.limit)
	return negateIf(b.negated, l)
}

// shiftedSink numbers variables on from those that its sink has.
type shiftedSink struct {
	sink   cnf.Sink
	by     cnf.Var
	clause []cnf.Lit
}

func (s *shiftedSink) AddClause(lits []cnf.Lit) {
	s.clause = s.appendShifted(s.clause[:0], lits)
	s.sink.AddClause(s.clause)
}

func (s *shiftedSink) appendShifted(to, lits []cnf.Lit) []cnf.Lit {
	for _, l := range lits {
		if !l.IsConst() {
			l = negateIf(l.Negated(), (l.Var() + s.by).Lit())
		}
		to = append(to, l)
	}
	return to
}

func (s *shiftedSink) spelling(t model.Term, layout *encode.Layout) spelling {
	if t.IsConst() {
		return spelling{model.Var(0).Term(), decode.Integer{Values: []int64{t.Offset}}}
	}
	x := layout.Integers[t.Var]
	x.AtLeast, x.Equals, x.Bits = s.appendShifted(nil, x.AtLeast), s.appendShifted(nil, x.Equals), s.appendShifted(nil, x.Bits)
	return spelling{t, x}
}

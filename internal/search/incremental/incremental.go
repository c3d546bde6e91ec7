// Package incremental solves a model again and again as it grows.
package incremental

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/pool"
	"github.com/waggle-solver/waggle/model"
)

// Solver follows a growing model with one solver.
//
// The compiler simplifies on the premise that it sees all constraints, so its
// output cannot be extended. Instead each batch of new constraints is compiled
// as a model of its own, with every variable shown, which makes its clauses
// exact. A variable that an earlier batch has encoded is then tied, by clauses,
// to its first encoding.
type Solver struct {
	solver  *sat.Solver
	encoder encode.Options
	// firsts holds each variable's first; a variable not yet used has none.
	firsts      map[model.Var]encoded
	constraints int
	clauses     int
}

// encoded is a source variable as a view of some bits.
type encoded struct {
	view model.Term
	bits *integer.Bits
}

// New returns a solver that has seen no constraints. progress may
// be nil.
func New(encoder encode.Options, seed uint64, progress func(pool.Statistics)) *Solver {
	s := &Solver{encoder: encoder, firsts: map[model.Var]encoded{}}
	options := sat.Options{Seed: seed}
	if progress != nil {
		options.Progress = func(sat.Stats) { progress(s.Statistics()) }
	}
	s.solver = sat.New(options)
	return s
}

// Statistics measures all calls so far.
func (s *Solver) Statistics() pool.Statistics {
	stats := s.solver.Stats()
	return pool.Statistics{
		Variables: s.solver.NumVars(), Clauses: s.clauses,
		Conflicts: stats.Conflicts, Decisions: stats.Decisions, Propagations: stats.Propagations, Restarts: stats.Restarts,
	}
}

// Load takes in the constraints that m has gained, and the Booleans that are
// about to be assumed. After an error it can be called again.
func (s *Solver) Load(ctx context.Context, m *model.Model, assumptions []model.Term) (model.Diagnostics, error) {
	b := substitute.NewSubmodel(m, true)
	for _, c := range m.Constraints[s.constraints:] {
		b.Constraints = append(b.Constraints, substitute.Terms(c, b.Local))
	}
	for _, t := range assumptions {
		if _, known := s.firsts[t.Var]; !known {
			b.Local(t)
		}
	}
	if len(b.Origins) == 0 && len(b.Constraints) == 0 {
		return nil, nil
	}
	bits, err := exposeBits(b, s.firsts)
	if err != nil {
		return nil, err
	}
	encoding, err := encode.Compile(ctx, &b.Model, s.encoder)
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
		s.join(b, bits, func(v model.Var) encoded { return shifted.encoded(encoding.Term(v), layout) })
	}
	return encoding.Warnings(), nil
}

// join ties the encodings of a batch to the first ones.
func (s *Solver) join(b *substitute.Submodel, bits []exposedBit, encodedOf func(model.Var) encoded) {
	for local, source := range b.Origins {
		fresh := encodedOf(model.Var(local))
		if first, known := s.firsts[source]; !known {
			s.firsts[source] = fresh
		} else if first.bits.Unary() {
			tie(s.solver, first, fresh)
		}
	}
	for _, bit := range bits {
		first := decode.Integer{Values: []int64{0, 1}, AtLeast: []cnf.Lit{cnf.True, bit.lit}}
		tie(s.solver, encoded{model.Var(0).Term(), &integer.Bits{Integer: first}}, encodedOf(bit.local))
	}
}

// Solve searches under Boolean assumptions that Load has seen. It returns a
// solution of m, or else whether there is none, and the indices of assumptions
// that suffice for that.
func (s *Solver) Solve(ctx context.Context, m *model.Model, assumptions []model.Term) (values []int64, refuted bool, core []int) {
	lits := lists.Map(assumptions, s.literal)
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

func (s *Solver) literal(t model.Term) cnf.Lit {
	first, known := s.firsts[t.Var]
	switch {
	case t.IsConst() && t.Offset == 1:
		return cnf.True
	case t.IsConst() || !known: // unknown only if its batch had no solution
		return cnf.False
	}
	return first.bits.AtMost(s.solver, first.view.Times(t.Scale).Plus(t.Offset), 0).Not()
}

func (s *Solver) values(m *model.Model) []int64 {
	assignment, values := s.solver.Model(), make([]int64, len(m.Variables))
	for v := range values {
		values[v] = m.Variables[v].Domain.Min()
		if first, known := s.firsts[model.Var(v)]; known {
			value, _ := first.bits.Value(assignment) // the caller checks the solution
			values[v] = first.view.Scale*value + first.view.Offset
		}
	}
	return values
}

// tie makes two encodings equal. The first must be unary. Tying it one way is
// enough to be right, and the other way adds propagation.
func tie(sink cnf.Sink, first, second encoded) {
	imply(sink, first, second)
	if second.bits.Unary() {
		imply(sink, second, first)
	}
}

// imply passes each value of a unary encoding on to another, and each
// bound too if both have order bits.
func imply(sink cnf.Sink, from, to encoded) {
	ordered := len(from.bits.AtLeast) > 0 && len(to.bits.AtLeast) > 0
	for _, inner := range from.bits.Values {
		value := from.view.Scale*inner + from.view.Offset
		if ordered {
			sink.AddClause([]cnf.Lit{from.orderBit(value).Not(), to.orderBit(value)})
			sink.AddClause([]cnf.Lit{from.orderBit(value - 1), to.orderBit(value - 1).Not()})
			if len(from.bits.Equals) == 0 {
				continue
			}
		}
		premise := native.Negations(from.bits.AppendEqual(nil, from.view, value))
		for _, l := range to.bits.AppendEqual(nil, to.view, value) {
			sink.AddClause(append(premise, l))
		}
	}
}

// orderBit returns the literal for being at most v.
func (s encoded) orderBit(v int64) cnf.Lit { return s.bits.AtMost(nil, s.view, v) }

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
			l = (l.Var() + s.by).Lit() ^ l&1
		}
		to = append(to, l)
	}
	return to
}

func (s *shiftedSink) encoded(t model.Term, layout *encode.Layout) encoded {
	if t.IsConst() {
		return encoded{model.Var(0).Term(), &integer.Bits{Integer: decode.Integer{Values: []int64{t.Offset}}}}
	}
	x := layout.Integers[t.Var]
	x.AtLeast, x.Equals, x.Bits = s.appendShifted(nil, x.AtLeast), s.appendShifted(nil, x.Equals), s.appendShifted(nil, x.Bits)
	return encoded{t, &integer.Bits{Integer: x}}
}

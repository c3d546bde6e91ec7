// Package propagator holds the propagators, one to a file. They know the kernel
// only through its Builder, State and Explanation.
package propagator

import (
	"context"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/automaton"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// Poster turns constraints into propagators, and shares the literals and integers
// that several of them need.
type Poster struct {
	integer.Builder
	ctx         context.Context
	precedences map[precedence]cnf.Lit
	ends        map[[2]integer.View]integer.View // by start and duration
}

// Post adds the deferred constraints of a model in normal form, and strengthens the
// reinforced ones, which are allDiffs that the clauses enforce. It fails only if ctx ends.
func Post(ctx context.Context, b integer.Builder, deferred, reinforced []model.Constraint) (*Poster, error) {
	s := &Poster{b, ctx, map[precedence]cnf.Lit{}, map[[2]integer.View]integer.View{}}
	// These come first, so that their Booleans can serve as the literals.
	for _, c := range deferred {
		if isLiteral(c) && ctx.Err() == nil {
			s.postLiteral(c)
		}
	}
	for _, c := range deferred {
		if !isLiteral(c) && ctx.Err() == nil {
			s.post(c)
		}
	}
	for _, c := range reinforced {
		if ctx.Err() == nil {
			s.reinforceAllDiff(c)
		}
	}
	return s, s.Commit(ctx)
}

// post turns a constraint in normal form into propagators and clauses.
func (s *Poster) post(c model.Constraint) {
	guard := s.guardOf(c)
	one := func(i int) integer.View { return s.View(c.Args[i].Term()) }
	all := func(i int) []integer.View { return s.Views(c.Args[i].Terms) }
	switch c.Op {
	case model.Sum:
		xs, k := all(0), c.Args[1].Term().Offset
		s.postSum(xs, c.Rel, k, guard)
		if c.Mode == model.Reified {
			s.postSum(xs, c.Rel.Not(), k, guard.Not())
		}
	case model.Times:
		s.postTimes(one(0), one(1), one(2))
	case model.Div:
		s.postDiv(one(0), one(1), one(2))
	case model.Mod:
		s.postMod(one(0), one(1), one(2))
	case model.Abs:
		s.postAbs(one(0), one(1))
	case model.Max:
		s.postMax(all(0), one(1))
	case model.Element:
		s.postElement(one(0), all(1), one(2))
	case model.AllDiff:
		s.postAllDiff(all(0), guard)
	case model.GCC:
		s.postGCC(all(0), c.Args[1].Terms, all(2), guard)
	case model.NValue:
		s.postNValue(all(0), one(1), guard)
	case model.Table:
		s.postTable(all(0), c.Args[1], guard)
	case model.Regular:
		s.postRegular(all(0), automaton.New(&c), guard)
	case model.Arrays:
		s.postLex(all(0), all(1), c.Rel == model.Lt, guard)
	case model.Circuit:
		s.postCircuit(all(0), guard)
	case model.Disjunctive:
		s.postDisjunctive(s.newOptionalTasks(all(0), all(1), slices.Repeat([]integer.View{integer.Constant(1)}, len(all(0)))), guard)
	case model.Cumulative:
		s.postCumulative(s.newOptionalTasks(all(0), all(1), all(2)), one(3), guard)
	case model.Diffn:
		s.postDiffn(all(0), all(1), all(2), all(3), guard)
	default:
		panic(fmt.Sprintf("%s has no case in propagator/post.go", c.Op.Signature(c.Rel, c.Mode).Name))
	}
}

func (s *Poster) guardOf(c model.Constraint) cnf.Lit {
	if c.Mode == model.Hold {
		return cnf.True
	}
	return s.Boolean(c.Control)
}

func (s *Poster) postSum(xs []integer.View, rel model.Rel, k int64, guard cnf.Lit) {
	switch rel {
	case model.Eq:
		if len(xs) == 1 {
			s.Clause(guard.Not(), s.Equals(xs[0], k))
		} else {
			s.postEqual(xs, k, guard)
		}
	case model.Neq:
		s.postUnequal(xs, k, guard)
	case model.Leq:
		s.postAtMost(xs, k, guard)
	case model.Lt:
		s.postAtMost(xs, k-1, guard)
	case model.Geq:
		s.postAtMost(integer.Negated(xs), -k, guard)
	case model.Gt:
		s.postAtMost(integer.Negated(xs), ^k, guard)
	}
}

// isLiteral reports whether c is b ⇔ x ≤ k or b ⇔ x = k.
func isLiteral(c model.Constraint) bool {
	return c.Op == model.Sum && c.Mode == model.Reified && len(c.Args[0].Terms) == 1 && (c.Rel == model.Leq || c.Rel == model.Eq)
}

// postLiteral lets the Boolean of such a constraint be the integer's own
// literal, unless it has one already.
func (s *Poster) postLiteral(c model.Constraint) {
	x, k, lit := s.View(c.Args[0].Terms[0]), c.Args[1].Term().Offset, s.Boolean(c.Control)
	if c.Rel == model.Eq && !s.AdoptEqual(x, k, lit) || c.Rel == model.Leq && !s.AdoptAbove(x, k, lit.Not()) {
		s.post(c)
	}
}

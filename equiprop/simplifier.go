// Package equiprop simplifies the compiler's bit-level program.
//
// Equi-propagation infers x = y, x = ¬y, x = 0 and x = 1 from one primitive and
// applies them to all, by unification. Partial evaluation shrinks or deletes a
// primitive under what is known (Metodi, Codish and Stuckey, "Boolean
// Equi-propagation for Concise and Efficient SAT Encodings of Combinatorial
// Problems", JAIR 2013). Programs reach it through package encode.
package equiprop

import (
	"context"
	"math/bits"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// Simplifier runs the rules on one program.
type Simplifier struct {
	p       *ir.Program
	firings map[string]int
	steps   int
	// current is the node whose rules are running.
	current ir.NodeID
	// credited counts the program's merges that are not the running rule's.
	credited int

	seen     seenLits
	gone     []bool
	matching matching
}

// New returns a simplifier for p.
func New(p *ir.Program) *Simplifier { return &Simplifier{p: p, firings: map[string]int{}} }

// Run applies the rules to every woken primitive, until none is left or the
// program has failed. It may be called again after the program has grown.
func (s *Simplifier) Run(ctx context.Context) error {
	outer := s.p.Origin
	defer func() { s.p.Origin = outer }()
	for !s.p.Failed() {
		id, ok := s.p.NextWoken()
		if !ok {
			break
		}
		if s.steps++; s.steps%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.current, s.p.Origin = id, s.p.Node(id).Origin
		s.credited = len(s.p.Merges)
		s.simplify(s.p.Node(id).Primitive)
	}
	return nil
}

func (s *Simplifier) simplify(primitive ir.Primitive) {
	switch c := primitive.(type) {
	case *ir.Integer:
		s.integer(c)
	case *ir.Or:
		s.or(c)
	case *ir.Gate:
		s.gate(c)
	case *ir.Compare:
		s.compare(c)
	case *ir.Equal:
		s.equal(c)
	case *ir.Adder:
		s.adder(c)
	case *ir.Linear:
		s.linear(c)
	case *ir.AtMostOne:
		s.atMostOne(c)
	case *ir.AllDiff:
		s.allDiff(c)
	}
}

// Firings returns how often each rule has changed something, by its name, while the
// program was tracing.
func (s *Simplifier) Firings() map[string]int { return s.firings }

func (s *Simplifier) note(r rule, changed bool) {
	if changed && s.p.Tracing {
		s.firings[string(r)]++
		for ; s.credited < len(s.p.Merges); s.credited++ {
			s.p.Merges[s.credited].Rule = string(r)
		}
	}
}

func (s *Simplifier) unify(r rule, a, b cnf.Lit) { s.note(r, s.p.Unify(a, b)) }

func (s *Simplifier) assert(r rule, l cnf.Lit) { s.unify(r, l, cnf.True) }

// bound keeps x within lo..hi.
func (s *Simplifier) bound(r rule, x ir.View, lo, hi int64) {
	if lo > x.Min() {
		s.assert(r, s.p.AtLeast(x, lo))
	}
	if hi < x.Max() {
		s.assert(r, s.p.AtLeast(x, hi+1).Not())
	}
}

// finish deletes the current primitive, which says nothing more.
func (s *Simplifier) finish(r rule) {
	s.note(r, true)
	s.p.Delete(s.current)
}

// replace deletes the current definition, whose output equals l.
func (s *Simplifier) replace(r rule, out, l cnf.Lit) {
	s.p.Unify(out, l)
	s.finish(r)
}

// seenLits finds repeated and opposite literals in a list in linear time. Of
// two opposite literals it remembers the later. It is a hash table by variable,
// as small as the list allows, so that it stays in the cache.
type seenLits struct {
	marks []mark
	round uint32
}

type mark struct {
	round uint32
	lit   cnf.Lit
	at    int32
}

// reset empties the table, and makes room for n literals.
func (s *seenLits) reset(n int) {
	size := 2 << bits.Len(uint(n))
	s.round++
	if size > cap(s.marks) || s.round == 0 {
		s.marks, s.round = make([]mark, size), 1
	}
	s.marks = s.marks[:size]
}

func (s *seenLits) slot(v cnf.Var) *mark {
	for h := int(uint64(v) * 0x9e3779b97f4a7c15 >> 34); ; h++ {
		if m := &s.marks[h&(len(s.marks)-1)]; m.round != s.round || m.lit.Var() == v {
			return m
		}
	}
}

func (s *seenLits) add(l cnf.Lit, at int) { *s.slot(l.Var()) = mark{s.round, l, int32(at)} }

func (s *seenLits) find(l cnf.Lit) (at int, ok bool) {
	m := s.slot(l.Var())
	return int(m.at), m.round == s.round && m.lit == l
}

// monotone reports whether the roots of lits are open, and their variables
// ascend or descend throughout. Then none is repeated, which is the usual case.
func (s *Simplifier) monotone(lits []cnf.Lit) bool {
	rises, falls, previous := 0, 0, cnf.Var(0)
	for _, l := range lits {
		v := s.p.Find(l).Var()
		if v == 0 {
			return false
		}
		if v > previous {
			rises++
		} else if v < previous {
			falls++
		}
		previous = v
	}
	return rises == len(lits) || falls == len(lits)-1
}

package lazy

// An explanation is built long after its inference, so it must look at the
// bounds as they were then, and may name only literals that came before. It
// asks for the weakest bounds that suffice, which makes learnt clauses general.

import "github.com/waggle-solver/waggle/cnf"

// antecedents returns the true literals behind an inference made when the
// engine's trail was now long. They are valid until the next call.
func (s *Store) antecedents(why inference, now int32) []cnf.Lit {
	s.now, s.needed = now, s.needed[:0]
	s.needLit(why.also[0])
	s.needLit(why.also[1])
	if why.hint != noPremises {
		j := &s.jobs[why.by]
		s.needGuard(j.guard)
		j.explain(s, why.hint, why.bound)
	}
	return s.needed
}

// wasTrue reports whether lit held at the time of the inference.
func (s *Store) wasTrue(lit cnf.Lit) bool {
	return s.isTrue(lit) && s.position(lit) < int(s.now)
}

// position returns where an assigned literal is on the engine's trail.
func (s *Store) position(lit cnf.Lit) int {
	if lit.IsConst() {
		return -1
	}
	return s.sat.Position(lit.Var())
}

// minThen returns the lower bound of x at the time of the inference.
func (s *Store) minThen(x view) int64 { return x.at(s.lowerThen(x.side)) }

func (s *Store) maxThen(x view) int64 { return x.at(^s.lowerThen(x.side.mirror())) }

func (s *Store) lowerThen(x side) int64 {
	history := s.bounds[x].history
	lo, hi := 0, len(history)-1
	if history[hi].since <= s.now {
		return history[hi].value
	}
	for hi-lo > 1 {
		if mid := (lo + hi) >> 1; history[mid].since <= s.now {
			lo = mid
		} else {
			hi = mid
		}
	}
	return history[lo].value
}

// firstStep returns the index of the step that reached value.
func (b *bound) firstStep(value int64) int {
	lo, hi := 0, len(b.history)-1
	for lo < hi {
		if mid := (lo + hi) >> 1; b.history[mid].value < value {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (s *Store) needLit(lit cnf.Lit) {
	if lit != cnf.True {
		s.needed = append(s.needed, lit)
	}
}

// needGuard adds a guard, unless the inference was that it is false.
func (s *Store) needGuard(guard cnf.Lit) {
	if guard != cnf.True && s.isTrue(guard) {
		s.needed = append(s.needed, guard)
	}
}

// needLower adds the weakest literal that gave x ≥ value, and returns the
// bound that it states.
func (s *Store) needLower(x side, value int64) int64 {
	b := &s.bounds[x]
	if root := b.history[0].value; value <= root {
		return root
	}
	i := b.find(value)
	if b.complete && s.wasTrue(b.ladder[i].lit) {
		s.needLit(b.ladder[i].lit)
		return b.ladder[i].value
	}
	st := b.history[b.firstStep(value)]
	if i < len(b.ladder) && b.ladder[i].value < st.value && s.wasTrue(b.ladder[i].lit) {
		st.value, st.lit = b.ladder[i].value, b.ladder[i].lit
	}
	s.needLit(st.lit)
	return st.value
}

// needMin adds x ≥ v.
func (s *Store) needMin(x view, v int64) {
	if root := s.rootLower(x.side); v > x.at(root) {
		s.needLower(x.side, x.reaching(v, root))
	}
}

// needMax adds x ≤ v.
func (s *Store) needMax(x view, v int64) { s.needMin(x.neg(), -v) }

// needValue adds x = v.
func (s *Store) needValue(x view, v int64) {
	if s.integers[x.side.integer()].equals != nil {
		if lit := s.equals(x, v); s.wasTrue(lit) {
			s.needLit(lit)
			return
		}
	}
	s.needMin(x, v)
	s.needMax(x, v)
}

// premise is the statement x ≥ min.
type premise struct {
	x   view
	min int64
}

func atLeast(x view, v int64) premise { return premise{x, v} }

func atMost(x view, v int64) premise { return premise{x.neg(), -v} }

// noPremises is the hint of an inference that needs no propagator to explain it.
const noPremises hint = -1

// premises explains the inferences of derive. A propagator whose rules have
// only a few premises embeds it.
type premises struct{}

// derive infers a bound from others that hold now.
func (s *Store) derive(conclusion premise, from ...premise) bool {
	if conclusion.min <= s.min(conclusion.x) {
		return true
	}
	h := s.note(0)
	for _, p := range from {
		if root := s.rootLower(p.x.side); p.min > p.x.at(root) {
			s.note(int64(p.x.side), p.x.reaching(p.min, root))
			s.notes[h]++
		}
	}
	return s.setMin(conclusion.x, conclusion.min, h)
}

func (premises) propagate(*Store) bool { return true }

func (premises) explain(s *Store, h hint, _ int64) {
	pairs := s.notes[h+1:]
	for i := range s.notes[h] {
		s.needLower(side(pairs[2*i]), pairs[2*i+1])
	}
}

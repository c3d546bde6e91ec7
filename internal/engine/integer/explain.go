package integer

// An explanation is built long after its inference, so it must look at the
// bounds as they were then, and may name only literals that came before. It
// asks for the weakest bounds that suffice, which makes learnt clauses general.

import "github.com/waggle-solver/waggle/cnf"

// antecedents returns the true literals behind an inference made when the
// solver's trail was now long. They are valid until the next call.
func (s Explanation) antecedents(why inference, now int32) []cnf.Lit {
	s.now, s.needed = now, s.needed[:0]
	s.NeedLit(why.also[0])
	s.NeedLit(why.also[1])
	if why.tag != noPremises {
		j := &s.propagators[why.by]
		s.needGuard(j.guard)
		j.Explain(s, why.tag, why.bound)
	}
	return s.needed
}

// WasTrue reports whether lit held at the time of the inference.
func (s Explanation) WasTrue(lit cnf.Lit) bool {
	return s.IsTrue(lit) && s.Position(lit) < int(s.now)
}

// Position returns where an assigned literal is on the solver's trail.
func (s Explanation) Position(lit cnf.Lit) int {
	if lit.IsConst() {
		return -1
	}
	return s.sat.Position(lit.Var())
}

// MinThen returns the lower bound of x at the time of the inference.
func (s Explanation) MinThen(x View) int64 { return x.at(s.LowerThen(x.Side)) }

// MaxThen returns the upper bound of x at the time of the inference.
func (s Explanation) MaxThen(x View) int64 { return x.at(^s.LowerThen(x.Side.Mirror())) }

// LowerThen is MinThen for a side.
func (s Explanation) LowerThen(x Side) int64 {
	switch brief := &s.summaries[x]; {
	case brief.last <= s.now:
		return s.lower[x]
	case brief.first > s.now:
		return brief.root
	}
	history := s.bounds[x].history
	lo, hi := 0, len(history)-1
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

// NeedLit adds a literal that was true.
func (s Explanation) NeedLit(lit cnf.Lit) {
	if lit != cnf.True {
		s.needed = append(s.needed, lit)
	}
}

// needGuard adds a guard, unless the inference was that it is false.
func (s Explanation) needGuard(guard cnf.Lit) {
	if guard != cnf.True && s.IsTrue(guard) {
		s.needed = append(s.needed, guard)
	}
}

// NeedLower adds the weakest literal that gave x ≥ value, and returns the
// bound that it states.
func (s Explanation) NeedLower(x Side, value int64) int64 {
	if root := s.RootLower(x); value <= root {
		return root
	}
	b := &s.bounds[x]
	i := b.find(value)
	if b.complete && s.WasTrue(b.order[i].lit) {
		s.NeedLit(b.order[i].lit)
		return b.order[i].value
	}
	st := b.history[b.firstStep(value)]
	if i < len(b.order) && b.order[i].value < st.value && s.WasTrue(b.order[i].lit) {
		st.value, st.lit = b.order[i].value, b.order[i].lit
	}
	s.NeedLit(st.lit)
	return st.value
}

// NeedMin adds x ≥ v.
func (s Explanation) NeedMin(x View, v int64) {
	if root := s.RootLower(x.Side); v > x.at(root) {
		s.NeedLower(x.Side, x.reaching(v, root))
	}
}

// NeedMax adds x ≤ v.
func (s Explanation) NeedMax(x View, v int64) { s.NeedMin(x.Neg(), -v) }

// NeedValue adds x = v.
func (s Explanation) NeedValue(x View, v int64) {
	if s.integers[x.Side.integer()].equals != nil {
		if lit := Builder(s).Equals(x, v); s.WasTrue(lit) {
			s.NeedLit(lit)
			return
		}
	}
	s.NeedMin(x, v)
	s.NeedMax(x, v)
}

// Premise is the statement x ≥ min.
type Premise struct {
	x   View
	min int64
}

// AtLeast is the premise x ≥ v.
func AtLeast(x View, v int64) Premise { return Premise{x, v} }

// AtMost is the premise x ≤ v.
func AtMost(x View, v int64) Premise { return Premise{x.Neg(), -v} }

// noPremises is the tag of an inference that needs no propagator to explain it.
const noPremises Tag = -1

// Derived is embedded by a propagator that makes all its inferences with Derive.
type Derived struct{}

// premises explains the inferences that need no propagator.
type premises struct{ Derived }

// Derive infers a bound from others that hold now.
func (s State) Derive(conclusion Premise, from ...Premise) bool {
	if conclusion.min <= s.Min(conclusion.x) {
		return true
	}
	tag := s.Note(0)
	for _, p := range from {
		if root := s.RootLower(p.x.Side); p.min > p.x.at(root) {
			s.Note(int64(p.x.Side), p.x.reaching(p.min, root))
			s.notes[tag]++
		}
	}
	return s.SetMin(conclusion.x, conclusion.min, tag)
}

func (premises) Propagate(State) bool { return true }

// Explain names the premises that Derive noted.
func (Derived) Explain(s Explanation, tag Tag, _ int64) {
	pairs := s.notes[tag+1:]
	for i := range s.notes[tag] {
		s.NeedLower(Side(pairs[2*i]), pairs[2*i+1])
	}
}

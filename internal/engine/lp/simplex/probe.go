package simplex

import "math"

// Probe returns a lower bound on the objective if a basic column had other
// bounds, from at most the given pivots. It is +Inf if no solution is within the
// cutoff. Probe must follow a Solve, and leaves the solver as that did.
func (s *Solver) Probe(column int, lower, upper, cutoff float64, pivots int) float64 {
	s.saved.copy(&s.state)
	oldLower, oldUpper := s.lower[column], s.upper[column]
	s.probing = true
	s.SetBounds(column, lower, upper)
	result := s.iterate(cutoff, math.MaxInt64, pivots)
	bound := s.Objective()
	if result == Infeasible || bound > cutoff {
		bound = math.Inf(1)
	}
	s.probing, s.ray = false, 0
	s.lower[column], s.upper[column] = oldLower, oldUpper
	s.state, s.saved = s.saved, s.state
	s.factor.discardTrial()
	s.work += int64(len(s.value))
	return bound
}

func (t *state) copy(from *state) {
	t.basic, t.status = append(t.basic[:0], from.basic...), append(t.status[:0], from.status...)
	t.value, t.reduced = append(t.value[:0], from.value...), append(t.reduced[:0], from.reduced...)
	t.cost, t.weight = append(t.cost[:0], from.cost...), append(t.weight[:0], from.weight...)
	t.objective, t.constant = from.objective, from.constant
}

package simplex

import "math"

// refactor factors the basis afresh, and recomputes all that pivots only update.
func (s *Solver) refactor() {
	m := len(s.rows)
	s.factored, s.anyMoved = false, false
	s.rho, s.tau, s.column, s.moved = resized(s.rho, m), resized(s.tau, m), resized(s.column, m), resized(s.moved, m)
	if s.sums == nil {
		s.sums = make([]float64, s.n)
	}
	for _, v := range s.factor.factorise(s.basic, s.columns) {
		s.status[v] = atLower
	}
	for _, v := range s.basic {
		if s.status[v] != inBasis {
			s.status[v], s.weight[v] = inBasis, 0
		}
	}
	s.computeWeights()
	s.computeReducedCosts()
	s.computeValues()
	s.factored = true
}

// computeWeights gives a weight to the variables that have just joined the basis.
func (s *Solver) computeWeights() {
	const mostExact = 200 // each takes a solve
	exact := 0
	for p, v := range s.basic {
		if s.weight[v] != 0 {
			continue
		}
		s.weight[v] = 1
		if exact++; exact > mostExact || len(s.factor.order) == 0 {
			continue
		}
		clear(s.rho)
		s.rho[p] = 1
		s.factor.solveTransposed(s.rho, false)
		norm := 0.0
		for _, y := range s.rho {
			norm += y * y
		}
		s.weight[v] = max(norm, leastWeight)
	}
}

// perturbation returns a small addition to a column's cost, the same each time.
func (s *Solver) perturbation(j int32) float64 {
	const size, goldenRatio = 5e-7, 0x9e3779b97f4a7c15
	hash := uint64(j+1) * goldenRatio
	hash = (hash ^ hash>>31) * goldenRatio
	c := s.trueCost[j]
	return math.Copysign(size*(1+math.Abs(c))*(1+float64(hash>>11)/(1<<53)), c)
}

// computeReducedCosts also restores dual feasibility: a small error by shifting
// the cost, and a large one by moving the variable.
func (s *Solver) computeReducedCosts() {
	const smallError = 100 * dualTolerance
	for _, j := range s.live {
		s.cost[j] = s.trueCost[j]
		if s.perturbed {
			s.cost[j] += s.perturbation(j)
		}
	}
	clear(s.cost[s.n:])
	for p, v := range s.basic {
		s.tau[p] = s.cost[v]
	}
	s.factor.solveTransposed(s.tau, false)
	repair := func(v int32, d float64) {
		if s.status[v] == inBasis {
			s.reduced[v] = 0
			return
		}
		if wrong := -d * float64(s.status[v]); wrong > 0 && wrong < smallError {
			s.cost[v] -= d
			d = 0
		}
		s.reduced[v] = d
		s.place(v)
	}
	for _, j := range s.live {
		repair(j, s.cost[j]-dot(s.tau, s.columns[j]))
		s.work += int64(12 + len(s.columns[j]))
	}
	for i, y := range s.tau {
		repair(int32(s.n+i), -y)
	}
}

func (s *Solver) computeValues() {
	clear(s.tau)
	add := func(v int32) {
		if s.status[v] != inBasis && s.value[v] != 0 {
			s.addColumn(s.tau, v, -s.value[v])
		}
	}
	for _, j := range s.live {
		add(j)
	}
	for i := range s.rows {
		add(int32(s.n + i))
	}
	s.factor.solve(s.tau, false)
	for p, v := range s.basic {
		s.value[v] = s.tau[p]
	}
	s.objective = s.constant
	for _, j := range s.live {
		s.objective += s.trueCost[j] * s.value[j]
	}
}

package simplex

// An iteration takes out of the basis the variable that is furthest beyond its
// bounds, measured along the edge of the dual polyhedron that this opens.
//
// Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear
// programming" (1992).

import "math"

// Result is how a Solve ended.
type Result uint8

// The results.
const (
	Optimal    Result = iota
	Infeasible        // no values satisfy the rows
	CutOff            // the objective has passed the cutoff
	Stopped           // the work ran out, or the arithmetic broke down
)

// Limits says when to stop early.
type Limits struct {
	// Cutoff is the greatest objective of interest. It may be +Inf.
	Cutoff float64
	// Work is the most to add to Solver.Work.
	Work int64
	// Polish asks for the optimum of the true costs. Without it the costs are
	// perturbed by about a millionth, which avoids stalling on ties.
	Polish bool
}

// workspace is the vectors of one iteration.
type workspace struct {
	rho, tau, column []float64 // by row: the leaving row of the inverse, B⁻¹ of that, and the entering column
	sums             []float64 // by column, and zero between uses
	touched          []int32
	pivotRow         []Entry // by nonbasic variable
	breakpoints      []breakpoint
	groups           []int
}

// Solve continues from the last basis.
func (s *Solver) Solve(limits Limits) Result {
	end := s.Work() + min(limits.Work, math.MaxInt64/2)
	if !s.perturbed {
		s.perturbed, s.factored = true, false
	}
	result := s.iterate(limits.Cutoff, end, math.MaxInt)
	if result == Optimal && limits.Polish {
		s.perturbed, s.factored = false, false
		result = s.iterate(limits.Cutoff, end, math.MaxInt)
	}
	return result
}

func (s *Solver) iterate(cutoff float64, end int64, pivots int) Result {
	s.ray = 0
	for ; ; pivots-- {
		if !s.probing && (!s.factored || s.factor.worn()) {
			s.refactor()
		}
		s.settle()
		p, excess := s.chooseLeaving()
		switch {
		case math.IsNaN(s.objective) || math.IsInf(s.objective, 0):
			return s.breakDown()
		case p < 0:
			return Optimal
		case s.Objective() > cutoff:
			return CutOff
		case s.Work() >= end || pivots == 0:
			return Stopped
		}
		s.computePivotRow(p)
		entering, flips := s.ratioTest(excess)
		if entering.variable < 0 {
			s.ray = -math.Copysign(1, excess)
			return Infeasible
		}
		if !s.pivot(p, excess, entering, flips) {
			if s.probing || len(s.factor.updates.pivots) == 0 {
				return s.breakDown()
			}
			s.factored = false
		}
	}
}

// breakDown gives up a basis that is too ill-conditioned to go on from.
func (s *Solver) breakDown() Result {
	if s.probing {
		return Stopped
	}
	for p, v := range s.basic {
		s.status[v], s.value[v] = atLower, s.lower[v]
		s.basic[p] = int32(s.n + p)
	}
	for _, v := range s.basic {
		s.status[v], s.weight[v] = inBasis, 1
	}
	s.refactor()
	return Stopped
}

// chooseLeaving returns a row, or -1, and how far its variable is above its
// upper bound or, if negative, below its lower.
func (s *Solver) chooseLeaving() (row int32, excess float64) {
	const relativeTolerance = 1e-13
	row = -1
	best := 0.0
	for p, v := range s.basic {
		x := s.value[v]
		beyond := x - s.upper[v]
		if beyond <= primalTolerance {
			if beyond = x - s.lower[v]; beyond >= -primalTolerance {
				continue
			}
		}
		if beyond*beyond > best*s.weight[v] && math.Abs(beyond) > relativeTolerance*math.Abs(x) {
			row, excess, best = int32(p), beyond, beyond*beyond/s.weight[v]
		}
	}
	s.work += int64(2 * len(s.basic))
	return row, excess
}

// computePivotRow finds row p of the inverse, and of the tableau.
func (s *Solver) computePivotRow(p int32) {
	clear(s.rho)
	s.rho[p] = 1
	s.factor.solveTransposed(s.rho, !s.probing)
	row, sums, visits, norm := s.pivotRow[:0], s.sums, 0, 0.0
	s.touched = s.touched[:0]
	for i, y := range s.rho {
		if math.Abs(y) <= negligible {
			continue
		}
		norm += y * y
		if v := s.n + i; s.status[v] != inBasis {
			row = append(row, Entry{int32(v), y})
		}
		visits += scatter(sums, s.rows[i], -y)
		s.touched = append(s.touched, int32(i))
	}
	s.weight[s.basic[p]] = norm
	collect := func(j int32) {
		if a := sums[j]; a != 0 {
			sums[j] = 0
			if s.status[j] != inBasis && math.Abs(a) > negligible {
				row = append(row, Entry{j, a})
			}
		}
	}
	if visits > len(s.live) {
		for _, j := range s.live {
			collect(j)
		}
	} else {
		for _, i := range s.touched {
			for _, e := range s.rows[i] {
				collect(e.Index)
			}
		}
	}
	s.pivotRow = row
	s.work += int64(len(s.rho) + visits + min(visits, len(s.live)) + 4*len(row))
}

// pivot exchanges the variable of row p for the entering one. It refuses if the
// row and the column disagree on the pivot, which shows that the factors are inaccurate.
func (s *Solver) pivot(p int32, excess float64, entering breakpoint, flips []breakpoint) bool {
	const disagreement = 1e-6
	q, leaving := entering.variable, s.basic[p]
	clear(s.column)
	s.addColumn(s.column, q, 1)
	s.factor.solve(s.column, !s.probing)
	pivot := s.column[p]
	if byRow := entering.slope * float64(s.status[q]) * math.Copysign(1, excess); !(math.Abs(pivot-byRow) <= disagreement*math.Abs(pivot)) {
		return false
	}
	s.iterations++

	if entering.room < 0 { // within the tolerance; shifting the cost keeps the objective from falling
		s.cost[q] -= s.reduced[q]
		s.reduced[q] = 0
	}
	dualStep := s.reduced[q] / pivot
	if dualStep != 0 {
		scatter(s.reduced, s.pivotRow, dualStep)
	}
	s.reduced[q], s.reduced[leaving] = 0, -dualStep
	for _, b := range flips {
		if v := b.variable; s.status[v] == atLower {
			s.move(v, atUpper, s.upper[v])
		} else {
			s.move(v, atLower, s.lower[v])
		}
	}
	s.settle()

	to, bound := atLower, s.lower[leaving]
	if excess > 0 {
		to, bound = atUpper, s.upper[leaving]
	}
	if s.lower[leaving] == s.upper[leaving] {
		to = fixed
	}
	step := (s.value[leaving] - bound) / pivot
	s.weight[q] = max(s.weight[leaving]/(pivot*pivot), leastWeight)
	s.stepAlongColumn(step, pivot, s.weight[leaving])
	s.value[q] += step
	s.objective += s.trueCost[q] * step
	s.value[leaving], s.status[leaving], s.status[q], s.basic[p] = bound, to, inBasis, q
	if s.probing {
		s.factor.updateOnTrial(p, s.column)
	} else {
		s.factor.update(p, pivot)
	}
	return true
}

// leastWeight keeps rounding errors from making a weight negative.
const leastWeight = 1e-4

// stepAlongColumn updates the values and the weights of the basic variables.
func (s *Solver) stepAlongColumn(step, pivot, leavingWeight float64) {
	copy(s.tau, s.rho)
	s.factor.solve(s.tau, false)
	for i, a := range s.column {
		if a == 0 {
			continue
		}
		v, ratio := s.basic[i], a/pivot
		s.value[v] -= step * a
		s.objective -= s.trueCost[v] * step * a
		if s.weight[v] += ratio * (ratio*leavingWeight - 2*s.tau[i]); s.weight[v] < leastWeight {
			s.weight[v] = leastWeight
		}
	}
	s.work += int64(4 * len(s.column))
}

// settle brings the basic values up to date with the moves of the nonbasic ones.
func (s *Solver) settle() {
	if !s.anyMoved {
		return
	}
	s.factor.solve(s.moved, false)
	for p, step := range s.moved {
		if step != 0 {
			v := s.basic[p]
			s.value[v] -= step
			s.objective -= s.trueCost[v] * step
			s.moved[p] = 0
		}
	}
	s.anyMoved = false
	s.work += int64(len(s.moved))
}

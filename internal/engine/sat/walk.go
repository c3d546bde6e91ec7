package sat

// Local search by probSAT (Balint and Schöning, SAT 2012) flips a variable of a
// false clause, preferring those that break few others. It starts from a trail
// that propagation built (Cai and Zhang, SAT 2021), and its best assignment
// becomes the saved phases.

import "github.com/waggle-solver/waggle/cnf"

// walker holds the open part of the irredundant clauses.
type walker struct {
	*Solver
	lits        []cnf.Lit // of all clauses
	starts      []uint32  // by clause, into lits
	occurrences []uint32  // clauses, grouped by literal
	firsts      []uint32  // by literal, into occurrences
	trueCounts  []int32   // by clause
	broken      []uint32  // the false clauses
	places      []uint32  // by false clause, into broken
	weights     [64]float64
	sums        []float64
}

// walk improves the saved phases of the variables that are open now.
func (s *Solver) walk() {
	const setupPasses = 2
	searched, before := s.searchTicks()-s.schedule.walkTicks, s.ticks
	limit := s.allow(s.tuning.WalkShare, searched)
	if s.theory != nil || !s.uses(LocalSearch) || int64(limit)-s.ticks < setupPasses*s.formulaTicks() || !s.propagate() {
		return
	}
	s.warmUp()
	w := &walker{Solver: s}
	if w.load() {
		w.run(limit)
	}
	s.schedule.inprocessingTicks += s.ticks - before
	s.schedule.walkTicks = s.searchTicks()
}

// warmUp assigns every variable as the search would, but through conflicts.
func (s *Solver) warmUp() {
	level := s.level()
	for !s.allAssigned() && !s.Interrupted() {
		s.openLevel(s.Phase(s.nextVariable()))
		for !s.propagate() {
			s.conflict.raised = false
		}
	}
	s.backtrack(level)
}

// load returns false if the current trail leaves a clause no literal to flip.
func (w *walker) load() bool {
	w.starts, w.firsts = []uint32{0}, make([]uint32, w.endLit()+1)
	ok := true
	for a := firstLit; a < w.endLit(); a++ {
		for _, b := range w.watches.binaries(a) {
			if a < b {
				ok = w.add(a, b) && ok
			}
		}
	}
	for ref, c := range w.arena.all() {
		if !c.is(learnt) {
			ok = w.add(w.arena.lits(ref)...) && ok
		}
	}
	for l := range w.endLit() {
		w.firsts[l+1] += w.firsts[l]
	}
	clauses := uint32(len(w.starts) - 1)
	w.occurrences = make([]uint32, len(w.lits))
	w.trueCounts, w.places = make([]int32, clauses), make([]uint32, clauses)
	for c := range clauses {
		for _, l := range w.litsOf(c) {
			w.firsts[l]--
			w.occurrences[w.firsts[l]] = c
			if (w.phases.saved[l.Var()] == True) != l.Negated() {
				w.trueCounts[c]++
			}
		}
		if w.trueCounts[c] == 0 {
			w.noteBroken(c)
		}
	}
	w.ticks += int64(clauses)
	w.setWeights(float64(len(w.lits)) / float64(max(clauses, 1)))
	return ok
}

func (w *walker) add(lits ...cnf.Lit) bool {
	start := len(w.lits)
	w.lits = withRoom(w.lits, start+len(lits))
	for _, l := range lits {
		if value := w.value(l); value == True {
			w.lits = w.lits[:start]
			return true
		} else if value == Unassigned {
			w.lits = append(w.lits, l)
		}
	}
	for _, l := range w.lits[start:] {
		w.firsts[l]++
	}
	w.starts = append(withRoom(w.starts, len(w.starts)+1), uint32(len(w.lits)))
	return len(w.lits) > start
}

// setWeights makes each broken clause divide a flip's chance by a base, which
// every other walk is larger for longer clauses.
func (w *walker) setWeights(meanSize float64) {
	base := 2.0
	if w.random.Uint64()&1 == 0 {
		base = min(max(2.5, meanSize-1), 7)
	}
	weight := 1.0
	for i := range w.weights {
		w.weights[i], weight = weight, weight/base
	}
}

func (w *walker) litsOf(c uint32) []cnf.Lit { return w.lits[w.starts[c]:w.starts[c+1]] }

func (w *walker) clausesOf(l cnf.Lit) []uint32 {
	clauses := w.occurrences[w.firsts[l]:w.firsts[l+1]]
	w.ticks += 1 + int64(len(clauses)/4)
	return clauses
}

func (w *walker) noteBroken(c uint32) {
	w.places[c] = uint32(len(w.broken))
	w.broken = append(w.broken, c)
}

func (w *walker) run(limit effort) {
	var sinceBest []cnf.Lit
	for best := len(w.broken); best > 0 && !w.spent(limit); {
		l := w.pick(w.litsOf(w.broken[w.randomBelow(len(w.broken))]))
		w.flip(l)
		sinceBest = append(sinceBest, l)
		if len(w.broken) < best {
			best = len(w.broken)
			for _, l := range sinceBest {
				w.phases.saved[l.Var()] = phaseOf(l)
			}
			sinceBest = sinceBest[:0]
		}
	}
}

// pick chooses one of the false literals lits to make true.
func (w *walker) pick(lits []cnf.Lit) cnf.Lit {
	w.sums = w.sums[:0]
	sum := 0.0
	for _, l := range lits {
		breaks := 0
		for _, c := range w.clausesOf(l.Not()) {
			if *at(w.trueCounts, c) == 1 {
				breaks++
			}
		}
		sum += w.weights[min(breaks, len(w.weights)-1)]
		w.sums = append(w.sums, sum)
	}
	threshold := sum * float64(w.random.Uint64()>>11) / (1 << 53)
	for i, sum := range w.sums {
		if threshold < sum {
			return lits[i]
		}
	}
	return lits[len(lits)-1]
}

func (w *walker) flip(l cnf.Lit) {
	w.stats.Flips++
	for _, c := range w.clausesOf(l) {
		if *at(w.trueCounts, c)++; *at(w.trueCounts, c) == 1 {
			last := w.broken[len(w.broken)-1]
			w.broken[w.places[c]], w.places[last] = last, w.places[c]
			w.broken = w.broken[:len(w.broken)-1]
		}
	}
	for _, c := range w.clausesOf(l.Not()) {
		if *at(w.trueCounts, c)--; *at(w.trueCounts, c) == 0 {
			w.noteBroken(c)
		}
	}
}

package sat

import (
	"math"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine"
)

// schedule holds the conflict counts at which the periodic steps are next due.
// It runs on from one call to the next, so many short calls pay for no more
// inprocessing than one long call.
type schedule struct {
	reduce, rephase, imports, progress int64
	probe, eliminate                   periodic

	inprocessingTicks             int64
	walkTicks                     int64 // search ticks at the last local search
	growth                        int   // how many clauses eliminating a variable may add
	probeCursor, transitiveCursor cnf.Lit
}

func (p *schedule) init(t *engine.Tuning) {
	p.reduce, p.rephase, p.progress = t.ReduceInterval, t.RephaseInterval, t.ProgressInterval
	p.probe.due, p.eliminate.due = t.ProbeInterval, t.EliminateInterval
}

// after returns the conflict count that lies interval times scale ahead.
func (s *Solver) after(interval int64, scale float64) int64 {
	if s.options.Stress {
		scale = min(scale, 3)
	}
	return s.stats.Conflicts + int64(float64(interval)*scale)
}

// nLogN returns n times a power of its logarithm, scaled to be 1 at n = 1.
func nLogN(n int64, power float64) float64 {
	return float64(n) * math.Pow(math.Log10(float64(n)+9), power)
}

func (s *Solver) searchTicks() int64 { return s.ticks - s.schedule.inprocessingTicks }

// backoff skips a step more often the more often it has failed.
type backoff struct{ wait, left int }

func (b *backoff) skip() bool {
	if b.left == 0 {
		return false
	}
	b.left--
	return true
}

func (b *backoff) record(success bool) {
	if success {
		b.wait /= 2
	} else {
		b.wait++
	}
	b.left = b.wait
}

// maintain runs one periodic step if any is due, and reports whether it did.
func (s *Solver) maintain() bool {
	const probePasses, eliminatePasses = 20, 40
	p, conflicts := &s.schedule, s.stats.Conflicts
	switch {
	case conflicts >= p.reduce:
		s.reduce()
	case s.modeSwitchIsDue():
		s.switchMode()
	case s.restartIsDue() && s.level() > int32(len(s.assumptions)):
		s.restart()
	case conflicts >= p.rephase && s.stable && s.uses(Rephasing):
		s.rephase()
	case s.isDue(&p.probe, probePasses) && s.uses(Substitution|Probing|Vivification):
		s.inprocess(&p.probe, s.probeRound)
		p.probe.due = s.after(s.tuning.ProbeInterval, s.sizeFactor()*nLogN(p.probe.rounds, 3))
	case s.isDue(&p.eliminate, eliminatePasses) && s.uses(Elimination|Subsumption):
		s.inprocess(&p.eliminate, s.eliminateRounds)
		p.eliminate.due = s.after(s.tuning.EliminateInterval, s.sizeFactor()*nLogN(p.eliminate.rounds, 2))
	case conflicts >= p.imports && s.options.Import != nil:
		p.imports = conflicts + s.tuning.ImportInterval
		s.options.Import(s.importClause)
	case conflicts >= p.progress && s.options.Progress != nil:
		p.progress = conflicts + s.tuning.ProgressInterval
		s.options.Progress(s.Stats())
	default:
		return false
	}
	return true
}

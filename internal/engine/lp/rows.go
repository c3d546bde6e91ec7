package lp

// An iteration costs time for every row, and few rows are tight. So a row joins
// the simplex when the point violates it, and leaves after it has long been slack.

import (
	"cmp"
	"math"
	"slices"

	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/internal/engine/lp/simplex"
)

type row struct {
	linear.Row
	norm float64
	// idle counts the solves for which an active row has been slack, or the
	// scans in which any other was satisfied.
	idle int
	// A cut is forgotten when it has long been idle, unless it is lasting.
	active, cut, lasting bool
}

type rows struct {
	pool   []*row
	active []*row // in the simplex's order
	// stale counts the active rows that are due to leave.
	stale int
	// scanned is the work when the pool was last scanned, and scanCost what that took.
	scanned, scanCost int64
}

func (r *row) floats() simplex.Row {
	f := simplex.Row{Entries: make([]simplex.Entry, len(r.Terms)), Lower: math.Inf(-1), Upper: math.Inf(1)}
	for i, t := range r.Terms {
		f.Entries[i] = simplex.Entry{Index: int32(t.Column), Value: float64(t.Coefficient)}
	}
	if r.Lower != linear.NoLower {
		f.Lower = float64(r.Lower)
	}
	if r.Upper != linear.NoUpper {
		f.Upper = float64(r.Upper)
	}
	return f
}

// simplifyRows normalises the pool under the root's bounds, and returns it in floating point.
func (p *Program) simplifyRows() (floats []simplex.Row) {
	p.pool = slices.DeleteFunc(p.pool, func(r *row) bool {
		p.work += int64(40 * len(r.Terms))
		r.Terms = slices.Clone(r.Terms)
		simpler, useful := p.root.Normalise(r.Row)
		if useful {
			r.Row, r.norm = simpler, max(simpler.Norm(), 1)
			floats = append(floats, r.floats())
			p.audit(&r.Row)
		}
		return !useful
	})
	return floats
}

func (p *Program) activate(r *row) {
	r.active, r.idle = true, 0
	p.simplex.AddRow(r.floats())
	p.active = append(p.active, r)
}

// activateViolated adds the rows of the pool that the point violates most, and reports whether there were any.
func (p *Program) activateViolated() bool {
	type violated struct {
		*row
		distance float64
	}
	var found []violated
	p.scanCost = int64(len(p.pool))
	p.pool = slices.DeleteFunc(p.pool, func(r *row) bool {
		if r.active {
			return false
		}
		p.scanCost += int64(4 + len(r.Terms))
		if distance := r.Violation(p.x) / r.norm; distance > 10*tolerance {
			found = append(found, violated{r, distance})
			return false
		}
		r.idle++
		return r.cut && !r.lasting && r.idle > p.tuning.CutLife
	})
	p.work += p.scanCost
	p.scanned = p.allWork()
	slices.SortStableFunc(found, func(a, b violated) int { return cmp.Compare(b.distance, a.distance) })
	if len(found) > 0 {
		p.deactivateIdle(p.tuning.RowPatience)
	}
	for _, v := range found[:min(len(found), max(p.tuning.RowsPerRound, len(p.active)/2))] {
		p.activate(v.row)
	}
	return len(found) > 0
}

// scanIsDue keeps the scans of the pool to about half of the work.
func (p *Program) scanIsDue() bool { return p.allWork()-p.scanned >= p.scanCost }

func (p *Program) ageRows() {
	p.stale = 0
	for i, r := range p.active {
		if !p.simplex.Slack(i) || r.Equation() {
			r.idle = 0
		} else if r.idle++; r.idle > p.tuning.RowPatience {
			p.stale++
		}
	}
	p.work += int64(2 * len(p.active))
}

// deactivateIdle removes the rows that have been slack for over some solves.
func (p *Program) deactivateIdle(patience int) {
	marked, kept := make([]bool, len(p.active)), p.active[:0]
	for i, r := range p.active {
		if marked[i] = r.idle > patience && p.simplex.Slack(i); marked[i] {
			r.active, r.idle = false, 0
		} else {
			kept = append(kept, r)
		}
	}
	if p.stale = 0; len(kept) < len(marked) {
		p.active = kept
		p.simplex.RemoveRows(marked)
	}
}

package lp

// The kernel reports which columns have changed. Their old bounds go on a stack
// whose height is reversible, so following the search costs only what it changes.

import (
	"context"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/internal/engine/lp/linear"
	"github.com/waggle-solver/waggle/internal/engine/lp/relax"
	"github.com/waggle-solver/waggle/model"
)

// column is what the kernel has for a column of the program.
type column struct {
	form    form
	literal cnf.Lit
	view    integer.View
	// derived marks an integer that the model does not show, which other columns usually determine.
	derived bool
}

type form uint8

const (
	unseen form = iota // an auxiliary column, whose bounds never change
	asLiteral
	asInteger
)

// change is the bounds that a column had before.
type change struct {
	column       linear.Column
	lower, upper int64
}

func (l *Propagator) watchColumns(ctx context.Context, m *model.Model) error {
	k, values := l.kernel, map[model.Var]int64{}
	for _, c := range l.relaxation.Columns {
		if c.Kind == relax.Equals {
			values[c.Var]++
		}
	}
	compiled := map[model.Var]map[int64]cnf.Lit{}
	// equals prefers the compiler's own literal, for which the kernel need not track the integer.
	equals := func(v model.Var, value int64) cnf.Lit {
		if compiled[v] == nil {
			compiled[v] = map[int64]cnf.Lit{}
			lits, _ := k.CompiledValueLits(v.Term())
			for _, l := range lits {
				compiled[v][l.Value] = l.Lit
			}
			if len(lits) == 0 && 2*values[v] >= m.Variables[v].Domain.Size() {
				k.EncodeValues(k.View(v.Term()))
			}
		}
		if lit, known := compiled[v][value]; known {
			return lit
		}
		return k.Equals(k.View(v.Term()), value)
	}
	for j, c := range l.relaxation.Columns {
		w, seen := l.watcher.Reporting(j), column{form: asLiteral}
		switch {
		case c.Kind == relax.Auxiliary:
			seen.form = unseen
		case c.Kind == relax.Equals:
			seen.literal = equals(c.Var, c.Value)
		case c.Kind == relax.AtLeast:
			seen.literal = k.AtMost(c.Var.Term(), c.Value-1).Not()
		case m.Variables[c.Var].Bool:
			seen.literal = k.Boolean(c.Var.Term())
		default:
			seen = column{form: asInteger, view: k.View(c.Var.Term()), derived: !m.Variables[c.Var].Shown}
			k.WatchBounds(w, seen.view)
		}
		if seen.form == asLiteral {
			k.WatchLit(seen.literal, w)
			k.WatchLit(seen.literal.Not(), w)
		}
		l.columns = append(l.columns, seen)
	}
	return k.Commit(ctx)
}

// bounds returns what the kernel knows of a column now, within the program's present bounds.
func (l *Propagator) bounds(c linear.Column) (lower, upper int64) {
	lower, upper = l.box.Lower[c], l.box.Upper[c]
	switch seen := &l.columns[c]; {
	case seen.form == asInteger:
		lower, upper = max(lower, l.kernel.Min(seen.view)), min(upper, l.kernel.Max(seen.view))
	case seen.form == unseen:
	case l.kernel.IsTrue(seen.literal):
		lower = 1
	case l.kernel.IsFalse(seen.literal):
		upper = 0
	}
	if c == l.objective && l.relaxation.Objective.Scale > 0 {
		lower = l.root.Lower[c]
	} else if c == l.objective {
		upper = l.root.Upper[c]
	}
	return lower, upper
}

// follow brings the present bounds up to date. It reports false if an integer is
// outside its declared bounds, which its own bits are about to refute.
func (l *Propagator) follow(s integer.State) (sound bool) {
	for int64(len(l.changes)) > l.height.Get() {
		undone := l.changes[len(l.changes)-1]
		l.changes = l.changes[:len(l.changes)-1]
		l.setBounds(undone.column, undone.lower, undone.upper)
	}
	events := s.Changes()
	if !l.started { // what was fixed before the program was attached had no event
		l.started, events = true, make([]int32, len(l.columns))
		for j := range events {
			events[j] = int32(j)
		}
	}
	sound = true
	for _, j := range events {
		c := linear.Column(j)
		lower, upper := l.bounds(c)
		switch {
		case lower > upper:
			sound = false
			continue
		case lower == l.box.Lower[c] && upper == l.box.Upper[c]:
			continue
		case l.solver.Level() > 0:
			l.changes = append(l.changes, change{c, l.box.Lower[c], l.box.Upper[c]})
		default:
			if l.root.Lower[c], l.root.Upper[c] = lower, upper; lower == upper {
				l.fixed++
			}
			if c == l.objective {
				l.setBudget()
			}
		}
		l.setBounds(c, lower, upper)
	}
	l.work += int64(16 * len(events))
	s.Set(&l.height, int64(len(l.changes)))
	return sound
}

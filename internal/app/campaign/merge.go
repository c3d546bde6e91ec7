package campaign

import (
	"context"
	"encoding/binary"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/model"
)

// Summary is the state of a whole campaign.
type Summary struct {
	Status waggle.Status
	// Objective is that of the best solution.
	Objective int64
	// Missing is what must still be run for the goal to be met.
	Missing []Missing
	// Warnings name the files that had to be ignored.
	Warnings model.Diagnostics
	// Finished counts the parts with a final result, at any depth, and
	// Seconds and Longest are the sum and the maximum of their times.
	Finished         int
	Seconds, Longest float64
}

// Missing lists the unfinished parts of one folder.
type Missing struct {
	Dir   string
	Parts []int
}

// Merge gives found each distinct solution, or the best one, after checking it.
// Nothing is claimed for a part without a sound and final result.
func (c *Campaign) Merge(ctx context.Context, found func(values []int64)) (*Summary, error) {
	if len(c.Within) > 0 {
		return nil, &waggle.UsageError{Message: c.Dir + " is only one part of a larger campaign; merge the folder that was split first"}
	}
	m := newMerger(c, found)
	complete := m.campaign(ctx, c)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if m.best != nil {
		m.Objective = m.goal.Objective.Value(m.best)
		found(m.best)
	}
	solved := m.best != nil || len(m.seen) > 0
	switch {
	case m.satisfied():
		m.Status, m.Missing = waggle.Satisfied, nil
	case !complete && !solved:
		m.Status = waggle.Unknown
	case !complete:
		m.Status = waggle.Feasible
	case !solved:
		m.Status = waggle.Unsatisfiable
	case c.optimising():
		m.Status = waggle.Optimal
	default:
		m.Status = waggle.Exhausted
	}
	return &m.Summary, nil
}

// merger gathers results.
type merger struct {
	Summary
	goal      model.Goal
	variables []model.Variable
	count     int64
	found     func([]int64)
	// seen has the shown values of each solution so far. Parts that differ only
	// in a hidden variable may hold the same ones.
	seen map[string]bool
	best []int64
}

func newMerger(c *Campaign, found func([]int64)) *merger {
	m := c.Problem.Model
	return &merger{goal: m.Goal, variables: m.Variables, count: c.Count, found: found, seen: map[string]bool{}}
}

func (m *merger) satisfied() bool { return int64(len(m.seen)) == m.count }

// campaign reports whether every part of c is finished.
func (m *merger) campaign(ctx context.Context, c *Campaign) bool {
	complete := true
	for part := range c.Parts() {
		complete = ctx.Err() == nil && m.part(ctx, c, part) && complete
	}
	if c.optimising() { // a run that was killed may have left a solution here
		m.add(c.best())
	}
	return complete
}

// part reports whether a part is finished.
func (m *merger) part(ctx context.Context, c *Campaign, part int) bool {
	r, err := c.readResult(c.resultPath(part), c.region(part))
	if m.usable(c.resultPath(part), err) {
		for _, values := range r.Solutions {
			m.add(values)
		}
		if r.finished() {
			m.Finished++
			m.Seconds, m.Longest = m.Seconds+r.Seconds, max(m.Longest, r.Seconds)
			// A part that stopped at the count may hold more.
			return waggle.Status(r.Status) != waggle.Satisfied || m.satisfied()
		}
	}
	sub, err := c.subdivision(part)
	if m.usable(filepath.Join(c.subdivisionDir(part), manifestFile), err) {
		return m.campaign(ctx, sub)
	}
	m.miss(c.Dir, part)
	return false
}

func (m *merger) usable(path string, err error) bool {
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		m.Warnings = append(m.Warnings, model.Diagnostic{File: path, Warning: true, Message: "ignored: " + err.Error()})
	}
	return err == nil
}

func (m *merger) miss(dir string, part int) {
	for i := range m.Missing {
		if m.Missing[i].Dir == dir {
			m.Missing[i].Parts = append(m.Missing[i].Parts, part)
			return
		}
	}
	m.Missing = append(m.Missing, Missing{dir, []int{part}})
}

func (m *merger) add(values []int64) {
	if m.goal.Sense != model.Satisfy {
		if better(m.goal, values, m.best) {
			m.best = values
		}
		return
	}
	var key []byte
	for i, value := range values {
		if m.variables[i].Shown {
			key = binary.AppendVarint(key, value)
		}
	}
	if m.satisfied() || m.seen[string(key)] {
		return
	}
	if m.seen[string(key)] = true; m.found != nil {
		m.found(values)
	}
}

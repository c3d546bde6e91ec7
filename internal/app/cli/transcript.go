package cli

import (
	"io"
	"strconv"
	"sync"
	"time"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/model"
)

// Solutions are gathered for this long or up to this size, so that a flood of
// them takes few writes and a lone one still shows at once.
const (
	flushDelay = 20 * time.Millisecond
	flushSize  = 64 << 10
)

// transcript is the output of one search. It always knows how to end, so a
// search that overstays its limit can be left behind: whatever that reports
// after end is dropped.
type transcript struct {
	out io.Writer
	// abort stops the search when its output has nowhere to go.
	abort func()
	// intermediate is -a or -i. Without it, FlatZinc wants only the best solution.
	intermediate bool

	mutex      sync.Mutex
	style      style
	text       []byte
	flushDue   bool
	status     waggle.Status
	statistics waggle.Statistics
	solutions  int64
	objective  int64
	ended      bool
	err        error
}

// update runs change under the lock, unless the transcript has ended.
func (t *transcript) update(change func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if !t.ended {
		change()
	}
}

func (t *transcript) setStyle(s style) { t.update(func() { t.style = s }) }

func (t *transcript) solution(values []int64) {
	t.update(func() {
		t.solutions++
		t.status, t.objective = waggle.Feasible, t.style.goal.Objective.Value(values)
		if t.style.language == problem.FlatZinc && t.style.goal.Sense != model.Satisfy && !t.intermediate {
			t.text = t.style.solution(t.text[:0], values)
		} else if t.text = t.style.solution(t.text, values); len(t.text) >= flushSize {
			t.flush()
		} else if !t.flushDue {
			t.flushDue = true
			time.AfterFunc(flushDelay, func() { t.update(t.flush) })
		}
	})
}

func (t *transcript) measure(s waggle.Statistics) { t.update(func() { t.statistics = s }) }

func (t *transcript) conclude(status waggle.Status) { t.update(func() { t.status = status }) }

func (t *transcript) flush() {
	if t.err == nil && len(t.text) > 0 {
		if _, t.err = t.out.Write(t.text); t.err != nil && t.abort != nil {
			t.abort()
		}
	}
	t.text, t.flushDue = t.text[:0], false
}

// end writes the status, after the statistics if elapsed is not 0.
func (t *transcript) end(elapsed time.Duration) error {
	t.update(func() {
		if elapsed > 0 {
			t.text = t.style.statistics(t.text, t.listStatistics(elapsed))
		}
		t.text = t.style.status(t.text, t.status)
	})
	return t.cutShort()
}

// cutShort writes the solutions so far and no status, as befits a failure.
func (t *transcript) cutShort() error {
	t.update(func() {
		t.flush()
		t.ended = true
	})
	return t.err
}

func (t *transcript) listStatistics(elapsed time.Duration) []statistic {
	seconds := func(d time.Duration) string { return strconv.FormatFloat(d.Seconds(), 'f', 4, 64) }
	s := t.statistics
	list := []statistic{
		{"boolVariables", s.Variables}, {"clauses", s.Clauses}, {"propagators", s.Propagators},
		{"nSolutions", t.solutions},
		{"nodes", s.Decisions}, {"failures", s.Conflicts}, {"restarts", s.Restarts}, {"propagations", s.Propagations},
	}
	if t.style.goal.Sense != model.Satisfy && t.solutions > 0 {
		list = append(list, statistic{"objective", t.style.objective(t.objective)})
	}
	if s.Bounded {
		list = append(list, statistic{"objectiveBound", t.style.objective(s.Bound)})
	}
	return append(list,
		statistic{"compileTime", seconds(s.CompileTime)},
		statistic{"initTime", seconds(elapsed - s.SolveTime)},
		statistic{"solveTime", seconds(s.SolveTime)})
}

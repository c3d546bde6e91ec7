package cli

import (
	"io"
	"strconv"
	"strings"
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
	// started, if not zero, asks for the statistics since then: at the end, and with each FlatZinc solution.
	started time.Time
	view    view
	// aside takes what would spoil a CSV file: the status, statistics and notes.
	aside func(lines string)
	// deposit, if not nil, gets each solution that is held back, and nil once that is printed.
	deposit func(text []byte)

	mutex sync.Mutex
	style style
	text  []byte
	// held is the latest solution, if only the last is to be printed.
	held       []int64
	holding    bool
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

func (a *app) newTranscript(v view) *transcript {
	return &transcript{out: a.console, aside: func(lines string) { a.console.say(lines, false) }, deposit: a.deposit, view: v, style: style{format: v.format}}
}

// setStyle takes the style of all outputs, and applies the view to it.
func (t *transcript) setStyle(s style) error {
	s.several = s.several && !t.view.last
	err := t.view.apply(&s)
	if err == nil {
		t.update(func() { t.style = s })
	}
	return err
}

// onlyLast reports whether a later solution replaces an earlier one in the output.
func (t *transcript) onlyLast() bool {
	s := &t.style
	return t.view.last || s.goal.Sense != model.Satisfy && (s.format == csvFormat || s.language == problem.FlatZinc && !t.intermediate)
}

// remark writes lines that are no solution. The caller holds the lock.
func (t *transcript) remark(lines []byte) {
	if t.holding {
		t.text, t.holding = t.style.solution(t.text, t.held), false
		if t.flush(); t.deposit != nil {
			t.deposit(nil)
		}
	}
	if t.style.format != csvFormat {
		t.text = append(t.text, lines...)
	} else if t.flush(); len(lines) > 0 {
		t.aside(strings.TrimSuffix(string(lines), "\n"))
	}
}

func (t *transcript) solution(values []int64) {
	t.update(func() {
		t.solutions++
		t.status, t.objective = waggle.Feasible, t.style.goal.Objective.Value(values)
		if t.onlyLast() {
			t.held, t.holding = append(t.held[:0], values...), true
			if t.deposit != nil {
				t.deposit(t.style.solution(nil, values))
			}
			return
		}
		t.text = t.style.solution(t.text, values)
		if !t.started.IsZero() && t.style.language == problem.FlatZinc && t.style.format == textFormat {
			t.text = t.style.statistics(t.text, t.listStatistics())
		}
		if len(t.text) >= flushSize {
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

// end writes the status, after any statistics.
func (t *transcript) end() error {
	t.update(func() {
		if !t.started.IsZero() {
			t.remark(t.style.statistics(nil, t.listStatistics()))
		}
		t.remark([]byte(t.style.status(t.status, t.boundStatistics())))
	})
	return t.cutShort()
}

// cutShort writes the solutions so far and no status, as befits a failure.
func (t *transcript) cutShort() error {
	t.update(func() {
		t.remark(nil)
		t.flush()
		t.ended = true
	})
	return t.err
}

func (t *transcript) listStatistics() []statistic {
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
	return append(append(list, t.boundStatistics()...),
		statistic{"compileTime", seconds(s.CompileTime)},
		statistic{"initTime", seconds(time.Since(t.started) - s.SolveTime)},
		statistic{"solveTime", seconds(s.SolveTime)})
}

// boundStatistics says how good the best solution is known to be.
func (t *transcript) boundStatistics() (list []statistic) {
	if s := t.statistics; s.Bounded {
		if list = append(list, statistic{"objectiveBound", t.style.objective(s.Bound)}); t.solutions > 0 {
			list = append(list, statistic{"objectiveGap", strconv.FormatFloat(gap(t.objective, s.Bound), 'g', 4, 64)})
		}
	}
	return list
}

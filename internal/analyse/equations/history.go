package equations

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

const (
	// mostLines is how many lines an equation lists, the nearest first.
	mostLines = 8
	// mostSteps bounds every walk through the history, so that each equation
	// takes constant time.
	mostSteps = 64

	none model.Var = -1
)

// cause is one use of a rule on a statement.
type cause struct {
	rule      string
	statement model.StatementID
	// time counts presolve's steps, and then the merges of bits.
	time int
}

// history indexes the steps of presolve.
type history struct {
	source *model.Model
	steps  []presolve.Step
	// replaced has the step that made a variable a view, and narrowed those that
	// took values from it.
	replaced map[model.Var]int
	narrowed map[model.Var][]int
	// mentions has the first variables of each statement's constraints.
	mentions map[model.StatementID][]model.Var
	// groups has the first statements of each group.
	groups map[model.GroupID][]model.StatementID
}

func newHistory(source *model.Model, steps []presolve.Step) *history {
	h := &history{source, steps, map[model.Var]int{}, map[model.Var][]int{}, map[model.StatementID][]model.Var{}, map[model.GroupID][]model.StatementID{}}
	for time, step := range steps {
		if step.Replaces {
			h.replaced[step.Variable] = time
		} else {
			h.narrowed[step.Variable] = append(h.narrowed[step.Variable], time)
		}
	}
	for i := range source.Constraints {
		c := &source.Constraints[i]
		if g := source.Statement(c.Statement).Group; g != 0 && len(h.groups[g]) < mostSteps && h.mentions[c.Statement] == nil {
			h.groups[g] = append(h.groups[g], c.Statement)
		}
		for v := range c.Vars() {
			if len(h.mentions[c.Statement]) == mostSteps {
				break
			}
			h.mentions[c.Statement] = append(h.mentions[c.Statement], v)
		}
	}
	return h
}

func (h *history) cause(time int) cause {
	return cause{"presolve: " + h.steps[time].Rule, h.steps[time].Statement, time}
}

// chain returns v, the variable that replaced it, and so on.
func (h *history) chain(v model.Var) []model.Var {
	chain := []model.Var{v}
	for time, ok := h.replaced[v]; ok && len(chain) < mostSteps; time, ok = h.replaced[v] {
		v = h.steps[time].By
		chain = append(chain, v)
	}
	return chain
}

// links returns the steps that replaced some variables. Those that only turned
// two values into a Boolean say nothing of the model.
func (h *history) links(variables []model.Var) (causes []cause) {
	for _, v := range variables {
		if time, ok := h.replaced[v]; ok && !h.steps[time].Renames {
			causes = append(causes, h.cause(time))
		}
	}
	return causes
}

func latestFirst(causes []cause) []cause {
	slices.SortStableFunc(causes, func(a, b cause) int { return cmp.Compare(b.time, a.time) })
	return causes
}

// behindView returns the steps that tied v to owner, or with none, to the variable
// that is left.
func (h *history) behindView(v, owner model.Var) []cause {
	own, others := h.chain(v), h.chain(owner)
	for len(own) > 0 && len(others) > 0 && own[len(own)-1] == others[len(others)-1] {
		own, others = own[:len(own)-1], others[:len(others)-1]
	}
	return latestFirst(h.links(append(own, others...)))
}

// behindValue returns the steps that narrowed v or what replaced it, the last of
// which fixed it, and then those that replaced it.
func (h *history) behindValue(v model.Var) []cause {
	var causes []cause
	chain := h.chain(v)
	for _, v := range chain {
		times := h.narrowed[v]
		for _, time := range times[max(len(times)-mostLines, 0):] {
			causes = append(causes, h.cause(time))
		}
	}
	return append(latestFirst(causes), h.links(chain)...)
}

// lines returns those of some causes, and of the earlier equations that had been
// substituted into their statements, in order.
func (h *history) lines(causes []cause) []report.Place {
	var lines []report.Place
	var seen []model.Var
	causes = slices.Clip(causes)
	for i := 0; i < min(len(causes), mostSteps) && len(lines) < mostLines; i++ {
		c := causes[i]
		if line := report.PlaceOf(h.source, c.statement); line.Line > 0 && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
		for _, v := range h.mentions[c.statement] {
			if len(causes) >= mostSteps || len(seen) >= mostSteps {
				break
			}
			if slices.Contains(seen, v) {
				continue
			}
			seen = append(seen, v)
			earlier := h.links(h.chain(v))
			if h.isFixed(v) {
				earlier = append(earlier, h.behindValue(v)[:1]...)
			}
			causes = append(causes, slices.DeleteFunc(earlier, func(e cause) bool { return e.time >= c.time })...)
		}
	}
	slices.SortFunc(lines, func(a, b report.Place) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	return lines
}

func (h *history) isFixed(v model.Var) bool {
	chain := h.chain(v)
	times := h.narrowed[chain[len(chain)-1]]
	return len(times) > 0 && h.steps[times[len(times)-1]].Fixes
}

package lns

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/search/native"
	"github.com/waggle-solver/waggle/internal/search/structure"
	"github.com/waggle-solver/waggle/model"
)

// A schedule cannot get shorter while its late tasks are pinned to their times.
// So the tasks outside a neighbourhood keep only their order on each resource,
// and slide as a whole into any room that is gained (Godard, Laborie and
// Nuijten, "Randomized large neighborhood search for cumulative scheduling",
// ICAPS 2005).

// schedule is the part of a model that orders things in time.
type schedule struct {
	// times are the variables that resources and switches order.
	times     []model.Var
	resources []resource
	switches  []orderSwitch
}

// resource is a cumulative constraint, or with no uses a disjunctive one.
type resource struct {
	starts, durations, uses []model.Term
	capacity                model.Term
}

// orderSwitch is a Boolean that, while it holds, puts one time before another.
// It is how a disjunction of two tasks looks once it is decomposed.
type orderSwitch struct {
	control       model.Term
	first, second model.Var
	// reified says that the opposite order holds while the Boolean does not.
	reified bool
}

func scheduleOf(s *structure.Structure) schedule {
	var found schedule
	for i := range s.Model.Constraints {
		switch c := &s.Model.Constraints[i]; {
		case c.Op == model.Disjunctive && c.Mode == model.Hold:
			found.addResource(resource{c.Args[0].Terms, c.Args[1].Terms, nil, model.Const(1)})
		case c.Op == model.Cumulative && c.Mode == model.Hold:
			found.addResource(resource{c.Args[0].Terms, c.Args[1].Terms, c.Args[2].Terms, c.Args[3].Term()})
		case c.Op == model.Sum && c.Mode != model.Hold && c.Rel == model.Leq && len(c.Args[0].Terms) == 2:
			if x, y := c.Args[0].Terms[0], c.Args[0].Terms[1]; x.Scale == -y.Scale && !c.Control.IsConst() {
				found.switches = append(found.switches, orderSwitch{c.Control, x.Var, y.Var, c.Mode == model.Reified})
				found.times = append(found.times, x.Var, y.Var)
			}
		}
	}
	slices.Sort(found.times)
	found.times = slices.Compact(found.times)
	return found
}

func (s *schedule) addResource(r resource) {
	s.resources = append(s.resources, r)
	for _, start := range r.starts {
		if !start.IsConst() {
			s.times = append(s.times, start.Var)
		}
	}
}

// keepOrder returns literals that keep the order of the times that are not free.
func (s *schedule) keepOrder(e *native.Solver, chosen *selection) []cnf.Lit {
	var kept []cnf.Lit
	for _, sw := range s.switches {
		if on := sw.control.Value(chosen.values) == 1; (on || sw.reified) && !chosen.free[sw.first] && !chosen.free[sw.second] {
			control := sw.control
			if on {
				control = control.Not()
			}
			kept = append(kept, e.Kernel.AtMost(control, 0))
		}
	}
	for _, r := range s.resources {
		for _, l := range r.chains(chosen.values, chosen.free) {
			kept = append(kept, e.Precedes(r.starts[l.from], r.durations[l.from].Value(chosen.values), r.starts[l.to]))
		}
	}
	return kept
}

// link says that one task hands some of a resource on to another.
type link struct{ from, to int }

// chains passes the units of r from task to task in the order of a solution,
// leaving out the free tasks. Any schedule that respects the links fits within
// the capacity (Policella, Smith, Cesta and Oddi, ICAPS 2004).
func (r resource) chains(values []int64, free []bool) []link {
	var tasks []int
	for i, start := range r.starts {
		if (start.IsConst() || !free[start.Var]) && r.durations[i].Value(values) > 0 {
			tasks = append(tasks, i)
		}
	}
	slices.SortStableFunc(tasks, func(a, b int) int { return cmp.Compare(r.starts[a].Value(values), r.starts[b].Value(values)) })

	type holder struct {
		task       int
		end, units int64
	}
	const nobody = -1
	holders := []holder{{task: nobody, units: r.capacity.Value(values)}}
	var links []link
	for _, task := range tasks {
		start, use := r.starts[task].Value(values), int64(1)
		if r.uses != nil {
			use = r.uses[task].Value(values)
		}
		// The units that came free first leave the task the most room to move.
		needed := use
		for i := range holders {
			if h := &holders[i]; needed > 0 && (h.task == nobody || h.end <= start) {
				taken := min(needed, h.units)
				if h.units, needed = h.units-taken, needed-taken; h.task != nobody {
					links = append(links, link{h.task, task})
				}
			}
		}
		end := start + r.durations[task].Value(values)
		later := slices.IndexFunc(holders, func(h holder) bool { return h.task != nobody && h.end > end })
		if later < 0 {
			later = len(holders)
		}
		holders = slices.Insert(holders, later, holder{task, end, use})
		holders = slices.DeleteFunc(holders, func(h holder) bool { return h.units == 0 })
	}
	return links
}

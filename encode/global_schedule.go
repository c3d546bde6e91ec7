package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// A resource can be overloaded only at a time when some task starts. So it is
// enough to bound the load at each time that is a possible start, or at each
// task's start whatever that turns out to be (Schutt, Feydy, Stuckey and
// Wallace, CP 2009). By time, unit propagation does what a time table does, and
// the size grows with the horizon. By task it is weaker, and the size grows with
// n², but only with the logarithm of a wide horizon. A resource that serves one
// task at a time needs only an order for each pair.

type task struct {
	start, duration, use model.Term
	// The task can run only at times from earliest up to, not including, latest.
	earliest, latest int64
}

type resource struct {
	tasks    []task
	capacity model.Term
	// single says that each task takes all of it.
	single bool
}

func (c *compiler) lowerSchedule(guard cnf.Lit, constraint *model.Constraint) bool {
	switch args := constraint.Args; constraint.Op {
	case model.Disjunctive:
		c.schedule(guard, resource{c.tasks(args[0].Terms, args[1].Terms, nil), model.Const(1), true})
	case model.Cumulative:
		c.schedule(guard, resource{c.tasks(args[0].Terms, args[1].Terms, args[2].Terms), args[3].Term(), false})
	case model.Diffn:
		c.chose("by pair", "two rectangles are apart on one of the axes")
		c.scheduleByPair(guard, c.tasks(args[0].Terms, args[2].Terms, args[3].Terms), c.tasks(args[1].Terms, args[3].Terms, args[2].Terms))
	default:
		return false
	}
	return true
}

// schedule says guard ⇒ the resource is never overloaded.
func (c *compiler) schedule(guard cnf.Lit, r resource) {
	switch {
	case c.goesByTime(r):
		c.chose("by time", "the horizon is short for this many tasks")
		c.scheduleByTime(guard, r)
	case r.single:
		c.chose("by pair", "an order for each pair is what proofs need")
		c.scheduleByPair(guard, r.tasks)
	default:
		c.chose("by task", "the horizon is long for this many tasks")
		c.scheduleByTask(guard, r)
	}
}

// tasks leaves out those that can use nothing. Without uses, each uses 1.
func (c *compiler) tasks(starts, durations, uses []model.Term) (tasks []task) {
	for i, start := range starts {
		t := task{start, durations[i], model.Const(1), c.least(start), c.most(start) + c.most(durations[i])}
		if uses != nil {
			t.use = uses[i]
		}
		if c.most(t.duration) > 0 && c.most(t.use) > 0 {
			tasks = append(tasks, t)
		}
	}
	return tasks
}

func (c *compiler) least(t model.Term) int64 {
	lo, _ := c.m.Bounds(t)
	return lo
}

func (c *compiler) most(t model.Term) int64 {
	_, hi := c.m.Bounds(t)
	return hi
}

func (t task) canMeet(other task) bool { return t.earliest < other.latest && other.earliest < t.latest }

// goesByTime compares the estimated sizes, and refuses a resource that is too
// large either way before any of it is built.
func (c *compiler) goesByTime(r resource) bool {
	const mostPerLoad = 40 // past this, networks and adders take over, and grow only slowly
	perLoad := max(min(c.most(r.capacity), int64(len(r.tasks)), mostPerLoad), 2)
	var timeSize, taskSize, compactSize int64
	perPair := func(comparison int64) int64 {
		if r.single {
			return 2 * comparison
		}
		return 2 * (2*comparison + perLoad)
	}
	times := c.startTimes(r).Size()
	for i, t := range r.tasks {
		abortIf(c.ctx.Err())
		perTime := perLoad + 1
		if c.valueCount(t.start) > plan.UnaryLimit {
			perTime += c.comparisonSize(t.start, t.start) / 4
		}
		timeSize = arith.SatAdd(timeSize, arith.SatMul(min(times, arith.SatAdd(t.latest, -t.earliest)), perTime))
		for _, other := range r.tasks[:i] {
			if t.canMeet(other) {
				taskSize += perPair(c.comparisonSize(t.start, other.start))
				compactSize += perPair(splitComparisonSize(c.comparisonSize(t.start, other.start)))
			}
		}
	}
	before := c.size
	c.charge(min(timeSize, compactSize) / 2)
	c.size = before // the parts charge for themselves
	// Pairs solve a disjunctive better, and times a cumulative, so each may be
	// larger than the other way by the handicap.
	const handicap, small = 4, 200_000
	byTime := timeSize/handicap <= taskSize
	if c.options.compact {
		byTime = timeSize <= compactSize/2 // resources share their comparisons
	} else if r.single {
		byTime = taskSize > small && timeSize < taskSize/handicap
	}
	if byTime {
		c.spend(timeSize - compactSize)
		c.risk(timeSize - taskSize)
	}
	return byTime
}

// startTimes returns the times at which a task may start, and if there are very
// many, perhaps more.
func (c *compiler) startTimes(r resource) model.Domain {
	var times []model.Range
	for _, t := range r.tasks {
		if t.start.IsConst() {
			times = append(times, model.Range{Lo: t.earliest, Hi: t.earliest})
		} else {
			times = append(times, t.start.Image(c.m.Variables[t.start.Var].Domain)...)
		}
	}
	return model.Union(times...)
}

// ends returns for each task a term that is its end, or later.
func (c *compiler) ends(tasks []task) []model.Term {
	ends := make([]model.Term, len(tasks))
	for i, t := range tasks {
		switch {
		case t.duration.IsConst():
			ends[i] = t.start.Plus(t.duration.Offset)
		case t.start.IsConst():
			ends[i] = t.duration.Plus(t.start.Offset)
		default:
			ends[i] = c.upperSum(t.start, t.duration)
		}
	}
	return ends
}

// load returns a term that is the use of t, or more, if it is running.
func (c *compiler) load(t task, running cnf.Lit) model.Term {
	if t.use.IsConst() || running == cnf.False {
		return c.boolTerm(running).Times(t.use.Offset)
	}
	if most := c.most(t.use); c.valueCount(t.use) == 2 && c.least(t.use) == 0 {
		return c.boolTerm(c.p.And(running, c.atLeast(t.use, most))).Times(most)
	}
	load := c.newInt(model.Union(model.Range{}, model.Range{Lo: c.least(t.use), Hi: c.most(t.use)}), plan.OrderForm)
	c.require(running, t.use, model.Leq, load)
	return load
}

// requireRoom says guard ⇒ the tasks that are running fit.
func (c *compiler) requireRoom(guard cnf.Lit, r resource, tasks []task, running []cnf.Lit) {
	c.charge(int64(len(tasks)))
	if r.single {
		c.p.PostAtMostOne(guard, running, false)
		return
	}
	terms := []model.Term{r.capacity.Times(-1)}
	for i, t := range tasks {
		terms = append(terms, c.load(t, running[i]))
	}
	c.postSum(guard, false, terms, model.Leq, 0)
}

func (c *compiler) scheduleByTime(guard cnf.Lit, r resource) {
	ends := c.ends(r.tasks)
	var tasks []task
	var running []cnf.Lit
	for time := range c.startTimes(r).Values() {
		abortIf(c.ctx.Err())
		var demand int64
		for _, t := range r.tasks {
			if t.earliest <= time && time < t.latest {
				demand += c.most(t.use)
			}
		}
		if demand <= c.least(r.capacity) {
			continue
		}
		tasks, running = tasks[:0], running[:0]
		for i, t := range r.tasks {
			if t.earliest <= time && time < t.latest {
				tasks, running = append(tasks, t), append(running, c.p.And(c.atMost(t.start, time), c.atLeast(ends[i], time+1)))
			}
		}
		c.requireRoom(guard, r, tasks, running)
	}
}

// idle returns whether t uses nothing.
func (c *compiler) idle(t task) cnf.Lit { return c.p.Or(c.atMost(t.duration, 0), c.atMost(t.use, 0)) }

// scheduleByPair says guard ⇒ of each two tasks, one ends before the other starts
// on some axis. Every axis lists the same tasks: time is one, and a plane has two.
func (c *compiler) scheduleByPair(guard cnf.Lit, axes ...[]task) {
	ends := lists.Map(axes, c.ends)
	for i, t := range axes[0] {
		abortIf(c.ctx.Err())
		for j, other := range axes[0][:i] {
			if slices.ContainsFunc(axes, func(tasks []task) bool { return !tasks[i].canMeet(tasks[j]) }) {
				continue
			}
			c.charge(1)
			clause := []cnf.Lit{guard.Not(), c.idle(t), c.idle(other)}
			for a, tasks := range axes {
				clause = append(clause, c.lessEq(ends[a][i], tasks[j].start), c.lessEq(ends[a][j], tasks[i].start))
			}
			c.p.Clause(clause...)
		}
	}
}

func (c *compiler) scheduleByTask(guard cnf.Lit, r resource) {
	ends, n := c.ends(r.tasks), len(r.tasks)
	// done[i][j] says that task i has ended when task j starts.
	done := make([][]cnf.Lit, n)
	for i, t := range r.tasks {
		done[i] = slices.Repeat([]cnf.Lit{cnf.True}, n)
		for j, other := range r.tasks {
			if j != i && t.canMeet(other) {
				done[i][j] = c.lessEq(ends[i], other.start)
			}
		}
	}
	for j, t := range r.tasks {
		tasks, running := []task{t}, []cnf.Lit{c.atLeast(t.duration, 1)}
		for i, other := range r.tasks {
			if i == j || !t.canMeet(other) {
				continue
			}
			if max(c.least(t.use), 1)+max(c.least(other.use), 1) > c.most(r.capacity) {
				// The two never overlap, which spares a term in each one's sum.
				if i < j {
					c.p.Clause(guard.Not(), c.idle(t), c.idle(other), done[i][j], done[j][i])
				}
				continue
			}
			// Of tasks that start together, only the last need count the others.
			started := other.start
			if i > j {
				started = started.Plus(1)
			}
			tasks, running = append(tasks, other), append(running, c.p.And(c.lessEq(started, t.start), done[i][j].Not()))
		}
		c.requireRoom(guard, r, tasks, running)
	}
}

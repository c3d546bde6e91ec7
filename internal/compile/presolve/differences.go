package presolve

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/model"
)

// Precedences add up: x < y and y < z give z - x ≥ 2, which the bounds of the
// three do not show. Shortest paths over them bound the other differences in the
// model, which narrows a distance d = z - x, or decides b ⇔ z ≤ x.

// arc says to - from ≤ weight.
type arc struct {
	from, to model.Var
	weight   int64
}

// question asks for the greatest value of to - from. The terms of a sum other
// than rest are that difference times sign.
type question struct {
	from, to model.Var
	sum      constraintID
	sign     int64
	rest     model.Term
}

// differences lists the arcs that say more than the bounds do, by their start,
// and what they might answer. It expects every constraint to have been visited.
func (p *presolver) differences() (arcs []arc, questions []question) {
	add := func(from, to model.Var, weight int64) {
		if weight < p.vars[to].hi-p.vars[from].lo {
			arcs = grow.Append(arcs, arc{from, to, weight})
		}
	}
	for id := range p.constraints {
		c := &p.constraints[id]
		terms := c.Args[0].Terms
		if c.Op != model.Sum || p.states[id].dead || len(terms) != 2 && (len(terms) != 3 || !isEquation(c)) ||
			slices.ContainsFunc(terms, func(t model.Term) bool { return p.magnitude(t) >= limit/8 }) {
			continue
		}
		k := c.Args[1].Term().Offset
		for i, x := range terms {
			for j, y := range terms {
				if x.Scale != 1 || y.Scale != -1 || p.vars[x.Var].isBool() || p.vars[y.Var].isBool() {
					continue
				}
				rest := no
				if len(terms) == 3 {
					rest = terms[3-i-j]
					add(x.Var, y.Var, p.max(rest)-k)
				}
				if c.Mode == model.Hold && c.Rel != model.Neq {
					add(y.Var, x.Var, k-p.min(rest))
				}
				if c.Mode != model.Hold || c.Rel == model.Eq {
					questions = grow.Append(questions, question{y.Var, x.Var, constraintID(id), 1, rest})
					questions = grow.Append(questions, question{x.Var, y.Var, constraintID(id), -1, rest})
				}
			}
		}
	}
	slices.SortStableFunc(arcs, func(a, b arc) int { return cmp.Compare(a.from, b.from) })
	return arcs, questions
}

// pathFinder finds shortest paths from one variable at a time.
type pathFinder struct {
	*presolver
	arcs     []arc
	distance map[model.Var]int64
	// allowance is the number of arcs that may still be followed.
	allowance int
}

func (p *presolver) boundDifferences() {
	arcs, questions := p.differences()
	if len(arcs) == 0 {
		return
	}
	slices.SortStableFunc(questions, func(a, b question) int { return cmp.Compare(a.from, b.from) })
	f := pathFinder{p, arcs, map[model.Var]int64{}, 1<<16 + 4*len(questions)}
	for i, q := range questions {
		if i == 0 || q.from != questions[i-1].from {
			if f.allowance < 0 || p.stopped() {
				return
			}
			f.search(q.from)
		}
		if most, reached := f.distance[q.to]; reached && !p.states[q.sum].dead {
			p.answer(q, most)
		}
	}
}

// search may stop early, since any path gives a true bound.
func (f *pathFinder) search(source model.Var) {
	if len(f.distance) > 0 {
		f.distance = map[model.Var]int64{}
	}
	for queue := []model.Var{source}; len(queue) > 0 && f.allowance >= 0; queue = queue[1:] {
		from := queue[0]
		first, _ := slices.BinarySearchFunc(f.arcs, from, func(a arc, x model.Var) int { return cmp.Compare(a.from, x) })
		for i := first; i < len(f.arcs) && f.arcs[i].from == from; i++ {
			f.allowance--
			f.work++
			to, length := f.arcs[i].to, arith.SatAdd(f.distance[from], f.arcs[i].weight)
			known, reached := f.distance[to]
			if !reached {
				known = f.vars[to].hi - f.vars[source].lo
			}
			if to != source && length < known && length > -limit {
				f.distance[to], queue = length, append(queue, to)
			}
		}
	}
}

// answer uses q.to - q.from ≤ most.
func (p *presolver) answer(q question, most int64) {
	c := &p.constraints[q.sum]
	k := c.Args[1].Term().Offset
	p.statement, p.cause = c.Statement, precedencePath
	switch {
	case c.Mode == model.Hold:
		p.atLeast(q.rest.Times(q.sign), q.sign*k-most)
		return
	case c.Rel == model.Leq && q.sign > 0 && most <= k:
		p.decide(c, true)
	case most < q.sign*k:
		p.decide(c, c.Rel == model.Neq)
	default:
		return
	}
	p.fire(precedencePath)
	p.states[q.sum].dead = true
}

// refuteDifferenceCycle looks for constraints x - y ≤ k that add up to 0 < 0,
// which bounds alone would take as many steps to refute as there are values.
// It is Bellman and Ford's algorithm, on a budget: a cycle among the arcs that
// last improved each distance has a negative weight.
func (p *presolver) refuteDifferenceCycle() {
	arcs, _ := p.differences()
	distance, parent := make([]int64, len(p.vars)), slices.Repeat([]model.Var{noVar}, len(p.vars))
	improved := true
	for work := int64(0); improved && work < p.budget && p.ctx.Err() == nil; work += int64(len(arcs) + len(parent)) {
		improved = false
		for _, a := range arcs {
			if d := distance[a.from] + a.weight; d < distance[a.to] && d > -limit {
				distance[a.to], parent[a.to], improved = d, a.from, true
			}
		}
		if hasCycle(parent) {
			p.fire(differenceCycle)
			p.fail()
			return
		}
		slices.Reverse(arcs)
	}
}

func hasCycle(parent []model.Var) bool {
	walkOf := make([]int, len(parent))
	for start := range parent {
		x := model.Var(start)
		for ; x != noVar && walkOf[x] == 0; x = parent[x] {
			walkOf[x] = start + 1
		}
		if x != noVar && walkOf[x] == start+1 {
			return true
		}
	}
	return false
}

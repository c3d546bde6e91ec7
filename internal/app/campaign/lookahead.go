package campaign

// Look-ahead tries both sides of many literals by unit propagation, and splits
// on the one whose two sides both fix the most: the product of the two counts
// favours a cut that is even as well as deep (Heule and van Maaren, Handbook of
// Satisfiability, chapter 5). The part with the least fixed is taken to be the
// hardest, and is split next. A short search of each part points to the
// literals worth trying, and finds the parts that are easy already.
//
// What the look-ahead deduces only guides it. A cube holds nothing but
// decisions, so the cubes cover the space whatever was deduced.

import (
	"cmp"
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/sat"
)

const (
	// probeConflicts is the length of the search before each split.
	probeConflicts = 500
	// mostTried is how many literals are looked ahead on for one split.
	mostTried = 200
)

// leaf is a part of the space.
type leaf struct {
	cube      cube
	decisions []cnf.Lit
	// deduced follows from the decisions.
	deduced []cnf.Lit
	fixed   int
	// easy says that the part has been refuted.
	easy bool
	// path is its place in the tree, a byte for each decision.
	path string
}

// byHardness puts the hardest leaf last.
func byHardness(a, b *leaf) int {
	switch {
	case a.easy == b.easy:
		return cmp.Or(cmp.Compare(b.fixed, a.fixed), cmp.Compare(len(b.path), len(a.path)), cmp.Compare(b.path, a.path))
	case a.easy:
		return -1
	}
	return 1
}

// divide returns o.Parts leaves. If the space runs out of hard parts first, the
// rest are empty.
func (s *space) divide(ctx context.Context, o SplitOptions) ([]*leaf, error) {
	// Inprocessing would take away the variables and clauses that are counted.
	d := &divider{space: s, solver: sat.New(sat.Options{Seed: o.Options.Seed, Mode: sat.Stable, Disable: sat.Inprocessing | sat.LocalSearch})}
	d.solver.Reserve(s.variables)
	if _, err := s.formula.Emit(ctx, d.solver); err != nil {
		return nil, err
	}
	d.solver.AddClause([]cnf.Lit{s.wanted})

	open, closed := []*leaf{{}}, []*leaf{}
	for len(open) > 0 && len(open)+len(closed) < o.Parts {
		if o.Progress != nil {
			o.Progress(len(open) + len(closed))
		}
		next := open[len(open)-1]
		open = open[:len(open)-1]
		children := d.split(ctx, next)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, child := range children {
			at, _ := slices.BinarySearchFunc(open, child, byHardness)
			open = slices.Insert(open, at, child)
		}
		if children == nil {
			closed = append(closed, next)
		}
	}
	leaves := slices.Concat(open, closed)
	slices.SortFunc(leaves, func(a, b *leaf) int { return cmp.Compare(a.path, b.path) })
	for one := cnf.Var(1).Lit(); len(leaves) < o.Parts; {
		leaves = append(leaves, &leaf{cube: cube{{}}, decisions: []cnf.Lit{one, one.Not()}})
	}
	return leaves, nil
}

type divider struct {
	*space
	solver *sat.Solver
}

// split returns what replaces l among the open leaves, or nil if l cannot be split.
func (d *divider) split(ctx context.Context, l *leaf) []*leaf {
	if l.easy {
		return d.splitAnywhere(l)
	}
	if d.solver.Solve(ctx, slices.Concat(l.decisions, l.deduced), sat.Budget{Conflicts: probeConflicts}) == sat.Unsat {
		l.easy = true
		return []*leaf{l}
	}
	for ctx.Err() == nil {
		assumed := slices.Concat(l.decisions, l.deduced)
		implied, consistent := d.solver.Lookahead(ctx, assumed, nil)
		candidates := d.candidates(implied)
		if !consistent || len(candidates) == 0 {
			break
		}
		if children := d.splitBest(ctx, l, assumed, candidates); children != nil {
			return children
		}
	}
	l.easy = true
	return []*leaf{l}
}

// candidates returns the open choices that the last search met most.
func (d *divider) candidates(implied []cnf.Lit) []choice {
	assigned := make([]bool, d.variables+1)
	for _, lit := range implied {
		assigned[lit.Var()] = true
	}
	open := lists.Filter(d.choices, func(c choice) bool { return !assigned[c.lit.Var()] && d.solver.Fixed(c.lit) == sat.Unassigned })
	slices.SortStableFunc(open, func(a, b choice) int {
		return cmp.Compare(d.solver.Activity(b.lit.Var()), d.solver.Activity(a.lit.Var()))
	})
	if len(open) <= mostTried {
		return open
	}
	// A search that met no conflicts ranks nothing, so some come from all over.
	kept, rest := mostTried*3/4, open[mostTried*3/4:]
	for i := range mostTried - kept {
		open[kept+i] = rest[i*len(rest)/(mostTried-kept)]
	}
	return open[:mostTried]
}

// splitBest returns nil if one side of every candidate fails. The other sides
// are then among l's deductions.
func (d *divider) splitBest(ctx context.Context, l *leaf, assumed []cnf.Lit, candidates []choice) []*leaf {
	probes := make([]cnf.Lit, 0, 2*len(candidates))
	for _, c := range candidates {
		probes = append(probes, c.lit, c.lit.Not())
	}
	gains := make([]int, len(probes))
	fixed, _ := d.solver.LookaheadEach(ctx, assumed, probes, func(i, implied int, consistent bool) {
		if gains[i] = implied; !consistent {
			gains[i], l.deduced = 0, append(l.deduced, probes[i].Not())
		}
	})
	best := 0
	for i := range candidates {
		if gains[2*i]*gains[2*i+1] > gains[2*best]*gains[2*best+1] {
			best = i
		}
	}
	if gains[2*best]*gains[2*best+1] == 0 {
		return nil
	}
	fixed += int(d.solver.Stats().Fixed)
	return l.children(candidates[best], fixed+gains[2*best], fixed+gains[2*best+1])
}

// splitAnywhere divides an easy leaf, for want of a hard one.
func (d *divider) splitAnywhere(l *leaf) []*leaf {
	for _, c := range d.choices {
		if !slices.Contains(l.decisions, c.lit) && !slices.Contains(l.decisions, c.lit.Not()) {
			return l.children(c, l.fixed+1, l.fixed+1)
		}
	}
	return nil
}

// children takes how much is fixed where c holds, and where it does not.
func (l *leaf) children(c choice, fixedIf, fixedUnless int) []*leaf {
	child := func(lit cnf.Lit, cond condition, fixed int, step string) *leaf {
		return &leaf{
			cube:      append(slices.Clip(l.cube), cond),
			decisions: append(slices.Clip(l.decisions), lit),
			deduced:   slices.Clip(l.deduced),
			fixed:     fixed, easy: l.easy, path: l.path + step,
		}
	}
	return []*leaf{child(c.lit, c.condition, fixedIf, "0"), child(c.lit.Not(), c.condition.not(), fixedUnless, "1")}
}

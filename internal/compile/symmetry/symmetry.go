// Package symmetry finds the symmetries of a model, and breaks them.
//
// An assignment is read as a vector with an entry for each point: a variable
// taking one of its values, or an integer's distance from one of its bounds. A
// symmetry permutes the points and takes solutions to solutions. Given one
// order of the points, each class of solutions has a lexicographically greatest
// member, its leader, which is no less than its image under any symmetry
// (Crawford, Ginsberg, Luks and Roy, KR 1996). Every constraint that this
// package adds says just that, for one symmetry and the one order, so together
// they keep every leader. Recognising a structure only chooses the order and the
// symmetries: a mistake there can make the constraints weak, but never wrong.
package symmetry

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/graph"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// Options steers Find.
type Options struct {
	// FreeSearch says that the goal's branchings need not be followed, and
	// FreeHints that its hints need not stay solutions.
	FreeSearch, FreeHints bool
	// Rename lets colourings be widened, if only one solution or an optimum is
	// wanted. Solutions must then go through Restore.
	Rename bool
	// Exhaustive lifts the limit on work.
	Exhaustive bool
	// Pause, if not nil, is told now and then how many more steps were spent. It
	// may do other work meanwhile.
	Pause func(steps int64)
}

// Group is the symmetries of a model that keep its goal.
type Group struct {
	// Order counts the different ways in which the symmetries act on the shown
	// variables.
	Order *big.Int
	// Complete says that the search ended within its limit. Otherwise there may
	// be more symmetries.
	Complete bool

	// source is the model, with its colourings widened.
	source     *model.Model
	colourings []*colouring
	roles      []role // by source variable
	// terms has each source variable as a term of the presolved model.
	terms []model.Term
	*description
	graph *graph.Graph
	// generators act on the points. fullOrder counts what they generate.
	generators []perm.Perm
	fullOrder  *big.Int
	work       int64
	pause      func(steps int64)
}

// errUnsound is a fault of this package, which the check of a generator caught.
var errUnsound = errors.New("an automorphism of the model's graph does not keep its constraints")

func detect(ctx context.Context, m *model.Model, o Options) (*Group, error) {
	g := &Group{Order: big.NewInt(1), fullOrder: big.NewInt(1), Complete: true, source: m, pause: o.Pause}
	goal := m.Goal
	if o.FreeSearch {
		goal.Branchings = nil
	}
	if o.FreeHints {
		goal.Hints = nil
	}
	if g.roles = rolesOf(m, goal); o.Rename {
		g.widen(findColourings(m, goal))
	}
	reduced, err := presolve.Run(ctx, g.withoutGoal(), presolve.Options{Simplify: true, Uniform: true})
	if _, tooLarge := errors.AsType[model.Diagnostics](err); tooLarge && !o.Exhaustive {
		g.Complete = false // the compiler's own presolve goes further, and may yet make the numbers fit
		return g, nil
	} else if err != nil {
		return nil, err
	}
	g.terms, g.work = reduced.Terms, workFor(reduced.Model)
	limit := g.work
	if o.Exhaustive {
		limit = math.MaxInt64
	}
	budget := g.newBudget(ctx, limit)
	d, described := describe(reduced.Model, g.tieToSource(reduced.Model), budget)
	if !described {
		g.Complete = false
		return g, ctx.Err()
	}
	g.description, g.graph = d, d.graph()
	found := graph.Automorphisms(g.graph, budget)
	for _, automorphism := range found.Generators {
		if budget.Spend(partWork * len(automorphism)); budget.Exhausted() && ctx.Err() != nil {
			break
		}
		if !d.keptBy(automorphism) {
			return nil, errUnsound
		}
		if onPoints := d.onPoints(automorphism); len(onPoints) > 0 {
			g.generators = append(g.generators, onPoints)
		}
	}
	g.Order, g.fullOrder, g.Complete = found.Order(shownPoints), found.Order(hiddenPoints), found.Complete
	return g, ctx.Err()
}

func (g *Group) newBudget(ctx context.Context, limit int64) *perm.Budget {
	budget := perm.NewBudget(ctx, limit)
	budget.Pause = g.pause
	return budget
}

// reach returns the share of the model's decisions that some symmetry changes.
func (g *Group) reach() float64 {
	if len(g.generators) == 0 {
		return 0
	}
	moved := make([]bool, len(g.variables))
	for _, generator := range g.generators {
		for _, m := range generator {
			moved[g.owner[m.From]] = true
		}
	}
	var decisions, changed float64
	for x, v := range g.variables {
		if v.rank <= hiddenDecision {
			if decisions++; moved[x] {
				changed++
			}
		}
	}
	return changed / max(decisions, 1)
}

// withoutGoal returns the model to presolve. Presolve keeps every solution on
// the shown variables, so it shows all those that constraints may be added on.
func (g *Group) withoutGoal() *model.Model {
	m := &model.Model{
		Variables: slices.Clone(g.source.Variables), Constraints: g.withoutCeilings(),
		Source: g.source.Source, Statements: g.source.Statements, Groups: g.source.Groups,
	}
	for x, r := range g.roles {
		m.Variables[x].Shown = r.kept()
	}
	return m
}

// tieToSource ties each variable of the presolved model to the source.
func (g *Group) tieToSource(reduced *model.Model) []variable {
	variables := lists.Map(reduced.Variables, func(v model.Variable) variable { return variable{domain: v.Domain, rank: auxiliary} })
	for x, r := range g.roles {
		t := g.terms[x]
		if !r.kept() || t.IsConst() {
			continue
		}
		v := &variables[t.Var]
		v.shown, v.fixed = v.shown || r.shown, v.fixed || r.fixed
		v.capped = max(v.capped, r.capped)
		declared := g.source.Variables[x].Domain
		readable := (isUnit(t.Scale) || v.isBool()) && isModest(declared.Min()) && isModest(declared.Max()) && isModest(t.Offset)
		if readable && r.rank() < v.rank {
			v.rank, v.source, v.view = r.rank(), model.Var(x), t
		}
	}
	return variables
}

func isUnit(scale int64) bool { return scale == 1 || scale == -1 }

// isModest holds for numbers so small that sums of a million cannot overflow.
func isModest(n int64) bool { return -1<<40 < n && n < 1<<40 }

// Size counts the terms of a model, which is what the time of Find grows with.
func Size(m *model.Model) int64 {
	size := int64(len(m.Variables))
	for i := range m.Constraints {
		for _, arg := range m.Constraints[i].Args {
			size += int64(len(arg.Terms))
		}
	}
	return size
}

func workFor(m *model.Model) int64 {
	terms := Size(m)
	return baseWork + workPerTerm*terms + earlyWorkPerTerm*min(terms, earlyTerms)
}

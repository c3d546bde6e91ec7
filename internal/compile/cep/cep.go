// Package cep is complete equi-propagation. It finds every x = 0, x = 1, x = y and
// x = ¬y that a group of constraints implies, where the rules see one constraint
// at a time.
//
// The group is compiled alone, with what is known so far about its variables'
// bits, and the backbone for equality of those clauses goes into the store
// (Codish, Fekete and Metodi, "Backbones for equality", HVC 2013). What follows
// from a part of the model holds in all its solutions, so any choice of groups
// and any budget is sound.
package cep

import (
	"cmp"
	"context"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// group is some constraints, and the bits of their variables.
type group struct {
	Record
	constraints []model.Constraint
	scope       []model.Var
	atoms       []Atom
	lits        []cnf.Lit // of the atoms, in the whole model's program
	// settled is how many classes of open atoms there were after the last run.
	settled int
}

// Record is what a report says of a group.
type Record struct {
	// ID is 0 for a discovered group. Origin is its first constraint.
	ID     model.GroupID
	Origin ir.Origin
	// Runs counts the times that it was examined, and Reused those of them that
	// a group of the same shape had answered already.
	Runs, Reused int
	Calls        int
	Conflicts    int64
	// Fixed and Merged count the bits that it was the first to settle.
	Fixed, Merged int
	// Unfinished means that a limit cut its last run short.
	Unfinished bool
}

// Host is a model that has been lowered to bits, and its compiler.
type Host struct {
	Model   *model.Model
	Program *ir.Program
	Bits    func(model.Var) Bits
	// Simplify runs the rules to a fixpoint. It is nil if they are off.
	Simplify func() error
	// Encode compiles a question alone, and returns the literal of each atom.
	Encode func(context.Context, Question, cnf.Sink) ([]cnf.Lit, error)
}

// cepWork bounds all groups of a model together, in the units of finding.work.
// Discovered groups get less, since they are only guesses.
const (
	cepWork        = 2_000_000_000
	discoveredWork = 1_000_000_000
)

// Propagate takes turns among the groups and the rules until a whole round brings
// nothing new. With discover, it also finds groups that the model does not declare.
func Propagate(ctx context.Context, host Host, discover bool) (records []Record, err error) {
	p := &propagator{Host: host, ctx: ctx, known: map[string]*finding{}, first: map[cnf.Var]cnf.Lit{}}
	groups := p.declaredGroups()
	if discover {
		groups = append(groups, p.discoverGroups()...)
	}
	groups = slices.DeleteFunc(groups, func(g *group) bool { return !p.gatherAtoms(g) })
	// Small groups are cheap, and what they find makes the large ones cheaper.
	turns := slices.SortedStableFunc(slices.Values(groups), func(a, b *group) int { return cmp.Compare(len(a.atoms), len(b.atoms)) })
	for changed := true; changed && p.work < cepWork; {
		changed = false
		for _, g := range turns {
			changed = p.err == nil && ctx.Err() == nil && !p.Program.Failed() && p.examine(g) || changed
		}
	}
	for _, g := range groups {
		records = append(records, g.Record)
		if p.Simplify == nil && !p.Program.Failed() {
			p.dropRuledOutValues(g)
		}
	}
	return records, cmp.Or(p.err, ctx.Err())
}

func (p *propagator) declaredGroups() []*group {
	groups := make([]*group, len(p.Model.Groups)+1)
	for i, constraint := range p.Model.Constraints {
		id := p.Model.Statement(constraint.Statement).Group
		if id == 0 {
			continue
		}
		if groups[id] == nil {
			groups[id] = &group{Record: Record{ID: id, Origin: ir.Origin(i)}}
		}
		groups[id].constraints = append(groups[id].constraints, constraint)
	}
	return slices.DeleteFunc(groups, func(g *group) bool { return g == nil })
}

type propagator struct {
	Host
	ctx   context.Context
	err   error
	known map[string]*finding // by shape
	work  int64
	first map[cnf.Var]cnf.Lit // scratch for classes
}

// examine runs g unless nothing has changed for it, and reports whether it found anything.
func (p *propagator) examine(g *group) bool {
	if int64(len(g.atoms)) > g.effort().atoms {
		g.Unfinished = true
		return false
	}
	p.work += int64(len(g.atoms))
	classes, open := p.classes(g)
	if g.Runs > 0 && open == g.settled {
		return false
	}
	if p.work > cepWork || g.ID == 0 && p.work > discoveredWork {
		g.Unfinished = true
		return false
	}
	found := p.find(g, classes)
	g.Runs++
	g.Unfinished = !found.complete

	p.Program.Origin = g.Origin
	if found.unsatisfiable {
		p.Program.Fail()
	}
	before := g.Fixed + g.Merged
	for _, pair := range found.equal {
		a, b := pair[0].resolve(g.lits), pair[1].resolve(g.lits)
		switch {
		case !p.Program.Unify(a, b):
		case p.Program.Find(a).IsConst():
			g.Fixed++
		default:
			g.Merged++
		}
	}
	_, g.settled = p.classes(g)
	if p.Simplify != nil && p.err == nil {
		p.err = p.Simplify()
	}
	return g.Fixed+g.Merged > before
}

func (p *propagator) find(g *group, classes []atomLit) *finding {
	question := p.question(g, classes)
	shape := question.shape()
	if found, ok := p.known[shape]; ok {
		g.Reused++
		return found
	}
	found := p.answer(question)
	p.known[shape], p.work = found, p.work+found.work
	g.Calls, g.Conflicts = g.Calls+found.calls, g.Conflicts+found.conflicts
	return found
}

// classes gives for each atom of g the first that the store knows it to equal,
// or a constant. It also counts the classes that are open.
func (p *propagator) classes(g *group) (classes []atomLit, open int) {
	clear(p.first)
	p.first[0] = cnf.True
	classes = make([]atomLit, len(g.atoms))
	for i, l := range g.lits {
		root := p.Program.Find(l)
		first, seen := p.first[root.Var()]
		if !seen {
			first = cnf.Var(i+1).Lit() ^ root&1
			p.first[root.Var()] = first
		}
		classes[i] = atomLit(first ^ root&1)
	}
	return classes, len(p.first) - 1
}

// dropRuledOutValues brings the domains in line with their bits, which is the
// rules' job when they are on.
func (p *propagator) dropRuledOutValues(g *group) {
	for _, v := range g.scope {
		x := p.Bits(v).Unary
		if x == nil {
			continue
		}
		view, gone := x.View(), make([]bool, len(x.Values))
		for i := range gone {
			direct := view.DirectBit(i)
			directAgrees := direct == ir.NoLit || p.Program.Find(direct) == cnf.False
			gone[i] = directAgrees && (x.AtLeast == nil || p.Program.Find(view.Bit(i)) == p.Program.Find(view.Bit(i+1)))
		}
		if slices.Contains(gone, true) {
			p.Program.Shrink(x, gone)
		}
	}
}

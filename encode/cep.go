package encode

// Complete equi-propagation finds every x = 0, x = 1, x = y and x = ¬y that a
// group of constraints implies, where the rules see one constraint at a time.
// The group is compiled alone, with what is known so far about its variables'
// bits, and the backbone for equality of those clauses goes into the store
// (Codish, Fekete and Metodi, "Backbones for equality", HVC 2013). What follows
// from a part of the model holds in all its solutions, so any choice of groups
// and any budget is sound.

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// group is some constraints, and the bits of their variables.
type group struct {
	groupRecord
	constraints []model.Constraint
	scope       []model.Var
	atoms       []atom
	// settled is how many classes of open atoms there were after the last run.
	settled int
}

// groupRecord is what a report says of a group.
type groupRecord struct {
	// id is 0 for a discovered group. origin is its first constraint.
	id     model.GroupID
	origin ir.Origin
	// runs counts the times that it was examined, and reused those of them that
	// a group of the same shape had answered already.
	runs, reused int
	calls        int
	conflicts    int64
	// fixed and merged count the bits that it was the first to settle.
	fixed, merged int
	// unfinished means that a limit cut its last run short.
	unfinished bool
}

// cepWork bounds all groups of a model together, in the units of finding.work.
// Discovered groups get less, since nobody has vouched for them.
const (
	cepWork        = 2_000_000_000
	discoveredWork = 1_000_000_000
)

// propagateGroups takes turns among the groups and the rules until a whole
// round brings nothing new.
func (c *compiler) propagateGroups() {
	if c.options.CEP == CEPOff {
		return
	}
	groups := c.declaredGroups()
	if c.options.CEP == CEPDiscover {
		groups = append(groups, c.discoverGroups()...)
	}
	groups = slices.DeleteFunc(groups, func(g *group) bool { return !c.gatherAtoms(g) })
	// Small groups are cheap, and what they find makes the large ones cheaper.
	turns := slices.SortedStableFunc(slices.Values(groups), func(a, b *group) int { return cmp.Compare(len(a.atoms), len(b.atoms)) })

	p := groupPropagator{compiler: c, known: map[string]*finding{}, first: map[cnf.Var]cnf.Lit{}}
	for changed := true; changed && !c.p.Failed() && p.work < cepWork; {
		changed = false
		for _, g := range turns {
			changed = !c.p.Failed() && p.examine(g) || changed
		}
	}
	for _, g := range groups {
		c.journal.groups = append(c.journal.groups, g.groupRecord)
		if g.id != 0 && g.unfinished {
			c.p.Origin = g.origin
			c.warn("this group is too large or too hard for complete equi-propagation to finish; smaller groups would gain more")
		}
		if c.options.NoSimplify && !c.p.Failed() {
			c.dropRuledOutValues(g)
		}
	}
}

func (c *compiler) declaredGroups() []*group {
	if len(c.m.Groups) == 0 {
		return nil
	}
	groups := make([]*group, len(c.m.Groups)+1)
	for i, constraint := range c.m.Constraints {
		id := c.m.Statement(constraint.Statement).Group
		if id == 0 {
			continue
		}
		if groups[id] == nil {
			groups[id] = &group{groupRecord: groupRecord{id: id, origin: ir.Origin(i)}}
		}
		groups[id].constraints = append(groups[id].constraints, constraint)
	}
	return slices.DeleteFunc(groups, func(g *group) bool { return g == nil })
}

type groupPropagator struct {
	*compiler
	known map[string]*finding // by shape
	work  int64
	first map[cnf.Var]cnf.Lit // scratch for classes
}

// examine runs g unless nothing has changed for it, and reports any news.
func (p *groupPropagator) examine(g *group) bool {
	abortIf(p.ctx.Err())
	if int64(len(g.atoms)) > g.effort().atoms {
		g.unfinished = true
		return false
	}
	p.work += int64(len(g.atoms))
	classes, open := p.classes(g)
	if g.runs > 0 && open == g.settled {
		return false
	}
	if p.work > cepWork || g.id == 0 && p.work > discoveredWork {
		g.unfinished = true
		return false
	}
	found := p.find(g, classes)
	g.runs++
	g.unfinished = !found.complete

	p.p.Origin = g.origin
	if found.unsatisfiable {
		p.p.Fail()
	}
	before := g.fixed + g.merged
	for _, pair := range found.equal {
		a, b := g.lit(pair[0]), g.lit(pair[1])
		switch {
		case !p.p.Unify(a, b):
		case p.p.Find(a).IsConst():
			g.fixed++
		default:
			g.merged++
		}
	}
	_, g.settled = p.classes(g)
	p.simplify()
	return g.fixed+g.merged > before
}

func (p *groupPropagator) find(g *group, classes []atomLit) *finding {
	question := p.question(g, classes)
	shape := question.shape()
	if found, ok := p.known[shape]; ok {
		g.reused++
		return found
	}
	found := question.answer(p.ctx)
	abortIf(p.ctx.Err())
	p.known[shape], p.work = found, p.work+found.work
	g.calls, g.conflicts = g.calls+found.calls, g.conflicts+found.conflicts
	return found
}

// classes gives for each atom of g the first that the store knows it to equal,
// or a constant. It also counts the classes that are open.
func (p *groupPropagator) classes(g *group) (classes []atomLit, open int) {
	clear(p.first)
	p.first[0] = cnf.True
	classes = make([]atomLit, len(g.atoms))
	for i, a := range g.atoms {
		root := p.p.Find(a.lit)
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
func (c *compiler) dropRuledOutValues(g *group) {
	for _, v := range g.scope {
		x := c.variables[v].unary
		if x == nil {
			continue
		}
		view, keep := x.View(), make([]bool, len(x.Values))
		for i := range keep {
			direct := view.DirectBit(i)
			directAgrees := direct == ir.NoLit || c.p.Find(direct) == cnf.False
			keep[i] = !directAgrees || x.AtLeast != nil && c.p.Find(view.Bit(i)) != c.p.Find(view.Bit(i+1))
		}
		if slices.Contains(keep, false) {
			c.p.Shrink(x, keep)
		}
	}
}

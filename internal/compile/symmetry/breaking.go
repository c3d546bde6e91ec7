package symmetry

import (
	"context"
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// Breaking is what breaks a group. It keeps at least one solution of each class.
type Breaking struct {
	*Group
	Leaders    []Leader
	Structures []Structure
	// Grid is nil unless the order starts with a matrix or a graph.
	Grid *Grid
}

// Model returns the model with the constraints.
func (b *Breaking) Model() *model.Model { return Post(b.source, b.Leaders) }

// Restore turns a solution of Model, in place, into one of the model that was
// given to Find, with an objective that is no worse.
func (b *Breaking) Restore(values []int64) []int64 {
	for _, c := range b.colourings {
		c.rename(values)
	}
	return slices.Clip(values[:len(b.source.Variables)])
}

// Worthwhile reports whether the group is large enough to be broken unasked.
func (b *Breaking) Worthwhile() bool {
	return len(b.Leaders) > 0 && b.fullOrder.Cmp(big.NewInt(worthwhileOrder)) >= 0
}

// Promising reports whether the group is large, and bears on much of the model.
func (b *Breaking) Promising() bool {
	return b.fullOrder.Cmp(big.NewInt(promisingOrder)) >= 0 && b.reach() >= promisingReach
}

// Find detects the group of m, which it does not change, and chooses an order and
// the constraints.
func Find(ctx context.Context, m *model.Model, o Options) (*Breaking, error) {
	g, err := detect(ctx, m, o)
	if err != nil {
		return nil, err
	}
	b := &Breaking{Group: g}
	if len(g.generators) == 0 {
		return b, nil
	}
	l := g.layOut(g.newBudget(ctx, g.work))
	w := &leaderWriter{layout: l, seen: map[string]bool{}, room: baseComparisons + Size(g.source)}
	note := func(s Structure) {
		if s.Constraints = len(w.leaders) - len(b.Leaders); s.Constraints > 0 {
			b.Leaders, b.Structures = w.leaders, append(b.Structures, s)
		}
	}
	for _, a := range l.axes {
		for swap := range l.swapsOf(a) {
			w.write(swap.Restrict(l.place), math.MaxInt)
		}
		note(l.structureOf(a))
	}
	for i, symmetry := range l.others(ctx) {
		if i < mostLeaders {
			w.write(symmetry, shortLeader)
		} else {
			w.write(symmetry, 1)
		}
	}
	note(Structure{Shape: Shapeless})
	b.Grid = l.grid()
	return b, ctx.Err()
}

// swapsOf yields the swaps of an axis that are worth a constraint. For rows and
// for values, those of neighbours imply the rest.
func (l *layout) swapsOf(a *axis) iter.Seq[perm.Perm] {
	reach := 1
	if a.Items() <= mostSwappedItems && (a.arity > 1 || a.arity == 1 && l.renames(a.Swap(0, 1))) {
		reach = a.Items() - 1
	}
	return func(yield func(perm.Perm) bool) {
		for gap := 1; gap <= reach; gap++ {
			for i := gap; i < a.Items(); i++ {
				if !yield(a.swap(i-gap, i)) {
					return
				}
			}
		}
	}
}

// renames reports whether p changes the value of a variable that it leaves in place.
func (l *layout) renames(p perm.Perm) bool {
	return slices.ContainsFunc(p, func(m perm.Move) bool { return l.owner[m.From] == l.owner[m.To] })
}

// others returns symmetries that the axes do not account for, as permutations
// of places. Those of a stabiliser chain start by comparing a point with each
// point of its orbit (Salvagnin, CPAIOR 2018).
func (l *layout) others(ctx context.Context) []perm.Perm {
	var factors []*perm.Factor
	var swaps []perm.Perm
	for _, a := range l.axes {
		factors = append(factors, a.Factor)
		for i := 1; i < a.Items(); i++ {
			swaps = append(swaps, a.Swap(0, i).Restrict(l.place))
		}
	}
	if perm.Order(factors).Cmp(l.fullOrder) == 0 && l.fullOrder.Cmp(big.NewInt(smallGroup)) > 0 {
		return nil
	}
	generators := lists.Map(l.generators, func(g perm.Perm) perm.Perm { return g.Restrict(l.place) })
	budget := l.newBudget(ctx, chainWork)
	chain := perm.NewChain(len(l.order), generators, budget)
	if !budget.Exhausted() && chain.Order().Cmp(big.NewInt(smallGroup)) <= 0 {
		return l.beyondSwaps(chain.Elements()[1:])
	}
	others := lists.Filter(generators, perm.NewOrbits(len(l.order), swaps...).Merges)
	if budget.Exhausted() && len(swaps) > 0 {
		return others // a part of the chain would mostly repeat the axes
	}
	budget = l.newBudget(ctx, chainWork)
	ofAxes := perm.NewChain(len(l.order), swaps, budget)
	for g := range chain.Transversals() {
		if len(others) >= mostLeaders+mostOrbitConstraints || budget.Exhausted() {
			break
		}
		if !ofAxes.Contains(g) {
			others = append(others, g)
		}
	}
	return others
}

// beyondSwaps drops all elements if the only axis has them all, and its
// constraints leave one solution of each class already.
func (l *layout) beyondSwaps(elements []perm.Perm) []perm.Perm {
	if len(l.axes) != 1 {
		return elements
	}
	a := l.axes[0]
	if perm.Order([]*perm.Factor{a.Factor}).Int64() == int64(len(elements)+1) && (a.arity == 0 || a.arity == 1 && !l.renames(a.Swap(0, 1))) {
		return nil
	}
	return elements
}

package modeltest

import (
	"fmt"
	"math/rand/v2"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/model"
)

// Shape steers Draw. Its zero value gives one constraint over shown variables.
type Shape struct {
	// Extra is the most constraints to add after the first.
	Extra int
	// Pool is what they are drawn from; nil means every signature.
	Pool []model.Signature
	// Hidden lets variables be hidden, and Wishes lets them ask for bits.
	Hidden, Wishes bool
	// Objective makes the goal a minimum or maximum instead of all solutions.
	Objective bool
	// Space limits the number of assignments; 0 means 2000.
	Space int64
}

// Draw returns a small model whose first constraint has the given signature.
// It stresses the edges: negative and holey domains, constants, views, repeated
// variables, negated literals and empty lists. A failing test logs the model.
func Draw(t *rapid.T, first model.Signature, shape Shape) *model.Model {
	g := &generator{t: t, shape: shape, m: &model.Model{}, room: shape.Space}
	if g.room == 0 {
		g.room = 2000
	}
	// rapid's own integers favour the ends of their range, so it draws only
	// seeds, one for each constraint. Shrinking drops constraints.
	seed := rapid.Uint64()
	g.random = rand.New(rand.NewPCG(seed.Draw(t, "seed"), seed.Draw(t, "stream")))
	g.post(first)
	goalRandom := g.random
	for _, stream := range rapid.SliceOfN(seed, 0, shape.Extra).Draw(t, "extra") {
		g.random = rand.New(rand.NewPCG(stream, uint64(len(g.m.Variables))))
		if shape.Pool != nil {
			g.post(shape.Pool[g.upTo(len(shape.Pool)-1)])
			continue
		}
		op := model.Op(g.upTo(len(relationsOf()) - 1))
		pool := relationsOf()[op]
		g.post(op.Signature(pool[g.upTo(len(pool)-1)], model.Mode(max(0, g.upTo(3)-1))))
	}
	g.m.Goal.Count = model.AllSolutions
	if shape.Objective {
		g.fresh, g.random = 1, goalRandom
		g.m.Goal = model.Goal{Sense: model.Minimize + model.Sense(g.upTo(1)), Objective: g.integer(anyValues)}
	}
	t.Logf("model:\n%v", formatted{g.m})
	return g.m
}

// formatted puts off the work of Format until a failure is logged.
type formatted struct{ m *model.Model }

func (f formatted) String() string { return Format(f.m) }

type generator struct {
	t           *rapid.T
	random      *rand.Rand
	shape       Shape
	m           *model.Model
	bools, ints []model.Var
	// witness is an assignment that constraints are steered to accept, since
	// a model without solutions tests little.
	witness []int64
	// room is the factor by which the number of assignments may still grow.
	room int64
	// fresh is how many in eight arguments get a variable of their own.
	fresh int
}

// upTo draws from 0..n uniformly.
func (g *generator) upTo(n int) int { return g.random.IntN(n + 1) }

func (g *generator) between(lo, hi int) int64 { return int64(lo + g.upTo(hi-lo)) }

func (g *generator) oneIn(n int) bool { return g.upTo(n-1) == n-1 }

func (g *generator) post(s model.Signature) {
	g.fresh = []int{8, 6, 3}[g.upTo(2)]
	statement := g.m.AddStatement(model.Statement{})
	later := len(g.m.Constraints) > 0
	if later {
		g.fresh /= 3
	}
	c := g.constraint(s)
	for try := 0; later && try < 3 && !c.Holds(g.witness); try++ {
		g.fresh = 0
		c = g.constraint(s)
	}
	c.Statement = statement
	if err := g.m.Post(c); err != nil {
		g.t.Fatalf("drew a faulty constraint: %v", err)
	}
	if !later {
		for values := range Solutions(g.m) {
			copy(g.witness, values)
			if g.oneIn(4) {
				break
			}
		}
	}
}

func (g *generator) declare(domain model.Domain, isBool bool) model.Var {
	v := model.Variable{Domain: domain, Bool: isBool, Shown: !g.shape.Hidden || !g.oneIn(2)}
	v.Name = fmt.Sprint("x", len(g.m.Variables))
	if isBool {
		v.Name = fmt.Sprint("b", len(g.m.Variables))
	} else if g.shape.Wishes {
		v.Wish = model.Representation(g.upTo(int(model.BinaryBits)))
	}
	g.room /= domain.Size()
	g.witness = append(g.witness, domain[g.upTo(len(domain)-1)].Hi)
	return g.m.Declare(v)
}

func (g *generator) boolean() model.Term {
	if g.oneIn(10) {
		return model.Const(g.between(0, 1))
	}
	var t model.Term
	switch {
	case len(g.bools) == 0 || g.room >= 2 && g.upTo(7) < g.fresh:
		g.bools = append(g.bools, g.declare(model.Interval(0, 1), true))
		t = g.bools[len(g.bools)-1].Term()
	default:
		t = g.bools[g.upTo(len(g.bools)-1)].Term()
	}
	if g.oneIn(3) {
		return t.Not()
	}
	return t
}

// A hint says which values make an argument interesting.
type hint struct{ lo, hi int }

var (
	anyValues = hint{-3, 5}
	amounts   = hint{0, 3}
)

func (g *generator) integer(h hint) model.Term {
	if g.oneIn(8) {
		h = anyValues
	}
	var t model.Term
	switch {
	case g.oneIn(10):
		return model.Const(g.between(h.lo, h.hi))
	case g.oneIn(16):
		t = g.boolean()
	case len(g.ints) == 0 || g.room >= 2 && g.upTo(7) < g.fresh:
		g.ints = append(g.ints, g.declare(g.domain(h), false))
		t = g.ints[len(g.ints)-1].Term()
	default:
		t = g.ints[g.upTo(len(g.ints)-1)].Term()
	}
	if g.oneIn(6) {
		return t.Times([]int64{1, -1, 2, -1, -2, 3}[g.upTo(5)]).Plus(g.between(-2, 3))
	}
	return t
}

func (g *generator) domain(h hint) model.Domain {
	lo, hi := int64(h.lo), int64(h.hi)
	if h == anyValues || g.oneIn(4) {
		lo = g.between(h.lo, (h.lo+h.hi)/2)
		hi = lo + []int64{3, 2, 4, 1, 3, 5, 7, 0}[g.upTo(7)]
	}
	hi = min(hi, lo+max(g.room, 2)-1)
	domain := model.Interval(lo, hi)
	for hi-lo >= 2 && g.oneIn(4) && domain.Size() > 2 {
		domain = domain.Without(model.DomainOf(lo + g.between(1, int(hi-lo)-1)))
	}
	return domain
}

package perm

// A stabiliser chain (Sims, 1970) has, for each point i, the orbit of i under
// the elements that fix all lower points, and an element that takes i to each
// point of that orbit. It is built by sifting random elements (Seress,
// Permutation Group Algorithms, 2003, section 4.3). A chain that is cut short
// lacks some elements, but all that it has are in the group.

import (
	"iter"
	"math/big"
	"math/rand/v2"
	"slices"
)

// Chain is a stabiliser chain whose base is the points in ascending order.
type Chain struct {
	// levels is indexed by base point, and nil where the orbit is that point.
	levels []*level
	strong []strongGenerator
	budget *Budget
}

// dense is a permutation as the list of all images.
type dense []Point

type strongGenerator struct {
	dense
	firstMoved Point
}

type level struct {
	// orbit starts with the base point. taking[x] takes the base point to x.
	orbit  []Point
	taking map[Point]dense
}

// NewChain builds the chain of the group of generators on the points below
// degree. It keeps at most one point in memory for each step of the budget.
func NewChain(degree int, generators []Perm, budget *Budget) *Chain {
	c := &Chain{levels: make([]*level, degree), budget: budget}
	var pool []dense
	for _, g := range generators {
		if budget.Spend(degree); budget.Exhausted() {
			return c
		}
		pool = append(pool, g.Images(degree))
		c.insert(pool[len(pool)-1])
	}
	if len(pool) == 0 {
		return c
	}
	// A uniformly random element sifts through an incomplete chain at most
	// half of the time.
	const certainty = 30
	next := c.randomElements(pool)
	for passed := 0; passed < certainty && !budget.Exhausted(); passed++ {
		if !c.insert(next()) {
			passed = 0
		}
	}
	return c
}

// randomElements draws by product replacement (Celler and others, 1995).
func (c *Chain) randomElements(pool []dense) func() dense {
	const leastPool, warmUpPerElement = 10, 15
	for len(pool) < leastPool {
		pool = append(pool, pool...)
	}
	random, element := rand.New(rand.NewPCG(1, 1)), pool[0]
	next := func() dense {
		i := random.IntN(len(pool))
		j := (i + 1 + random.IntN(len(pool)-1)) % len(pool)
		pool[i] = c.then(pool[i], pool[j])
		element = c.then(element, pool[i])
		return element
	}
	for i := 0; i < warmUpPerElement*len(pool) && !c.budget.Exhausted(); i++ {
		next()
	}
	return next
}

func (c *Chain) then(p, q dense) dense {
	c.budget.Spend(len(p))
	product := make(dense, len(p))
	for i, x := range p {
		product[i] = q[x]
	}
	return product
}

// sift divides g by the chain's elements. It returns what is left, and reports
// whether that is the identity.
func (c *Chain) sift(g dense) (strongGenerator, bool) {
	inverse := make(dense, len(g))
	for base := range Point(len(g)) {
		if g[base] == base {
			continue
		}
		if c.levels[base] == nil || c.levels[base].taking[g[base]] == nil {
			return strongGenerator{g, base}, false
		}
		for from, to := range c.levels[base].taking[g[base]] {
			inverse[to] = Point(from)
		}
		g = c.then(g, inverse)
	}
	return strongGenerator{}, true
}

// Contains reports whether p is a product of the chain's elements.
func (c *Chain) Contains(p Perm) bool {
	_, contained := c.sift(p.Images(len(c.levels)))
	return contained
}

// insert extends the chain by g, and reports whether it had g already.
func (c *Chain) insert(g dense) bool {
	rest, contained := c.sift(g)
	if !contained {
		c.add(rest)
	}
	return contained
}

func (c *Chain) add(g strongGenerator) {
	c.strong = append(c.strong, g)
	if base := g.firstMoved; c.levels[base] == nil {
		c.levels[base] = &level{[]Point{base}, map[Point]dense{base: Perm{}.Images(len(g.dense))}}
	}
	for base, l := range c.levels[:g.firstMoved+1] {
		for i := 0; l != nil && i < len(l.orbit) && !c.budget.Exhausted(); i++ {
			c.budget.Spend(len(c.strong))
			for _, s := range c.strong {
				if x := s.dense[l.orbit[i]]; int(s.firstMoved) >= base && l.taking[x] == nil {
					l.orbit, l.taking[x] = append(l.orbit, x), c.then(l.taking[l.orbit[i]], s.dense)
				}
			}
		}
	}
}

// Order returns how many elements the chain generates.
func (c *Chain) Order() *big.Int {
	order := big.NewInt(1)
	for _, l := range c.levels {
		if l != nil {
			order.Mul(order, big.NewInt(int64(len(l.orbit))))
		}
	}
	return order
}

// Transversals yields, for each base point and each other point of its orbit,
// an element that takes the one to the other and fixes all lower points. While
// the budget lasts, it is the one that gives the later points the least images.
func (c *Chain) Transversals() iter.Seq[Perm] {
	return func(yield func(Perm) bool) {
		for base, l := range c.levels {
			if l == nil {
				continue
			}
			for _, x := range slices.Sorted(slices.Values(l.orbit[1:])) {
				if !yield(FromImages(c.least(l.taking[x], base+1))) {
					return
				}
			}
		}
	}
}

// least returns the least element that agrees with g on the points below from.
func (c *Chain) least(g dense, from int) dense {
	for _, l := range c.levels[from:] {
		if l == nil || c.budget.Exhausted() {
			continue
		}
		c.budget.Spend(len(l.orbit))
		if best := slices.MinFunc(l.orbit, func(x, y Point) int { return int(g[x] - g[y]) }); best != l.orbit[0] {
			g = c.then(l.taking[best], g)
		}
	}
	return g
}

// Elements lists the whole group, which must be small. The identity is first.
func (c *Chain) Elements() []Perm {
	elements := []Perm{nil}
	for _, l := range slices.Backward(c.levels) {
		if l == nil {
			continue
		}
		stabiliser := elements
		for _, x := range l.orbit[1:] {
			step := FromImages(l.taking[x])
			for _, g := range stabiliser {
				elements = append(elements, g.Then(step))
			}
		}
	}
	return elements
}

package ir

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
)

// store is a signed union-find over literals, with true as one of them.
type store struct {
	// parent[v] equals the positive literal of v, and is that literal at a root.
	parent []cnf.Lit
	// watchers[v] is one link of a ring in links, or 0. Two rings join in
	// constant time.
	watchers []int32
	links    paged[link]
}

type link struct {
	node NodeID
	next int32
}

// Variables returns how many variables were made, the constant included.
func (s *store) Variables() int { return len(s.parent) }

// NewLit returns a fresh literal.
func (s *store) NewLit() cnf.Lit {
	l := cnf.Var(len(s.parent)).Lit()
	s.parent = grow.Append(s.parent, l)
	s.watchers = grow.Append(s.watchers, 0)
	return l
}

// Find returns the oldest literal known to equal l.
func (s *store) Find(l cnf.Lit) cnf.Lit {
	if s.parent[l>>1]^l <= 1 {
		return l
	}
	return s.climb(l)
}

func (s *store) climb(l cnf.Lit) cnf.Lit {
	root := l
	for s.parent[root>>1]^root > 1 {
		root = s.parent[root>>1] ^ root&1
	}
	for l != root {
		next := s.parent[l>>1] ^ l&1
		if next != root {
			s.parent[l>>1] = root ^ l&1
		}
		l = next
	}
	return root
}

func (s *store) watch(l cnf.Lit, id NodeID) {
	v := s.Find(l).Var()
	if v == 0 {
		return
	}
	s.joinRing(v, s.links.push(link{id, s.links.count}))
}

func (s *store) joinRing(v cnf.Var, ring int32) {
	if own := s.watchers[v]; own != 0 {
		s.links.at(own).next, s.links.at(ring).next = s.links.at(ring).next, s.links.at(own).next
	} else {
		s.watchers[v] = ring
	}
}

// Merge is why two literals are equal. Whoever knows the Rule fills it in.
type Merge struct {
	A, B   cnf.Lit
	Origin Origin
	Rule   string
}

// Unify records a = b, and reports whether that is new. It wakes only the
// users of the younger literal: a primitive that has both is among them.
func (p *Program) Unify(a, b cnf.Lit) bool {
	root, child := p.Find(a), p.Find(b)
	if root == child {
		return false
	}
	if root == child.Not() {
		p.Fail()
		return true
	}
	if p.Tracing {
		p.Merges = append(p.Merges, Merge{A: a, B: b, Origin: p.Origin})
	}
	if root > child {
		root, child = child, root
	}
	p.parent[child.Var()] = root ^ child&1
	ring := p.watchers[child.Var()]
	if ring == 0 {
		return true
	}
	for at := p.links.at(ring).next; ; at = p.links.at(at).next {
		p.wake(p.links.at(at).node)
		if at == ring {
			break
		}
	}
	if !root.IsConst() {
		p.joinRing(root.Var(), ring)
	}
	return true
}

// Assert records that l holds, and reports whether that is new.
func (p *Program) Assert(l cnf.Lit) bool { return p.Unify(l, cnf.True) }

// Freeze ends the building of a program. Reading it then writes nothing, so
// several goroutines may emit it at once.
func (p *Program) Freeze() {
	for v := range p.parent {
		p.parent[v] = p.Find(cnf.Var(v).Lit())
	}
	p.watchers, p.links, p.agenda = nil, paged[link]{}, agenda{}
}

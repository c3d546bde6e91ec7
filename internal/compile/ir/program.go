// Package ir is the bit-level form of a model: a few kinds of primitive over
// literals, and a store that knows which literals are equal.
//
// Most primitives are definitions: they give a fresh literal its meaning, in
// both directions, in terms of older literals. The store always keeps the
// oldest literal of a class as its root, so definitions never form a cycle and
// the emitter can drop the directions that nothing uses.
package ir

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/grow"
)

// Origin ties a primitive to what it came from. The package gives it no meaning.
type Origin int32

// NodeID counts the nodes of a program from 0, oldest first.
type NodeID int32

// Node is a primitive's place in a program.
type Node struct {
	// Primitive is nil once the node is deleted.
	Primitive Primitive
	Origin    Origin
	urgency   urgency
	queued    bool
}

// Program is a set of primitives, all of which must hold.
type Program struct {
	// Origin is given to each new node.
	Origin Origin
	// Merges lists each call of Unify that was new, if Tracing is set.
	Merges  []Merge
	Tracing bool

	store
	nodes   paged[Node]
	agenda  agenda
	failed  bool
	counted []int64 // 0, 1, 2, …: the values of every counter

	lits     grow.Slab[cnf.Lit]
	gates    grow.Slab[Gate]
	ors      grow.Slab[Or]
	integers grow.Slab[Integer]
}

// NewProgram returns an empty program.
func NewProgram() *Program {
	p := &Program{}
	p.NewLit()           // variable 0, the constant
	p.links.push(link{}) // link 0 stands for none
	return p
}

// Failed reports whether the program is known to have no solution.
func (p *Program) Failed() bool { return p.failed }

// Fail records that the program has no solution.
func (p *Program) Fail() { p.failed = true }

// End returns the ID that the next node will get.
func (p *Program) End() NodeID { return NodeID(p.nodes.count) }

// Node returns a node.
func (p *Program) Node(id NodeID) *Node { return p.nodes.at(int32(id)) }

// Delete removes a node.
func (p *Program) Delete(id NodeID) { p.Node(id).Primitive = nil }

func (p *Program) add(primitive Primitive, u urgency) NodeID {
	return NodeID(p.nodes.push(Node{Primitive: primitive, Origin: p.Origin, urgency: u}))
}

// addWoken adds a primitive that the rules have yet to see.
func (p *Program) addWoken(primitive Primitive, u urgency, lits []cnf.Lit, views ...View) NodeID {
	id := p.add(primitive, u)
	for _, l := range lits {
		p.watch(l, id)
	}
	for _, v := range views {
		v.X.users = append(v.X.users, id)
	}
	p.wake(id)
	return id
}

package ir

import "github.com/waggle-solver/waggle/internal/base/grow"

// urgency orders the worklist. Integers come first, so that other rules see
// current domains; costly rules come last, so that they run seldom.
type urgency uint8

const (
	integerUrgency urgency = iota
	cheapUrgency
	listUrgency
	matchingUrgency
	urgencies
)

type agenda [urgencies]struct {
	nodes []NodeID
	head  int
}

func (p *Program) wake(id NodeID) {
	if n := p.Node(id); !n.queued && n.Primitive != nil {
		n.queued = true
		p.agenda[n.urgency].nodes = grow.Append(p.agenda[n.urgency].nodes, id)
	}
}

// NextWoken takes from the worklist a node that is new, or one of whose
// literals or integers has changed.
func (p *Program) NextWoken() (NodeID, bool) {
	for u := range p.agenda {
		queue := &p.agenda[u]
		for queue.head < len(queue.nodes) {
			id := queue.nodes[queue.head]
			queue.head++
			p.Node(id).queued = false
			if p.Node(id).Primitive != nil {
				return id, true
			}
		}
		queue.nodes, queue.head = queue.nodes[:0], 0
	}
	return 0, false
}

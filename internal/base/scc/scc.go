// Package scc finds the strongly connected components of a graph (Tarjan, 1972).
package scc

import "math"

// Find passes each component of two or more nodes to found. The nodes count from 0.
// It does not recurse, since a path may have millions of nodes.
func Find[Node ~int32](nodes Node, successors func(Node) []Node, found func(component []Node)) {
	const finished = math.MaxUint32
	type visit struct {
		node        Node
		next, order uint32
	}
	low := make([]uint32, nodes) // 0 until visited
	var path []visit
	var open []Node
	var clock uint32
	enter := func(node Node) {
		clock++
		low[node] = clock
		path, open = append(path, visit{node: node, order: clock}), append(open, node)
	}
	for root := range nodes {
		if low[root] != 0 || len(successors(root)) == 0 {
			continue
		}
		for enter(root); len(path) > 0; {
			top := &path[len(path)-1]
			next, least := successors(top.node), low[top.node]
			for ; int(top.next) < len(next) && low[next[top.next]] != 0; top.next++ {
				least = min(least, low[next[top.next]])
			}
			low[top.node] = least
			if int(top.next) < len(next) {
				enter(next[top.next])
				continue
			}
			path = path[:len(path)-1]
			if least == top.order {
				start := len(open)
				for low[top.node] != finished {
					start--
					low[open[start]] = finished
				}
				if len(open)-start > 1 {
					found(open[start:])
				}
				open = open[:start]
			}
		}
	}
}

package count

import "github.com/waggle-solver/waggle/cnf"

// component is unassigned variables with the open constraints that connect them.
// Its slices lie within those of the component that it came from, which
// splitting only reorders.
type component struct {
	variables []cnf.Var
	// constraints has the index of each clause, and the complement of that of
	// each linear constraint.
	constraints []int32
	key         key
}

// splitter is the working memory of split.
type splitter struct {
	// hiddenIn lists the clauses of each literal of a hidden variable.
	hiddenIn [][]int32
	// occurrences counts, by literal, the open constraints at the last split. A
	// linear constraint counts for both signs.
	occurrences []int32
	// open marks the clauses that the split under way has found open.
	open []bool
	// parent is a union-find over variables, and partOf numbers its roots.
	parent []cnf.Var
	partOf []int32

	pure []cnf.Lit
	// anchors has an unassigned variable of each constraint, or 0 if it is closed.
	anchors          []cnf.Var
	spareVariables   []cnf.Var
	spareConstraints []int32
	sizes            [][2]int
}

func (c *counter) prepareSplitting() {
	variables := len(c.shown)
	c.splitter = splitter{
		hiddenIn: make([][]int32, 2*variables), occurrences: make([]int32, 2*variables),
		open: make([]bool, len(c.clauses)), parent: make([]cnf.Var, variables), partOf: make([]int32, variables),
	}
	for id := range c.clauses {
		for _, l := range c.clauses[id].lits {
			if !c.shown[l.Var()] {
				c.hiddenIn[l] = append(c.hiddenIn[l], int32(id))
			}
		}
	}
}

func (c *counter) everything() (all component) {
	for v := 1; v < len(c.shown); v++ {
		all.variables = append(all.variables, cnf.Var(v))
	}
	for id := -len(c.linears); id < len(c.clauses); id++ {
		all.constraints = append(all.constraints, int32(id))
	}
	return all
}

// split returns the components of what is left of whole, and the number of its
// shown variables that nothing constrains any longer.
func (c *counter) split(whole component) (parts []component, free uint) {
	c.ticks += int64(len(whole.variables) + 2*len(whole.constraints))
	for _, v := range whole.variables {
		c.occurrences[v.Lit()], c.occurrences[v.Lit().Not()], c.parent[v], c.partOf[v] = 0, 0, v, -1
	}
	c.findOpen(whole)
	c.closePure(whole)
	c.connect(whole)

	c.sizes = c.sizes[:0]
	for _, v := range whole.variables {
		switch {
		case c.occurs(v):
			root := c.find(v)
			if c.partOf[root] < 0 {
				c.partOf[root], c.sizes = int32(len(c.sizes)), append(c.sizes, [2]int{})
			}
			c.partOf[v] = c.partOf[root]
			c.sizes[c.partOf[v]][0]++
		case c.shown[v] && c.values[v.Lit()] == unassigned:
			free++
		}
	}
	if len(c.sizes) == 0 {
		return nil, free
	}
	for _, v := range c.anchors {
		if v != 0 {
			c.sizes[c.partOf[v]][1]++
		}
	}
	return c.distribute(whole), free
}

func (c *counter) occurs(v cnf.Var) bool {
	return c.occurrences[v.Lit()]|c.occurrences[v.Lit().Not()] != 0
}

// findOpen sets anchors, open and occurrences.
func (c *counter) findOpen(whole component) {
	c.anchors = c.anchors[:0]
	values := c.values
	for _, id := range whole.constraints {
		var anchor cnf.Var
		if id < 0 {
			anchor = c.visitLinear(&c.linears[^id])
		} else if lits := c.clauses[id].lits; !c.satisfied(lits) {
			c.open[id] = true
			for _, l := range lits {
				if values[l] == unassigned {
					c.occurrences[l]++
					anchor = l.Var()
				}
			}
		}
		c.anchors = append(c.anchors, anchor)
	}
}

// visitLinear joins the unassigned variables of s, if it can still be broken,
// and returns one of them.
func (c *counter) visitLinear(s *linear) (anchor cnf.Var) {
	c.ticks += int64(len(s.terms))
	var undecided int64
	for _, t := range s.terms {
		if c.values[t.Lit] == unassigned {
			undecided += t.Weight
		}
	}
	if undecided <= s.slack {
		return 0
	}
	for _, t := range s.terms {
		if c.values[t.Lit] == unassigned {
			c.occurrences[t.Lit]++
			c.occurrences[t.Lit.Not()]++
			anchor = c.join(anchor, t.Lit.Var())
		}
	}
	return anchor
}

// closePure closes the clauses of each hidden variable that occurs with one sign
// only, since it can satisfy them all. That removes the parts of an encoding that
// have done their work, which would tie components together and tell equal ones
// apart.
func (c *counter) closePure(whole component) {
	for _, v := range whole.variables {
		if l := v.Lit(); !c.shown[v] && (c.occurrences[l] == 0) != (c.occurrences[l.Not()] == 0) {
			if c.occurrences[l] == 0 {
				l = l.Not()
			}
			c.pure = append(c.pure, l)
		}
	}
	for len(c.pure) > 0 {
		pure := c.pure[len(c.pure)-1]
		c.pure = c.pure[:len(c.pure)-1]
		for _, id := range c.hiddenIn[pure] {
			if !c.open[id] {
				continue
			}
			c.open[id] = false
			for _, l := range c.clauses[id].lits {
				if c.values[l] != unassigned {
					continue
				}
				if c.occurrences[l]--; c.occurrences[l] == 0 && !c.shown[l.Var()] && c.occurrences[l.Not()] > 0 {
					c.pure = append(c.pure, l.Not())
				}
			}
		}
	}
}

// connect joins the variables of each open clause, and clears the marks.
func (c *counter) connect(whole component) {
	for i, id := range whole.constraints {
		if id < 0 || c.anchors[i] == 0 {
			continue
		}
		var root cnf.Var
		if c.open[id] {
			c.open[id] = false
			for _, l := range c.clauses[id].lits {
				if c.values[l] == unassigned {
					root = c.join(root, l.Var())
				}
			}
		}
		c.anchors[i] = root
	}
}

func (s *splitter) find(v cnf.Var) cnf.Var {
	for s.parent[v] != v {
		s.parent[v] = s.parent[s.parent[v]]
		v = s.parent[v]
	}
	return v
}

// join merges the set of v with that of root, which may be 0 for none, and
// returns the root of both.
func (s *splitter) join(root, v cnf.Var) cnf.Var {
	if v = s.find(v); root == 0 || root == v {
		return v
	}
	s.parent[max(root, v)] = min(root, v)
	return min(root, v)
}

// distribute moves the members of each part together, with the leftovers last.
func (c *counter) distribute(whole component) []component {
	c.spareVariables = append(c.spareVariables[:0], whole.variables...)
	c.spareConstraints = append(c.spareConstraints[:0], whole.constraints...)
	parts := make([]component, len(c.sizes))
	rest := whole
	for i, size := range c.sizes {
		parts[i] = component{variables: rest.variables[:0], constraints: rest.constraints[:0]}
		rest = component{variables: rest.variables[size[0]:], constraints: rest.constraints[size[1]:]}
	}
	rest.variables, rest.constraints = rest.variables[:0], rest.constraints[:0]
	for _, v := range c.spareVariables {
		part := &rest
		if c.partOf[v] >= 0 {
			part = &parts[c.partOf[v]]
			part.key.add(variableItem, int32(v), 0)
		}
		part.variables = append(part.variables, v)
	}
	for i, id := range c.spareConstraints {
		part := &rest
		if v := c.anchors[i]; v != 0 {
			part = &parts[c.partOf[v]]
			// An open clause of two has both its variables in the key already.
			if id < 0 {
				part.key.add(linearItem, ^id, c.linears[^id].slack)
			} else if len(c.clauses[id].lits) > 2 {
				part.key.add(clauseItem, id, 0)
			}
		}
		part.constraints = append(part.constraints, id)
	}
	bySize(parts)
	return parts
}

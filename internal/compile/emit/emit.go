// Package emit turns a decomposed program into clauses.
//
// A definition gives only the clauses that its uses need (Plaisted and
// Greenbaum, 1986): where only ¬z occurs, only the clauses that force z. The
// constraints go first, then the definitions from the youngest to the oldest,
// so every use of a literal is known before its definition is reached. That is
// what cuts a sorting network down to the outputs and the direction of a bound.
package emit

import (
	"context"
	"fmt"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/ir"
)

// Emitter writes one program to one sink, numbering variables from 1 as they
// come up.
type Emitter struct {
	// Tally, if set, learns how many clauses each node gave.
	Tally func(origin ir.Origin, clauses int)

	p    *ir.Program
	sink cnf.Sink
	// roots holds what Find gives for each variable, one load away.
	roots []cnf.Lit
	// number maps a root variable to its positive literal in the output, or 0.
	number []cnf.Lit
	// used marks the root literals that occur in the body of some clause.
	used      []bool
	variables int
	clauses   int
	highest   cnf.Lit // in any clause

	buffer   []cnf.Lit
	short    [3]cnf.Lit
	body     []cnf.Lit
	primes   map[ir.Rows][]implicate
	adder    adderScratch
	patterns map[patternKey]*pattern
	stopped  func() bool
}

// New returns an emitter. The program must not change while it is in use.
func New(p *ir.Program, sink cnf.Sink) *Emitter {
	roots := make([]cnf.Lit, p.Variables(), p.Variables()+1)
	for v := range roots {
		roots[v] = p.Find(cnf.Var(v).Lit())
	}
	roots = append(roots, cnf.Var(len(roots)).Lit()) // for freshLit
	return &Emitter{
		p: p, sink: sink, roots: roots,
		number:   make([]cnf.Lit, len(roots)),
		used:     make([]bool, 2*len(roots)),
		patterns: map[patternKey]*pattern{},
		primes:   map[ir.Rows][]implicate{},
	}
}

// Variables returns how many variables the output has so far.
func (e *Emitter) Variables() int { return e.variables }

// Clauses returns how many clauses the output has so far.
func (e *Emitter) Clauses() int { return e.clauses }

// Used returns the highest variable in any clause so far.
func (e *Emitter) Used() int { return int(e.highest.Var()) }

// Expose returns the output's literal for l, and makes it exact: true in a
// solution just when its meaning holds. Call it before Run.
func (e *Emitter) Expose(l cnf.Lit) cnf.Lit {
	l = e.root(l)
	e.useBothWays(l)
	return e.renumber(l)
}

// Run writes the clauses.
func (e *Emitter) Run(ctx context.Context) error {
	e.stopped = func() bool { return ctx.Err() != nil }
	if e.p.Failed() {
		e.contradiction()
		return nil
	}
	for id := range e.p.End() {
		if node := e.p.Node(id); node.Primitive != nil && e.isConstraint(node.Primitive) {
			if err := e.node(ctx, node); err != nil {
				return err
			}
		}
	}
	for id := e.p.End() - 1; id >= 0; id-- {
		if node := e.p.Node(id); node.Primitive != nil && !e.isConstraint(node.Primitive) {
			if err := e.node(ctx, node); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

func (e *Emitter) isConstraint(primitive ir.Primitive) bool {
	switch c := primitive.(type) {
	case *ir.Or:
		return e.root(c.Out).IsConst()
	case *ir.Compare:
		return e.root(c.Out).IsConst()
	case *ir.Equal:
		return e.root(c.Out).IsConst()
	case *ir.Gate, *ir.Adder:
		return false
	}
	return true
}

func (e *Emitter) node(ctx context.Context, node *ir.Node) error {
	before := e.clauses
	switch c := node.Primitive.(type) {
	case *ir.Integer:
		e.integer(c)
	case *ir.Or:
		e.or(c)
	case *ir.Gate:
		e.gate(c)
	case *ir.Compare:
		e.compare(c)
	case *ir.Equal:
		e.equal(c)
	case *ir.Adder:
		e.add(c)
	case *ir.Cases:
		e.cases(c)
	case *ir.Apart:
		e.apart(c)
	case *ir.AtMostOne:
		e.atMostOne(c)
	default:
		return fmt.Errorf("%T was not decomposed", c)
	}
	if e.Tally != nil && e.clauses > before {
		e.Tally(node.Origin, e.clauses-before)
	}
	if before>>12 != e.clauses>>12 {
		return ctx.Err()
	}
	return nil
}

func (e *Emitter) root(l cnf.Lit) cnf.Lit { return e.roots[l>>1] ^ l&1 }

func (e *Emitter) useBothWays(root cnf.Lit) { e.used[root], e.used[root.Not()] = true, true }

// needs says which halves of the definition of out are needed: that out implies
// its meaning, and that its meaning implies out. An output that was merged with
// an older literal constrains that literal, so it needs both.
func (e *Emitter) needs(out cnf.Lit) (down, up bool) {
	root := e.root(out)
	if root.IsConst() {
		return root == cnf.True, root == cnf.False
	}
	if root != out {
		e.useBothWays(root)
	}
	return e.used[root], e.used[root.Not()]
}

func (e *Emitter) renumber(root cnf.Lit) cnf.Lit {
	number := &e.number[root.Var()]
	if *number == 0 && !root.IsConst() {
		e.variables++
		*number = cnf.Var(e.variables).Lit()
	}
	return *number ^ root&1
}

// freshLit returns a literal that stands for a new variable of the output, until
// the next call.
func (e *Emitter) freshLit() cnf.Lit {
	last := len(e.roots) - 1
	e.number[last] = 0
	return e.roots[last]
}

// clause writes a clause that defines nothing.
func (e *Emitter) clause(lits ...cnf.Lit) { e.define(cnf.False, lits...) }

// define writes the clause head ∨ body. It is part of the definition of head,
// so it does not count as a use of head.
func (e *Emitter) define(head cnf.Lit, body ...cnf.Lit) {
	// Looking further for repeats would be quadratic, and they do no harm.
	const repeatWindow = 8
	if head = e.root(head); head == cnf.True {
		return
	}
	if len(body) == 2 && e.defineFromPair(head, e.root(body[0]), e.root(body[1])) {
		return
	}
	lits := e.buffer[:0]
next:
	for _, l := range body {
		switch l = e.root(l); l {
		case cnf.True, head.Not():
			return
		case cnf.False:
			continue
		case head:
			e.used[l] = true
			continue
		}
		for _, earlier := range lits[:min(len(lits), repeatWindow)] {
			if earlier == l {
				continue next
			} else if earlier == l.Not() {
				return
			}
		}
		lits = append(lits, l)
	}
	for i, l := range lits {
		e.used[l] = true
		lits[i] = e.renumber(l)
	}
	if head != cnf.False {
		lits = append(lits, e.renumber(head))
	}
	e.buffer = lits
	e.write(lits)
}

// defineFromPair is the short way for most clauses, which have a body of two
// literals and no variable twice. It takes roots, and reports whether it applies.
func (e *Emitter) defineFromPair(head, a, b cnf.Lit) bool {
	if a.IsConst() || b.IsConst() || a.Var() == b.Var() || a.Var() == head.Var() || b.Var() == head.Var() {
		return false
	}
	e.used[a], e.used[b] = true, true
	a, b, head = e.renumber(a), e.renumber(b), e.renumber(head)
	e.short[0], e.short[1], e.short[2], e.highest = a, b, head, max(e.highest, a, b, head)
	lits := e.short[:]
	if head == cnf.False {
		lits = lits[:2]
	}
	e.clauses++
	e.sink.AddClause(lits)
	return true
}

// write takes a clause in the output's numbering.
func (e *Emitter) write(lits []cnf.Lit) {
	if len(lits) == 0 {
		e.contradiction()
		return
	}
	for _, l := range lits {
		e.highest = max(e.highest, l)
	}
	e.clauses++
	e.sink.AddClause(lits)
}

// contradiction avoids the empty clause, which some tools refuse.
func (e *Emitter) contradiction() {
	e.variables, e.clauses = max(e.variables, 1), e.clauses+2
	first := cnf.Var(1).Lit()
	e.highest = max(e.highest, first)
	e.sink.AddClause([]cnf.Lit{first})
	e.sink.AddClause([]cnf.Lit{first.Not()})
}

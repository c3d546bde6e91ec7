package sat

// A clause makes its supersets redundant. If it is a subset but for one negated
// literal, resolving on that takes the literal out of the larger clause (Eén and
// Biere, SAT 2005). Only clauses over variables that gained a clause since the
// last round can newly do either.

import (
	"slices"

	"github.com/waggle-solver/waggle/cnf"
)

// signature is a hashed set of variables, to rule most subsets out cheaply.
type signature uint32

func signatureOf(lits []cnf.Lit) (set signature) {
	for _, l := range lits {
		set |= 1 << (uint32(l.Var()) * 0x9e3779b1 >> 27)
	}
	return set
}

func (e *eliminator) subsume(limit effort) {
	stale := make([]bool, len(e.flags))
	for v, flags := range e.flags {
		stale[v] = flags&gainedClause == 0
		e.flags[v] &^= gainedClause
	}
	isStale := func(l cnf.Lit) bool { return stale[l.Var()] }
	for l := firstLit; l < e.endLit(); l++ {
		switch {
		case isStale(l) || len(e.watches.binaries(l)) == 0:
		case e.spent(limit):
			e.flags[l.Var()] |= gainedClause
		default:
			e.subsumeWithBinaries(l)
		}
	}
	for ref, c := range e.arena.all() {
		switch lits := e.arena.lits(ref); {
		case c.is(learnt) || slices.ContainsFunc(lits, isStale):
		case e.spent(limit):
			e.flagAll(lits, gainedClause)
		default:
			e.subsumeWith(ref)
		}
	}
}

// subsumeWithBinaries tries all binary clauses of l on its other clauses.
func (e *eliminator) subsumeWithBinaries(l cnf.Lit) {
	if e.value(l) != Unassigned {
		return
	}
	others, repeated, unit := e.resolvents[:0], []cnf.Lit(nil), false
	for _, other := range e.watches.binaries(l) {
		if e.marks[other] {
			repeated = append(repeated, other)
		}
		unit = unit || e.marks[other.Not()]
		e.marks[other] = true
		others = append(others, other)
	}
	e.resolvents = others
	e.ticks += int64(len(others) / 8)
	type strengthening struct {
		ref     clauseRef
		without cnf.Lit
	}
	var found []strengthening
	for _, ref := range e.occurrences(l) {
		for _, other := range e.arena.lits(ref) {
			if *at(e.marks, other) {
				e.stats.Subsumed++
				e.delete(ref)
				break
			}
			if *at(e.marks, other.Not()) {
				found = append(found, strengthening{ref, other})
				break
			}
		}
	}
	e.setMarks(others, false)
	if unit {
		e.addShort([]cnf.Lit{l})
	}
	for _, other := range repeated {
		e.stats.Subsumed++
		e.deleteBinary(l, other)
	}
	for _, f := range found {
		e.strengthen(f.ref, f.without)
	}
}

// subsumeWith tries a long clause on those that have its rarest variable.
func (e *eliminator) subsumeWith(ref clauseRef) {
	lits := e.arena.lits(ref)
	both := func(l cnf.Lit) int32 { return e.counts[l] + e.counts[l.Not()] }
	rarest := lits[0]
	for _, l := range lits[1:] {
		if both(l) < both(rarest) {
			rarest = l
		}
	}
	if int(both(rarest)) > e.tuning.MostOccurrences || len(lits) > e.tuning.LongestResolvent {
		return
	}
	own, candidates := signatureOf(lits), e.refs[:0]
	for _, l := range [2]cnf.Lit{rarest, rarest.Not()} {
		list := e.watches.lists[l]
		watches := e.watches.pool[list.middle:list.end]
		e.ticks += 1 + int64(len(watches)/16)
		for i := 0; i+1 < len(watches); i += watchWords {
			if other := clauseRef(watches[i+1]); own&^signature(watches[i]) == 0 && other != ref {
				candidates = append(candidates, other)
			}
		}
	}
	e.refs = candidates
	e.ticks += int64(len(candidates))
	for _, other := range candidates {
		if c := e.arena.header(other); c.is(dead) || int(c.size) < len(lits) {
			continue
		}
		if negated, ok := e.nearSubset(lits, e.arena.lits(other)); ok && negated == noLit {
			e.stats.Subsumed++
			e.delete(other)
		} else if ok {
			e.strengthen(other, negated)
		}
	}
}

// nearSubset reports whether large has all of small, with at most one literal
// negated, and returns that literal of large.
func (e *eliminator) nearSubset(small, large []cnf.Lit) (negated cnf.Lit, ok bool) {
	e.setMarks(small, true)
	shared := 0
	for _, l := range large {
		if *at(e.marks, l) {
			shared++
		} else if *at(e.marks, l.Not()) {
			negated = l
		}
	}
	e.setMarks(small, false)
	if shared == len(small) {
		return noLit, true
	}
	return negated, shared == len(small)-1 && negated != noLit
}

// strengthen takes one literal out of a clause. A clause with an assigned
// literal is left to cleanRoot.
func (e *eliminator) strengthen(ref clauseRef, without cnf.Lit) {
	lits := e.scratch[:0]
	for _, l := range e.arena.lits(ref) {
		if e.value(l) != Unassigned {
			return
		}
		if l != without {
			lits = append(lits, l)
		}
	}
	e.scratch = lits
	e.stats.Strengthened++
	if e.rewrite(ref, lits) {
		e.watches.removeLong(without, ref)
		e.ticks += int64(e.counts[without] / 8)
	} else {
		e.uncount(lits...)
	}
	e.uncount(without)
}

package sat

import (
	"iter"
	"math"
	"unsafe"

	"github.com/waggle-solver/waggle/cnf"
)

// arena holds the clauses of three or more literals end to end, each a header
// followed by its literals, so the garbage collector has nothing to scan. A
// clause that is shortened leaves zero words behind it.
type arena struct {
	words       []cnf.Lit
	firstLearnt clauseRef // no learnt clause lies before it
	firstDead   clauseRef // no dead clause lies before it
}

// clauseRef is the offset of a clause in the arena.
type clauseRef uint32

const (
	noClause    clauseRef = 0
	firstClause clauseRef = 1
	pastClauses clauseRef = math.MaxUint32
)

// clause is the header of a clause. A pointer to it lasts until the arena next
// grows or is compacted. The first two literals are the watched ones.
type clause struct {
	size   uint32
	resume uint32 // where the last search for a new watch ended
	glue   uint16
	life   uint8 // set when used in a conflict, and counted down by reductions
	flags  clauseFlags
}

const headerWords = 3

type clauseFlags uint8

const (
	learnt   clauseFlags = 1 << iota // redundant, and free to be forgotten
	dead                             // waiting for compaction
	vivified                         // tried in the current pass of vivification
)

func (c *clause) is(flags clauseFlags) bool { return c.flags&flags != 0 }

func (a *arena) init() {
	a.words = extended(a.words, int(firstClause))
	a.firstLearnt, a.firstDead = pastClauses, pastClauses
}

func (a *arena) end() clauseRef { return clauseRef(len(a.words)) }

func (a *arena) header(ref clauseRef) *clause {
	return (*clause)(unsafe.Pointer(at(a.words, ref)))
}

func (a *arena) lits(ref clauseRef) []cnf.Lit {
	start := int(ref) + headerWords
	return a.words[start : start+int(a.header(ref).size)]
}

func (a *arena) add(lits []cnf.Lit) clauseRef {
	ref := a.end()
	end := len(a.words) + headerWords + len(lits)
	if uint64(end) >= uint64(pastClauses) {
		panic("sat: the clauses exceed 16 GiB")
	}
	a.words = extended(a.words, end)
	*a.header(ref) = clause{size: uint32(len(lits)), resume: 2}
	copy(a.words[ref+headerWords:], lits)
	return ref
}

// truncate keeps the first size literals of a clause.
func (a *arena) truncate(ref clauseRef, size int) {
	clear(a.lits(ref)[size:])
	c := a.header(ref)
	c.size, c.resume = uint32(size), 2
	c.glue = uint16(min(int(c.glue), size-1))
}

// from yields the live clauses from start on, but not those added meanwhile.
func (a *arena) from(start clauseRef) iter.Seq2[clauseRef, *clause] {
	return func(yield func(clauseRef, *clause) bool) {
		for ref, end := start, a.end(); ref < end; {
			if a.words[ref] == 0 {
				ref++
				continue
			}
			c := a.header(ref)
			next := ref + headerWords + clauseRef(c.size)
			if !c.is(dead) && !yield(ref, c) {
				return
			}
			ref = next
		}
	}
}

func (a *arena) all() iter.Seq2[clauseRef, *clause] { return a.from(firstClause) }

package cardinality

import "github.com/waggle-solver/waggle/internal/base/choice"

// Options chooses among the encodings. The zero value leaves every choice to
// the package.
type Options struct {
	Adder   Adder
	Counter Counter
	AMO     AMO
	// MaxClauses bounds one constraint under a forced encoding; past it, the
	// automatic choice is used if that is smaller. Zero means two million.
	MaxClauses int
	// Warn, if not nil, is told of each such fallback.
	Warn func(message string)
}

const defaultMaxClauses = 2_000_000

// Adder is a way to add two unary numbers of n bits.
type Adder uint8

const (
	// AutoAdder is Hybrid with a variable priced at five clauses, which
	// keeps the shallow direct adder until it is clearly the larger.
	AutoAdder Adder = iota
	// Totalizer is the direct adder: n² clauses a direction and no inner
	// variable (Bailleux and Boufkhad, CP 2003).
	Totalizer
	// Merger is the odd-even merger: n log n comparators (Batcher, 1968).
	Merger
	// Hybrid splits like Merger, and changes to the direct adder wherever
	// that has fewer variables plus clauses (Abío, Nieuwenhuis, Oliveras and
	// Rodríguez-Carbonell, CP 2013).
	Hybrid
)

// Counter is a way to count n literals up to a limit k. All are arc
// consistent, with every Adder.
type Counter uint8

const (
	// AutoCounter is Simple, or Binomial for a few literals where that is
	// smaller.
	AutoCounter Counter = iota
	// Simple counts each half and adds the two: n·k clauses with the direct
	// adder, n log² k with mergers.
	Simple
	// Buckets counts k literals at a time and adds each count to a running
	// total, at about the size of Simple (Asín, Nieuwenhuis, Oliveras and
	// Rodríguez-Carbonell, SAT 2009).
	Buckets
	// PairwiseNetwork is the pairwise sorting network, cut off: n log² k
	// comparators (Parberry, 1992; Codish and Zazon-Ivry, LPAR 2010).
	PairwiseNetwork
	// SequentialCounter adds one literal at a time: 2n·k clauses a direction
	// (Sinz, CP 2005).
	SequentialCounter
	// Binomial forbids every set of k+1 literals: C(n, k+1) clauses and no
	// variable. It has no outputs, so Count uses Simple in its place.
	Binomial
)

// AMO is a way to say that at most one of n literals holds. All are arc
// consistent.
type AMO uint8

const (
	// AutoAMO is Pairwise up to 6 literals, Heule up to 35, and then Product.
	AutoAMO AMO = iota
	// Pairwise forbids each pair: n(n-1)/2 clauses and no variable.
	Pairwise
	// Sequential passes "one so far" along a chain: 3n clauses and n
	// variables (Sinz, CP 2005).
	Sequential
	// Bitwise has each literal spell its index in binary: n log n clauses
	// and log n variables (Frisch, Peugniez, Doggett and Nightingale, 2005).
	Bitwise
	// Heule replaces three literals by one that each implies, until four are
	// left: 3n-6 clauses and n/2 variables (after Marijn Heule).
	Heule
	// Commander gives each three literals a variable for their disjunction,
	// and recurs: 3.5n clauses and n/2 variables (Klieber and Kwon, 2007).
	Commander
	// Product lays the literals on a grid, of which one row and one column
	// may be used: 2n+O(√n) clauses and O(√n) variables (Chen, 2010).
	Product
)

var (
	adders   = choice.New[Adder]("adder", "auto", "uadder|totalizer", "merger", "hybrid")
	counters = choice.New[Counter]("sum-of-bits encoding", "auto", "simple", "buckets", "pairwise", "sequential", "binomial")
	amos     = choice.New[AMO]("at-most-one encoding", "auto", "pairwise", "sequential", "bitwise", "heule", "commander", "product")
)

// String returns the name that UnmarshalText reads.
func (a Adder) String() string { return adders.Name(a) }

// Choices lists the names of all values.
func (Adder) Choices() []string { return adders.Names() }

// MarshalText implements encoding.TextMarshaler.
func (a Adder) MarshalText() ([]byte, error) { return adders.Marshal(a) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *Adder) UnmarshalText(text []byte) error { return adders.Unmarshal(a, text) }

// String returns the name that UnmarshalText reads.
func (c Counter) String() string { return counters.Name(c) }

// Choices lists the names of all values.
func (Counter) Choices() []string { return counters.Names() }

// MarshalText implements encoding.TextMarshaler.
func (c Counter) MarshalText() ([]byte, error) { return counters.Marshal(c) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *Counter) UnmarshalText(text []byte) error { return counters.Unmarshal(c, text) }

// String returns the name that UnmarshalText reads.
func (a AMO) String() string { return amos.Name(a) }

// Choices lists the names of all values.
func (AMO) Choices() []string { return amos.Names() }

// MarshalText implements encoding.TextMarshaler.
func (a AMO) MarshalText() ([]byte, error) { return amos.Marshal(a) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *AMO) UnmarshalText(text []byte) error { return amos.Unmarshal(a, text) }

package encode

import (
	"encoding"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/internal/base/choice"
	"github.com/waggle-solver/waggle/internal/compile/plan"
	"github.com/waggle-solver/waggle/model"
)

// Options tune the compiler. The zero value gives the defaults. No option
// changes a model's solutions.
type Options struct {
	// NoSimplify turns off presolve's and equi-propagation's rules.
	NoSimplify bool

	CEP      CEP
	Adder    cardinality.Adder
	SumBits  cardinality.Counter
	AMO      cardinality.AMO
	Linear   Linear
	AllDiff  AllDiff
	Integers Integers

	// OmitObjective leaves out the clauses that only define the objective, for a
	// solver that cannot read one. A shown objective then has no bits, but is the
	// sum of its [Encoding.Addends]. [CompileForSearch] ignores it.
	OmitObjective bool

	// MaxClauses refuses a model whose estimated CNF is larger. Zero means
	// 50 million.
	MaxClauses int64
}

// Search is what a solver allows the compiler when it searches the [Encoding]
// itself, and so needs neither a whole CNF nor all solutions.
type Search struct {
	// Engine says which constraints are left to [Encoding.Deferred].
	Engine Engine
	// Relax allows simplifications that lose solutions but keep a best one.
	// Values must then be read through [Encoding.Restore].
	Relax bool
}

// settings is all that steers one compile.
type settings struct {
	Options
	Search
	// compact prefers small encodings to strong ones.
	compact bool
}

// check refuses a value that is none of its type's constants.
func (o settings) check() error {
	for _, value := range []encoding.TextMarshaler{o.CEP, o.Engine, o.Adder, o.SumBits, o.AMO, o.Linear, o.AllDiff, o.Integers} {
		if _, err := value.MarshalText(); err != nil {
			return err
		}
	}
	return nil
}

func (o settings) forPlan(engine Engine) plan.Settings {
	return plan.Settings{
		Compact:    o.compact,
		AllClauses: engine == Eager, AllPropagators: engine == Lazy, GroupsAsClauses: o.CEP != CEPOff, MaxClauses: o.MaxClauses,
		SumsAsClauses: o.Linear != AutoLinear || o.Adder != cardinality.AutoAdder || o.SumBits != cardinality.AutoCounter,
		Integers:      [...]model.Representation{Order: model.OrderBits, Direct: model.DirectBits, Binary: model.BinaryBits}[o.Integers],
	}
}

const defaultMaxClauses = 50_000_000

// CEP says where complete equi-propagation runs.
type CEP uint8

// The values of CEP.
const (
	CEPGroups   CEP = iota // on each group of the model
	CEPOff                 // nowhere
	CEPDiscover            // on groups that the compiler finds, too
)

var cepNames = choice.New[CEP]("cep", "groups", "off", "discover")

// String returns the name that UnmarshalText reads.
func (c CEP) String() string { return cepNames.Name(c) }

// Choices lists the names of all values.
func (CEP) Choices() []string { return cepNames.Names() }

// MarshalText implements encoding.TextMarshaler.
func (c CEP) MarshalText() ([]byte, error) { return cepNames.Marshal(c) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *CEP) UnmarshalText(text []byte) error { return cepNames.Unmarshal(c, text) }

// Engine says which constraints become clauses, and which are left to propagators.
type Engine uint8

// The values of Engine.
const (
	Auto  Engine = iota // a choice for each constraint
	Eager               // all become clauses
	Lazy                // all that have a propagator are left to it
)

var engineNames = choice.New[Engine]("engine", "auto", "eager", "lazy")

// String returns the name that UnmarshalText reads.
func (e Engine) String() string { return engineNames.Name(e) }

// Choices lists the names of all values.
func (Engine) Choices() []string { return engineNames.Names() }

// MarshalText implements encoding.TextMarshaler.
func (e Engine) MarshalText() ([]byte, error) { return engineNames.Marshal(e) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (e *Engine) UnmarshalText(text []byte) error { return engineNames.Unmarshal(e, text) }

// Linear is a way to encode a weighted sum.
type Linear uint8

// The values of Linear.
const (
	AutoLinear   Linear = iota // the strongest that is not much the largest
	UnaryTree                  // a tree of unary adders over the reachable sums
	Buckets                    // a unary count for each binary digit of the weights
	BDD                        // a reduced decision diagram
	BinaryAdders               // full adders
	Modulo                     // unary adders for each digit, in a small radix
)

var linearNames = choice.New[Linear]("linear", "auto", "unary", "buckets", "bdd", "binary", "modulo")

// String returns the name that UnmarshalText reads.
func (l Linear) String() string { return linearNames.Name(l) }

// Choices lists the names of all values.
func (Linear) Choices() []string { return linearNames.Names() }

// MarshalText implements encoding.TextMarshaler.
func (l Linear) MarshalText() ([]byte, error) { return linearNames.Marshal(l) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (l *Linear) UnmarshalText(text []byte) error { return linearNames.Unmarshal(l, text) }

// AllDiff is a way to encode all-different.
type AllDiff uint8

// The values of AllDiff.
const (
	AutoAllDiff AllDiff = iota // Dual, unless the terms are wide or just two
	Dual                       // at most one term for each value, on direct bits
	Pairwise                   // x ≠ y for each pair
)

var allDiffNames = choice.New[AllDiff]("alldiff", "auto", "dual", "pairwise")

// String returns the name that UnmarshalText reads.
func (a AllDiff) String() string { return allDiffNames.Name(a) }

// Choices lists the names of all values.
func (AllDiff) Choices() []string { return allDiffNames.Names() }

// MarshalText implements encoding.TextMarshaler.
func (a AllDiff) MarshalText() ([]byte, error) { return allDiffNames.Marshal(a) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (a *AllDiff) UnmarshalText(text []byte) error { return allDiffNames.Unmarshal(a, text) }

// Integers is the representation that integers get.
type Integers uint8

// The values of Integers.
const (
	AutoIntegers Integers = iota // as declared, or else by uses and size
	Order                        // a bit for each x ≥ v
	Direct                       // a bit for each x = v, and order bits where a use needs them
	Binary                       // base two
)

var integersNames = choice.New[Integers]("integers", "auto", "order", "direct", "binary")

// String returns the name that UnmarshalText reads.
func (i Integers) String() string { return integersNames.Name(i) }

// Choices lists the names of all values.
func (Integers) Choices() []string { return integersNames.Names() }

// MarshalText implements encoding.TextMarshaler.
func (i Integers) MarshalText() ([]byte, error) { return integersNames.Marshal(i) }

// UnmarshalText implements encoding.TextUnmarshaler.
func (i *Integers) UnmarshalText(text []byte) error { return integersNames.Unmarshal(i, text) }

package waggle

import (
	"github.com/waggle-solver/waggle/internal/base/choice"
	"github.com/waggle-solver/waggle/internal/search"
)

// LP says when the search uses a linear relaxation of the model, which bounds
// an objective and refutes by counting. It never changes an optimum or a set of solutions.
type LP uint8

// The uses of the linear relaxation.
const (
	AutoLP = LP(search.AutoLP) // for as much of the time as it pays
	LPOn   = LP(search.LPOn)   // in every thread's complete search as well
	LPOff  = LP(search.LPOff)  // never
)

var lpNames = choice.New[LP]("use of the linear relaxation", "auto", "on", "off")

func (l LP) String() string { return lpNames.Name(l) }

// Choices lists the names.
func (LP) Choices() []string { return lpNames.Names() }

// MarshalText returns the name.
func (l LP) MarshalText() ([]byte, error) { return lpNames.Marshal(l) }

// UnmarshalText reads a name.
func (l *LP) UnmarshalText(text []byte) error { return lpNames.Unmarshal(l, text) }

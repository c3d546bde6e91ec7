package presolve

import (
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/model"
)

// arena hands out small slices from large blocks.
type arena struct {
	termSlab grow.Slab[model.Term]
	argSlab  grow.Slab[model.Arg]
	// booleans is the domain that all new Booleans share.
	booleans model.Domain
	scratch  []model.Term
}

func (a *arena) allocate(n int) []model.Term { return a.termSlab.Take(n) }

// list returns a copy of terms as an argument.
func (a *arena) list(terms ...model.Term) model.Arg { return model.List(a.termSlab.Clone(terms)...) }

package integer

import "github.com/waggle-solver/waggle/cnf"

// FavourRelations makes the literals that order wide integers, such as x + 5 ≤ y,
// some of those that the solver can be told to decide first, and reports whether
// there are any. Nogoods about them hold wherever the integers lie, while one about
// bounds rules out a few values at a time.
func (k Kernel) FavourRelations() (some bool) {
	isWide := func(x Side) bool { return k.Size(x.View()) > k.tuning.DirectDomain }
	for _, d := range k.all {
		if d.guard != cnf.True && isWide(d.from) && isWide(d.to) {
			k.sat.Favour(d.guard.Var())
			some = true
		}
	}
	return some
}

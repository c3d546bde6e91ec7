package presolve

import "github.com/waggle-solver/waggle/model"

// arena hands out small slices from large blocks.
type arena struct {
	freeTerms []model.Term
	freeArgs  []model.Arg
	// booleans is the domain that all new Booleans share.
	booleans  model.Domain
	blockSize int
	scratch   []model.Term
}

func (a *arena) nextBlock(n int) int {
	a.blockSize = min(2*a.blockSize+16, 1<<12)
	return max(n, a.blockSize)
}

func (a *arena) allocate(n int) []model.Term {
	if n > len(a.freeTerms) {
		if n > a.blockSize/4 && n > longConstraint {
			return make([]model.Term, n)
		}
		a.freeTerms = make([]model.Term, a.nextBlock(n))
	}
	terms := a.freeTerms[:n:n]
	a.freeTerms = a.freeTerms[n:]
	return terms
}

// list returns a copy of terms as an argument.
func (a *arena) list(terms ...model.Term) model.Arg {
	own := a.allocate(len(terms))
	copy(own, terms)
	return model.Arg{Terms: own}
}

func (a *arena) copyArgs(args []model.Arg) []model.Arg {
	n := len(args)
	if n > len(a.freeArgs) {
		a.freeArgs = make([]model.Arg, a.nextBlock(n))
	}
	own := a.freeArgs[:n:n]
	a.freeArgs = a.freeArgs[n:]
	copy(own, args)
	return own
}

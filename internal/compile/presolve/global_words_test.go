package presolve

import (
	"math/rand/v2"
	"testing"

	"github.com/waggle-solver/waggle/model"
)

// Narrowing one position then narrows the others that have the same variable.
func TestRegularOnRepeatedVariables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		var b builder
		xs, word, moves := b.several(2, 0, 3), make([]model.Term, 4), model.Arg{Rows: 12}
		for i := range word {
			word[i] = xs[random.IntN(len(xs))]
		}
		for range moves.Rows {
			moves.Terms = append(moves.Terms, num(random.Int64N(3)), num(random.Int64N(4)), num(random.Int64N(3)))
		}
		b.Constraints = []model.Constraint{{Op: model.Regular, Args: []model.Arg{model.List(word...), model.Scalar(no), moves, model.List(yes)}}}
		checkEquivalence(t, &b.Model)
	}
}

package incremental

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/model"
)

// exposedBit is a Boolean of a batch that stands for a literal of the solver.
type exposedBit struct {
	local model.Var
	lit   cnf.Lit
}

// exposeBits deals with the variables first encoded in binary, which have too
// many values to tie one by one. Each becomes the sum of new Booleans, and the
// compiler builds whatever adder that takes.
func exposeBits(b *substitute.Submodel, firsts map[model.Var]encoded) ([]exposedBit, error) {
	var bits []exposedBit
	for local, source := range b.Origins {
		first, known := firsts[source]
		if !known || first.bits.Unary() {
			continue
		}
		terms := []model.Term{model.Const(first.view.Scale*first.bits.Base + first.view.Offset)}
		weight := first.view.Scale
		for _, lit := range first.bits.Bits {
			bit := b.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true})
			bits, terms = append(bits, exposedBit{bit, lit}), append(terms, bit.Term().Times(weight))
			weight = arith.SatMul(weight, 2)
		}
		sum := model.Constraint{Op: model.Sum, Rel: model.Eq, Args: []model.Arg{model.List(terms...), model.Scalar(model.Var(local).Term())}}
		if err := b.Post(sum); err != nil {
			v := b.Variables[local]
			return nil, model.Diagnostics{b.Errorf(v.Statement, "%q is too wide to be used again after a solve; narrow its domain", v.Name)}
		}
	}
	return bits, nil
}

package incremental

import (
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// batch is some constraints of a model, over just the variables that they use.
type batch struct {
	source *model.Model
	model  model.Model
	// sources gives the source variable of each of the first local ones.
	sources []model.Var
	locals  map[model.Var]model.Var
}

func newBatch(source *model.Model) *batch {
	return &batch{
		source: source, locals: map[model.Var]model.Var{},
		model: model.Model{Source: source.Source, Statements: source.Statements, Groups: source.Groups},
	}
}

func (b *batch) local(t model.Term) model.Term {
	if t.IsConst() {
		return model.Const(t.Offset)
	}
	local, known := b.locals[t.Var]
	if !known {
		v := b.source.Variables[t.Var]
		v.Shown = true
		local = b.model.Declare(v)
		b.locals[t.Var], b.sources = local, append(b.sources, t.Var)
	}
	t.Var = local
	return t
}

// exposedBit is a Boolean of a batch that stands for a literal of the solver.
type exposedBit struct {
	local model.Var
	lit   cnf.Lit
}

// exposeBits deals with the variables first encoded in binary, which have too
// many values to tie one by one. Each becomes the sum of new Booleans, and the
// compiler builds whatever adder that takes.
func (b *batch) exposeBits(firsts map[model.Var]encoded) ([]exposedBit, error) {
	var bits []exposedBit
	for local, source := range b.sources {
		first, known := firsts[source]
		if !known || first.bits.Unary() {
			continue
		}
		terms := []model.Term{model.Const(first.view.Scale*first.bits.Base + first.view.Offset)}
		weight := first.view.Scale
		for _, lit := range first.bits.Bits {
			bit := b.model.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true})
			bits, terms = append(bits, exposedBit{bit, lit}), append(terms, bit.Term().Times(weight))
			weight = arith.SatMul(weight, 2)
		}
		sum := model.Constraint{Op: model.Sum, Rel: model.Eq, Args: []model.Arg{model.List(terms...), model.Scalar(model.Var(local).Term())}}
		if err := b.model.Post(sum); err != nil {
			v := b.source.Variables[source]
			return nil, model.Diagnostics{b.source.Errorf(v.Statement, "%q is too wide to be used again after a solve; narrow its domain", v.Name)}
		}
	}
	return bits, nil
}

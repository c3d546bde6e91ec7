package cli

import (
	"context"
	"slices"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/model"
)

// emitAsBumbleBEE returns formula.Emit, with the numbering and the order bits
// that BumbleBEE's map needs.
func emitAsBumbleBEE(p *problem.Problem, formula *waggle.Formula) func(context.Context, cnf.Sink) (*decode.Map, error) {
	return func(ctx context.Context, sink cnf.Sink) (*decode.Map, error) {
		if sink != nil {
			sink = decode.BumbleBEESink(sink)
		}
		decoder, err := formula.Emit(ctx, sink)
		if err == nil && p.FlatZinc == nil {
			addOrderBits(p.Model, decoder, sink)
		}
		return decoder, err
	}
}

// widestOrder bounds the binary bits of an integer that is given order bits.
const widestOrder = 20

// addOrderBits gives order bits to the outputs that BumbleBEE's callers expect
// to have them. It defines them by more clauses into sink, which may be nil, so
// the compiler stays free to choose the bits that the constraints work on.
func addOrderBits(m *model.Model, decoder *decode.Map, sink cnf.Sink) {
	g := &orGates{decoder: decoder, sink: sink, outputs: map[[2]cnf.Lit]cnf.Lit{}}
	g.builder = cardinality.NewBuilder(g, decoder.Variables)
	next := 0
	for _, v := range m.Variables {
		if !v.Shown {
			continue
		}
		o := &decoder.Outputs[next]
		next++
		switch x := o.Integer; {
		case v.Wish == model.DirectBits || v.Wish == model.BinaryBits || o.Scale == 0 || len(x.AtLeast) > 0:
		case len(x.Equals) > 0:
			atLeast := slices.Clone(x.Equals)
			for i := len(atLeast) - 2; i > 0; i-- {
				atLeast[i] = g.or(atLeast[i], atLeast[i+1])
			}
			atLeast[0] = cnf.True
			o.Integer = decode.Integer{Values: x.Values, AtLeast: atLeast}
		case len(x.Bits) > 0 && len(x.Bits) <= widestOrder:
			var order decode.Integer
			for k := range int64(1) << len(x.Bits) {
				if !v.Domain.Contains(o.Scale*(x.Base+k) + o.Offset) {
					continue
				}
				bit := cnf.True
				if order.Values != nil {
					bit = g.atLeast(x.Bits, k)
				}
				order.Values, order.AtLeast = append(order.Values, x.Base+k), append(order.AtLeast, bit)
			}
			o.Integer = order
		}
	}
}

// orGates adds gates to a finished CNF, and to the counts in its map.
type orGates struct {
	decoder *decode.Map
	sink    cnf.Sink
	builder *cardinality.ClauseBuilder
	outputs map[[2]cnf.Lit]cnf.Lit
}

// AddClause takes the clauses of the builder.
func (g *orGates) AddClause(lits []cnf.Lit) {
	g.decoder.Variables, g.decoder.Used = g.builder.Variables(), g.builder.Variables()
	if g.decoder.Clauses++; g.sink != nil {
		g.sink.AddClause(lits)
	}
}

func (g *orGates) or(a, b cnf.Lit) cnf.Lit {
	out, made := g.outputs[[2]cnf.Lit{a, b}]
	if !made {
		out = g.builder.Or(a, b, cardinality.Both)
		g.outputs[[2]cnf.Lit{a, b}] = out
	}
	return out
}

// atLeast returns a literal for bits ≥ k, with the least significant bit first.
func (g *orGates) atLeast(bits []cnf.Lit, k int64) cnf.Lit {
	lower := cnf.True
	for i, bit := range bits {
		if k>>i&1 == 1 {
			lower = g.or(bit.Not(), lower.Not()).Not()
		} else {
			lower = g.or(bit, lower)
		}
	}
	return lower
}

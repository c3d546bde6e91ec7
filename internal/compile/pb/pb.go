// Package pb compiles a model for solvers that know more than clauses: to a
// pseudo-Boolean formula, whose objective and linear constraints are weighted
// sums of literals.
//
// It presolves the model, takes out the sums that are to stay whole, and has
// package encode make clauses of the rest. The bits of each integer then turn
// those sums into sums of literals.
package pb

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// Target is the kind of solver that a formula is for.
type Target uint8

// The targets.
const (
	MaxSAT        Target = iota // clauses and a cost; keeps an optimum
	PseudoBoolean               // linear constraints too; keeps an optimum
	Counter                     // linear constraints and no cost; keeps the number of solutions
)

// Formula is clauses, linear constraints and a cost over the same variables.
type Formula struct {
	// Header counts the variables and the clauses.
	cnf.Header
	Constraints []Constraint
	// Cost is to be minimised. It is empty without an objective.
	Cost []Term
	// Map decodes a solution. It is nil for a Counter.
	Map *decode.Map

	// Shown is set for a Counter. The model has Factor solutions for each
	// assignment to Shown that extends to a solution. The order is that of the
	// declarations, with binary bits last and the most significant first.
	Shown  []cnf.Var
	Factor *big.Int

	encoding *encode.Encoding
}

// Emit writes the clauses, the same each time.
func (f *Formula) Emit(ctx context.Context, sink cnf.Sink) error {
	_, err := f.encoding.Emit(ctx, sink)
	return err
}

// Warnings returns where a forced encoding had to give way.
func (f *Formula) Warnings() model.Diagnostics { return f.encoding.Warnings() }

// Compile encodes m, which it does not change. Its errors are those of
// encode.Compile.
func Compile(ctx context.Context, m *model.Model, options encode.Options, target Target) (*Formula, error) {
	source := *m
	options.OmitObjective = false
	source.Goal = model.Goal{}
	if target != Counter && m.Goal.Sense != model.Satisfy {
		source.Goal = model.Goal{Sense: m.Goal.Sense, Objective: m.Goal.Objective}
	}
	reduced, err := presolve.Run(ctx, &source, presolve.Options{Simplify: !options.NoSimplify})
	if err != nil {
		return nil, err
	}
	r := &rewriter{Eliminator: presolve.NewEliminator(reduced.Model), m: reduced.Model, definitions: map[model.Var]linear{}}
	c := &compiler{source: &source, sourceTerms: reduced.Terms, target: target, rewriter: r}
	if target == Counter {
		c.lineariseDivisions()
		c.showDetermined()
		c.dropDetermined()
	} else if source.Goal.Sense != model.Satisfy {
		c.expandObjective()
	}
	c.chooseSums()
	for {
		f, tooLarge, err := c.compile(ctx, options)
		if err != nil || len(tooLarge) == 0 {
			return f, err
		}
		for _, i := range tooLarge {
			c.whole[i] = false
		}
	}
}

type compiler struct {
	*rewriter
	source *model.Model
	// sourceTerms has each source variable as a term of the rewritten model.
	sourceTerms []model.Term
	target      Target
	// whole marks the constraints that stay linear.
	whole []bool
}

// compile also lists the sums whose weights pass 64 bits. They need clauses
// after all, and then the formula is void.
func (c *compiler) compile(ctx context.Context, options encode.Options) (f *Formula, tooLarge []int, err error) {
	rest, factor := c.remainder()
	f = &Formula{Factor: factor}
	if f.encoding, err = encode.Compile(ctx, rest, options); err != nil {
		return nil, nil, err
	}
	var used cnf.Header
	layout, err := f.encoding.Emit(ctx, &used)
	if err != nil {
		return nil, nil, err
	}
	// Some solvers refuse a formula without variables.
	f.Header = cnf.Header{Variables: max(layout.Variables, 1), Clauses: layout.Clauses}
	b := reader{f.encoding, layout}
	for i, whole := range c.whole {
		if whole {
			constraints, fits := b.constraints(&c.m.Constraints[i])
			if f.Constraints = append(f.Constraints, constraints...); !fits {
				tooLarge = append(tooLarge, i)
			}
		}
	}
	if c.target == Counter {
		f.Shown = c.shownBits(b)
		return f, tooLarge, nil
	}
	f.Map = &decode.Map{Variables: f.Variables, Clauses: f.Clauses, Used: used.Variables}
	return f, tooLarge, c.describeOutputs(f, b)
}

func (c *compiler) describeOutputs(f *Formula, b reader) error {
	for i, v := range c.source.Variables {
		if !v.Shown {
			continue
		}
		output, fits := b.output(c.substituted(linear{Terms: c.sourceTerms[i : i+1]}))
		if !fits {
			return c.tooWide(model.Var(i))
		}
		output.Name, output.Bool, output.Enum = v.Name, v.Bool, v.Enum
		f.Map.Outputs = append(f.Map.Outputs, output)
	}
	goal := c.source.Goal
	if goal.Sense == model.Satisfy {
		return nil
	}
	sign := int64(1)
	if goal.Sense == model.Maximize {
		sign, f.Map.Maximize = -1, true
	}
	cost := b.sum(c.substituted(c.objective), sign).merged()
	if cost.total(); cost.overflown {
		return c.tooWide(goal.Objective.Var)
	}
	f.Cost = cost.terms
	f.Map.Objective = &decode.Output{Offset: sign * cost.constant}
	for _, t := range cost.terms {
		scale, l := sign*t.Weight, t.Lit
		// In OPB, w·¬x is written -w·x, and the solver does not hear of the w.
		if c.target == PseudoBoolean && l.Negated() {
			f.Map.Objective.Offset += scale
			scale, l = -scale, l.Not()
		}
		f.Map.Objective.Sum = append(f.Map.Objective.Sum, decode.Addend{Scale: scale, Integer: decode.Integer{Bits: []cnf.Lit{l}}})
		f.Map.Used = max(f.Map.Used, int(l.Var()))
	}
	return nil
}

func (c *compiler) tooWide(v model.Var) error {
	return model.Diagnostics{c.source.Errorf(c.source.Variables[v].Statement,
		"the weights of this integer's bits add up to more than 2^63; narrow its domain or scale the numbers down")}
}

func (c *compiler) shownBits(b reader) []cnf.Var {
	type bit struct {
		lit cnf.Lit
		// place is the exponent of a binary bit.
		place int
	}
	var unary, binary []bit
	for v, variable := range c.m.Variables {
		if !variable.Shown || c.Uses[v] == 0 {
			continue
		}
		x, _ := b.integer(model.Var(v))
		for _, l := range slices.Concat(x.Equals, x.AtLeast) {
			unary = append(unary, bit{lit: l})
		}
		for place, l := range x.Bits {
			binary = append(binary, bit{l, place})
		}
	}
	slices.SortStableFunc(binary, func(a, b bit) int { return cmp.Compare(b.place, a.place) })
	var shown []cnf.Var
	listed := make([]bool, b.layout.Variables+1)
	for _, bit := range slices.Concat(unary, binary) {
		if v := bit.lit.Var(); !bit.lit.IsConst() && !listed[v] {
			listed[v], shown = true, append(shown, v)
		}
	}
	return shown
}

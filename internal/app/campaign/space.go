package campaign

import (
	"context"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/engine/integer"
	"github.com/waggle-solver/waggle/model"
)

// space is a model as clauses, with the literals that a cube can be made of:
// those that mean a condition on a named variable.
type space struct {
	formula   *waggle.Formula
	variables int
	choices   []choice
	// wanted holds in the solutions that are still of interest.
	wanted cnf.Lit
}

// choice is a literal and its meaning.
type choice struct {
	lit       cnf.Lit
	condition condition
}

// newSpace compiles the region within of m.
func newSpace(ctx context.Context, m *model.Model, within cube, o SplitOptions) (*space, error) {
	plan, err := restricted(m, within)
	if err != nil {
		return nil, err
	}
	// Only a shown variable is sure to keep its meaning in the clauses.
	named := variablesByName(m)
	for i := range plan.Variables {
		plan.Variables[i].Shown = false
	}
	for _, v := range named {
		plan.Variables[v].Shown = true
	}
	// A cut through the objective would leave all the work on one side.
	for _, objective := range m.Goal.Objectives() {
		if !objective.IsConst() {
			delete(named, m.Variables[objective.Var].Name)
		}
	}
	s := &space{wanted: cnf.True}
	outputs, err := s.compile(ctx, plan, o.Options)
	if err != nil {
		return nil, err
	}

	// Binary bits and the bound are not conditions, so they get Booleans that
	// are. The map lists those last.
	cuts := thresholds(m, outputs, named, o.Parts)
	for _, cut := range cuts {
		reify(plan, compare(named[cut.variable].Term(), cut.rel, cut.value))
	}
	bounded, own := o.Known != nil && m.Goal.Sense != model.Satisfy, len(outputs)
	if bounded {
		reify(plan, m.Goal.Improving(o.Known))
	}
	if bounded || len(cuts) > 0 {
		o.Options.Warn = nil // they would all be repeats
		if outputs, err = s.compile(ctx, plan, o.Options); err != nil {
			return nil, err
		}
	}
	if bounded {
		s.wanted = truth(outputs[len(outputs)-1])
	}
	for _, out := range outputs[:own] {
		if _, isNamed := named[out.Name]; isNamed {
			s.addChoices(out)
		}
	}
	for i, cut := range cuts {
		s.choices = append(s.choices, choice{truth(outputs[own+i]), cut})
	}
	s.dropRepeats()
	return s, nil
}

func (s *space) compile(ctx context.Context, m *model.Model, options waggle.Options) (_ []decode.Output, err error) {
	if s.formula, err = waggle.Wrap(m).Compile(ctx, options); err != nil {
		return nil, err
	}
	decoder, err := s.formula.Emit(ctx, nil)
	if err != nil {
		return nil, err
	}
	s.variables = decoder.Variables
	return decoder.Outputs, nil
}

func reify(m *model.Model, c model.Constraint) {
	c.Mode = model.Reified
	c.Control = m.Declare(model.Variable{Domain: model.Interval(0, 1), Bool: true, Shown: true}).Term()
	m.Constraints = append(m.Constraints, c)
}

// truth returns the literal of a Boolean, whatever bits the compiler gave it.
func truth(b decode.Output) cnf.Lit {
	if len(b.Integer.Bits) > 0 {
		b.Integer = decode.Integer{Values: []int64{b.Integer.Base, b.Integer.Base + 1}, AtLeast: []cnf.Lit{cnf.True, b.Integer.Bits[0]}}
	}
	return (&integer.Bits{Integer: b.Integer}).AtMost(nil, model.Term{Scale: b.Scale, Offset: b.Offset}, 0).Not()
}

// thresholds cuts the range of each integer that has only binary bits, at
// multiples of a power of two so that a cut fixes bits.
func thresholds(m *model.Model, outputs []decode.Output, named map[string]model.Var, parts int) (cuts []condition) {
	wide := lists.Filter(outputs, func(out decode.Output) bool {
		_, isNamed := named[out.Name]
		return isNamed && out.Scale != 0 && len(out.Integer.Bits) > 0 && len(out.Integer.AtLeast)+len(out.Integer.Equals) == 0
	})
	const mostCuts = 4096
	for _, out := range wide {
		shift := len(out.Integer.Bits) - 1
		for pieces := 2; shift > 0 && pieces < 4*parts && 2*pieces*len(wide) <= mostCuts; pieces *= 2 {
			shift--
		}
		domain := m.Variables[named[out.Name]].Domain
		for piece := int64(1); piece < 1<<(len(out.Integer.Bits)-shift); piece++ {
			if cut := atLeast(out, out.Integer.Base+piece<<shift); domain.Min() <= cut.value && cut.value <= domain.Max() {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}

// atLeast is the condition that the integer behind out is value or more.
func atLeast(out decode.Output, value int64) condition {
	c := condition{out.Name, model.Geq, out.Scale*value + out.Offset}
	if out.Scale < 0 {
		c.rel = model.Leq
	}
	return c
}

func (s *space) addChoices(out decode.Output) {
	if out.Scale == 0 {
		return
	}
	x := out.Integer
	for i, lit := range x.AtLeast {
		s.choices = append(s.choices, choice{lit, atLeast(out, x.Values[i])})
	}
	for i, lit := range x.Equals {
		s.choices = append(s.choices, choice{lit, condition{out.Name, model.Eq, out.Scale*x.Values[i] + out.Offset}})
	}
}

// dropRepeats keeps one choice for each variable of the CNF.
func (s *space) dropRepeats() {
	taken, distinct := make([]bool, s.variables+1), s.choices[:0]
	for _, c := range s.choices {
		if !c.lit.IsConst() && !taken[c.lit.Var()] {
			taken[c.lit.Var()], distinct = true, append(distinct, c)
		}
	}
	s.choices = distinct
}

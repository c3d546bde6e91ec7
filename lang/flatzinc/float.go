package flatzinc

// A float variable that is computed from integers takes only multiples of some
// fraction, so an integer can stand for it exactly. FlatZinc gives constraints
// in any order, so those on floats wait for the solve item. Then each that has
// all its operands but one defines that one.

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle/model"
)

// onlyScaledFloats opens each refusal of a float.
const onlyScaledFloats = "waggle has no float variables but those that it can scale to integers"

// fraction is numerator/denominator, with a positive denominator.
type fraction struct {
	numerator   model.Term
	denominator int64
}

// float is a float constant or variable.
type float struct {
	constant *big.Rat // nil for a variable
	fraction          // of a variable; zero until it is defined
	name     string
	at       int
	waiting  []*floatCall
}

func (f *float) isKnown() bool { return f.constant != nil || f.denominator != 0 }

// floatRange is part of a set of floats.
type floatRange struct{ lo, hi *big.Rat }

// floatDomain is the declared domain of a float.
type floatDomain struct {
	*float
	ranges    []floatRange
	statement model.StatementID
}

// floatOutput is an item of Program.Outputs whose terms are still to come.
type floatOutput struct {
	index, at int
	items     []*float
}

// floats is all that waits for the solve item.
type floats struct {
	variables []*float
	domains   []floatDomain
	calls     []*floatCall
	outputs   []floatOutput
	objective *float
	// rounded says that some literal is no short decimal or simple fraction.
	rounded bool
}

// floatCall is a constraint item on floats.
type floatCall struct {
	call
	item     model.StatementID
	operands []*float
	// results are the operands that the call can define.
	results []*float
	unknown int
	lowered bool
	lower   func(*floatCall)
}

func floatValue(f *float) value { return value{kind: floatKind, compound: &compound{float: f}} }

// floatOf returns nil unless v is a float or an integer constant.
func floatOf(v value) *float {
	if v.kind == intKind && v.term.IsConst() {
		return &float{constant: big.NewRat(v.term.Offset, 1)}
	}
	if v.kind != floatKind {
		return nil
	}
	return v.float
}

// floatsOf returns the items of an array, and whether they all are floats.
func floatsOf(array value) (items []*float, ok bool) {
	if array.kind != arrayKind {
		return nil, false
	}
	for _, t := range array.terms {
		items = append(items, floatOf(value{kind: intKind, term: t}))
	}
	for _, item := range array.items {
		items = append(items, floatOf(item))
	}
	return items, !slices.Contains(items, nil)
}

// floatLiteral reads a float, or an integer in its place.
func (p *parser) floatLiteral() *big.Rat {
	if p.acceptWord("infinity") {
		return new(big.Rat).SetFloat64(math.MaxFloat64)
	}
	if p.token != floatToken {
		return big.NewRat(p.integer(), 1)
	}
	f, err := strconv.ParseFloat(p.text(), 64)
	if errors.Is(err, strconv.ErrSyntax) {
		p.failAt(p.start, "%s is not a number", p.describe())
	} else if err != nil {
		// With 16 digits, MiniZinc writes the greatest float as a greater one.
		f = math.Copysign(math.MaxFloat64, f)
	}
	p.next()
	r, rounded := rationalOf(f)
	p.floats.rounded = p.floats.rounded || rounded
	return r
}

func (p *parser) declareFloat(d *declaration, name string) value {
	f := &float{name: name, at: d.typeAt}
	p.floats.variables = append(p.floats.variables, f)
	p.restrictFloat(f, d.floatDomain)
	return floatValue(f)
}

func (p *parser) restrictFloat(f *float, domain []floatRange) {
	if domain != nil {
		p.floats.domains = append(p.floats.domains, floatDomain{f, domain, p.statement})
	}
}

// scaleFloats puts integers in the place of all floats.
func (p *parser) scaleFloats() {
	solveItem := p.statement
	p.lowerFloatCalls()
	for _, f := range p.floats.variables {
		if !f.isKnown() {
			p.failAt(f.at, "%s, and %s is not one; make it an integer, or use a solver for floats", onlyScaledFloats, quoted(f.name))
		}
	}
	for _, d := range p.floats.domains {
		p.postFloatDomain(d)
	}
	for _, out := range p.floats.outputs {
		c := call{parser: p, name: "this output", at: out.at}
		shown := &p.program.Outputs[out.index]
		shown.Terms, shown.Denominator = c.overOneDenominator(out.items)
		p.markShown(shown.Terms)
	}
	p.statement = solveItem
	if f := p.floats.objective; f != nil {
		c := call{parser: p, name: "the objective", at: p.model.Statement(solveItem).Start}
		objective := c.fractionOf(f)
		p.model.Goal.Objective, p.program.ObjectiveDenominator = objective.numerator, objective.denominator
	}
}

func (p *parser) lowerFloatCalls() {
	for _, c := range p.floats.calls {
		for _, f := range c.operands {
			if !f.isKnown() {
				f.waiting = append(f.waiting, c)
				c.unknown++
			}
		}
	}
	// Those that are ready now go first, so that int2float defines its result.
	ready := slices.DeleteFunc(slices.Clone(p.floats.calls), func(c *floatCall) bool { return !c.isReady() })
	for ; len(ready) > 0; ready = ready[1:] {
		c := ready[0]
		if c.lowered {
			continue
		}
		defined := c.undefinedResult()
		p.statement, c.lowered = c.item, true
		c.lower(c)
		if defined == nil {
			continue
		}
		for _, user := range defined.waiting {
			if user.unknown--; user.isReady() {
				ready = append(ready, user)
			}
		}
	}
}

func (c *floatCall) isReady() bool {
	return c.unknown == 0 || c.unknown == 1 && c.undefinedResult() != nil
}

func (c *floatCall) undefinedResult() *float {
	if i := slices.IndexFunc(c.results, func(f *float) bool { return !f.isKnown() }); i >= 0 && c.mode == model.Hold {
		return c.results[i]
	}
	return nil
}

// roundingSlack is how far MiniZinc's bounds of a sum may be out, as a part of
// their magnitude, once it has added up rounded weights.
const roundingSlack = 1 << 46

func (p *parser) postFloatDomain(d floatDomain) {
	p.statement = d.statement
	c := call{parser: p, name: "the domain", at: p.model.Statement(d.statement).Start}
	f := c.fractionOf(d.float)
	var allowed []model.Range
	for _, r := range d.ranges {
		span := interval{ceilingOf(product(r.lo, f.denominator)), floorOf(product(r.hi, f.denominator))}
		if reached := span.meet(p.spanOf(f.numerator)); p.floats.rounded && reached.isFinite() {
			span = span.plus(point(reached.magnitude() / roundingSlack).mirrored())
		}
		if span.lo <= span.hi {
			allowed = append(allowed, model.Range{Lo: span.lo, Hi: span.hi})
		}
	}
	p.restrict(f.numerator, model.Union(allowed...))
}

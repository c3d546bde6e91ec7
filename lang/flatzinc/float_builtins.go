package flatzinc

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// floatBuiltins returns the predicates whose results are fractions whenever
// their operands are.
func floatBuiltins() map[string]predicate {
	one, minusOne := big.NewRat(1, 1), big.NewRat(-1, 1)
	all := map[string]predicate{
		"int2float": plain(2, func(c *call) {
			x := c.term(0)
			c.deferFunction(nil, c.float(1), func(*floatCall) fraction { return fraction{x, 1} })
		}),
		"float_plus": plain(3, func(c *call) {
			c.deferLinear([]*big.Rat{one, one, minusOne}, []*float{c.float(0), c.float(1), c.float(2)}, model.Eq, new(big.Rat))
		}),
		"float_div":           plain(3, (*call).floatDiv),
		"float_times":         plain(3, func(c *call) { c.deferFunction([]*float{c.float(0), c.float(1)}, c.float(2), (*floatCall).times) }),
		"float_pow":           plain(3, (*call).floatPower),
		"float_abs":           plain(2, func(c *call) { c.deferFunction([]*float{c.float(0)}, c.float(1), (*floatCall).abs) }),
		"float_max":           plain(3, func(c *call) { c.floatExtreme(model.Max, []*float{c.float(0), c.float(1)}, c.float(2)) }),
		"float_min":           plain(3, func(c *call) { c.floatExtreme(model.Min, []*float{c.float(0), c.float(1)}, c.float(2)) }),
		"array_float_maximum": plain(2, func(c *call) { c.floatExtreme(model.Max, c.floatList(1), c.float(0)) }),
		"array_float_minimum": plain(2, func(c *call) { c.floatExtreme(model.Min, c.floatList(1), c.float(0)) }),

		"array_float_element":     plain(3, (*call).floatElement),
		"array_var_float_element": plain(3, (*call).floatElement),
	}
	for suffix, rel := range relations() {
		all["float_"+suffix] = plain(2, func(c *call) {
			c.deferLinear([]*big.Rat{one, minusOne}, []*float{c.float(0), c.float(1)}, rel, new(big.Rat))
		})
		all["float_lin_"+suffix] = plain(3, func(c *call) { c.floatLinear(rel) })
	}
	return all
}

func (c *call) float(i int) *float {
	f := floatOf(c.args[i])
	if f == nil {
		c.badArgument(i, "a float")
	}
	return f
}

func (c *call) floatConstant(i int) *big.Rat {
	if c.float(i).constant == nil {
		c.failAt(c.places[i], "%s, so argument %d of %s must be a constant", onlyScaledFloats, i+1, c.name)
	}
	return c.float(i).constant
}

func (c *call) floatList(i int) []*float {
	items, ok := floatsOf(c.args[i])
	if !ok {
		c.badArgument(i, "an array of floats")
	}
	return items
}

func (c *call) deferFloats(operands, results []*float, lower func(*floatCall)) {
	deferred := &floatCall{call: *c, item: c.statement, operands: operands, results: results, lower: lower}
	deferred.args, deferred.places = nil, nil // the parser uses their memory again
	c.floats.calls = append(c.floats.calls, deferred)
}

// deferFunction posts result = compute(inputs) once the inputs are known.
func (c *call) deferFunction(inputs []*float, result *float, compute func(*floatCall) fraction) {
	if c.mode != model.Hold {
		c.failAt(c.at, "%s cannot be reified", c.name)
	}
	c.deferFloats(append(inputs, result), []*float{result}, func(c *floatCall) {
		computed := &float{fraction: compute(c)}
		if !result.isKnown() {
			result.fraction = computed.fraction
			return
		}
		terms, _ := c.overOneDenominator([]*float{computed, result})
		c.post(model.Compare, model.Eq, model.Scalar(terms[0]), model.Scalar(terms[1]))
	})
}

func (c *floatCall) inputs() []*float { return c.operands[:len(c.operands)-1] }

func (c *call) floatLinear(rel model.Rel) {
	var weights []*big.Rat
	for _, f := range c.floatList(0) {
		weights = append(weights, f.constant)
	}
	xs := c.floatList(1)
	if slices.Contains(weights, nil) || len(weights) != len(xs) {
		c.badArgument(0, "an array of constants, as long as argument 2")
	}
	c.deferLinear(weights, xs, rel, c.floatConstant(2))
}

func (c *call) floatDiv() {
	divisor := c.floatConstant(1)
	if divisor.Sign() == 0 {
		c.post(model.Or, model.Eq, model.List())
		divisor = big.NewRat(1, 1) // any, so that the result is defined
		if c.mode != model.Hold {
			return
		}
	}
	c.deferLinear([]*big.Rat{big.NewRat(-1, 1), divisor}, []*float{c.float(0), c.float(2)}, model.Eq, new(big.Rat))
}

// deferLinear posts Σ weights[i]·xs[i] rel k. An equation defines any one of xs.
func (c *call) deferLinear(weights []*big.Rat, xs []*float, rel model.Rel, k *big.Rat) {
	var results []*float
	for i, x := range xs {
		if rel == model.Eq && weights[i].Sign() != 0 {
			results = append(results, x)
		}
	}
	c.deferFloats(xs, results, func(c *floatCall) {
		result, resultWeight, rest := c.undefinedResult(), new(big.Rat), new(big.Rat).Set(k)
		var units []*big.Rat
		var terms []model.Term
		for i, x := range xs {
			switch {
			case x == result:
				resultWeight = weights[i]
			case x.constant != nil:
				rest.Sub(rest, new(big.Rat).Mul(weights[i], x.constant))
			default:
				units, terms = append(units, new(big.Rat).Quo(weights[i], big.NewRat(x.denominator, 1))), append(terms, x.numerator)
			}
		}
		if result == nil {
			c.compareSum(units, terms, rel, rest)
			return
		}
		units, terms = append(units, rest), append(terms, model.Const(-1))
		for _, unit := range units {
			unit.Neg(unit.Quo(unit, resultWeight))
		}
		result.fraction = c.sum(units, terms)
	})
}

// compareSum posts Σ units[i]·terms[i] rel k.
func (c *floatCall) compareSum(units []*big.Rat, terms []model.Term, rel model.Rel, k *big.Rat) {
	weights, denominator := c.wholeWeights(units)
	c.spanOfSum(weights, terms)
	k = product(k, denominator)
	bound := floorOf(k)
	if rel == model.Lt || rel == model.Geq {
		bound = ceilingOf(k)
	}
	// No sum equals a k that is too large or not whole.
	if !point(bound).isFinite() || !k.IsInt() && (rel == model.Eq || rel == model.Neq) {
		c.post(model.Compare, rel, constantArg(0), constantArg(int64(k.Sign())))
		return
	}
	c.post(model.Linear, rel, model.List(weights...), model.List(terms...), constantArg(bound))
}

// sum returns Σ units[i]·terms[i], whose last term is a constant.
func (c *floatCall) sum(units []*big.Rat, terms []model.Term) fraction {
	weights, denominator := c.wholeWeights(units)
	span, last := c.spanOfSum(weights, terms), len(terms)-1
	offset := c.scaled(terms[last], weights[last].Offset).Offset
	switch last {
	case 0:
		return fraction{model.Const(offset), denominator}
	case 1:
		return fraction{c.minus(c.scaled(terms[0], weights[0].Offset), -offset), denominator}
	}
	total := c.numerator(span, denominator)
	c.define(model.Linear, model.List(weights...), model.List(terms...), model.Scalar(total))
	return fraction{total, denominator}
}

func (c *floatCall) spanOfSum(weights, terms []model.Term) (total interval) {
	var magnitude int64
	for i, t := range terms {
		span := c.spanOf(t).times(point(weights[i].Offset))
		if total = total.plus(span); c.spanOf(t).isFinite() {
			magnitude = arith.SatAdd(magnitude, span.magnitude())
		}
	}
	if magnitude > widestOperand {
		c.tooManyDigits()
	}
	return total
}

func (c *floatCall) times() fraction {
	result := fraction{model.Const(1), 1}
	for i, input := range c.inputs() {
		factor := c.fractionOf(input)
		if i == 0 {
			result = factor
			continue
		}
		x, y, denominator := result.numerator, factor.numerator, arith.SatMul(result.denominator, factor.denominator)
		span := c.spanOf(x).times(c.spanOf(y))
		if denominator == infinity || span.magnitude() > widestOperand && c.spanOf(x).isFinite() && c.spanOf(y).isFinite() {
			c.tooManyDigits()
		}
		result = fraction{c.numerator(span, denominator), denominator}
		c.define(model.Times, model.Scalar(x), model.Scalar(y), model.Scalar(result.numerator))
	}
	return result
}

func (c *call) floatPower() {
	exponent := c.floatConstant(1)
	n := floorOf(exponent)
	if !exponent.IsInt() || n < 0 || n > maxExponent {
		c.failAt(c.places[1], "%s, so argument 2 of %s must be a whole number from 0 to %d", onlyScaledFloats, c.name, maxExponent)
	}
	c.deferFunction(slices.Repeat([]*float{c.float(0)}, int(n)), c.float(2), (*floatCall).times)
}

func (c *floatCall) abs() fraction {
	x := c.fractionOf(c.operands[0])
	magnitude := c.numerator(interval{0, c.spanOf(x.numerator).magnitude()}, x.denominator)
	c.define(model.Abs, model.Scalar(x.numerator), model.Scalar(magnitude))
	return fraction{magnitude, x.denominator}
}

func (c *call) floatExtreme(op model.Op, xs []*float, result *float) {
	c.deferFunction(xs, result, func(c *floatCall) fraction {
		terms, chosen := c.oneOfInputs()
		c.define(op, model.List(terms...), model.Scalar(chosen.numerator))
		return chosen
	})
}

func (c *call) floatElement() {
	index := c.minus(c.term(0), 1)
	c.deferFunction(c.floatList(1), c.float(2), func(c *floatCall) fraction {
		terms, chosen := c.oneOfInputs()
		c.define(model.Element, model.Scalar(index), model.List(terms...), model.Scalar(chosen.numerator))
		return chosen
	})
}

// oneOfInputs returns the inputs' numerators, and a fraction with room for any.
func (c *floatCall) oneOfInputs() ([]model.Term, fraction) {
	terms, denominator := c.overOneDenominator(c.inputs())
	span := point(0)
	for i, t := range terms {
		if i == 0 {
			span = c.spanOf(t)
		}
		span = span.join(c.spanOf(t))
	}
	return terms, fraction{c.numerator(span, denominator), denominator}
}

// numerator declares the integer that stands for the call's result. Its name
// says how it is scaled, as in "cost*100".
func (c *floatCall) numerator(span interval, denominator int64) model.Term {
	var name string
	if result := c.undefinedResult(); result != nil {
		name = fmt.Sprintf("%s*%d", result.name, denominator)
	}
	return c.declare(&declaration{kind: intKind, domain: span.domain(), defined: true}, name)
}

func (c *call) tooManyDigits() {
	c.failAt(c.at, "%s: scaled to integers, its numbers could leave the 64-bit range; round the weights to fewer digits", c.name)
}

// wholeWeights returns the units as constants over their least common denominator.
func (c *call) wholeWeights(units []*big.Rat) (weights []model.Term, denominator int64) {
	denominator = 1
	for _, unit := range units {
		if !unit.Denom().IsInt64() {
			c.tooManyDigits()
		}
		d := unit.Denom().Int64()
		if denominator = arith.SatMul(denominator/arith.GCD(denominator, d), d); denominator == infinity {
			c.tooManyDigits()
		}
	}
	for _, unit := range units {
		c.step()
		weight := floorOf(product(unit, denominator))
		if !point(weight).isFinite() {
			c.tooManyDigits()
		}
		weights = append(weights, model.Const(weight))
	}
	return weights, denominator
}

// overOneDenominator returns the numerators of known floats.
func (c *call) overOneDenominator(floats []*float) (terms []model.Term, denominator int64) {
	units := make([]*big.Rat, len(floats))
	for i, f := range floats {
		if units[i] = f.constant; f.constant == nil {
			units[i] = big.NewRat(1, f.denominator)
		}
	}
	terms, denominator = c.wholeWeights(units)
	for i, f := range floats {
		if f.constant == nil {
			terms[i] = c.scaled(f.numerator, terms[i].Offset)
		}
	}
	return terms, denominator
}

func (c *call) fractionOf(f *float) fraction {
	terms, denominator := c.overOneDenominator([]*float{f})
	return fraction{terms[0], denominator}
}

// scaled returns k·t.
func (c *call) scaled(t model.Term, k int64) model.Term {
	largest := max(arith.Abs(t.Scale), arith.Abs(t.Offset))
	if span := c.spanOf(t); span.isFinite() {
		largest = max(largest, span.magnitude())
	}
	if arith.SatMul(largest, arith.Abs(k)) > widestOperand {
		c.tooManyDigits()
	}
	return t.Times(k)
}

package encode

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// form is the representation planned for a variable. Other bits are added, and
// channelled, if a constraint turns out to need them.
type form uint8

const (
	unspelled form = iota // only propagators use it
	booleanForm
	orderForm
	directForm
	dualForm
	binaryForm
)

const (
	// unaryLimit is the largest domain that gets unary bits unasked.
	unaryLimit = 4096
	// alwaysUnary is the largest that gets them however large the model is.
	alwaysUnary = 64
	// askedUnaryLimit is the largest that gets them on request.
	askedUnaryLimit = 1 << 17
)

// usage counts how the constraints use one variable.
type usage struct {
	order, direct int32
	// literals counts uses of a single bit, which cost no clause for each value.
	orderLiterals, directLiterals int32
	// A propagator reads the order bits; one beside clauses, every direct bit.
	lazy, reinforced bool
}

func (u usage) wantsOrder() bool  { return u.order+u.orderLiterals > 0 }
func (u usage) wantsDirect() bool { return u.direct+u.directLiterals > 0 }

// plan routes each constraint, and gives each variable its form.
func (c *compiler) plan() {
	c.namedSums = c.findNamedSums()
	c.routes = c.chooseRoutes()
	usages := make([]usage, len(c.m.Variables))
	for i, r := range c.routes {
		constraint := &c.m.Constraints[i]
		if r.eager {
			c.countUses(constraint, usages)
		}
		if r.lazy {
			for v := range constraint.Vars() {
				u := &usages[v]
				u.lazy, u.reinforced = u.lazy || !r.eager, u.reinforced || r.eager
			}
		}
	}
	if goal := c.m.Goal; goal.Sense != model.Satisfy && !goal.Objective.IsConst() && !usages[goal.Objective.Var].lazy {
		usages[goal.Objective.Var].orderLiterals++
	}
	limit := c.affordableDomain(usages)
	c.variables = make([]variable, len(usages))
	for v, u := range usages {
		c.p.Origin = originOfVariable(model.Var(v))
		c.variables[v].form, c.variables[v].reason = c.chooseForm(&c.m.Variables[v], u, limit)
	}
}

func (c *compiler) countUses(constraint *model.Constraint, usages []usage) {
	for i, arg := range constraint.Args {
		direct := c.readsValues(constraint, i)
		single := constraint.Op == model.Sum && len(arg.Terms) == 1
		for _, t := range arg.Terms {
			if t.IsConst() {
				continue
			}
			switch u := &usages[t.Var]; {
			case direct && single:
				u.directLiterals++
			case direct:
				u.direct++
			case single:
				u.orderLiterals++
			default:
				u.order++
			}
		}
	}
}

// readsValues reports whether an argument is asked x = v rather than x ≥ v.
func (c *compiler) readsValues(constraint *model.Constraint, arg int) bool {
	switch constraint.Op {
	case model.Sum:
		_, named := c.namedSums[constraint]
		return named || constraint.Rel != model.Leq && len(constraint.Args[0].Terms) <= 2
	case model.Element:
		return arg == 0 || arg == 2 && !slices.ContainsFunc(constraint.Args[1].Terms, func(t model.Term) bool { return !t.IsConst() })
	case model.GCC:
		return arg == 0
	case model.AllDiff, model.AllDiffCond, model.Table, model.Regular, model.Circuit, model.Inverse:
		return true
	default:
		return false
	}
}

// affordableDomain returns the largest domain to spell in unary, such that the
// unary variables and their uses take a fraction of the size limit.
func (c *compiler) affordableDomain(usages []usage) int64 {
	limit := int64(unaryLimit)
	for ; limit > alwaysUnary; limit /= 2 {
		var cost int64
		for v, u := range usages {
			if size := c.m.Variables[v].Domain.Size(); size <= limit && (u.wantsOrder() || u.wantsDirect()) {
				cost = arith.SatAdd(cost, size*int64(1+u.order+u.direct))
			}
		}
		if cost <= c.options.MaxClauses/8 {
			break
		}
	}
	return limit
}

func (c *compiler) chooseForm(v *model.Variable, u usage, limit int64) (f form, reason string) {
	size := v.Domain.Size()
	switch {
	case size == 2 && v.Domain.Min() == 0 && v.Domain.Max() == 1:
		return booleanForm, "it has two values"
	case u.lazy && !u.wantsOrder() && !u.wantsDirect():
		return unspelled, "only propagators use it"
	}
	// Propagators share order bits.
	needsOrder := u.wantsOrder() || u.lazy
	wish, reason := v.Wish, "its declaration asks for it"
	if c.options.Integers != AutoIntegers {
		wish = [...]model.Representation{Order: model.OrderBits, Direct: model.DirectBits, Binary: model.BinaryBits}[c.options.Integers]
		reason = "--integers asks for it"
	}
	switch {
	case wish == model.BinaryBits:
		return binaryForm, reason
	case wish != model.AnyBits && size > askedUnaryLimit:
		c.warn("this domain is too wide for order or direct bits, so it gets binary ones")
		return binaryForm, "its domain is wide"
	case wish == model.OrderBits:
		return orderForm, reason
	case wish == model.DualBits || wish == model.DirectBits && needsOrder:
		return dualForm, reason
	case wish == model.DirectBits:
		return directForm, reason
	case size > limit:
		return binaryForm, "its domain is wide"
	case !needsOrder && (u.direct > 0 || 2*int64(u.directLiterals) >= size):
		return directForm, "its uses ask only for single values"
	case u.direct >= 3 || u.reinforced:
		return dualForm, "its uses ask for both bounds and single values"
	case u.wantsDirect():
		return orderForm, "direct bits are made only where a use asks for one"
	}
	return orderForm, "its uses ask for bounds"
}

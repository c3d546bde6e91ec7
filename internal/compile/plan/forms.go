package plan

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// Form is the representation planned for a variable. Other bits are added, and
// channelled, if a constraint turns out to need them.
type Form uint8

// The forms.
const (
	NoForm Form = iota // only propagators use it
	BooleanForm
	OrderForm
	DirectForm
	DualForm
	BinaryForm
)

// FormChoice is the form of one variable, and why.
type FormChoice struct {
	Form   Form
	Reason string
	// Overruled means that it asked for unary bits, and is too wide for them.
	Overruled bool
}

const (
	// UnaryLimit is the largest domain that gets unary bits by default.
	UnaryLimit = 4096
	// askedUnaryLimit is the largest that gets them on request.
	askedUnaryLimit = 1 << 17
)

// usage counts how the constraints use one variable.
type usage struct {
	order, direct int32
	// differences counts the direct uses that are x ≠ y.
	differences int32
	// adders counts the order uses that are sums of three terms or more.
	adders int32
	// literals counts uses of a single bit, which cost no clause for each value.
	orderLiterals, directLiterals int32
	// lazy: a propagator reads its order bits. reinforced: a propagator that runs
	// beside clauses reads all its direct bits.
	lazy, reinforced bool
}

func (u usage) wantsOrder() bool  { return u.order+u.orderLiterals > 0 }
func (u usage) wantsDirect() bool { return u.direct+u.directLiterals > 0 }

func (p *planner) chooseForms() []FormChoice {
	usages := make([]usage, len(p.m.Variables))
	for i, r := range p.Routes {
		constraint := &p.m.Constraints[i]
		if r.Clauses {
			p.countUses(constraint, usages)
		}
		if r.Propagator {
			for v := range constraint.Vars() {
				u := &usages[v]
				u.lazy, u.reinforced = u.lazy || !r.Clauses, u.reinforced || r.Clauses
			}
		}
	}
	if goal := p.m.Goal; goal.Sense != model.Satisfy && !goal.Objective.IsConst() && !usages[goal.Objective.Var].lazy {
		usages[goal.Objective.Var].orderLiterals++
	}
	limit := p.affordableDomain(usages)
	if p.Compact && p.mostlyAdds(usages) {
		limit = min(limit, p.AddedDomain)
	}
	forms := make([]FormChoice, len(usages))
	for v, u := range usages {
		forms[v] = p.chooseForm(&p.m.Variables[v], u, limit)
	}
	return forms
}

func (p *planner) countUses(constraint *model.Constraint, usages []usage) {
	for i, arg := range constraint.Args {
		direct := p.readsValues(constraint, i)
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
				if constraint.Op == model.Sum && constraint.Rel == model.Neq && constraint.Mode == model.Hold {
					u.differences++
				}
			case single:
				u.orderLiterals++
			default:
				u.order++
				if constraint.Op == model.Sum && len(arg.Terms) >= 3 {
					u.adders++
				}
			}
		}
	}
}

// mostlyAdds reports whether half the uses of wide integers are in adders, where
// order bits cost the most and gain the least.
func (p *planner) mostlyAdds(usages []usage) bool {
	var adders, all int64
	for v, u := range usages {
		if p.m.Variables[v].Domain.Size() > p.AddedDomain {
			adders, all = adders+int64(u.adders), all+int64(u.order+u.direct)
		}
	}
	return 2*adders >= all
}

// affordableDomain returns the largest domain to encode in unary, such that the
// unary variables and their uses take a fraction of the size limit.
func (p *planner) affordableDomain(usages []usage) int64 {
	limit := p.UnaryDomain
	for ; limit > max(p.AlwaysUnary, 0); limit /= 2 {
		var cost int64
		for v, u := range usages {
			if size := p.m.Variables[v].Domain.Size(); size <= limit && (u.wantsOrder() || u.wantsDirect()) {
				cost = arith.SatAdd(cost, size*int64(1+u.order+u.direct))
			}
		}
		if cost <= p.MaxClauses/8 {
			break
		}
	}
	return limit
}

func (p *planner) chooseForm(v *model.Variable, u usage, limit int64) FormChoice {
	size := v.Domain.Size()
	switch {
	case size == 2 && v.Domain.Min() == 0 && v.Domain.Max() == 1:
		return FormChoice{Form: BooleanForm, Reason: "it has two values"}
	case u.lazy && !u.wantsOrder() && !u.wantsDirect():
		return FormChoice{Form: NoForm, Reason: "only propagators use it"}
	}
	// Propagators share order bits.
	needsOrder := u.wantsOrder() || u.lazy
	wish, reason := v.Wish, "its declaration asks for it"
	if p.Integers != model.AnyBits {
		wish, reason = p.Integers, "--integers asks for it"
	}
	switch {
	case wish == model.BinaryBits:
		return FormChoice{Form: BinaryForm, Reason: reason}
	case wish != model.AnyBits && size > askedUnaryLimit:
		return FormChoice{Form: BinaryForm, Reason: "its domain is wide", Overruled: true}
	case wish == model.OrderBits:
		return FormChoice{Form: OrderForm, Reason: reason}
	case wish == model.DualBits || wish == model.DirectBits && needsOrder:
		return FormChoice{Form: DualForm, Reason: reason}
	case wish == model.DirectBits:
		return FormChoice{Form: DirectForm, Reason: reason}
	case size > limit:
		return FormChoice{Form: BinaryForm, Reason: "its domain is wide"}
	case p.AllClauses && u.direct > 0 && u.direct == u.differences && 2*int64(u.directLiterals) < size:
		// Unit propagation finds a last value left as well on order bits, which
		// need no exactly-one.
		return FormChoice{Form: OrderForm, Reason: "x ≠ y needs no direct bits"}
	case !needsOrder && (u.direct > 0 || 2*int64(u.directLiterals) >= size):
		return FormChoice{Form: DirectForm, Reason: "its uses ask only for single values"}
	case u.direct >= 3 || u.reinforced:
		return FormChoice{Form: DualForm, Reason: "its uses ask for both bounds and single values"}
	case u.wantsDirect():
		return FormChoice{Form: OrderForm, Reason: "direct bits are made only where a use asks for one"}
	}
	return FormChoice{Form: OrderForm, Reason: "its uses ask for bounds"}
}

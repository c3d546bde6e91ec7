package lang

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// hiddenBoolean is an undeclared name in a Boolean position.
type hiddenBoolean struct {
	variable model.Var
	firstUse syntax.Offset
	reused   bool
}

// warnOfHidden points out hidden Booleans. Programs that print flat models rely
// on them, so there it is only those that look like slips.
func (x *expander) warnOfHidden() {
	var signs map[string]polarity
	if x.structured && len(x.hidden) > 0 {
		signs = x.signsOfHidden()
	}
	// A statement with an error may hold another use.
	usesAreKnown := !x.failed()
	for _, h := range x.hidden {
		v := &x.m.Variables[h.variable]
		if v.Name == "" || !x.step(1) {
			continue
		}
		base, _, _ := strings.Cut(v.Name, "[")
		advice := didYouMean(x.nearestDeclared(v.Name, 1), "")
		if f := x.families[base]; f != nil {
			advice = phrase("; " + f.describe())
		}
		if sign, isFirst := signs[base]; isFirst {
			delete(signs, base)
			if advice == "" && len(x.warnings) < maxWarnings {
				advice = didYouMean(x.similarBoolean(base), "")
			}
			advice = cmp.Or(advice, "; declare it with new_temp_bool if that is meant")
			if usesAreKnown && (sign == positive || sign == negative) {
				advice = ", and setting it to " + map[polarity]phrase{positive: "true", negative: "false"}[sign] + " satisfies every use of it" + advice
			}
		} else if x.structured && x.families[base] == nil {
			continue
		} else if advice == "" && !h.reused && usesAreKnown {
			advice = ", and it is used only here; declare it with new_temp_bool if that is meant"
		}
		if advice != "" {
			warning := x.notef(h.firstUse, "%s is not declared, so it is a hidden Boolean%s", v.Name, advice)
			warning.bindings = x.m.Statement(v.Statement).Bindings
			x.addWarning(warning)
		}
	}
}

// similarBoolean returns the name, without indices, of a declared Boolean that
// is spelt nearly like name, or holds it, or is a part of it.
func (x *expander) similarBoolean(name string) string {
	bases := map[string]bool{}
	for i := 0; i < len(x.m.Variables) && x.step(1); i++ {
		if v := &x.m.Variables[i]; v.Bool && v.Name != "" && x.variables[v.Name].hidden == 0 {
			base, _, _ := strings.Cut(v.Name, "[")
			bases[base] = true
		}
	}
	declared := slices.Sorted(maps.Keys(bases))
	if near := suggest.Nearest(name, declared...); near != "" {
		return near
	}
	const shortestPart = 3
	for _, other := range declared {
		a, b := strings.ToLower(name), strings.ToLower(other)
		if min(len(a), len(b)) >= shortestPart && (strings.Contains(a, b) || strings.Contains(b, a)) {
			return other
		}
	}
	return ""
}

// polarity says which values of a variable can help to satisfy the constraints.
type polarity uint8

const (
	positive polarity = 1 << iota // raising it can
	negative                      // lowering it can
	mixed    = positive | negative
)

func (p polarity) flipped() polarity { return p>>1 | p&positive<<1 }

// signsOfHidden returns the polarity of each hidden name, over all its indices.
// A definition comes before its uses, so one pass backward sees the uses first.
func (x *expander) signsOfHidden() map[string]polarity {
	signs := make([]polarity, len(x.m.Variables))
	mark := func(p polarity, terms ...model.Term) {
		for _, t := range terms {
			if t.Scale > 0 {
				signs[t.Var] |= p
			} else if t.Scale < 0 {
				signs[t.Var] |= p.flipped()
			}
		}
	}
	mark(mixed, x.m.Goal.Objectives()...)
	for _, c := range slices.Backward(x.m.Constraints) {
		body := positive
		switch control := c.Control; {
		case c.Mode == model.Implied:
			mark(negative, control)
		case c.Mode == model.Reified && !control.IsConst() && x.m.Variables[control.Var].Name == "":
			if body = signs[control.Var]; control.Scale < 0 {
				body = body.flipped()
			}
		case c.Mode == model.Reified:
			body = mixed
			mark(mixed, control)
		}
		for i, arg := range c.Args {
			isSum := c.Op == model.Compare || c.Op == model.Sum || c.Op == model.BoolSum
			switch isAtLeast := c.Rel == model.Geq || c.Rel == model.Gt; {
			case c.Op == model.Or || c.Op == model.And:
				mark(body, arg.Terms...)
			case !isSum || c.Rel == model.Eq || c.Rel == model.Neq:
				mark(mixed, arg.Terms...)
			case isAtLeast == (i == 0):
				mark(body, arg.Terms...)
			default:
				mark(body.flipped(), arg.Terms...)
			}
		}
	}
	byName := map[string]polarity{}
	for _, h := range x.hidden {
		base, _, _ := strings.Cut(x.m.Variables[h.variable].Name, "[")
		byName[base] |= signs[h.variable]
	}
	return byName
}

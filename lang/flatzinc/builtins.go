package flatzinc

import (
	"maps"
	"slices"
	"sync"

	"github.com/waggle-solver/waggle/model"
)

// predicate is a FlatZinc predicate, without _reif or _imp.
type predicate struct {
	arity int
	lower func(*call)
	// hasResult marks the connectives whose reified form needs no suffix.
	hasResult bool
}

func plain(arity int, lower func(*call)) predicate { return predicate{arity, lower, false} }

func connective(op model.Op) predicate { return predicate{native(op).arity, native(op).lower, true} }

// native is a predicate whose arguments are those of op, which has no matrix.
func native(op model.Op) predicate {
	params := op.Signature(model.Eq, model.Hold).Params
	return plain(len(params), func(c *call) {
		args := make([]model.Arg, len(params))
		for i, p := range params {
			switch p.Kind {
			case model.BoolParam:
				args[i] = model.Scalar(c.boolean(i))
			case model.IntParam, model.ConstParam:
				args[i] = c.scalar(i)
			case model.BoolList:
				args[i] = model.List(c.booleans(i)...)
			default:
				args[i] = c.list(i)
			}
		}
		c.post(op, model.Eq, args...)
	})
}

var predicates = sync.OnceValue(func() map[string]predicate {
	all := map[string]predicate{
		"int_plus":          native(model.Plus),
		"int_times":         native(model.Times),
		"int_div":           native(model.Div),
		"int_mod":           native(model.Mod),
		"int_max":           native(model.Max2),
		"int_min":           native(model.Min2),
		"int_abs":           native(model.Abs),
		"int_pow":           plain(3, (*call).deferPower),
		"int_pow_fixed":     plain(3, (*call).deferPower),
		"array_int_maximum": extreme(model.Max),
		"array_int_minimum": extreme(model.Min),
		"set_in":            plain(2, func(c *call) { c.member(c.term(0), c.set(1)) }),

		"bool2int":       native(model.BoolToInt),
		"bool_eq":        native(model.BoolEq),
		"bool_ne":        native(model.BoolXor),
		"bool_not":       native(model.BoolXor),
		"bool_le":        plain(2, ordered(model.BoolOr, 0, 1)),
		"bool_lt":        plain(2, ordered(model.BoolAnd, 0, 1)),
		"bool_ge":        plain(2, ordered(model.BoolOr, 1, 0)),
		"bool_gt":        plain(2, ordered(model.BoolAnd, 1, 0)),
		"bool_and":       connective(model.BoolAnd),
		"bool_or":        connective(model.BoolOr),
		"bool_xor":       connective(model.BoolXor),
		"array_bool_and": connective(model.And),
		"array_bool_or":  connective(model.Or),
		"array_bool_xor": connective(model.Xor),
		"bool_clause":    plain(2, (*call).clause),
	}
	for _, array := range []string{"int", "var_int", "bool", "var_bool"} {
		all["array_"+array+"_element"] = plain(3, (*call).element)
		all["array_"+array+"_element_nonshifted"] = plain(3, (*call).element)
	}
	for suffix, rel := range relations() {
		all["int_"+suffix] = plain(2, func(c *call) { c.post(model.Compare, rel, c.scalar(0), c.scalar(1)) })
		all["int_lin_"+suffix] = plain(3, func(c *call) { c.linear(rel, c.terms(1)) })
		all["bool_lin_"+suffix] = plain(3, func(c *call) { c.linear(rel, c.booleans(1)) })
	}
	maps.Copy(all, globals())
	maps.Copy(all, floatBuiltins())
	return all
})

// relations returns the relations by the suffix that names them.
func relations() map[string]model.Rel {
	return map[string]model.Rel{"eq": model.Eq, "ne": model.Neq, "le": model.Leq, "lt": model.Lt, "ge": model.Geq, "gt": model.Gt}
}

func extreme(op model.Op) predicate {
	return plain(2, func(c *call) { c.post(op, model.Eq, c.list(1), c.scalar(0)) })
}

// ordered compares Booleans: a ≤ b is ¬a ∨ b, and a < b is ¬a ∧ b.
func ordered(op model.Op, lesser, greater int) func(*call) {
	return func(c *call) {
		c.post(op, model.Eq, model.Scalar(c.boolean(lesser).Not()), model.Scalar(c.boolean(greater)))
	}
}

func (c *call) clause() {
	positive := c.booleans(0)
	literals := slices.Concat(positive, c.booleans(1))
	for i := len(positive); i < len(literals); i++ {
		literals[i] = literals[i].Not()
	}
	c.post(model.Or, model.Eq, model.List(literals...))
}

func (c *call) linear(rel model.Rel, xs []model.Term) {
	c.sameLength(0, 1)
	c.post(model.Linear, rel, model.List(c.constants(0)...), model.List(xs...), c.scalar(2))
}

func (c *call) element() {
	c.post(model.Element, model.Eq, model.Scalar(c.minus(c.term(0), 1)), c.list(1), c.scalar(2))
}

// minus returns t - k, to count from 0 what FlatZinc counts from k.
func (c *call) minus(t model.Term, k int64) model.Term {
	if !point(t.Offset).minus(point(k)).isFinite() {
		c.failAt(c.at, "%s: %v", c.name, model.ErrOverflow)
	}
	return t.Plus(-k)
}

// member posts x ∈ set.
func (c *call) member(x model.Term, set model.Domain) {
	switch {
	case len(set) == 1:
		op, args := inRange(x, set[0])
		c.post(op, model.Eq, args...)
	case len(set) > 1 && c.mode == model.Hold:
		c.post(model.Between, model.Eq, model.Scalar(x), constantArg(set.Min()), constantArg(set.Max()))
		for i, r := range set[1:] {
			c.post(model.NotBetween, model.Eq, model.Scalar(x), constantArg(set[i].Hi+1), constantArg(r.Lo-1))
		}
	default:
		pieces := make([]model.Term, len(set))
		for i, r := range set {
			op, args := inRange(x, r)
			pieces[i] = c.truth(op, model.Eq, args...)
		}
		c.post(model.Or, model.Eq, model.List(pieces...))
	}
}

// isMember returns a hidden Boolean for x ∈ set.
func (c *call) isMember(x model.Term, set model.Domain) model.Term {
	test := call{parser: c.parser, name: c.name, at: c.at, mode: model.Reified, control: c.hiddenBoolean()}
	test.member(x, set)
	return test.control
}

func inRange(x model.Term, r model.Range) (model.Op, []model.Arg) {
	if r.Lo == r.Hi {
		return model.Compare, []model.Arg{model.Scalar(x), constantArg(r.Lo)}
	}
	return model.Between, []model.Arg{model.Scalar(x), constantArg(r.Lo), constantArg(r.Hi)}
}

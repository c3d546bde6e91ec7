package lang

import (
	"errors"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

func (x *expander) signature(name string) *model.Signature {
	if s := x.lastSignature; s != nil && s.Name == name {
		return s
	}
	s := x.signatures[name]
	if s == nil {
		found, ok := model.Lookup(name)
		if !ok {
			return nil
		}
		s = &found
		x.signatures[name] = s
	}
	x.lastSignature = s
	return s
}

// require posts a statement. A constraint from the table is posted just as it
// is written, unless an argument could be undefined.
func (x *expander) require(n *syntax.Node) {
	var s *model.Signature
	if n.Kind == syntax.Call {
		s = x.signature(n.Name)
	}
	if s == nil || comparesExpressions(n, s) {
		x.post(x.condition(n, true), n.At)
		return
	}
	if isChannel(s) && len(n.Kids) == arity(s) && x.postChannel(n, s) {
		return
	}
	outer := x.enter(s.Mode == model.Hold)
	c, ok := x.constraint(n, s)
	if ok && x.context.conditions == nil {
		x.context = outer
		x.addChecked(c)
		return
	}
	x.post(x.leaveCall(outer, c, x.body(c, ok)), n.At)
}

func (x *expander) booleanCall(n *syntax.Node, mustHold bool) value {
	if n.Name == "any" || n.Name == "all" {
		return x.quantifier(n, mustHold)
	}
	if n.Name == "assert" {
		return x.assert(n)
	}
	s := x.signature(n.Name)
	if s == nil {
		return x.unknownCall(n, "; waggle constraints lists them all")
	}
	outer := x.enter(mustHold && s.Mode == model.Hold)
	if !comparesExpressions(n, s) {
		c, ok := x.constraint(n, s)
		return x.leaveCall(outer, c, x.body(c, ok))
	}
	c := model.Constraint{Mode: s.Mode}
	body := x.compare(x.integerArgument(&n.Kids[0]), s.Rel, x.integerArgument(&n.Kids[1]), n.At)
	if s.Mode != model.Hold {
		c.Control = x.settle(x.boolean(&n.Kids[2]), n.At)
	}
	return x.leaveCall(outer, c, body)
}

// comparesExpressions finds a call such as int_leq(x + y, z), which should be
// one constraint, as x + y <= z is.
func comparesExpressions(n *syntax.Node, s *model.Signature) bool {
	return s.Op == model.Compare && len(n.Kids) == arity(s) && max(n.Kids[0].Kind, n.Kids[1].Kind) > syntax.Name
}

func arity(s *model.Signature) int {
	if s.Mode == model.Hold {
		return len(s.Params)
	}
	return len(s.Params) + 1
}

// body returns c without its Control.
func (x *expander) body(c model.Constraint, ok bool) value {
	if !ok {
		return value{}
	}
	c.Mode, c.Control = model.Hold, model.Term{}
	return x.atom(c)
}

// leaveCall ends the Boolean context of c. An undefined argument makes the
// constraint false, which its Control then sees.
func (x *expander) leaveCall(outer booleanContext, c model.Constraint, body value) value {
	body = x.leave(outer, body)
	switch control := (value{kind: literal, term: c.Control}); c.Mode {
	case model.Implied:
		return x.any([]value{control.not(), body})
	case model.Reified:
		return x.same(control, body)
	default:
		return body
	}
}

// unknownCall gives the advice if it has none better.
func (x *expander) unknownCall(n *syntax.Node, advice phrase) value {
	if !x.wantsError(n.At) || x.poisoned[n.Name] {
		return value{}
	}
	if _, ok := parseDeclarer(n.Name); ok {
		x.poisonDeclared(n)
		return x.errorf(n.At, "a declaration must be a statement of its own")
	}
	what, near := phrase("constraint"), suggest.Call(n.Name)
	if own := x.nearestFunction(n.Name); own != "" {
		what, near = "function", own
	} else if strings.HasPrefix(near, "new_") && len(n.Kids) > 0 {
		what, x.poisoned[n.Kids[0].Name] = "declaration", true
	}
	switch {
	case n.Name == "solve":
		x.goal.seen = true
		return x.errorf(n.At, "the goal has no brackets around it; write solve satisfy, solve minimize x or solve maximize x")
	case strings.EqualFold(near, n.Name):
		return x.errorf(n.At, "unknown %s %s; upper and lower case differ, so write %s", what, n.Name, near)
	case x.families[n.Name] != nil || x.globals[n.Name].value.kind == list:
		return x.errorf(n.At, "%s is indexed with square brackets, as in %s[i]", n.Name, n.Name)
	}
	if g, ok := x.globals[n.Name]; ok {
		return x.errorf(n.At, "%s is %s on %s, and is not a function; leave out the brackets", n.Name, g.what, x.lineName(g.at, n.At))
	}
	return x.errorf(n.At, "unknown %s %s%s", what, n.Name, didYouMean(near, advice))
}

// constraint evaluates the arguments of a call, and checks them.
func (x *expander) constraint(n *syntax.Node, s *model.Signature) (c model.Constraint, ok bool) {
	c = model.Constraint{Op: s.Op, Rel: s.Rel, Mode: s.Mode}
	if len(n.Kids) != arity(s) {
		x.errorf(n.At, "%s takes %s, not %d; write %s", n.Name, count(arity(s), "argument"), len(n.Kids), usage(s))
		return c, false
	}
	c.Args, ok = x.argSlab.Take(len(s.Params)), true
	for i := range s.Params {
		ok = x.argument(&c.Args[i], &n.Kids[i], &s.Params[i]) && ok
	}
	if s.Mode != model.Hold {
		ok = x.term(&c.Control, &n.Kids[len(s.Params)], &model.Param{Kind: model.BoolParam}) && ok
	}
	if !ok {
		return c, false
	}
	if err := x.m.Check(c); err != nil {
		x.errorf(n.At, "%s: %s", n.Name, cause(err))
		return c, false
	}
	return c, true
}

// cause leaves out the constraint's main name, which the text may not use.
func cause(err error) phrase {
	if inner := errors.Unwrap(err); inner != nil {
		err = inner
	}
	return phrase(err.Error())
}

func usage(s *model.Signature) phrase {
	names := lists.Map(s.Params, func(p model.Param) string { return p.Name })
	if s.Mode != model.Hold {
		names = append(names, "result")
	}
	return phrase(s.Name + "(" + strings.Join(names, ", ") + ")")
}

// call builds a constraint that holds.
func (x *expander) call(op model.Op, rel model.Rel, args ...model.Arg) model.Constraint {
	return model.Constraint{Op: op, Rel: rel, Args: x.argSlab.Clone(args)}
}

func (x *expander) scalars(terms ...model.Term) []model.Arg {
	args, kept := make([]model.Arg, len(terms)), x.termSlab.Clone(terms)
	for i := range args {
		args[i].Terms = kept[i : i+1 : i+1]
	}
	return args
}

// add puts a constraint in the model, if its arithmetic fits.
func (x *expander) add(c model.Constraint, at syntax.Offset) {
	if err := x.m.Check(c); err != nil {
		x.errorf(at, "this expression is refused: %s", cause(err))
		return
	}
	x.addChecked(c)
}

func (x *expander) addChecked(c model.Constraint) {
	bytes := constraintBytes
	for _, arg := range c.Args {
		bytes += argBytes + termBytes*len(arg.Terms)
	}
	x.keep(bytes)
	c.Statement = x.statementID()
	x.m.Constraints = grow.Append(x.m.Constraints, c)
}

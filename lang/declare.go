package lang

import (
	"strings"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/base/grow"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// declarer is what a name such as new_temp_int_direct asks for.
type declarer struct {
	isBool, isTemp bool
	wish           model.Representation
	// view is "plusK", "mulK", "divK" or "".
	view string
}

func (x *expander) isDeclaration(n *syntax.Node) bool {
	return n.Kind == syntax.Call && len(n.Name) > 3 && strings.EqualFold(n.Name[:3], "new") && x.functions[n.Name] == nil
}

func parseDeclarer(name string) (d declarer, ok bool) {
	name, ok = strings.CutPrefix(name, "new_")
	name, d.isTemp = strings.CutPrefix(name, "temp_")
	if cut := strings.LastIndexByte(name, '_'); cut > 0 {
		if view := name[cut+1:]; view == "plusK" || view == "mulK" || view == "divK" {
			name, d.view = name[:cut], view
		}
	}
	switch name {
	case "bool":
		d.isBool = true
		return d, ok && d.view == ""
	case "int":
	case "int_direct", "direct":
		d.wish = model.DirectBits
	case "int_dual":
		d.wish = model.DualBits
	case "binary":
		d.wish = model.BinaryBits
	default:
		ok = false
	}
	return d, ok
}

func (x *expander) poisonDeclared(n *syntax.Node) {
	if x.isDeclaration(n) && len(n.Kids) > 0 && n.Kids[0].Kind == syntax.Name {
		x.poisoned[n.Kids[0].Name] = true
	}
}

// poisonDeclarations gives up on the names of a loop that cannot run.
func (x *expander) poisonDeclarations(it *item) {
	x.poisonDeclared(&it.Expression)
	for i := 0; i < len(it.body) && x.step(1); i++ {
		x.poisonDeclarations(&it.body[i])
	}
}

func (x *expander) declare(n *syntax.Node) bool {
	d, ok := parseDeclarer(n.Name)
	if !ok {
		x.unknownCall(n, "; waggle constraints lists them all")
		return false
	}
	var domain model.Domain
	var enum enumID
	var viewed model.Term
	var k int64
	switch args := n.Kids; {
	case d.isBool && len(args) == 1:
		domain = x.interval(0, 1)
	case d.isBool:
		x.errorf(n.At, "%s takes one name, not %s; write %s(b)", n.Name, count(len(args), "argument"), n.Name)
	case d.view != "" && len(args) == 3:
		viewed, k, domain = x.viewDomain(d.view, &args[1], &args[2])
	case d.view != "":
		x.errorf(n.At, "%s takes 3 arguments, not %d; write %s(y, x, k)", n.Name, len(args), n.Name)
	case len(args) == 3:
		domain, enum = x.intervalDomain(&args[1], &args[2])
	case len(args) == 2:
		domain, enum = x.listedDomain(&args[1])
	default:
		x.errorf(n.At, "%s takes 2 or 3 arguments, not %d; write %s(x, lo, hi) or %s(x, [values])", n.Name, len(args), n.Name, n.Name)
	}
	if domain == nil {
		return false
	}
	v, ok := x.bind(&n.Kids[0], model.Variable{Domain: domain, Bool: d.isBool, Shown: !d.isTemp, Wish: d.wish, Enum: x.enumAt(enum)})
	if ok && d.view != "" {
		op := map[string]model.Op{"plusK": model.Plus, "mulK": model.Times, "divK": model.Div}[d.view]
		x.add(x.call(op, model.Eq, x.scalars(viewed, model.Const(k), v.Term())...), n.At)
	}
	return ok
}

func (x *expander) interval(lo, hi int64) model.Domain {
	d := x.rangeSlab.Take(1)
	d[0] = model.Range{Lo: lo, Hi: hi}
	return d
}

func (x *expander) intervalDomain(from, to *syntax.Node) (model.Domain, enumID) {
	lo, hi := x.constantValue(from, "a lower bound"), x.constantValue(to, "an upper bound")
	if lo.kind == invalid || hi.kind == invalid {
		return nil, 0
	}
	if lo.term.Offset > hi.term.Offset {
		x.errorf(from.At, "the domain %d..%d is empty; put the lower bound first", lo.term.Offset, hi.term.Offset)
		return nil, 0
	}
	return x.interval(lo.term.Offset, hi.term.Offset), sharedEnum(lo, hi)
}

// listedDomain reads a list of values and ranges, or any constant list.
func (x *expander) listedDomain(n *syntax.Node) (model.Domain, enumID) {
	parts := []syntax.Node{*n}
	if n.Kind == syntax.List {
		parts = n.Kids
	}
	var ranges, backward []model.Range
	var common commonEnum
	valid := true
	for i := range parts {
		part := &parts[i]
		if part.Kind == syntax.Range || n.Kind == syntax.List && isLiteralRange(part) {
			r, enum, ok := x.bounds(part)
			if ranges, valid = append(ranges, r), valid && ok; r.Lo > r.Hi && part.Kind != syntax.Range {
				backward = append(backward, r)
			}
			common.see(enum)
			continue
		}
		v := x.defined(part, x.evaluate)
		items := []value{v}
		if v.kind == list && n.Kind != syntax.List {
			items = v.items
		} else if v.kind != invalid && n.Kind != syntax.List {
			x.faultOf(v, part.At, "expected a list of values, or both a lower and an upper bound")
			return nil, 0
		}
		for _, item := range items {
			if item.kind == text {
				item = x.valueNamed(item, nil, part.At)
			}
			k, ok := x.asConstant(item, part.At, "a value in a domain")
			ranges, valid = append(ranges, model.Range{Lo: k, Hi: k}), valid && ok
			common.see(item.enum)
		}
	}
	domain := model.Union(ranges...)
	switch x.step(len(ranges)); {
	case !valid:
		return nil, 0
	case len(domain) == 0:
		x.errorf(n.At, "the domain is empty; list at least one value, and put the lower end of a range first")
		return nil, 0
	case backward != nil:
		x.warnf(n.At, "the range %d-%d is empty; put its lower end first", backward[0].Lo, backward[0].Hi)
	}
	x.keep(rangeBytes * len(ranges))
	return domain, common.id
}

func isLiteralRange(n *syntax.Node) bool {
	return n.Kind == syntax.Sum && len(n.Kids) == 2 && n.Kids[1].Joint == syntax.Subtract &&
		n.Kids[0].Kind == syntax.Number && n.Kids[1].Kind == syntax.Number
}

// viewDomain returns bounds for the view; its constraint does the rest.
func (x *expander) viewDomain(view string, of, by *syntax.Node) (viewed model.Term, k int64, domain model.Domain) {
	v := x.defined(of, x.integerArgument)
	k, ok := x.constant(by, "k")
	if v.kind == invalid || !ok {
		return viewed, k, nil
	}
	viewed = x.settle(v, of.At)
	lo, hi := x.m.Bounds(viewed)
	switch {
	case view == "plusK":
		lo, hi = arith.SatAdd(lo, k), arith.SatAdd(hi, k)
	case view == "mulK":
		lo, hi = arith.SatMul(lo, k), arith.SatMul(hi, k)
	case k == 0:
		x.errorf(by.At, "cannot divide by 0")
		return viewed, k, nil
	default:
		lo, hi = lo/k, hi/k
	}
	return viewed, k, x.interval(min(lo, hi), max(lo, hi))
}

// bind declares v under the name n.
func (x *expander) bind(n *syntax.Node, v model.Variable) (model.Var, bool) {
	if n.Kind != syntax.Name {
		x.errorf(n.At, "expected the name of the new variable")
		return 0, false
	}
	if _, taken := x.definitionOf(n.Name); taken {
		if g, ok := x.globals[n.Name]; ok {
			x.errorf(n.At, "%s is already %s, on %s; choose another name", n.Name, g.what, x.lineName(g.at, n.At))
		}
		x.errorf(n.At, "%s already stands for a constant here; choose another name", n.Name)
		return 0, false
	}
	v.Name = n.Name
	key := n.Name
	var f *family
	var few [4]value
	indices, ok := x.constantIndices(few[:0], n)
	if !ok {
		return 0, false
	}
	if n.Kids != nil {
		key, f = string(x.spell(n.Name, indices)), x.familyToJoin(n, indices)
		v.Name, v.Array = x.printedName(f, indices, key), f.array
	}
	earlier, taken := x.variables[key]
	if taken && (earlier.hidden == 0 || !v.Bool) {
		if !x.options.BumbleBEE {
			x.reportRedeclared(n, v.Name, key, earlier)
			return 0, false
		}
		x.warnf(n.At, "%s already has a variable %s; from here on the name means this one", x.lineName(x.declaredAt(earlier.variable), n.At), v.Name)
		taken = false
	}
	declared := x.addVariable(v)
	x.variables[key] = symbol{variable: declared, isBool: v.Bool}
	if f != nil {
		x.addMember(f, declared, indices, n.At)
	}
	if taken {
		// The Boolean was used before this, but is printed in its declared place.
		x.m.Variables[earlier.variable].Name = ""
		x.add(x.call(model.BoolEq, model.Eq, x.scalars(earlier.variable.Term(), declared.Term())...), n.At)
	}
	return declared, true
}

func (x *expander) reportRedeclared(n *syntax.Node, name, key string, earlier symbol) {
	firstAt := x.declaredAt(earlier.variable)
	first := x.lineName(firstAt, n.At)
	if earlier.hidden > 0 {
		x.errorf(n.At, "%s is declared as an integer, but %s used it as a Boolean", name, first)
		x.m.Variables[earlier.variable].Name = ""
	} else {
		if bindings := x.m.Statement(x.m.Variables[earlier.variable].Statement).Bindings; bindings != "" {
			first += phrase(" with " + bindings)
		}
		x.errorf(n.At, "%s is declared twice, on %s and on line %d; rename one or remove it", name, first, x.current.Line)
	}
	if earlier.hidden > 0 || firstAt != x.current.Start {
		delete(x.variables, key) // its later uses could mean either
	}
}

func (x *expander) addVariable(v model.Variable) model.Var {
	x.keep(variableBytes + len(v.Name))
	v.Statement = x.statementID()
	x.m.Variables = grow.Room(x.m.Variables)
	return x.m.Declare(v)
}

// temporary returns a new hidden integer.
func (x *expander) temporary(r model.Range) model.Term {
	return x.addVariable(model.Variable{Domain: x.interval(r.Lo, r.Hi)}).Term()
}

func (x *expander) temporaryBoolean() model.Term {
	return x.addVariable(model.Variable{Domain: x.interval(0, 1), Bool: true}).Term()
}

package flatzinc

import (
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/model"
)

// maxFreshArray bounds an array of variables that is declared without items,
// where a few characters could otherwise ask for all of memory.
const maxFreshArray = 1 << 22

// declaration is the part of a declaration before "=".
type declaration struct {
	name           string
	at, typeAt     int // of the name, and of the type
	isArray, isVar bool
	length         int64
	kind           kind // of the scalar, or of the array's items
	domain         model.Domain
	floatDomain    []floatRange // nil for any float

	shown, defined bool
	indices        []model.Range // of output_array
}

func (p *parser) declaration() {
	var d declaration
	p.declaredType(&d)
	p.expect(':')
	d.at = p.start
	d.name = p.name()
	if _, taken := p.symbols[d.name]; taken {
		p.failAt(d.at, "%s is declared twice", quoted(d.name))
	}
	for p.accept(colonsToken) {
		p.declarationAnnotation(&d)
	}
	var v value
	switch {
	case p.accept('='):
		v = p.assigned(&d)
	case !d.isVar:
		p.expected(`"=" and the parameter's value`)
	case d.isArray:
		v = p.freshArray(&d)
	default:
		v = p.fresh(&d, d.name)
	}
	p.symbols[d.name] = v
	if d.shown {
		p.show(&d, v)
	}
}

func (p *parser) declaredType(d *declaration) {
	if d.isArray = p.acceptWord("array"); d.isArray {
		p.expect('[')
		if at := p.start; p.integer() != 1 || !p.accept(dotsToken) {
			p.failAt(at, "an array's indices must be a range that starts at 1")
		}
		d.length = max(p.integer(), 0)
		p.expect(']')
		p.expectWord("of")
	}
	d.typeAt = p.start
	d.isVar = p.acceptWord("var")
	isSet := p.acceptWord("set")
	if isSet {
		p.expectWord("of")
	}
	p.scalarType(d)
	switch {
	case d.isArray && d.length == 0:
		d.kind = intKind // MiniZinc leaves an empty array of sets as it is
	case d.isVar && isSet:
		p.failAt(d.typeAt, "set variables must become Booleans first; flatten the model with minizinc --solver waggle")
	case isSet && d.kind == intKind:
		d.kind = setKind
	case isSet && d.kind == floatKind:
		d.kind = floatSetKind
	}
}

func (p *parser) scalarType(d *declaration) {
	switch at := p.start; {
	case p.acceptWord("bool"):
		d.kind, d.domain = boolKind, model.Interval(0, 1)
	case p.acceptWord("int"):
		d.kind, d.domain = intKind, model.Interval(-infinity, infinity)
	case p.acceptWord("float"):
		d.kind = floatKind
	case p.token != intToken && p.token != floatToken && p.token != '{' && !p.isWord("-infinity"):
		p.expected("a type, a constraint or the solve item")
	default:
		switch v := p.expression(0); v.kind {
		case setKind:
			d.kind, d.domain = intKind, v.set
		case floatSetKind:
			d.kind, d.floatDomain = floatKind, v.floatSet
		default:
			p.failAt(at, "a domain must be a range or a set")
		}
	}
}

func (p *parser) declarationAnnotation(d *declaration) {
	at := p.start
	name := p.name()
	switch name {
	case "output_var":
		d.shown = true
	case "is_defined_var":
		d.defined = true
	case "output_array":
		d.shown, d.indices = true, p.outputIndices(d, p.annotation(name, at, 1))
	}
	p.skipArguments()
}

func (p *parser) outputIndices(d *declaration, a value) []model.Range {
	if !d.isArray || len(a.items) != 1 || a.items[0].kind != arrayKind || len(a.items[0].items) == 0 {
		p.failAt(a.at, "output_array belongs on an array, with a list of its index ranges")
	}
	var indices []model.Range
	size := int64(1)
	for _, index := range a.items[0].items {
		if index.kind != setKind || len(index.set) > 1 {
			p.failAt(a.at, "each index set of output_array must be a range")
		}
		r := model.Range{Lo: 1, Hi: 0}
		if len(index.set) == 1 {
			r = index.set[0]
		}
		indices, size = append(indices, r), arith.SatMul(size, index.set.Size())
	}
	if size != d.length {
		p.failAt(a.at, "output_array has room for %d items, but the array has %d", size, d.length)
	}
	return indices
}

// assigned reads the right-hand side of d. A variable with one is an alias.
func (p *parser) assigned(d *declaration) value {
	at := p.start
	v := p.expression(0)
	switch {
	case d.isArray != (v.kind == arrayKind):
		p.failAt(at, "this value does not have the type of %s", quoted(d.name))
	case !d.isArray:
		p.assignItem(d, v, at)
	case int64(v.length()) != d.length:
		p.failAt(at, "%s is declared with %d items but given %d", quoted(d.name), d.length, v.length())
	default:
		for _, t := range v.terms {
			p.assignItem(d, value{kind: intKind, term: t}, at)
		}
		for _, item := range v.items {
			p.assignItem(d, item, at)
		}
	}
	return v
}

func (p *parser) assignItem(d *declaration, v value, at int) {
	p.step()
	switch {
	case v.isScalar() && !d.isVar && !v.term.IsConst():
		p.failAt(at, "the parameter %s cannot be given a variable", quoted(d.name))
	case v.isScalar() && d.kind == intKind:
		p.restrict(v.term, d.domain)
	case v.isScalar() && d.kind == boolKind && p.spanOf(v.term).within(interval{0, 1}):
	case d.kind == floatKind && floatOf(v) != nil:
		p.restrictFloat(floatOf(v), d.floatDomain)
	case v.isScalar() || v.kind != d.kind && (d.kind != floatSetKind || v.kind != setKind):
		p.failAt(at, "this value does not have the type of %s", quoted(d.name))
	}
}

func (p *parser) freshArray(d *declaration) value {
	if d.length > maxFreshArray-int64(len(p.model.Variables)) {
		p.failAt(d.at, "an array without items may not bring the model past %d variables", maxFreshArray)
	}
	array := &compound{}
	for i := range d.length {
		p.step()
		if item := p.fresh(d, d.name+"["+strconv.FormatInt(i+1, 10)+"]"); item.isScalar() {
			array.terms = append(array.terms, item.term)
		} else {
			array.items = append(array.items, item)
		}
	}
	array.terms = slices.Clip(array.terms)
	return value{kind: arrayKind, compound: array}
}

func (p *parser) fresh(d *declaration, name string) value {
	if d.kind == floatKind {
		return p.declareFloat(d, name)
	}
	return value{kind: d.kind, term: p.declare(d, name)}
}

func (p *parser) declare(d *declaration, name string) model.Term {
	v, domain := model.Var(len(p.model.Variables)), d.domain
	isOpen := len(domain) > 0 && !hull(domain).isFinite()
	switch {
	case len(domain) == 0:
		p.postFalse()
		domain = standIn()
	case isOpen:
		p.unbounded[v] = openInteger{hull(domain), d.defined}
		domain = standIn()
	}
	p.model.Declare(model.Variable{Name: name, Domain: domain, Bool: d.kind == boolKind, Statement: p.statement})
	if isOpen {
		p.restrict(v.Term(), d.domain) // its holes
	}
	return v.Term()
}

// standIn is the domain of a variable that has none that a model can hold.
func standIn() model.Domain { return model.Interval(0, 0) }

// restrict keeps t within a domain.
func (p *parser) restrict(t model.Term, domain model.Domain) {
	if len(domain) != 1 || !p.spanOf(t).within(hull(domain)) {
		c := call{parser: p, name: "the domain", at: p.model.Statement(p.statement).Start}
		c.member(t, domain)
	}
}

// postFalse makes the model unsatisfiable.
func (p *parser) postFalse() {
	p.model.Constraints = append(p.model.Constraints,
		model.Constraint{Op: model.Or, Statement: p.statement, Args: []model.Arg{model.List()}})
}

func (p *parser) show(d *declaration, v value) {
	if d.kind > floatKind {
		p.failAt(d.at, "only Booleans and numbers can be output")
	}
	out := Output{Name: d.name, Bool: d.kind == boolKind, Indices: d.indices, Terms: []model.Term{v.term}}
	if d.isArray {
		out.Terms = v.terms
		if out.Indices == nil {
			out.Indices = []model.Range{{Lo: 1, Hi: d.length}}
		}
	}
	if d.kind == floatKind {
		items := []*float{floatOf(v)}
		if d.isArray {
			items, _ = floatsOf(v) // assigned has checked them
		}
		p.floats.outputs = append(p.floats.outputs, floatOutput{len(p.program.Outputs), d.at, items})
	}
	p.markShown(out.Terms)
	p.program.Outputs = append(p.program.Outputs, out)
}

func (p *parser) markShown(terms []model.Term) {
	for _, t := range terms {
		if !t.IsConst() {
			p.model.Variables[t.Var].Shown = true
		}
	}
}

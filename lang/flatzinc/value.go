package flatzinc

import (
	"math"
	"math/big"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// maxNesting bounds the depth of annotations, and with it the parser's stack.
const maxNesting = 1000

// kind is the type of a value.
type kind uint8

const (
	boolKind kind = iota
	intKind
	floatKind
	floatSetKind
	setKind
	stringKind
	annotationKind
	arrayKind
)

// value is an expression, with names resolved. Booleans and integers, which
// are nearly all of a file, need no memory of their own.
type value struct {
	kind kind
	term model.Term
	*compound
}

// compound is the rest of a float, a set, an array or an annotation.
type compound struct {
	set      model.Domain
	float    *float
	floatSet []floatRange
	// terms are the items of an array of Booleans and integers.
	terms []model.Term
	// items are those of any other array, or the arguments of an annotation.
	items []value
	name  string // of an annotation
	at    int    // where the annotation stands
}

func (v value) isScalar() bool { return v.kind <= intKind }

func (v value) isList() bool { return v.kind == arrayKind && v.items == nil }

func (c *compound) length() int { return len(c.terms) + len(c.items) }

// expression reads a value. A depth above 0 means inside an annotation, where
// a name that is not declared is itself an annotation.
func (p *parser) expression(depth int) value {
	v := p.operand(depth)
	if v.kind != setKind || !p.isWord("union") {
		return v
	}
	// The grammar has no union, but MiniZinc 2.6 writes an infinite set as one.
	ranges := slices.Clone(v.set)
	for p.acceptWord("union") {
		at := p.start
		if v = p.operand(depth); v.kind != setKind {
			p.failAt(at, "union needs a set of integers")
		}
		ranges = append(ranges, v.set...)
	}
	return setValue(model.Union(ranges...))
}

func (p *parser) operand(depth int) value {
	if depth > maxNesting {
		p.failAt(p.start, "annotations are nested more than %d deep", maxNesting)
	}
	switch p.token {
	case intToken:
		n := p.number
		if p.next(); p.accept(dotsToken) {
			return setValue(model.Interval(n, p.bound()))
		}
		return value{kind: intKind, term: model.Const(n)}
	case nameToken:
		return p.named(depth)
	case '[':
		return p.array(depth)
	case '{':
		return p.setLiteral()
	case floatToken:
		r := p.floatLiteral()
		if p.accept(dotsToken) {
			return floatSetValue(floatRange{r, p.floatLiteral()})
		}
		return floatValue(&float{constant: r})
	case stringToken:
		p.next()
		return value{kind: stringKind}
	}
	p.expected("a value")
	return value{}
}

func setValue(set model.Domain) value { return value{kind: setKind, compound: &compound{set: set}} }

func floatSetValue(ranges ...floatRange) value {
	return value{kind: floatSetKind, compound: &compound{floatSet: ranges}}
}

// bound reads the end of a range.
func (p *parser) bound() int64 {
	if p.acceptWord("infinity") {
		return infinity
	}
	return p.integer()
}

func (p *parser) integer() int64 {
	n := p.number
	if !p.accept(intToken) {
		p.expected("an integer")
	}
	return n
}

func (p *parser) setLiteral() value {
	var members []int64
	var floats []floatRange
	p.next()
	for first := true; p.more(first, '}'); first = false {
		if p.token == floatToken || floats != nil {
			r := p.floatLiteral()
			floats = append(floats, floatRange{r, r})
		} else {
			members = append(members, p.integer())
		}
	}
	if floats != nil {
		for _, member := range members {
			floats = append(floats, floatRange{big.NewRat(member, 1), big.NewRat(member, 1)})
		}
		return floatSetValue(floats...)
	}
	return setValue(model.DomainOf(members...))
}

func (p *parser) named(depth int) value {
	if p.acceptWord("-infinity") {
		if !p.accept(dotsToken) {
			p.expected(`".."`)
		}
		if p.token == floatToken {
			return floatSetValue(floatRange{new(big.Rat).SetFloat64(-math.MaxFloat64), p.floatLiteral()})
		}
		return setValue(model.Interval(-infinity, p.bound()))
	}
	at := p.start
	name := p.name()
	v, declared := p.symbols[name]
	switch {
	case depth > 0 && (!declared || p.token == '('):
		return p.annotation(name, at, depth)
	case !declared:
		p.failAt(at, "%s is not declared", quoted(name))
	case p.token == '[':
		return p.item(v, name)
	}
	return v
}

// item reads the index of a[3], which older FlatZinc has.
func (p *parser) item(array value, name string) value {
	p.next()
	at := p.start
	i := p.integer()
	p.expect(']')
	if array.kind != arrayKind || i < 1 || i > int64(array.length()) {
		p.failAt(at, "%s has no item %d", quoted(name), i)
	}
	if array.isList() {
		return value{kind: intKind, term: array.terms[i-1]}
	}
	return array.items[i-1]
}

func (p *parser) array(depth int) value {
	if depth > 0 {
		depth++
	}
	array, base := &compound{}, len(p.pendingTerms)
	p.next()
	for first := true; p.more(first, ']'); first = false {
		if p.token == '[' && depth == 0 {
			p.failAt(p.start, "an array cannot hold arrays")
		}
		v := p.expression(depth)
		if v.isScalar() && array.items == nil {
			p.pendingTerms = append(p.pendingTerms, v.term)
			continue
		}
		for _, t := range p.pendingTerms[base:] {
			array.items = append(array.items, value{kind: intKind, term: t})
		}
		array.items, p.pendingTerms = append(array.items, v), p.pendingTerms[:base]
	}
	array.terms, p.pendingTerms = slices.Clip(slices.Clone(p.pendingTerms[base:])), p.pendingTerms[:base]
	return value{kind: arrayKind, compound: array}
}

// annotation reads the arguments, if any, that follow a name.
func (p *parser) annotation(name string, at, depth int) value {
	a := &compound{name: name, at: at}
	if p.accept('(') {
		for first := true; p.more(first, ')'); first = false {
			a.items = append(a.items, p.expression(depth+1))
		}
	}
	return value{kind: annotationKind, compound: a}
}

// skipArguments passes over a list in parentheses, if one comes next.
func (p *parser) skipArguments() {
	if p.token != '(' {
		return
	}
	for open := 0; ; p.next() {
		switch p.token {
		case '(':
			open++
		case ')':
			if open--; open == 0 {
				p.next()
				return
			}
		case ';', endToken:
			p.expected(`")"`)
		}
	}
}

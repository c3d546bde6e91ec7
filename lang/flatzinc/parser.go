package flatzinc

import (
	"context"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

// parser builds the model in one pass, item by item.
type parser struct {
	scanner
	program   Program
	warnings  model.Diagnostics
	model     *model.Model
	symbols   map[string]value
	statement model.StatementID // the item being read

	// unbounded holds what is known of each "var int" without a range. Until
	// boundIntegers has run, its domain in the model is a stand-in.
	unbounded map[model.Var]openInteger
	// powers wait for the bounds of their arguments.
	powers []power
	floats floats

	pendingTerms []model.Term // a stack of the array literals being read
	call         call
}

func newParser(ctx context.Context, source model.Source) *parser {
	m := &model.Model{Source: source}
	// The counts are only room made in advance, so comments may distort them.
	variables, constraints := strings.Count(source.Text, "\nvar "), strings.Count(source.Text, "\nconstraint ")
	m.Variables = make([]model.Variable, 0, variables)
	m.Constraints = make([]model.Constraint, 0, constraints)
	m.Statements = make([]model.Statement, 0, variables+constraints)
	p := &parser{
		scanner:   scanner{ctx: ctx, source: source, line: 1},
		program:   Program{Model: m},
		model:     m,
		symbols:   make(map[string]value, variables),
		unbounded: map[model.Var]openInteger{},
	}
	p.symbols["false"] = value{kind: boolKind, term: model.Const(0)}
	p.symbols["true"] = value{kind: boolKind, term: model.Const(1)}
	return p
}

func (p *parser) file() {
	for p.next(); !p.isWord("solve"); p.endItem() {
		p.beginItem()
		switch {
		case p.acceptWord("constraint"):
			p.constraint()
		case p.acceptWord("predicate"):
			p.name()
			p.skipArguments()
		case p.token == endToken:
			p.failAt(p.start, "the file ends without a solve item; it may have been cut short")
		default:
			p.declaration()
		}
	}
	p.beginItem()
	p.solve()
	p.endItem()
	if p.token != endToken {
		p.failAt(p.start, "the solve item must come last")
	}
}

func (p *parser) beginItem() {
	p.statement = p.model.AddStatement(model.Statement{Start: p.start, Line: p.line})
}

func (p *parser) endItem() {
	p.model.Statements[p.statement-1].End = p.start
	p.expect(';')
}

func (p *parser) warnAt(offset int, format string, args ...any) {
	warning := p.source.Errorf(offset, format, args...)
	warning.Warning = true
	p.warnings = append(p.warnings, warning)
}

func (p *parser) constraint() {
	c := &p.call
	*c = call{parser: p, at: p.start, args: c.args[:0], places: c.places[:0]}
	c.name = p.name()
	p.expect('(')
	for first := true; p.more(first, ')'); first = false {
		c.places = append(c.places, p.start)
		c.args = append(c.args, p.expression(0))
	}
	for p.accept(colonsToken) {
		if !p.accept(stringToken) {
			p.name()
			p.skipArguments()
		}
	}
	c.lower()
}

func (p *parser) solve() {
	p.next()
	ignored := map[string]bool{}
	for p.accept(colonsToken) {
		p.advise(p.expression(1), ignored)
	}
	goal := &p.model.Goal
	switch {
	case p.acceptWord("satisfy"):
		return
	case p.acceptWord("minimize"):
		goal.Sense = model.Minimize
	case p.acceptWord("maximize"):
		goal.Sense = model.Maximize
	default:
		p.expected("satisfy, minimize or maximize")
	}
	at := p.start
	objective := p.expression(0)
	if objective.kind == floatKind {
		p.floats.objective = objective.float
	} else if !objective.isScalar() {
		p.failAt(at, "the objective must be a number")
	}
	goal.Objective = objective.term
}

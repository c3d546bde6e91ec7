package syntax

import (
	"cmp"
	"slices"
	"strconv"
)

// treeBuilder turns what the grammar matched into Nodes.
type treeBuilder struct {
	depth int
	fault *Fault
}

func (b *treeBuilder) fail(f *Fault) { b.fault = cmp.Or(b.fault, f) }

func (b *treeBuilder) statement(rule *statementRule, s *Statement) {
	switch {
	case rule.Close:
		s.Form = Close
	case rule.Loop != nil:
		s.Form, s.Generators = OpenLoop, b.generators(rule.Loop)
	case rule.Group != nil:
		s.Form = OpenGroup
		if name := rule.Group.Name; name != nil {
			s.Head = b.operand(name, name.Signs)
		}
	case rule.Parameter != nil:
		s.Form, s.Head, s.Expression = Parameter, b.name(rule.Parameter.Name), b.expression(rule.Parameter.Default)
	case rule.Definition != nil:
		b.definition(rule.Definition, s)
	case rule.Include.Type == stringToken:
		s.Form, s.Head = Include, text(rule.Include)
	case rule.Goal != nil:
		s.Form, s.Head, s.Expression = Goal, b.name(rule.Goal.Sense), b.expression(rule.Goal.Argument)
	default:
		s.Expression, s.Generators = b.expression(&rule.Plain.Item), b.generators(rule.Plain.Generators)
	}
}

func (b *treeBuilder) name(t token) Node {
	if t.Value == wildcard {
		b.fail(notAName(t))
	}
	return Node{Kind: Name, At: at(t), Name: t.Value}
}

func text(t token) Node {
	unquoted, _ := unquote(t.Value) // the lexer has checked it
	return Node{Kind: String, At: at(t), Name: unquoted}
}

func (b *treeBuilder) definition(rule *definitionRule, s *Statement) {
	s.Form, s.Head, s.Expression = Definition, b.name(rule.Name), b.expression(&rule.Body)
	if rule.Keyword.Value == "enum" {
		s.Form = Enum
	}
	if rule.Parameters == nil {
		return
	}
	if s.Form == Enum {
		b.fail(faultf(s.Head.At, "an enum is written enum Shift = [off, day, night]"))
	}
	s.Head.Kind, s.Head.Kids = Call, b.expressions(nil, rule.Parameters.Arguments)
	taken := map[string]bool{}
	for _, p := range s.Head.Kids {
		if p.Kind != Name || p.Kids != nil {
			b.fail(faultf(p.At, "expected the name of a parameter, as in let f(i, j) = …"))
		} else if taken[p.Name] {
			b.fail(faultf(p.At, "this function has two parameters called %s; rename one", Shorten(p.Name)))
		}
		taken[p.Name] = true
	}
}

func (b *treeBuilder) generators(rules []generatorRule) []Node {
	var nodes []Node
	taken := map[string]bool{}
	for _, rule := range rules {
		pattern := b.pattern(&rule.Pattern, taken)
		if len(taken) > MaxNesting || len(nodes) == MaxNesting {
			b.fail(tooDeep(pattern.At))
			return nil
		}
		n := Node{Kind: Generator, At: pattern.At, Name: pattern.Name, Kids: []Node{b.expression(&rule.Over), b.expression(rule.Where)}}
		if pattern.Kind == List {
			n.Kids = append(n.Kids, pattern)
		}
		nodes = append(nodes, n)
	}
	return nodes
}

// pattern returns a Name, or a List of patterns.
func (b *treeBuilder) pattern(rule *patternRule, taken map[string]bool) Node {
	if rule.Name.Value == wildcard {
		return Node{Kind: Name, At: at(rule.Name), Name: wildcard}
	}
	if rule.Items == nil {
		if taken[rule.Name.Value] {
			b.fail(faultf(at(rule.Name), "this loop has two variables called %s; rename one", Shorten(rule.Name.Value)))
		}
		taken[rule.Name.Value] = true
		return b.name(rule.Name)
	}
	n := Node{Kind: List, At: at(rule.Opener)}
	for i := range rule.Items {
		n.Kids = append(n.Kids, b.pattern(&rule.Items[i], taken))
	}
	return n
}

func (b *treeBuilder) expressions(nodes []Node, rules []expressionRule) []Node {
	for i := range rules {
		nodes = append(nodes, b.expression(&rules[i]))
	}
	return nodes
}

// chain is the part of an expression that is still to be read.
type chain struct {
	operand *operandRule
	signs   []signRule
	rest    []linkRule
}

func (b *treeBuilder) expression(rule *expressionRule) Node {
	if rule == nil {
		return Node{}
	}
	return b.level(&chain{&rule.First, rule.First.Signs, rule.Rest}, Equivalence)
}

// level reads the longest expression whose operators are at least as tight as kind.
func (b *treeBuilder) level(c *chain, kind Kind) Node {
	if kind < Product {
		return b.operand(c.operand, c.signs)
	}
	if kind == Not && len(c.signs) > 0 && c.signs[0].Sign.Value == "not" {
		sign := c.signs[0].Sign
		c.signs = c.signs[1:]
		return b.signed(sign, func() Node { return b.level(c, Not) })
	}
	first := b.level(c, kind-1)
	var kids []Node
	for len(c.rest) > 0 {
		link := &c.rest[0]
		linkKind, joint := operator(link.Operator.Value)
		if linkKind != kind {
			break
		}
		if kids == nil {
			kids = append(kids, first)
		} else if kind == Comparison {
			b.fail(faultf(at(link.Operator), "comparisons do not chain; join them with and"))
		} else if kind == Range {
			b.fail(faultf(at(link.Operator), "a range has two ends, as in 1..n"))
		}
		*c = chain{&link.Operand, link.Operand.Signs, c.rest[1:]}
		next := b.level(c, kind-1)
		next.Joint = joint
		kids = append(kids, next)
	}
	if kids == nil {
		return first
	}
	return Node{Kind: kind, At: first.At, Kids: kids}
}

func operator(spelling string) (Kind, Operator) {
	switch spelling {
	case "*":
		return Product, Times
	case "div":
		return Product, Div
	case "mod":
		return Product, Mod
	case "+":
		return Sum, Add
	case "-":
		return Sum, Subtract
	case "..":
		return Range, None
	case "++":
		return Join, None
	case "and":
		return And, None
	case "or":
		return Or, None
	case "->":
		return Implication, None
	case "<->":
		return Equivalence, None
	}
	if i := slices.Index([]string{"=", "!=", "<=", "<", ">=", ">", "in", "not in"}, spelling); i >= 0 {
		return Comparison, Eq + Operator(i)
	}
	return Absent, None
}

func (b *treeBuilder) signed(sign token, operand func() Node) Node {
	if b.depth >= MaxNesting {
		b.fail(tooDeep(at(sign)))
		return Node{}
	}
	b.depth++
	n := Node{Kind: Minus, At: at(sign), Kids: []Node{operand()}}
	b.depth--
	if sign.Value == "not" {
		n.Kind = Not
	}
	return n
}

func (b *treeBuilder) operand(rule *operandRule, signs []signRule) Node {
	if len(signs) == 1 && signs[0].Sign.Value == "-" && rule.Number.Type == numberToken && rule.Indices == nil {
		return Node{Kind: Number, At: at(signs[0].Sign), Number: -b.primary(rule).Number}
	}
	if len(signs) > 0 {
		return b.signed(signs[0].Sign, func() Node { return b.operand(rule, signs[1:]) })
	}
	b.depth++
	n := b.primary(rule)
	switch {
	case rule.Indices == nil:
	case n.Kind == Name:
		n.Kids = b.indices(n.Kids, rule.Indices)
	default:
		n = Node{Kind: Index, At: n.At, Kids: b.indices([]Node{n}, rule.Indices)}
	}
	b.depth--
	return n
}

func (b *treeBuilder) indices(nodes []Node, rules []indexRule) []Node {
	for _, rule := range rules {
		switch {
		case rule.Value != nil:
			nodes = append(nodes, b.expression(rule.Value))
		case rule.Field.Type == fieldToken:
			nodes = append(nodes, Node{Kind: Field, At: at(rule.Field) + 1, Name: rule.Field.Value[1:]})
		default:
			nodes = append(nodes, Node{Kind: Every, At: at(rule.Every)})
		}
	}
	return nodes
}

func (b *treeBuilder) record(rule *recordRule) Node {
	n, taken := Node{Kind: Record, At: at(rule.Opener)}, map[string]bool{}
	for _, f := range rule.Fields {
		field := b.name(f.Name)
		if f.Name.Type == stringToken {
			field = text(f.Name)
		}
		if taken[field.Name] {
			b.fail(faultf(field.At, "this record has two fields called %s; remove one", Shorten(field.Name)))
		}
		taken[field.Name] = true
		field.Kind, field.Kids = Field, []Node{b.expression(&f.Value)}
		n.Kids = append(n.Kids, field)
	}
	return n
}

func (b *treeBuilder) primary(rule *operandRule) Node {
	switch {
	case rule.Number.Type == numberToken:
		value, _ := strconv.ParseInt(rule.Number.Value, 10, 64) // the lexer has checked it
		return Node{Kind: Number, At: at(rule.Number), Number: value}
	case rule.Call != nil:
		return Node{Kind: Call, At: at(rule.Name), Name: rule.Name.Value, Kids: b.expressions(nil, rule.Call.Arguments)}
	case rule.Inner != nil:
		return b.expression(rule.Inner)
	case rule.String.Type == stringToken:
		return text(rule.String)
	case rule.Record != nil:
		return b.record(rule.Record)
	case rule.If != nil:
		n := Node{Kind: Conditional, At: at(rule.If.If), Kids: []Node{b.expression(&rule.If.Condition), b.expression(&rule.If.Then)}}
		if rule.If.Else != nil {
			n.Kids = append(n.Kids, b.expression(rule.If.Else))
		}
		return n
	case rule.List != nil:
		return b.list(rule.List)
	}
	return b.name(rule.Name)
}

func (b *treeBuilder) list(rule *listRule) Node {
	n := Node{Kind: List, At: at(rule.Opener)}
	if rule.First == nil {
		return n
	}
	n.Kids = b.expressions([]Node{b.expression(&rule.First.Item)}, rule.Rest)
	if rule.First.Generators != nil {
		n.Kind, n.Kids = Comprehension, append(n.Kids, b.generators(rule.First.Generators)...)
	}
	return n
}

package syntax

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/waggle-solver/waggle/internal/base/interrupt"
)

// The grammar of one statement. One token always decides the way, so parsing
// takes linear time and stops at the very token that is wrong. Operators are
// read as one flat chain; tree.go applies their precedence.

type statementRule struct {
	Close      bool            `parser:"  @'}'"`
	Loop       []generatorRule `parser:"| 'for':Keyword @@ ((',' | 'for') @@)* '{'"`
	Group      *groupRule      `parser:"| @@"`
	Parameter  *parameterRule  `parser:"| @@"`
	Definition *definitionRule `parser:"| @@"`
	Include    token           `parser:"| 'include':Keyword @String"`
	Goal       *goalRule       `parser:"| @@"`
	Plain      *repeatedRule   `parser:"| @@"`
}

type groupRule struct {
	Name *operandRule `parser:"'group':Keyword @@? '{'"`
}

type parameterRule struct {
	Name    token           `parser:"'param':Keyword @Name"`
	Default *expressionRule `parser:"('=' @@)?"`
}

type definitionRule struct {
	Keyword    token          `parser:"@('let':Keyword | 'enum':Keyword)"`
	Name       token          `parser:"@Name"`
	Parameters *callRule      `parser:"@@?"`
	Body       expressionRule `parser:"'=' @@"`
}

type goalRule struct {
	Sense    token           `parser:"'solve':Keyword @Name"`
	Argument *expressionRule `parser:"@@?"`
}

type repeatedRule struct {
	Item       expressionRule  `parser:"@@"`
	Generators []generatorRule `parser:"('for' @@ ((',' | 'for') @@)*)?"`
}

type generatorRule struct {
	Pattern patternRule     `parser:"@@ 'in'"`
	Over    expressionRule  `parser:"@@"`
	Where   *expressionRule `parser:"('where' @@)?"`
}

type patternRule struct {
	Name   token         `parser:"  @Name"`
	Opener token         `parser:"| @'['"`
	Items  []patternRule `parser:"  @@ (',' @@)* ']'"`
}

type expressionRule struct {
	First operandRule `parser:"@@"`
	Rest  []linkRule  `parser:"@@*"`
}

type linkRule struct {
	Operator token       `parser:"@Operator"`
	Operand  operandRule `parser:"@@"`
}

type operandRule struct {
	Signs   []signRule       `parser:"@@*"`
	Number  token            `parser:"( @Number"`
	Name    token            `parser:"| @Name"`
	Call    *callRule        `parser:"  @@?"`
	String  token            `parser:"| @String"`
	Inner   *expressionRule  `parser:"| '(' @@ ')'"`
	Record  *recordRule      `parser:"| @@"`
	If      *conditionalRule `parser:"| @@"`
	List    *listRule        `parser:"| @@ )"`
	Indices []indexRule      `parser:"('[' @@ (',' @@)* ']' | (?= Field) @@)*"`
}

type indexRule struct {
	Field token           `parser:"  @Field"`
	Every token           `parser:"| @'..'"`
	Value *expressionRule `parser:"| @@"`
}

type recordRule struct {
	Opener token       `parser:"@'{':Brace"`
	Fields []fieldRule `parser:"(@@ (',' @@)*)? '}':Brace"`
}

type fieldRule struct {
	Name  token          `parser:"@(String | Name) ':'"`
	Value expressionRule `parser:"@@"`
}

type conditionalRule struct {
	If        token           `parser:"@'if':Keyword"`
	Condition expressionRule  `parser:"@@"`
	Then      expressionRule  `parser:"'then' @@"`
	Else      *expressionRule `parser:"('else' @@)?"`
}

type signRule struct {
	Sign token `parser:"@('-' | 'not':Keyword)"`
}

type callRule struct {
	Arguments []expressionRule `parser:"'(' (@@ (',' @@)*)? ')'"`
}

type listRule struct {
	Opener token            `parser:"@'['"`
	First  *repeatedRule    `parser:"( @@"`
	Rest   []expressionRule `parser:"  (',' @@)* )? ']'"`
}

// grammar is built on first use, which a flat model never pays for.
var grammar = sync.OnceValue(func() *participle.Parser[statementRule] {
	return participle.MustBuild[statementRule](participle.Lexer(&tokenStream{}), participle.UseLookahead(0))
})

// tokenStream hands participle the tokens of one statement.
type tokenStream struct {
	tokens []token
	end    Offset
}

func (*tokenStream) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": nameToken, "Number": numberToken, "Symbol": symbolToken, "Keyword": keywordToken, "Operator": operatorToken,
		"String": stringToken, "Field": fieldToken, "Brace": braceToken,
	}
}

func (*tokenStream) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

func (s *tokenStream) Next() (token, error) {
	if len(s.tokens) == 0 {
		return lexer.EOFToken(lexer.Position{Offset: int(s.end)}), nil
	}
	t := s.tokens[0]
	s.tokens = s.tokens[1:]
	return t, nil
}

// byGrammar reads any statement.
func (r *Reader) byGrammar(ctx context.Context, s *Statement) {
	fault := r.tokenize(s)
	if fault == nil {
		fault = parseUnlessCancelled(ctx, r.tokens, s)
	}
	if fault != nil {
		fault.guessPurpose(r.tokens)
		*s = Statement{Form: Broken, Start: s.Start, End: s.End, Line: s.Line, Fault: fault}
	}
}

// parseUnlessCancelled leaves a long parse to finish alone if ctx ends, since
// participle cannot be interrupted.
func parseUnlessCancelled(ctx context.Context, tokens []token, s *Statement) *Fault {
	const long = 5000
	if len(tokens) < long {
		return parse(tokens, s)
	}
	own, ownTokens := *s, slices.Clone(tokens)
	fault, err := interrupt.Call(ctx, func() (*Fault, error) { return parse(ownTokens, &own), nil })
	if err != nil {
		return faultf(s.Start, "%v", err)
	}
	*s = own
	return fault
}

func parse(tokens []token, s *Statement) *Fault {
	fault := parseMarked(markRoles(tokens), s)
	if fault == nil {
		return nil
	}
	conditional, tooDeep := markConditionals(tokens)
	if conditional == nil {
		return cmp.Or(tooDeep, fault)
	}
	return parseMarked(markRoles(conditional), s)
}

func parseMarked(tokens []token, s *Statement) *Fault {
	stream, _ := lexer.Upgrade(&tokenStream{tokens, s.End}) // a tokenStream never fails
	rule, err := grammar().ParseFromLexer(stream)
	if err != nil {
		return unexpected(tokens, stream.Cursor(), s.End)
	}
	var b treeBuilder
	b.statement(rule, s)
	return b.fault
}

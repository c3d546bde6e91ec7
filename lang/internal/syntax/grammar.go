package syntax

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar of one statement. One token always decides the way, so parsing
// takes linear time and stops at the very token that is wrong. Operators are
// read as one flat chain; tree.go applies their precedence.

type statementRule struct {
	Close     bool            `parser:"  @'}'"`
	Loop      []generatorRule `parser:"| 'for':Keyword @@ ((',' | 'for') @@)* '{'"`
	Group     *groupRule      `parser:"| @@"`
	Parameter *parameterRule  `parser:"| @@"`
	Goal      *goalRule       `parser:"| @@"`
	Plain     *repeatedRule   `parser:"| @@"`
}

type groupRule struct {
	Name *operandRule `parser:"'group':Keyword @@? '{'"`
}

type parameterRule struct {
	Name    token           `parser:"'param':Keyword @Name"`
	Default *expressionRule `parser:"('=' @@)?"`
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
	Name  token           `parser:"@Name 'in'"`
	Over  expressionRule  `parser:"@@"`
	Where *expressionRule `parser:"('where' @@)?"`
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
	Inner   *expressionRule  `parser:"| '(' @@ ')'"`
	List    *listRule        `parser:"| @@ )"`
	Indices []expressionRule `parser:"('[' @@ (',' @@)* ']')*"`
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
	own, ownTokens, done := *s, slices.Clone(tokens), make(chan *Fault, 1)
	go func() { done <- parse(ownTokens, &own) }()
	select {
	case fault := <-done:
		*s = own
		return fault
	case <-ctx.Done():
		return faultf(s.Start, "%v", ctx.Err())
	}
}

func parse(tokens []token, s *Statement) *Fault {
	stream, _ := lexer.Upgrade(&tokenStream{tokens, s.End}) // a tokenStream never fails
	rule, err := grammar().ParseFromLexer(stream)
	if err != nil {
		return unexpected(tokens, stream.Cursor(), s.End)
	}
	var b treeBuilder
	b.statement(rule, s)
	return b.fault
}

// unexpected explains why the grammar stopped at tokens[i].
func unexpected(tokens []token, i int, end Offset) *Fault {
	keyword := ""
	if tokens[0].Type == keywordToken {
		keyword = tokens[0].Value
	}
	if i >= len(tokens) {
		last := tokens[len(tokens)-1]
		switch {
		case keyword == "solve" && len(tokens) == 1:
			return faultf(end, "solve needs satisfy, minimize or maximize")
		case (keyword == "for" || keyword == "group") && endsOperand(last):
			return faultf(end, "expected { at the end of this line")
		}
		return faultf(end, "expected more after %s; a statement goes on to the next line only inside brackets", Shorten(last.Value))
	}
	t, advice := tokens[i], "expected a name, a number or a bracket"
	switch lower := strings.ToLower(tokens[0].Value); {
	case i == 1 && lower != tokens[0].Value && slices.Contains([]string{"solve", "param", "group", "for"}, lower):
		return faultf(at(tokens[0]), "write %s in lower case", lower)
	case i == 1 && foreignOpening(lower) != "":
		return faultf(at(tokens[0]), "unexpected %s; %s", tokens[0].Value, foreignOpening(lower))
	case i == 0:
		advice = "a statement cannot start with it"
	case t.Value == "{" || t.Value == "}" || tokens[i-1].Value == "{" || tokens[i-1].Value == "}":
		advice = "a block starts with a for or group line that ends in {, and ends with } on a line of its own"
	case t.Value == "for" && endsOperand(tokens[i-1]):
		advice = "a comprehension is written [item for i in 1..n]"
	case t.Value == "*" && tokens[i-1].Value == "*":
		advice = "there are no powers, so write a product"
	case t.Value == "," && depthAt(tokens, i) > 0 && endsOperand(tokens[i-1]):
		advice = "a list stands in square brackets, and a constraint's arguments follow its name"
	case t.Value == "xor" && endsOperand(tokens[i-1]):
		advice = "write != between two Booleans"
	case t.Value == "in" && depthAt(tokens, i) == 0 && !slices.ContainsFunc(tokens[:i], isFor):
		advice = "to choose among values, write any([x = v for v in values])"
	case !followsOperand(t.Value) && followsOperand(strings.ToLower(t.Value)) && endsOperand(tokens[i-1]):
		advice = "write " + strings.ToLower(t.Value) + " in lower case"
	case t.Value == "if":
		advice = "a loop's condition is written with where"
	case t.Value == ";" || t.Value == "." || isCloser(tokens[i-1]) && t.Type == nameToken && depthAt(tokens, i) == 0:
		advice = "write one statement a line"
	case i > 1 && tokens[i-2].Value == "for" || tokens[i-1].Value == "for":
		advice = "a loop is written for i in 1..n"
	case endsOperand(tokens[i-1]) && !followsOperand(tokens[i-1].Value):
		advice = "expected an operator before it"
		if depthAt(tokens, i) > 0 {
			advice = "expected a comma, an operator or a closing bracket before it"
		}
	}
	return faultf(at(t), "unexpected %s; %s", Shorten(t.Value), advice)
}

func isFor(t token) bool { return strings.EqualFold(t.Value, "for") }

// foreignOpening says what to write for a word that starts a statement in other
// languages, and returns "" for any other word.
func foreignOpening(word string) string {
	switch word {
	case "if":
		return "write condition -> consequence"
	case "constraint":
		return "write the constraint by itself"
	case "minimize", "maximize":
		return "write solve " + word
	}
	return ""
}

func depthAt(tokens []token, i int) int {
	var brackets nesting
	for _, t := range tokens[:i] {
		brackets.see(t)
	}
	return brackets.depth
}

func (f *Fault) guessPurpose(tokens []token) {
	for i, t := range tokens {
		switch word := strings.ToLower(t.Value); {
		case word == "{":
			f.Blocks++
		case word == "}":
			f.Blocks--
		case word == "solve" || i == 0 && isSense(word):
			f.IsGoal = true
		case word == "param" || strings.HasPrefix(word, "new_"):
			next := tokens[i+1 : min(i+3, len(tokens))]
			if k := slices.IndexFunc(next, isWord); k >= 0 {
				f.Declares = append(f.Declares, next[k].Value)
			}
		}
	}
	if first := tokens[0]; first.Type == keywordToken && (first.Value == "for" || first.Value == "group") && tokens[len(tokens)-1].Value != "}" {
		f.Blocks = 1
	}
}

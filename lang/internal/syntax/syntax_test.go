package syntax

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

// checkPathsAgree reads text both ways, and counts what the direct path took.
func checkPathsAgree(t interface{ Fatalf(string, ...any) }, text string) (direct int) {
	for slow := NewReader(text); ; {
		if slow.skipBlankLines(); slow.pos == len(text) {
			return direct
		}
		fast := &Reader{text: text, pos: slow.pos, line: slow.line}
		want := Statement{Start: Offset(slow.pos), Line: slow.line}
		got := want
		slow.byGrammar(context.Background(), &want)
		if !fast.direct(&got) {
			continue
		}
		direct++
		fast.skipBlankLines()
		slow.skipBlankLines()
		if !reflect.DeepEqual(got, want) || fast.pos != slow.pos || fast.line != slow.line {
			t.Fatalf("%q:\ndirect  %+v\ngrammar %+v %+v", text[want.Start:], got, want, want.Fault)
		}
	}
}

var words = []string{"x", "_y1", "B_2", "int_leq", "true", "not", "and", "for", "in", "div", "sum", "solve", "param", "group"}

func drawFlatTerm(t *rapid.T, depth int) string {
	gap := func() string {
		return rapid.SampledFrom([]string{"", "", "", " ", "\t", "\n", " % note\n  "}).Draw(t, "gap")
	}
	items := func() string {
		parts := make([]string, rapid.IntRange(0, 3).Draw(t, "length"))
		for i := range parts {
			parts[i] = gap() + drawFlatTerm(t, depth-1) + gap()
		}
		return strings.Join(parts, ",")
	}
	word := rapid.SampledFrom(words).Draw(t, "word")
	number := rapid.SampledFrom([]string{"0", "7", "-12", "(-2)", "007", "9223372036854775807", "9223372036854775808"}).Draw(t, "number")
	switch rapid.IntRange(0, min(3+4*depth, 7)).Draw(t, "form") {
	case 0:
		return word
	case 1:
		return number
	case 2:
		return word + "[3][" + number + "]"
	case 3:
		return number + gap() + "-" + gap() + number
	case 4:
		return "-" + drawFlatTerm(t, depth-1)
	case 5:
		return word + "(" + items() + ")"
	}
	return "[" + items() + "]"
}

func drawFlatStatement(t *rapid.T) string {
	pattern := rapid.SampledFrom([]string{"f(T)", "f(T,T)", "W(T, T)", "param W = T", "solve minimize T", "solve satisfy(T)", "solve satisfy", "group W {", "group{", "}"})
	var text strings.Builder
	for _, c := range pattern.Draw(t, "pattern") {
		switch c {
		case 'T':
			text.WriteString(drawFlatTerm(t, 2))
		case 'W':
			text.WriteString(rapid.SampledFrom(words).Draw(t, "word"))
		default:
			text.WriteRune(c)
		}
	}
	return text.String() + rapid.SampledFrom([]string{"", "\n", ";\n", " ,\n", ". % note\n"}).Draw(t, "end")
}

func TestTheDirectPathAgreesWithTheGrammar(t *testing.T) {
	direct := 0
	modeltest.Check(t, 4000, func(t *rapid.T) {
		text := drawFlatStatement(t)
		direct += checkPathsAgree(t, text)
		cut := rapid.IntRange(0, len(text)).Draw(t, "cut")
		checkPathsAgree(t, text[:cut]+rapid.SampledFrom(strings.Split(" ()[],-.{}>=1xé\n%", "")).Draw(t, "slip")+text[cut:])
	})
	if direct < 2000 {
		t.Errorf("the direct path took only %d statements", direct)
	}
}

func FuzzPathsAgree(f *testing.F) {
	f.Add("new_int(x[1][2],[1,3-5,(-2)]);\ngroup g {\nbool_array_or([-b, % note\n not(c),])\n}\nparam w = [[1],[]]\nsolve minimize(x)")
	f.Add("for i in 1..n where i mod 2 = 0 {\n not a -> sum([x[i,j] for j in L]) <= 3 for k in 1..2\n}\nsolve satisfy(0).")
	f.Fuzz(func(t *testing.T, text string) { checkPathsAgree(t, text) })
}

// bracketed writes a tree with all its structure showing.
func bracketed(n Node) string {
	kids := make([]string, len(n.Kids))
	for i, kid := range n.Kids {
		kids[i] = [...]string{Times: "*", Div: "/", Mod: "%", Add: "+", Subtract: "-", Eq: "=", Neq: "≠", Leq: "≤", Lt: "<", Geq: "≥", Gt: ">", In: "∈", NotIn: "∉"}[kid.Joint] + bracketed(kid)
	}
	if n.Kind == Absent {
		return "_"
	}
	if n.Kind == Number {
		return fmt.Sprint(n.Number)
	}
	if n.Kind == Name && len(kids) == 0 {
		return n.Name
	}
	label := [...]string{
		Name: "@", Call: "!", List: "list", Comprehension: "each", Generator: ":", Index: "index", Minus: "minus",
		String: "'", Record: "record", Field: ".", Every: "every", Conditional: "if", Join: "join",
		Range: "range", Not: "not", And: "and", Or: "or", Implication: "implies", Equivalence: "iff",
	}[n.Kind]
	return n.Name + label + "(" + strings.Join(kids, " ") + ")"
}

func TestPrecedence(t *testing.T) {
	for text, want := range map[string]string{
		"a + b * c - d div 2 mod 3":                        "(a +(b *c) -(d /2 %3))",
		"not a = b and c or d -> e <-> f":                  "iff(implies(or(and(not((a =b)) c) d) e) f)",
		"a <-> b -> c or d and not not e":                  "iff(a implies(b or(c and(d not(not(e))))))",
		"-x[i,j][k] * -3 != - y":                           "((minus(x@(i j k)) *-3) ≠minus(y))",
		"[i for i in 1..n-1 where i > 2][0]":               "index(each(i i:(range(1 (n -1)) (i >2))) 0)",
		"a = not b":                                        "(a =not(b))",
		"x − 1 ≤ y":                                        "((x -1) ≤y)",
		"(a\n  or b)":                                      "or(a b)",
		"for + in = sum and and or group":                  "or(and(((for +in) =sum) and) group)",
		"x in 1..2 ++ L and y not in L":                    "and((x ∈join(range(1 2) L)) (y ∉L))",
		"1 + if -a then not b else if c then 2 else 3 + 4": "(1 +if(minus(a) not(b) if(c 2 (3 +4))))",
		"not if (a) then -1 else [b][0]":                   "not(if(a -1 index(list(b) 0)))",
		"if - then = else":                                 "((if -then) =else)",
		"if if = 1 then then else else":                    "if((if =1) then else)",
		"let = enum or include":                            "or((let =enum) include)",
		"n[.., 1].wage - 1 > f(i).in.":                     "((n@(every() 1 wage.()) -1) >index(f!(i) in.()))",
		"[{\"a%\": \"b\\\"\",\n c: {},\n}]":                "list(record(a%.(b\"'()) c.(record())))",
		"[a for [a, [b]] in L, c in M]":                    "each(a :(L _ list(a list(b))) c:(M _))",
		"solve or param":                                   "or(solve param)",
		"not[1] or not [a][i]":                             "or(not@(1) not(index(list(a) i)))",
	} {
		var s Statement
		NewReader(text).Next(t.Context(), &s)
		if s.Form != Plain || bracketed(s.Expression) != want {
			t.Errorf("%s: got %s %+v, want %s", text, bracketed(s.Expression), s.Fault, want)
		}
	}
}

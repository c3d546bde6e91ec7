package lang

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// names is what the model's names stand for.
type names struct {
	// variables is keyed by the whole name, as in "x[1][2]".
	variables  map[string]symbol
	parameters map[string]parameter
	families   map[string]*family
	hidden     []hiddenBoolean
	// structured is set once the text has used a form that no flat model has.
	structured bool
	// poisoned holds the names, without indices, whose declaration had an error.
	// Their uses fail in silence.
	poisoned map[string]bool
	// spelling and pending are scratch space for names and their indices.
	spelling []byte
	pending  []value
	// dictionary holds the declared names. It is made when a message needs it.
	dictionary *suggest.Dictionary
}

func newNames(variables int) names {
	return names{
		variables:  make(map[string]symbol, variables),
		parameters: map[string]parameter{},
		families:   map[string]*family{},
		poisoned:   map[string]bool{},
	}
}

type symbol struct {
	variable model.Var
	isBool   bool
	// hidden counts names.hidden from 1. It is 0 for a declared variable.
	hidden int32
}

func (s symbol) value() value {
	if s.isBool {
		return value{kind: literal, term: s.variable.Term()}
	}
	return value{kind: scalar, term: s.variable.Term()}
}

// family is the variables that share a name and a number of indices.
type family struct {
	extents []model.Range
	// shown is set if any of them is printed.
	shown bool
	// indexedAt is the line where a variable first picked among them.
	indexedAt int32
	// other is the family of the same name with another number of indices.
	other *family
}

func (x *expander) family(name string, dimensions int) *family {
	f := x.families[name]
	for f != nil && len(f.extents) != dimensions {
		f = f.other
	}
	return f
}

// constantNamed returns the value of a loop variable, parameter, true or false.
func (x *expander) constantNamed(name string) (value, bool) {
	for i := len(x.bindings) - 1; i >= 0; i-- {
		if x.bindings[i].name == name {
			return x.bindings[i].value, true
		}
	}
	if name == "true" || name == "false" {
		return truth(name == "true"), true
	}
	if len(x.parameters) == 0 {
		return value{}, false
	}
	p, ok := x.parameters[name]
	return p.value, ok
}

func (x *expander) isKnown(name string) bool {
	_, isConstant := x.constantNamed(name)
	_, isVariable := x.variables[name]
	return isConstant || isVariable || x.poisoned[name]
}

// name evaluates a name with its indices.
func (x *expander) name(n *syntax.Node, inBooleanPosition bool) value {
	if v, ok := x.constantNamed(n.Name); ok {
		return x.index(v, n.Kids, n)
	}
	if n.Kids == nil {
		if s, ok := x.variables[n.Name]; ok {
			return x.use(s)
		}
		return x.undeclared(n, n.Name, inBooleanPosition)
	}
	indices, ok := x.indices(n.Kids)
	if !ok {
		return value{}
	}
	if !allConstant(indices) {
		return x.indexFamily(n, indices)
	}
	if s, ok := x.variables[string(x.spell(n.Name, indices))]; ok {
		return x.use(s)
	}
	return x.undeclared(n, string(x.spelling), inBooleanPosition)
}

func (x *expander) use(s symbol) value {
	if s.hidden > 0 {
		x.hidden[s.hidden-1].reused = true
	}
	return s.value()
}

// spell writes a name with constant indices into x.spelling.
func (x *expander) spell(name string, indices []value) []byte {
	text := append(x.spelling[:0], name...)
	for _, i := range indices {
		text = append(strconv.AppendInt(append(text, '['), i.term.Offset, 10), ']')
	}
	x.spelling = text
	x.steps += int64(len(text) / 16)
	return text
}

// constantIndices evaluates the indices of a name that is being declared.
func (x *expander) constantIndices(indices []value, n *syntax.Node) ([]value, bool) {
	for i := range n.Kids {
		k, ok := x.constant(&n.Kids[i], "an index in a declaration")
		if !ok {
			return nil, false
		}
		indices = append(indices, number(k))
	}
	return indices, true
}

func (x *expander) constantName(n *syntax.Node) string {
	indices, _ := x.constantIndices(nil, n)
	return string(x.spell(n.Name, indices))
}

func (x *expander) undeclared(n *syntax.Node, name string, inBooleanPosition bool) value {
	switch {
	case x.poisoned[n.Name]:
	case inBooleanPosition:
		v := x.addVariable(model.Variable{Name: name, Domain: x.interval(0, 1), Bool: true})
		x.hidden = append(x.hidden, hiddenBoolean{variable: v, firstUse: n.At})
		x.variables[name] = symbol{v, true, int32(len(x.hidden))}
		return x.variables[name].value()
	case x.wantsError(n.At):
		problem := x.notef(n.At, "%s is not declared", name)
		problem.undeclared = name
		x.addError(problem)
	}
	return value{}
}

func (x *expander) lineOf(v model.Var) int32 { return x.m.Statement(x.m.Variables[v].Statement).Line }

func (x *expander) adviceOnUndeclared(name string) string {
	base, _, _ := strings.Cut(name, "[")
	if s, ok := x.variables[name]; ok && s.hidden == 0 {
		return fmt.Sprintf(" yet; move its declaration on line %d up", x.lineOf(s.variable))
	}
	if p, ok := x.parameters[base]; ok {
		return fmt.Sprintf(" yet; move its declaration on line %d up", p.line)
	}
	if f := x.family(base, strings.Count(name, "[")); f != nil {
		return "; " + f.describe(base)
	}
	if f := x.families[base]; f != nil {
		return "; " + f.describe(base) + ", and a list of them is written [" + syntax.Shorten(base) + "[i] for i in …]"
	}
	return string(didYouMean(x.nearestDeclared(base, suggest.EditsAllowed(base)), "; declare it first, with new_int or param"))
}

func (f *family) describe(name string) string {
	text := "the declared ones are within " + syntax.Shorten(name)
	for _, r := range f.extents[:min(len(f.extents), 8)] {
		text += "[" + model.Domain{r}.String() + "]"
	}
	return text
}

// nearestDeclared returns a declared name that differs from name by some edits,
// or by its case, or else "".
func (x *expander) nearestDeclared(name string, edits int) string {
	if x.dictionary == nil {
		x.dictionary = x.declaredNames()
	}
	for _, recased := range [...]string{strings.ToLower(name), strings.ToUpper(name)} {
		if recased != name && x.dictionary.Find(recased, 0) != "" {
			return recased
		}
	}
	for e := 1; e <= edits; e++ {
		if near := x.dictionary.Find(name, e); near != "" && near != name {
			return near
		}
	}
	return ""
}

func (x *expander) declaredNames() *suggest.Dictionary {
	words := []string{"true", "false"}
	for name := range x.parameters {
		words = append(words, name)
	}
	slices.Sort(words)
	dictionary := suggest.NewDictionary(words...)
	for i := 0; i < len(x.m.Variables) && x.step(1); i++ {
		if name := x.m.Variables[i].Name; name != "" && x.variables[name].hidden == 0 {
			dictionary.Add(name)
		}
	}
	return dictionary
}

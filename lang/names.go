package lang

import (
	"fmt"
	"maps"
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
	variables map[string]symbol
	globals   map[string]global
	functions map[string]*function
	families  map[string]*family
	// unfilled gives the number of indices of each name that a loop declares.
	unfilled map[string]int
	enums    []*model.Enum
	// numbered holds the enums with a name that is a number, and not that of its place.
	numbered map[*model.Enum]bool
	// enumValues holds the values of all enums by their names. If unknownNames,
	// an error has left some out.
	enumValues   map[string]value
	unknownNames bool
	hidden       []hiddenBoolean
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
		globals:    map[string]global{},
		functions:  map[string]*function{},
		unfilled:   map[string]int{},
		enumValues: map[string]value{},
		numbered:   map[*model.Enum]bool{},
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

func (x *expander) valueOf(v model.Var) value {
	return symbol{variable: v, isBool: x.m.Variables[v].Bool}.value()
}

// definitionOf finds a loop variable, a parameter, another definition, true or false.
func (x *expander) definitionOf(name string) (definition, bool) {
	for i := len(x.bindings) - 1; i >= x.frame; i-- {
		if x.bindings[i].name == name {
			return x.bindings[i].definition, true
		}
	}
	if name == "true" || name == "false" {
		return definition{value: truth(name == "true")}, true
	}
	if len(x.globals) == 0 {
		return definition{}, false
	}
	g, ok := x.globals[name]
	return g.definition, ok
}

func (x *expander) isKnown(name string) bool {
	_, isDefined := x.definitionOf(name)
	_, isVariable := x.variables[name]
	return isDefined || isVariable || x.poisoned[name]
}

// name evaluates a name with its indices.
func (x *expander) name(n *syntax.Node, inBooleanPosition bool) value {
	if d, ok := x.definitionOf(n.Name); ok {
		if d.shared == nil && n.Kids == nil {
			return d.value
		}
		return x.index(x.recall(d), n.Kids, n)
	}
	if n.Kids == nil {
		if s, ok := x.variables[n.Name]; ok {
			return x.use(s)
		}
		return x.fromFamily(n, nil, inBooleanPosition)
	}
	indices, ok := x.indices(n.Kids)
	if !ok || !x.nameIndices(indices, n) {
		return value{}
	}
	if allConstant(indices) {
		if s, ok := x.variables[string(x.spell(n.Name, indices))]; ok {
			if x.enums != nil {
				x.checkAxes(x.family(n.Name, len(indices)), indices, n)
			}
			return x.use(s)
		}
	}
	return x.fromFamily(n, indices, inBooleanPosition)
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
		text = appendIndex(text, i.term.Offset)
	}
	x.spelling = text
	x.steps += int64(len(text) / 16)
	return text
}

func appendIndex(name []byte, k int64) []byte {
	return append(strconv.AppendInt(append(name, '['), k, 10), ']')
}

// constantIndices evaluates the indices of a name that is being declared.
func (x *expander) constantIndices(indices []value, n *syntax.Node) ([]value, bool) {
	for i := range n.Kids {
		var v value
		switch index := &n.Kids[i]; index.Kind {
		case syntax.Number:
			v = number(index.Number)
		case syntax.Field, syntax.Every:
			x.errorf(index.At, "a declaration needs each index, as in x[i, j], and a loop for many")
		default:
			if v = x.defined(index, x.indexValue); v.kind == text {
				v = x.valueNamed(v, nil, index.At)
			}
		}
		if _, ok := x.asConstant(v, n.Kids[i].At, "an index in a declaration"); !ok {
			return nil, false
		}
		indices = append(indices, v)
	}
	return indices, x.nameIndices(indices, n)
}

func (x *expander) undeclared(n *syntax.Node, name string, inBooleanPosition bool) value {
	switch {
	case x.poisoned[n.Name] || x.muted: // counting a loop skips its lets and declarations
	case inBooleanPosition:
		v := x.addVariable(model.Variable{Name: name, Domain: x.interval(0, 1), Bool: true})
		x.hidden = append(x.hidden, hiddenBoolean{variable: v, firstUse: n.At})
		x.variables[name] = symbol{v, true, int32(len(x.hidden))}
		return x.variables[name].value()
	case x.unknownNames && n.Kids == nil:
	case x.wantsError(n.At):
		problem := x.notef(n.At, "%s is not declared", name)
		problem.undeclared = name
		x.addError(problem)
	}
	return value{}
}

func (x *expander) adviceOnUndeclared(name string, at syntax.Offset) string {
	base, _, _ := strings.Cut(name, "[")
	if s, ok := x.variables[name]; ok && s.hidden == 0 {
		return fmt.Sprintf(" yet; move its declaration on %s up", x.lineName(x.declaredAt(s.variable), at))
	}
	if g, ok := x.globals[base]; ok && x.lineName(g.at, at) == x.lineName(at, at) {
		return " yet; a definition cannot use itself, since there is no recursion"
	} else if ok {
		return fmt.Sprintf(" yet; move its declaration on %s up", x.lineName(g.at, at))
	}
	if f := x.family(base, strings.Count(name, "[")); f != nil {
		return "; " + f.describe()
	}
	if f := x.families[base]; f != nil && len(f.members) > 0 && len(f.extents) > strings.Count(name, "[") {
		return fmt.Sprintf(" yet; move its declaration on %s up", x.lineName(x.declaredAt(f.members[0]), at))
	} else if f != nil {
		return "; " + f.describe()
	}
	if x.functions[base] != nil {
		return "; it is a function, so call it with round brackets"
	}
	return string(didYouMean(x.nearestDeclared(base, suggest.EditsAllowed(base)), "; declare it first, with new_int, param or let"))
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
	words = slices.AppendSeq(slices.AppendSeq(slices.AppendSeq(words, maps.Keys(x.globals)), maps.Keys(x.families)), maps.Keys(x.enumValues))
	slices.Sort(words)
	dictionary := suggest.NewDictionary(words...)
	for i := 0; i < len(x.m.Variables) && x.step(1); i++ {
		if name := x.m.Variables[i].Name; name != "" && x.variables[name].hidden == 0 {
			dictionary.Add(name)
		}
	}
	return dictionary
}

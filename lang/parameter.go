package lang

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/suggest"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// Value is the value of a parameter: an integer, or a list of values. The zero
// Value is the integer 0.
type Value struct {
	value value
	// fault says why this is no value after all. It matters only if it is used.
	fault *model.Diagnostic
	// dataFile is set if a data file gave it, which may hold more than one
	// model uses.
	dataFile string
}

// Int returns n as a Value.
func Int(n int64) Value {
	if n == math.MinInt64 {
		return Value{fault: &model.Diagnostic{Message: "the least integer is -9223372036854775807"}}
	}
	return Value{value: number(n)}
}

// List returns a list as a Value.
func List(items ...Value) Value {
	c := &compound{items: make([]value, len(items)), plain: true, fixed: true, depth: 1}
	for i, item := range items {
		if item.fault != nil {
			return Value{fault: item.fault}
		}
		if c.items[i] = item.get(); item.value.kind == list {
			c.depth = max(c.depth, item.value.depth+1)
		}
	}
	if c.depth > syntax.MaxNesting {
		return Value{fault: &model.Diagnostic{Message: fmt.Sprintf("lists are nested more than %d deep, which is the limit", syntax.MaxNesting)}}
	}
	return Value{value: value{kind: list, compound: c}}
}

func (v Value) get() value {
	if v.value.kind == invalid {
		return number(0)
	}
	return v.value
}

// ParseDefine reads a definition such as "n=12" or "weight=[3,5,8]". The value
// may be any constant expression.
func ParseDefine(definition string) (name string, v Value, err error) {
	name, text, found := strings.Cut(definition, "=")
	if name = strings.TrimSpace(name); !found || !syntax.IsName(name) || strings.TrimSpace(text) == "" {
		return "", Value{}, errors.New("expected NAME=VALUE, as in n=12 or weight=[3,5,8]")
	}
	if strings.Contains(text, "%") { // it would start a comment, and silently cut the value short
		return "", Value{}, fmt.Errorf("the value of %s cannot hold %%; for a remainder, write mod", name)
	}
	source := model.Source{Text: "param value = " + strings.ReplaceAll(text, "\n", " ") + "\nsolve satisfy"}
	if err := checkSize(source); err != nil {
		return "", Value{}, err
	}
	x := newExpander(context.Background(), source, defaultLimits())
	if x.run(); x.failed() {
		return "", Value{}, fmt.Errorf("the value of %s must be an integer, or a list such as [3,5,8]: %s", name, x.errors[0].message)
	}
	return name, Value{value: x.parameters["value"].value}, nil
}

type parameter struct {
	value value
	line  int32
}

func (x *expander) parameter(s *syntax.Statement) {
	name, at := s.Head.Name, s.Head.At
	earlier, isVariable := x.variables[name]
	var v value
	switch given, isGiven := x.options.Params[name]; {
	case x.parameters[name].line > 0:
		x.errorf(at, "%s is declared twice, on line %d and on line %d; rename one or remove it", name, x.parameters[name].line, s.Line)
		return
	case isVariable:
		x.errorf(at, "%s is already a variable, on line %d; choose another name", name, x.lineOf(earlier.variable))
		return
	case x.families[name] != nil || name == "true" || name == "false":
		x.errorf(at, "%s is already in use; choose another name", name)
		return
	case x.keeping():
		x.errorf(s.Start, "a parameter cannot be declared in a loop; move it out, or write for %s in [value]", name)
	case isGiven && given.fault != nil:
		fault := *given.fault
		fault.Message = "parameter " + syntax.Shorten(name) + ": " + fault.Message
		x.aboutValues = append(x.aboutValues, fault)
	case isGiven:
		v = given.get()
	case s.Expression.Kind == syntax.Absent:
		x.errorf(at, "parameter %s has no value; give it one with -D %s=… or --data FILE.json, or a default with param %s = …", name, name, name)
	default:
		v = x.defined(&s.Expression, x.evaluate)
		if v.kind != invalid && !v.isConstant() && (v.kind != list || !v.fixed) {
			v = x.errorf(s.Expression.At, "a parameter must be constant, but this is not known until the model is solved")
		}
		x.keep(int(x.scratch))
	}
	x.parameters[name] = parameter{v, s.Line}
}

// checkGivenAreUsed keeps a misspelt -D from leaving the default in place.
func (x *expander) checkGivenAreUsed() {
	if x.stopped {
		return
	}
	declared, warned := slices.Sorted(maps.Keys(x.parameters)), 0
	for _, name := range slices.Sorted(maps.Keys(x.options.Params)) {
		if x.parameters[name].line > 0 || x.poisoned[name] {
			continue
		}
		d := model.Diagnostic{File: x.m.Source.Name}
		if file := x.options.Params[name].dataFile; file != "" {
			if d.File, d.Warning = file, true; warned == maxWarnings {
				x.moreWarnings++
				continue
			}
			warned++
		}
		known := phrase("; it has none")
		if len(declared) > 0 {
			known = phrase("; it has " + syntax.Shorten(strings.Join(declared, ", ")))
		}
		d.Message = fmt.Sprintf("the model has no parameter %s%s", syntax.Shorten(name), didYouMean(suggest.Nearest(name, declared...), known))
		x.aboutValues = append(x.aboutValues, d)
	}
}

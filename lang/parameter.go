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

// Value is the value of a parameter: an integer, a string, a list or a record.
// The zero Value is the integer 0.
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

// Text returns a string as a Value.
func Text(s string) Value { return Value{value: textValue(s)} }

// dataText returns a string from a data file. It is an error only where a model
// needs something else, and is then reported at locate(), whose Message may name
// the place in words. notNumber says why it is no number, or is "" for a plain
// string.
func dataText(s, notNumber string, locate func() model.Diagnostic) Value {
	v := Text(s)
	v.value.datum.notNumber, v.value.datum.locate = notNumber, locate
	return v
}

// dataNumber marks a number or a truth value as coming from a data file.
func dataNumber(v Value) Value {
	v.value.origin = fromData
	return v
}

// List returns a list as a Value.
func List(items ...Value) Value {
	values, fault := unwrap(items)
	if fault != nil {
		return Value{fault: fault}
	}
	return shallowValue(value{kind: list, compound: new(summarise(values))})
}

// Record returns a record whose fields have the given names and values. It keeps
// names, which many records may share.
func Record(names []string, values []Value) Value {
	items, fault := unwrap(values)
	if len(names) != len(values) {
		fault = &model.Diagnostic{Message: fmt.Sprintf("a record has %d names but %d values", len(names), len(values))}
	}
	if fault != nil {
		return Value{fault: fault}
	}
	return shallowValue(recordOf(names, items))
}

func unwrap(items []Value) ([]value, *model.Diagnostic) {
	values := make([]value, len(items))
	for i, item := range items {
		if item.fault != nil {
			return nil, item.fault
		}
		values[i] = item.get()
	}
	return values, nil
}

func shallowValue(v value) Value {
	if v.nesting > syntax.MaxNesting {
		return Value{fault: &model.Diagnostic{Message: fmt.Sprintf("lists are nested more than %d deep, which is the limit", syntax.MaxNesting)}}
	}
	return Value{value: v}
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
	if text = strings.ReplaceAll(text, "\n", " "); syntax.CutComment(text) != text { // it would start a comment, and silently cut the value short
		return "", Value{}, fmt.Errorf("the value of %s cannot hold %%; for a remainder, write mod", name)
	}
	source := model.Source{Text: "param value = " + text + "\nsolve satisfy"}
	if err := checkSize(source); err != nil {
		return "", Value{}, err
	}
	x := newExpander(context.Background(), source, defaultLimits())
	if x.run(); x.failed() {
		return "", Value{}, fmt.Errorf("the value of %s must be an integer, a list such as [3,5,8], or a string in double quotes: %s",
			name, x.errors[0].message)
	}
	return name, Value{value: x.globals["value"].value}, nil
}

func (x *expander) parameter(s *syntax.Statement) {
	name, at := s.Head.Name, s.Head.At
	if !x.isAvailable(name, at) {
		return
	}
	var v value
	switch given, isGiven := x.options.Params[name]; {
	case x.keeping():
		x.errorf(s.Start, "a parameter cannot be declared in a loop; move it out, or write let %s = …", name)
	case isGiven && given.fault != nil:
		fault := *given.fault
		fault.Message = "parameter " + syntax.Shorten(name) + ": " + fault.Message
		x.aboutValues = append(x.aboutValues, fault)
	case isGiven:
		v = given.get()
	case s.Expression.Kind == syntax.Absent:
		x.errorf(at, "parameter %s has no value; give it one with -D %s=… or --data %s=FILE, or a default with param %s = …", name, name, name, name)
	default:
		v = x.defined(&s.Expression, x.evaluate)
		if v.kind != invalid && !v.isFixed() {
			v = x.errorf(s.Expression.At, "a parameter must be constant, but this is not known until the model is solved; name it with let")
		}
		x.keep(int(x.scratch))
	}
	x.globals[name] = global{definition{value: v}, at, aParameter}
}

// checkGivenAreUsed keeps a misspelt -D from leaving the default in place.
func (x *expander) checkGivenAreUsed() {
	if x.stopped {
		return
	}
	declared := slices.DeleteFunc(slices.Sorted(maps.Keys(x.globals)), func(name string) bool { return x.globals[name].what != aParameter })
	warned := 0
	for _, name := range slices.Sorted(maps.Keys(x.options.Params)) {
		if x.globals[name].what == aParameter || x.poisoned[name] {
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

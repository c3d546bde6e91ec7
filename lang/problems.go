package lang

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

const (
	maxErrors            = 10_000
	maxErrorsInStatement = 100
	maxWarnings          = 50
)

// note is a message whose line and column are not worked out yet.
type note struct {
	at      syntax.Offset
	message string
	// bindings gives the loop variables' values.
	bindings string
	// undeclared is a name to give advice on, once all declarations are known.
	undeclared string
	// calls are the calls that led here, innermost first.
	calls []note
	// inData, if not nil, is the place in a data file that is at fault.
	inData *model.Diagnostic
}

// place identifies a message, so that a loop gives it once.
type place struct {
	// from is the outermost call, for a place in a function.
	at, from syntax.Offset
	warning  bool
}

func (x *expander) placeOf(at syntax.Offset, warning bool) place {
	if len(x.calls) == 0 {
		return place{at, 0, warning}
	}
	return place{at, x.calls[0].at, warning}
}

func (n *note) place(warning bool) place {
	if len(n.calls) == 0 {
		return place{n.at, 0, warning}
	}
	return place{n.at, n.calls[len(n.calls)-1].at, warning}
}

type problems struct {
	errors, warnings []note
	reported         map[place]bool
	// errorsBefore counts the errors before the running statement.
	errorsBefore int
	// muted is set while a loop is only being counted.
	muted bool
	// moreWarnings counts those past maxWarnings.
	moreWarnings int
	// aboutValues are the messages whose place is not in the model's text.
	aboutValues model.Diagnostics
}

func (x *expander) notef(at syntax.Offset, format string, args ...any) note {
	for i, arg := range args {
		if word, ok := arg.(string); ok {
			args[i] = syntax.Shorten(word)
		}
	}
	n := note{at: at, message: fmt.Sprintf(format, args...), bindings: x.describeBindings(x.bindings[x.frame:])}
	// Of a long chain, the two ends say the most.
	const mostCalls = 4
	for i, c := range slices.Backward(x.calls) {
		if i == 0 || len(n.calls) < mostCalls {
			n.calls = append(n.calls, note{at: c.at, message: syntax.Shorten(c.name) + " is called here", bindings: x.describeBindings(c.bindings)})
		}
	}
	return n
}

// phrase is an argument of a message that, unlike a name, is never shortened.
type phrase string

// errorf reports an error, and returns the invalid value.
func (x *expander) errorf(at syntax.Offset, format string, args ...any) value {
	if x.wantsError(at) {
		x.addError(x.notef(at, format, args...))
	}
	return value{}
}

func (x *expander) wantsError(at syntax.Offset) bool {
	return !x.stopped && !x.muted && len(x.errors)-x.errorsBefore < maxErrorsInStatement && !x.reported[x.placeOf(at, false)]
}

func (x *expander) addError(n note) {
	if x.stopped || x.muted || !x.isFirst(n.place(false)) {
		return
	}
	if x.errors = append(x.errors, n); len(x.errors) == maxErrors {
		x.errors = append(x.errors, x.notef(n.at, "stopped after %d errors", maxErrors))
		x.stopped = true
	}
}

func (x *expander) warnf(at syntax.Offset, format string, args ...any) {
	if !x.reported[x.placeOf(at, true)] {
		x.addWarning(x.notef(at, format, args...))
	}
}

func (x *expander) addWarning(n note) {
	switch {
	case x.muted || !x.isFirst(n.place(true)):
	case len(x.warnings) < maxWarnings:
		x.warnings = append(x.warnings, n)
	default:
		x.moreWarnings++
	}
}

func (x *expander) isFirst(p place) bool {
	first := !x.reported[p]
	x.reported[p] = true
	return first
}

func (x *expander) failed() bool {
	return len(x.errors) > 0 || slices.ContainsFunc(x.aboutValues, func(d model.Diagnostic) bool { return !d.Warning })
}

// diagnostics returns all messages, in the order of the text.
func (x *expander) diagnostics() (warnings, errs model.Diagnostics) {
	for _, d := range x.aboutValues {
		if d.Warning {
			warnings = append(warnings, d)
		} else {
			errs = append(errs, d)
		}
	}
	errs = append(errs, x.locate(x.errors, false)...)
	warnings = append(warnings, x.locate(x.warnings, true)...)
	if x.moreWarnings > 0 {
		message := fmt.Sprintf("%s not shown", count(x.moreWarnings, "more warning"))
		warnings = append(warnings, model.Diagnostic{File: x.m.Source.Name, Warning: true, Message: message})
	}
	return warnings, errs
}

func (x *expander) locate(notes []note, warning bool) (located model.Diagnostics) {
	slices.SortStableFunc(notes, func(a, b note) int { return cmp.Compare(a.at, b.at) })
	blamed := map[model.Diagnostic]bool{}
	for _, n := range notes {
		if n.undeclared != "" {
			n.message += x.adviceOnUndeclared(n.undeclared, n.at)
		}
		var chain []model.Diagnostic
		if n.inData != nil {
			first := *n.inData
			if blamed[first] { // one fault of the data may be met in many places
				continue
			}
			blamed[first] = true
			first.Message = strings.TrimPrefix(first.Message+": ", ": ") + n.message
			chain, n.message = append(chain, first), "it is used here"
		}
		outermost := n.at
		for _, link := range append([]note{n}, n.calls...) {
			if outermost = link.at; link.bindings != "" {
				link.message += " (for " + link.bindings + ")"
			}
			chain = append(chain, x.files.diagnostic(link.at, link.message))
		}
		for f := x.files.holding(outermost); f.parent != nil; f = f.parent {
			chain = append(chain, x.files.diagnostic(f.includedAt, f.Name+" is included here"))
		}
		for i := range chain[1:] {
			chain[i].Note = &chain[i+1]
		}
		chain[0].Warning = warning
		located = append(located, chain[0])
	}
	return located
}

func count(n int, noun string) phrase {
	if n != 1 {
		noun += "s"
	}
	return phrase(fmt.Sprintf("%d %s", n, noun))
}

func didYouMean(near string, otherwise phrase) phrase {
	if near == "" {
		return otherwise
	}
	return phrase("; did you mean " + syntax.Shorten(near) + "?")
}

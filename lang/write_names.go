package lang

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// How Write spells variables and enums.

// isFlatName accepts a name with indices, as Parse would spell it.
func isFlatName(name string) bool {
	base, indices, indexed := strings.Cut(name, "[")
	if !syntax.IsName(base) || base == "true" || base == "false" {
		return false
	}
	indices, closed := strings.CutSuffix(indices, "]")
	for index := range strings.SplitSeq(indices, "][") {
		if k, err := strconv.ParseInt(index, 10, 64); err != nil || digits(k) != index || k == math.MinInt64 {
			return !indexed
		}
	}
	return closed
}

func (w *writer) chooseNames() {
	w.names = make([]string, len(w.m.Variables))
	// Shown variables choose first, since their names are printed.
	for _, shown := range [...]bool{true, false} {
		for v := range w.m.Variables {
			variable := &w.m.Variables[v]
			if variable.Shown != shown {
				continue
			}
			if name := indexedName(variable, func(_ *model.Enum, k int64) string { return digits(k) }); isFlatName(name) && !w.taken[name] {
				w.names[v], w.taken[name] = name, true
			}
		}
	}
	w.declareEnums()
	for v, name := range w.names {
		if name == "" {
			w.names[v] = w.freshName()
		} else {
			w.names[v] = indexedName(&w.m.Variables[v], w.enumValue)
		}
	}
}

// indexedName returns the name of v, with spell for each index that is a name.
func indexedName(v *model.Variable, spell func(*model.Enum, int64) string) string {
	if v.Array == nil || !slices.ContainsFunc(v.Array.Axes, func(axis model.Axis) bool { return axis.Enum != nil }) {
		return v.Name
	}
	indices := v.Indices()
	if indices == nil {
		return v.Name
	}
	name, rest := v.Array.Name, v.Name[len(v.Array.Name):]
	for d, k := range indices {
		var isNumber bool
		if rest, isNumber = strings.CutPrefix(rest, "["+digits(k)+"]"); isNumber {
			name += "[" + digits(k) + "]"
			continue
		}
		e := v.Array.Axes[d].Enum
		name, rest = name+"["+spell(e, k)+"]", strings.TrimPrefix(rest, "["+string(e.Append(nil, k))+"]")
	}
	return name
}

func (w *writer) freshName() string {
	for {
		w.fresh++
		if name := "_t" + strconv.Itoa(w.fresh); !w.taken[name] {
			return name
		}
	}
}

// writtenEnum is an enum as the flat text has it.
type writtenEnum struct {
	name string
	// isBare says that its values are names of the text, and not strings.
	isBare bool
}

// declareEnums keeps the enums, so that solutions still print their names.
func (w *writer) declareEnums() {
	var enums []*model.Enum
	note := func(e *model.Enum) {
		if _, seen := w.enums[e]; !seen && e != nil {
			w.enums[e], enums = writtenEnum{}, append(enums, e)
		}
	}
	for _, v := range w.m.Variables {
		if note(v.Enum); v.Array != nil {
			for _, axis := range v.Array.Axes {
				note(axis.Enum)
			}
		}
	}
	if enums == nil {
		return
	}
	for _, name := range w.names {
		base, _, _ := strings.Cut(name, "[")
		w.taken[base] = true
	}
	isUnusable := func(name string) bool { return w.taken[name] || strings.Contains(name, "[") || !isFlatName(name) }
	for _, e := range enums {
		written := writtenEnum{name: e.Name}
		if isUnusable(e.Name) {
			written.name = w.freshName()
		}
		w.taken[written.name] = true
		written.isBare = !slices.ContainsFunc(e.Names, isUnusable)
		values := make([]string, len(e.Names))
		for i, name := range e.Names {
			if values[i] = string(e.Append(nil, int64(i))); written.isBare {
				w.taken[name] = true
			} else if values[i] == name {
				values[i] = `"` + name + `"`
			}
		}
		w.enums[e] = written
		w.line("enum " + written.name + " = " + listText(values))
	}
}

func (w *writer) enumValue(e *model.Enum, k int64) string {
	if written := w.enums[e]; !written.isBare {
		return written.name + "[" + digits(k) + "]"
	}
	return e.Names[k]
}

// enumDomain writes a domain within an enum.
func (w *writer) enumDomain(e *model.Enum, d model.Domain) string {
	if d.Size() == int64(len(e.Names)) {
		return w.enums[e].name
	}
	return rangeList(d, func(k int64) string { return w.enumValue(e, k) }, "..")
}

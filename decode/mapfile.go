package decode

// A map file is JSON Lines: a header, and then one object for each output.
// docs/formats.md describes it.

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/model"
)

const (
	mapFormat = "waggle map"
	// Version 2 added sums and the objective. A map with neither is written as
	// version 1, which older programs read.
	firstMapVersion = 1
	mapVersion      = 2
)

type headerLine struct {
	Format    string `json:"format"`
	Version   int    `json:"version"`
	Variables int    `json:"variables"`
	Used      int    `json:"used"`
	Clauses   int    `json:"clauses"`
	Outputs   int    `json:"outputs"`
	Layout    string `json:"layout,omitempty"`

	Objective  *outputLine `json:"objective,omitempty"`
	Maximize   bool        `json:"maximize,omitempty"`
	Priorities []Priority  `json:"priorities,omitempty"`

	SymmetryBroken bool `json:"symmetry_broken,omitempty"`
}

type outputLine struct {
	Name   string       `json:"name,omitempty"`
	Bool   bool         `json:"bool,omitempty"`
	Scale  int64        `json:"scale"`
	Offset int64        `json:"offset,omitempty"`
	Values []int64      `json:"values,omitempty"`
	Order  literals     `json:"order,omitempty"`
	Direct literals     `json:"direct,omitempty"`
	Base   int64        `json:"base,omitempty"`
	Binary literals     `json:"binary,omitempty"`
	Sum    []outputLine `json:"sum,omitempty"`
	// Enum counts the enums from 1. The first output of each gives its Names.
	Enum  int      `json:"enum,omitempty"`
	Names []string `json:"names,omitempty"`
}

// literals is a JSON array of DIMACS numbers, true and false.
type literals []cnf.Lit

func (ls literals) MarshalJSON() ([]byte, error) {
	text := append(make([]byte, 0, 8*len(ls)+2), '[')
	for i, l := range ls {
		if i > 0 {
			text = append(text, ',')
		}
		if l.IsConst() {
			text = append(text, l.String()...)
		} else {
			text = strconv.AppendInt(text, int64(l.DIMACS()), 10)
		}
	}
	return append(text, ']'), nil
}

func (ls *literals) UnmarshalJSON(text []byte) error {
	if text[0] != '[' {
		return errors.New("literals must be in an array")
	}
	for word := range strings.FieldsFuncSeq(string(text[1:len(text)-1]), func(r rune) bool { return r == ',' || r <= ' ' }) {
		l, ok := parseLit(word)
		if !ok {
			return fmt.Errorf("%.30s is not a literal", word)
		}
		*ls = append(*ls, l)
	}
	return nil
}

func parseLit(word string) (cnf.Lit, bool) {
	switch word {
	case "true":
		return cnf.True, true
	case "false":
		return cnf.False, true
	}
	n, err := strconv.Atoi(word)
	return cnf.FromDIMACS(n), err == nil && n != 0 && -int(cnf.MaxVar) <= n && n <= int(cnf.MaxVar)
}

// Write writes m in waggle's own format, with one spelling for each output.
func (m *Map) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	lines := json.NewEncoder(out)
	lines.SetEscapeHTML(false)
	header := headerLine{mapFormat, firstMapVersion, m.Variables, m.Used, m.Clauses, len(m.Outputs), m.Layout, nil, m.Maximize, m.Priorities, m.SymmetryBroken}
	if m.Objective != nil {
		header.Objective = new(newOutputLine(*m.Objective))
	}
	if m.Objective != nil || slices.ContainsFunc(m.Outputs, func(o Output) bool { return len(o.Sum) > 0 }) {
		header.Version = mapVersion
	}
	if err := lines.Encode(header); err != nil {
		return err
	}
	enums := map[*model.Enum]int{nil: 0}
	for _, o := range m.Outputs {
		if o.Scale != 0 && !o.Integer.Spelled() {
			return fmt.Errorf("decode: no literals spell %s", o.Name)
		}
		line := newOutputLine(o)
		if _, written := enums[o.Enum]; !written {
			enums[o.Enum], line.Names = len(enums), o.Enum.Names
		}
		line.Enum = enums[o.Enum]
		if err := lines.Encode(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

func newOutputLine(o Output) outputLine {
	line := outputLine{Name: o.Name, Bool: o.Bool, Scale: o.Scale, Offset: o.Offset}
	switch x := o.Integer; {
	case o.Scale == 0:
	case len(x.AtLeast) > 0 || len(x.Values) == 1:
		line.Values, line.Order = x.Values, o.lits()
	case len(x.Equals) > 0:
		line.Values, line.Direct = x.Values, x.Equals
	default:
		line.Base, line.Binary = x.Base, x.Bits
	}
	for _, addend := range o.Sum {
		line.Sum = append(line.Sum, newOutputLine(Output{Scale: addend.Scale, Integer: addend.Integer}))
	}
	return line
}

// ReadMap reads a map in waggle's format or in BumbleBEE's, gzipped or not. The
// name is for messages. A fault of the file is an error that errors.As turns
// into model.Diagnostics.
func ReadMap(ctx context.Context, name string, r io.Reader) (*Map, error) {
	source, err := textfile.ReadUpTo(ctx, name, interrupt.Reader(ctx, r), math.MaxInt)
	if err != nil {
		return nil, err
	}
	f := &mapFile{source: source}
	switch {
	case !f.next():
		return nil, f.errorf("the map is empty")
	case f.line[0] == '{':
		return f.readOwn()
	case f.line[0] == '(' || f.line == bumbleEnd:
		return f.readBumbleBEE()
	}
	return nil, f.errorf("this is not a map; `waggle compile --map` writes one")
}

// mapFile steps through the lines of a map that are not blank.
type mapFile struct {
	source     model.Source
	line       string
	start, end int
}

func (f *mapFile) next() bool {
	rest := strings.TrimLeft(f.source.Text[f.end:], " \t\n")
	line, _, _ := strings.Cut(rest, "\n")
	f.start = len(f.source.Text) - len(rest)
	f.line, f.end = strings.TrimRight(line, " \t"), f.start+len(line)
	return rest != ""
}

func (f *mapFile) errorf(format string, args ...any) error {
	return model.Diagnostics{f.source.Errorf(f.start, format, args...)}
}

func (f *mapFile) unmarshal(into any) error {
	err := json.Unmarshal([]byte(f.line), into)
	if err == nil {
		return nil
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		f.start += int(syntax.Offset) - 1
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return f.errorf("the map is damaged: %q cannot be %s", wrong.Field, wrong.Value)
	}
	return f.errorf("the map is damaged: %v", err)
}

func (f *mapFile) readOwn() (*Map, error) {
	var h headerLine
	switch err := f.unmarshal(&h); {
	case h.Format == mapFormat && (h.Version < firstMapVersion || h.Version > mapVersion):
		return nil, f.errorf("the map has version %d, but this waggle reads versions %d to %d", h.Version, firstMapVersion, mapVersion)
	case err != nil:
		return nil, err
	case h.Format != mapFormat:
		return nil, f.errorf("this is not a map; `waggle compile --map` writes one")
	case min(h.Variables, h.Used, h.Clauses, h.Outputs) < 0 || h.Variables > 0 && h.Used > h.Variables:
		return nil, f.errorf("the map is damaged: its counts are impossible")
	}
	m := &Map{Variables: h.Variables, Clauses: h.Clauses, Used: h.Used, Layout: h.Layout, SymmetryBroken: h.SymmetryBroken}
	if h.Objective != nil {
		o, err := h.Objective.output(m.Variables)
		if err == nil && (o.Scale != 0 || slices.ContainsFunc(o.Sum, func(t Addend) bool { return len(t.Integer.Bits) != 1 || t.Integer.Base != 0 })) {
			err = errors.New("it must be a sum of single bits")
		}
		if slices.ContainsFunc(h.Priorities, func(p Priority) bool { return p.Weight <= 0 }) {
			err = errors.New("the weight of a priority must be positive")
		}
		if err != nil {
			return nil, f.errorf("the map's objective is damaged: %v", err)
		}
		m.Objective, m.Maximize, m.Priorities = &o, h.Maximize, h.Priorities
	}
	enums := []*model.Enum{nil}
	for f.next() {
		var line outputLine
		if err := f.unmarshal(&line); err != nil {
			return nil, err
		}
		o, err := line.output(m.Variables)
		if err != nil {
			return nil, f.errorf("the map is damaged: %v", err)
		}
		if line.Enum == len(enums) && len(line.Names) > 0 {
			enums = append(enums, model.NewEnum("", line.Names))
		} else if line.Enum < 0 || line.Enum >= len(enums) {
			return nil, f.errorf("the map is damaged: enum %d has no names", line.Enum)
		}
		o.Enum = enums[line.Enum]
		m.Outputs = append(m.Outputs, o)
	}
	if len(m.Outputs) != h.Outputs {
		return nil, f.errorf("the map has %d outputs, but its header counts %d", len(m.Outputs), h.Outputs)
	}
	return m, nil
}

func (line outputLine) output(variables int) (Output, error) {
	o := Output{Name: line.Name, Bool: line.Bool, Scale: line.Scale, Offset: line.Offset}
	values, lits := len(line.Values), len(line.Order)+len(line.Direct)+len(line.Binary)
	switch {
	case (line.Scale == 0) != (values+lits == 0):
		return o, errors.New("an output needs both a scale and a spelling, or neither")
	case line.Scale == 0:
	case lits == len(line.Order) && values == lits+1:
		o.Integer = Integer{Values: line.Values, AtLeast: append([]cnf.Lit{cnf.True}, line.Order...)}
	case lits == len(line.Direct) && values == lits:
		o.Integer = Integer{Values: line.Values, Equals: line.Direct}
	case lits == len(line.Binary) && values == 0 && lits <= 64:
		o.Integer = Integer{Base: line.Base, Bits: line.Binary}
	default:
		return o, fmt.Errorf("%d literals do not spell %d values", lits, values)
	}
	for i := 1; i < values; i++ {
		if line.Values[i-1] >= line.Values[i] {
			return o, errors.New("values must ascend")
		}
	}
	for _, l := range o.lits() {
		if variables > 0 && int(l.Var()) > variables {
			return o, fmt.Errorf("literal %v is past the CNF's %d variables", l, variables)
		}
	}
	for _, part := range line.Sum {
		addend, err := part.output(variables)
		if err != nil {
			return o, err
		}
		if addend.Scale == 0 || addend.Offset != 0 || len(addend.Sum) > 0 {
			return o, errors.New("a term of a sum needs a scale and a spelling, and no more")
		}
		o.Sum = append(o.Sum, Addend{addend.Scale, addend.Integer})
	}
	return o, nil
}

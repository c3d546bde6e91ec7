package problem

import (
	"encoding/json"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// Outputs returns what a solution prints. In a .bee model that is each shown
// variable.
func (p *Problem) Outputs() []flatzinc.Output {
	if p.FlatZinc != nil {
		return p.FlatZinc.Outputs
	}
	return p.scalars(func(v *model.Variable) bool { return v.Shown })
}

func (p *Problem) scalars(wanted func(*model.Variable) bool) []flatzinc.Output {
	outputs := make([]flatzinc.Output, 0, len(p.Model.Variables))
	terms := make([]model.Term, len(p.Model.Variables))
	for i := range p.Model.Variables {
		if v := &p.Model.Variables[i]; wanted(v) {
			terms[i] = model.Var(i).Term()
			outputs = append(outputs, flatzinc.Output{Name: v.Name, Bool: v.Bool, Enum: v.Enum, Terms: terms[i : i+1]})
		}
	}
	return outputs
}

// Printed is a solution read back from text. It may lack some variables.
type Printed struct {
	// Offset is where it starts in the text.
	Offset int
	Values map[model.Var]int64
}

// ReadSolutions reads what solve prints, as text or as JSON Lines. Hidden
// variables may be given too, and the last "----------" may be left out. What
// does not fit the model is skipped, and returned as faults.
func (p *Problem) ReadSolutions(text model.Source) (solutions []Printed, faults model.Diagnostics) {
	r := solutionReader{text: text, outputs: map[string]flatzinc.Output{}}
	for _, out := range slices.Concat(p.scalars(func(v *model.Variable) bool { return v.Name != "" }), p.Outputs()) {
		r.outputs[out.Name] = out
	}
	for line := range strings.Lines(text.Text) {
		r.readLine(strings.TrimSpace(line))
		r.offset += len(line)
	}
	return r.solutions, r.faults
}

// maxFaults is enough to show that a file is something else altogether.
const maxFaults = 50

type solutionReader struct {
	text    model.Source
	outputs map[string]flatzinc.Output
	offset  int
	// open says that the last of solutions is still being read.
	open      bool
	solutions []Printed
	faults    model.Diagnostics
}

func (r *solutionReader) fault(format string, args ...any) {
	if len(r.faults) < maxFaults {
		r.faults = append(r.faults, r.text.Errorf(r.offset, format, args...))
	}
}

func (r *solutionReader) begin() {
	if !r.open {
		r.open, r.solutions = true, append(r.solutions, Printed{r.offset, map[model.Var]int64{}})
	}
}

func (r *solutionReader) readLine(line string) {
	switch {
	case line == "" || line[0] == '%' || strings.HasPrefix(line, "====="):
	case strings.HasPrefix(line, "-----"):
		r.begin()
		r.open = false
	case line[0] == '{':
		r.readJSON(line)
	default:
		line, _, _ = cutOutsideQuotes(line, '%')
		name, value, found := cutOutsideQuotes(line, '=')
		if !found {
			r.fault("expected 'name = value', as waggle solve prints it")
			return
		}
		r.begin()
		r.assign(strings.TrimSpace(name), strings.TrimRight(value, "; \t"))
	}
}

// cutOutsideQuotes is strings.Cut for a line in which names may be strings.
func cutOutsideQuotes(line string, separator byte) (before, after string, found bool) {
	for i, quoted := 0, false; i < len(line); i++ {
		switch c := line[i]; {
		case c == '"':
			quoted = !quoted
		case c == '\\' && quoted:
			i++
		case c == separator && !quoted:
			return line[:i], line[i+1:], true
		}
	}
	return line, "", false
}

func (r *solutionReader) readJSON(line string) {
	var record struct {
		Type   string
		Values map[string]json.RawMessage
	}
	if err := json.Unmarshal([]byte(line), &record); err != nil || record.Type == "" {
		r.fault("expected a whole line of 'waggle solve --format json'")
	} else if record.Type == "solution" {
		r.begin()
		for _, name := range slices.Sorted(maps.Keys(record.Values)) {
			r.assign(name, string(record.Values[name]))
		}
		r.open = false
	} else if record.Values != nil {
		r.fault(`a line with values must have the type "solution", not %q`, record.Type)
	}
}

// assign takes a number, a truth value, the name of a value, or an array in brackets.
func (r *solutionReader) assign(name, value string) {
	out, known := r.outputs[name]
	if !known {
		r.fault("the model has no variable %q", name)
		return
	}
	if out.Enum != nil {
		n, ok := out.Enum.Parse(strings.TrimSpace(value))
		if !ok {
			r.fault("%s cannot be %s, which is not a value of %s", name, strings.TrimSpace(value), out.Enum.Name)
			return
		}
		value = strconv.FormatInt(n, 10)
	}
	if _, list, isArray := strings.Cut(value, "["); isArray {
		value = strings.TrimRight(list, "]) ")
	}
	items := strings.Fields(strings.ReplaceAll(value, ",", " "))
	if len(items) != len(out.Terms) {
		r.fault("%s has %d values here, but %d in the model", name, len(items), len(out.Terms))
		return
	}
	values := r.solutions[len(r.solutions)-1].Values
	for i, t := range out.Terms {
		n, ok := parseValue(items[i])
		if out.Denominator != 0 {
			if n, ok = parseNumerator(items[i], out.Denominator); !ok {
				r.fault("the value of %s must be a multiple of 1/%d", name, out.Denominator)
				return
			}
		}
		if !ok {
			r.fault("the value of %s must be a 64-bit integer, true or false", name)
			return
		}
		if _, given := values[t.Var]; !given && !t.IsConst() {
			values[t.Var] = (n - t.Offset) / t.Scale
		}
		if t.Scale*values[t.Var]+t.Offset != n {
			r.fault("%s cannot be %s: the model or an earlier line gives it another value", name, items[i])
			return
		}
	}
}

func parseValue(text string) (int64, bool) {
	switch text {
	case "true":
		return 1, true
	case "false":
		return 0, true
	}
	n, err := strconv.ParseInt(strings.Replace(text, "−", "-", 1), 10, 64)
	return n, err == nil
}

// parseNumerator returns the n for which n/denominator prints as the float in text.
func parseNumerator(text string, denominator int64) (int64, bool) {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(f, 0) || math.IsNaN(f) {
		return 0, false
	}
	scaled := new(big.Rat).Mul(new(big.Rat).SetFloat64(f), big.NewRat(denominator, 1))
	n, err := strconv.ParseInt(scaled.FloatString(0), 10, 64)
	nearest, _ := big.NewRat(n, denominator).Float64()
	return n, err == nil && nearest == f
}

// Hints returns the values in order of declaration.
func (s Printed) Hints() []model.Hint {
	return lists.Map(slices.Sorted(maps.Keys(s.Values)), func(v model.Var) model.Hint { return model.Hint{Var: v, Value: s.Values[v]} })
}

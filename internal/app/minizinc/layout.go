package minizinc

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// A layout has the oldest version that can hold it, so that older programs
// still read what they can.
const (
	integerLayout = 1
	floatLayout   = 2
)

// Layout is what a map file keeps of a FlatZinc model, so that a SAT solver's
// answer can be printed without the model.
type Layout struct {
	// Outputs number their variables by their place in the map.
	Outputs []flatzinc.Output
	// Assumed reports that bounds were guessed: the CNF may be unsatisfiable
	// though the model is not.
	Assumed bool
	// ObjectiveDenominator is not 0 if the objective stands for a float.
	ObjectiveDenominator int64
}

type storedLayout struct {
	Version int            `json:"flatzinc"`
	Assumed bool           `json:"assumed,omitempty"`
	Outputs []storedOutput `json:"outputs"`

	ObjectiveDenominator int64 `json:"objective_denominator,omitempty"`
}

type storedOutput struct {
	Name    string     `json:"name"`
	Bool    bool       `json:"bool,omitempty"`
	Indices [][2]int64 `json:"indices,omitempty"`
	// Items are triples of scale, place in the map, and offset.
	Items       [][3]int64 `json:"items"`
	Denominator int64      `json:"denominator,omitempty"`
}

// FormatLayout returns the layout of p as one line, for a map that lists p's
// shown variables in order of declaration.
func FormatLayout(p *flatzinc.Program) (string, error) {
	places, shown := make([]int64, len(p.Model.Variables)), int64(0)
	for v, variable := range p.Model.Variables {
		if places[v] = shown; variable.Shown {
			shown++
		}
	}
	stored := storedLayout{Version: integerLayout, Assumed: len(p.Assumed) > 0, ObjectiveDenominator: p.ObjectiveDenominator}
	for _, out := range p.Outputs {
		s := storedOutput{Name: out.Name, Bool: out.Bool, Items: make([][3]int64, len(out.Terms)), Denominator: out.Denominator}
		if out.Denominator != 0 {
			stored.Version = floatLayout
		}
		for _, r := range out.Indices {
			s.Indices = append(s.Indices, [2]int64{r.Lo, r.Hi})
		}
		for i, t := range out.Terms {
			if s.Items[i] = [3]int64{t.Scale, 0, t.Offset}; !t.IsConst() {
				s.Items[i][1] = places[t.Var]
			}
		}
		stored.Outputs = append(stored.Outputs, s)
	}
	line, err := json.Marshal(stored)
	return string(line), err
}

// ParseLayout reads the layout of a map that lists so many variables.
func ParseLayout(line string, variables int) (Layout, error) {
	var stored storedLayout
	if err := json.Unmarshal([]byte(line), &stored); err != nil {
		return Layout{}, fmt.Errorf("the layout is damaged: %w", err)
	}
	if stored.Version != integerLayout && stored.Version != floatLayout {
		return Layout{}, fmt.Errorf("the layout has version %d, but this waggle reads versions up to %d", stored.Version, floatLayout)
	}
	layout := Layout{Assumed: stored.Assumed, ObjectiveDenominator: stored.ObjectiveDenominator}
	for _, s := range stored.Outputs {
		out := flatzinc.Output{Name: s.Name, Bool: s.Bool, Denominator: s.Denominator}
		for _, r := range s.Indices {
			out.Indices = append(out.Indices, model.Range{Lo: r[0], Hi: r[1]})
		}
		for _, item := range s.Items {
			t := model.Term{Scale: item[0], Var: model.Var(item[1]), Offset: item[2]}
			if !t.IsConst() && (item[1] < 0 || item[1] >= int64(variables)) {
				return Layout{}, errors.New("the layout names a variable that the map does not have")
			}
			out.Terms = append(out.Terms, t)
		}
		layout.Outputs = append(layout.Outputs, out)
	}
	return layout, nil
}

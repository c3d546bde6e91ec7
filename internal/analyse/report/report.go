// Package report shows what the compiler did with a model, as text, JSON or HTML.
package report

import (
	"encoding/json"
	"io"

	"github.com/waggle-solver/waggle/model"
)

// Version is the version of the JSON form.
const Version = 1

// Report describes one compile. Its lists of counts have the largest first.
type Report struct {
	Version int    `json:"version"`
	File    string `json:"file"`
	// Unsatisfiable says that compiling found that there is no solution.
	Unsatisfiable bool `json:"unsatisfiable"`
	Size          Size `json:"size"`
	// Unsimplified is nil if that CNF would be past the size limit.
	Unsimplified *Size `json:"unsimplified"`

	Phases    []Phase    `json:"phases"`
	Rules     []Count    `json:"rules"`
	Equations []Equation `json:"equations"`
	Groups    []Group    `json:"groups"`
	Families  []Count    `json:"families"`
	Lines     []Line     `json:"lines"`
	Encodings []Choice   `json:"encodings"`
	Engines   []Choice   `json:"engines"`
	Variables []Variable `json:"variables"`
	// Symmetry is nil if none was looked for.
	Symmetry *Symmetry `json:"symmetry,omitempty"`

	// Source is the model's text, which only the HTML page shows whole.
	Source string `json:"-"`
	// Included has the texts of the included files, by name.
	Included map[string]string `json:"-"`
}

// Size is the size of a CNF.
type Size struct {
	Variables int `json:"variables"`
	Clauses   int `json:"clauses"`
	// Estimated, here and in the other types, says that the clauses were too many
	// to build and count.
	Estimated bool `json:"estimated,omitempty"`
}

// Phase is the state after one phase. Up to the plan it counts integers and
// constraints; from lowering on, bits and primitives.
type Phase struct {
	Name        string  `json:"name"`
	Seconds     float64 `json:"seconds"`
	Variables   int     `json:"variables"`
	Constraints int     `json:"constraints"`
	// Clauses is the size that the CNF would have if nothing were simplified
	// after this phase, or nil if that would be past the size limit.
	Clauses   *int `json:"clauses"`
	Estimated bool `json:"estimated,omitempty"`
}

// Count is the firings of a rule, or the clauses of a family of constraints.
type Count struct {
	Name      string `json:"name"`
	Count     int    `json:"count"`
	Estimated bool   `json:"estimated,omitempty"`
}

// Equation is something that simplification found to hold in every solution.
type Equation struct {
	// Text is a statement of the language, in the model's names.
	Text string `json:"text"`
	Kind string `json:"kind"`
	// Rule is the last rule that had a part in it.
	Rule string `json:"rule"`
	// Lines are those of the model's own file, and Included the others.
	Lines    []int   `json:"lines"`
	Included []Place `json:"included,omitempty"`
}

// Place is a line of an included file.
type Place struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

// PlaceOf returns the line of a statement, with its file if that is an included one.
func PlaceOf(m *model.Model, id model.StatementID) Place {
	s := m.Statement(id)
	if s.File == nil {
		return Place{Line: int(s.Line)}
	}
	return Place{s.File.Name, int(s.Line)}
}

// The kinds of equation.
const (
	ValueEquation = "value" // w = 2
	ViewEquation  = "view"  // y = 5 - x
	BitEquation   = "bits"  // x >= 3 <-> y <= 1
)

// Group is what complete equi-propagation found in one group.
type Group struct {
	File       string `json:"file,omitempty"`
	Name       string `json:"name"`
	Line       int    `json:"line"`
	Discovered bool   `json:"discovered"`
	Fixed      int    `json:"fixed"`
	Merged     int    `json:"merged"`
	Calls      int    `json:"satCalls"`
	// Reused counts the runs that a group of the same shape had answered.
	Reused   int  `json:"reused"`
	Complete bool `json:"complete"`
}

// Line is the clauses that come from the statements starting on one line.
type Line struct {
	// File is set for a line in an included file, here and in the other rows.
	File    string `json:"file,omitempty"`
	Line    int    `json:"line"`
	Clauses int    `json:"clauses"`
	Text    string `json:"text"`
	// Heaviest gives the loop variables' values in the pass with most clauses.
	Heaviest  string `json:"heaviestPass,omitempty"`
	Estimated bool   `json:"estimated,omitempty"`
}

// Choice is a decision that was made alike for some constraints.
type Choice struct {
	Family string `json:"family"`
	Choice string `json:"choice"`
	Reason string `json:"reason"`
	Count  int    `json:"count"`
	// File and Line are those of the first such constraint.
	File string `json:"file,omitempty"`
	Line int    `json:"line"`
}

// Variable is what became of a printed variable.
type Variable struct {
	File           string `json:"file,omitempty"`
	Name           string `json:"name"`
	Line           int    `json:"line"`
	Before         string `json:"before"`
	After          string `json:"after"`
	Removed        int64  `json:"valuesRemoved"`
	Representation string `json:"representation"`
	Reason         string `json:"reason"`
}

// Parse reads what encode.Describe says of a model with the given text.
func Parse(description []byte, source string) (*Report, error) {
	r := &Report{Source: source}
	return r, json.Unmarshal(description, r)
}

// WriteJSON writes the report as one JSON object.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

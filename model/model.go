// Package model is a finite-domain problem as data: variables, constraints
// from one table, a goal, and the evaluator that defines what they mean.
package model

// Model is a problem. Its zero value is an empty one, with one solution wanted.
type Model struct {
	Variables   []Variable
	Constraints []Constraint
	Goal        Goal

	// Source and Statements tie variables and constraints to their text.
	Source     Source
	Statements []Statement
	// Groups names the groups for complete equi-propagation; a name may be "".
	Groups []string
}

// Variable is a declaration.
type Variable struct {
	Name   string
	Domain Domain
	// Bool marks a Boolean, which has the values 0 and 1 and prints as false
	// and true.
	Bool bool
	// Shown variables are printed, and solutions are distinct on them.
	Shown     bool
	Wish      Representation
	Statement StatementID
	// Enum, if not nil, names its values.
	Enum *Enum
	// Array, if not nil, describes the indices in its Name.
	Array *Array
}

// Representation is a way to encode an integer in bits. It never changes a
// meaning.
type Representation uint8

// The representations that a declaration can ask for.
const (
	AnyBits    Representation = iota // the compiler picks
	OrderBits                        // a bit for each x ≥ v
	DirectBits                       // a bit for each x = v
	DualBits                         // both of those
	BinaryBits                       // base two
)

// StatementID counts Model.Statements from 1. Zero means no statement.
type StatementID int32

// GroupID counts Model.Groups from 1. Zero means no group.
type GroupID int32

// Statement is one statement of the source; in a loop, one pass over it. It
// may give rise to several variables and constraints.
type Statement struct {
	// File is the included file that it stands in, or nil for Model.Source.
	File *Source
	// Start and End are byte offsets into the text of that file.
	Start, End int
	// Line counts from 1.
	Line  int32
	Group GroupID
	// Bindings gives the loop variables' values, as in "i = 2, j = 5".
	Bindings string
}

// Declare adds a variable.
func (m *Model) Declare(v Variable) Var {
	m.Variables = append(m.Variables, v)
	return Var(len(m.Variables) - 1)
}

// AddStatement adds a statement.
func (m *Model) AddStatement(s Statement) StatementID {
	m.Statements = append(m.Statements, s)
	return StatementID(len(m.Statements))
}

// Statement returns the statement id, or the zero Statement if there is none.
func (m *Model) Statement(id StatementID) Statement {
	if id <= 0 || int(id) > len(m.Statements) {
		return Statement{}
	}
	return m.Statements[id-1]
}

// SourceOf returns the file that a statement stands in.
func (m *Model) SourceOf(id StatementID) Source {
	if file := m.Statement(id).File; file != nil {
		return *file
	}
	return m.Source
}

// Post adds c, unless Check finds fault with it.
func (m *Model) Post(c Constraint) error {
	if err := m.Check(c); err != nil {
		return err
	}
	m.Constraints = append(m.Constraints, c)
	return nil
}

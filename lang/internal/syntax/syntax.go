// Package syntax cuts a .bee text into statements, and each into a tree.
//
// The grammar in grammar.go defines the language. Flat statements, which are
// nearly all of a large file, take a direct path that builds the same trees.
package syntax

import "fmt"

// The limits on one statement.
const (
	// MaxNesting bounds brackets and signs within each other, and with that
	// every recursion over a tree.
	MaxNesting = 1000
	// MaxItems bounds the names, numbers and lists of a flat statement.
	MaxItems = 10_000_000
	// MaxTokens bounds a statement that needs the grammar.
	MaxTokens = 500_000
)

// Offset is a byte offset into the text.
type Offset int32

// Node is an expression. Parentheses leave no trace in it.
type Node struct {
	Kind Kind
	// Joint is the operator before this node, in a chain.
	Joint  Operator
	At     Offset
	Number int64
	// Name is also the text of a String.
	Name string
	Kids []Node
}

// Kind is the form of a Node.
type Kind uint8

// The forms, each with its Kids. A chain has two or more.
const (
	Absent        Kind = iota
	Number             // none
	Name               // indices
	Call               // arguments
	List               // items
	Comprehension      // the item, then Generators
	Generator          // what Name runs over, then a condition or Absent; without a Name, then a pattern
	Index              // a list or a record, then indices
	Minus              // the operand
	String             // none
	Record             // a Field for each
	Field              // in a Record its value, and as an index none
	Every              // none: it is the index ..
	Conditional        // the condition, then one branch or two

	// These are in order of precedence, tightest first. All but Not are chains.
	Product
	Sum
	Range
	Join
	Comparison
	Not
	And
	Or
	Implication
	Equivalence
)

// Operator tells apart the operators that share a kind of chain.
type Operator uint8

// The operators.
const (
	None Operator = iota
	Times
	Div
	Mod
	Add
	Subtract
	Eq
	Neq
	Leq
	Lt
	Geq
	Gt
	In
	NotIn
)

// Statement is a line of the text, or several joined by brackets.
type Statement struct {
	Form       Form
	Start, End Offset
	Line       int32
	// Head is the name that is defined, the name of a group, or the sense of a
	// goal. That of a function is a Call, of its parameters.
	Head       Node
	Expression Node
	Generators []Node
	// Ignored is where text starts that was dropped and is not a comment, or 0.
	Ignored Offset
	// Fault says what is wrong with a Broken statement.
	Fault *Fault
}

// Form is the kind of a Statement.
type Form uint8

// The kinds of statement.
const (
	Plain      Form = iota // Expression, perhaps with Generators
	Parameter              // param Head = Expression
	Definition             // let Head = Expression
	Enum                   // enum Head = Expression
	Include                // include Head
	Goal                   // solve Head Expression
	OpenGroup              // group Head {
	OpenLoop               // for Generators {
	Close                  // }
	Broken
)

// Fault is a syntax error, and what the statement seems to have been for, so
// that one error does not cause others.
type Fault struct {
	At      Offset
	Message string
	// Declares lists names, without their indices.
	Declares []string
	// Blocks is the number of blocks opened, less the number closed.
	Blocks int
	IsGoal bool
}

func faultf(at Offset, format string, args ...any) *Fault {
	return &Fault{At: at, Message: fmt.Sprintf(format, args...)}
}

func tooDeep(at Offset) *Fault {
	return faultf(at, "this is nested more than %d deep, which is the limit; split it with variables", MaxNesting)
}

// Shorten cuts a word down to a length that suits a message.
func Shorten(word string) string {
	const reach = 60
	characters := 0
	for i := range word {
		if characters++; characters > reach {
			return word[:i] + "…"
		}
	}
	return word
}

// Shift adds to every offset in s, which gives each file a range of its own.
func (s *Statement) Shift(by Offset) {
	s.Start, s.End = s.Start+by, s.End+by
	if s.Ignored > 0 {
		s.Ignored += by
	}
	if s.Fault != nil {
		s.Fault.At += by
	}
	s.Head.shift(by)
	s.Expression.shift(by)
	for i := range s.Generators {
		s.Generators[i].shift(by)
	}
}

func (n *Node) shift(by Offset) {
	n.At += by
	for i := range n.Kids {
		n.Kids[i].shift(by)
	}
}

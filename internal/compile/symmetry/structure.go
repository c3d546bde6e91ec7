package symmetry

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
	"github.com/waggle-solver/waggle/model"
)

// Shape is a kind of structure.
type Shape uint8

// The shapes.
const (
	Shapeless Shape = iota // symmetries that are not the swaps of some items
	Variables              // interchangeable variables
	Rows                   // interchangeable lists of variables
	Columns                // the other way through a matrix
	Vertices               // items that variables belong to two or more of
	Values                 // interchangeable values
	Negation               // Booleans that may be negated, or integers reflected, together
)

// String returns the constant's name in lower case.
func (s Shape) String() string {
	return [...]string{"shapeless", "variables", "rows", "columns", "vertices", "values", "negation"}[s]
}

// Structure is a part of the group, and what was added for it.
type Structure struct {
	Shape Shape
	// Items counts the things that are interchangeable.
	Items int
	// Variables are in order. They are those of the first row, column or
	// vertex, or else all that are concerned.
	Variables []model.Var
	// Values are those of the first variable, for that shape.
	Values      []int64
	Constraints int
}

func (l *layout) structureOf(a *axis) Structure {
	s := Structure{Items: a.Items()}
	// What belongs to the first item is moved by its swaps with the second or the
	// third, and comes before its image.
	swaps := []perm.Perm{a.swap(0, 1).Restrict(l.place)}
	if a.arity > 1 && a.Items() > 2 {
		swaps = append(swaps, a.swap(1, 2).Restrict(l.place)[:1])
	}
	var first []perm.Point
	for _, m := range slices.Concat(swaps...) {
		if x, y := l.owner[l.order[m.From]], l.owner[l.order[m.To]]; m.From < m.To && (x != y || a.arity == 0) {
			first = append(first, m.From)
		}
	}
	slices.Sort(first)
	sourceOf := func(p perm.Point) model.Var { return l.variables[l.owner[p]].source }
	s.Variables = slices.Compact(lists.Map(first, func(place perm.Point) model.Var { return sourceOf(l.order[place]) }))
	counterparts := func() []perm.Point {
		points := []perm.Point{l.order[first[0]]}
		for i := 1; i < a.Items(); i++ {
			points = append(points, a.swap(0, i).Image(points[0]))
		}
		return points
	}
	switch {
	case a.arity > 1:
		s.Shape = Vertices
	case a.arity == 1 && len(s.Variables) == 1:
		s.Shape, s.Variables = Variables, lists.Map(counterparts(), sourceOf)
	case a.arity == 1:
		// The variables of a row are declared closer together than its counterparts.
		across := sourceOf(counterparts()[1]) - s.Variables[0]
		along := s.Variables[1] - s.Variables[0]
		if s.Shape = Rows; len(a.block.axes) > 1 && max(across, -across) < max(along, -along) {
			s.Shape = Columns
		}
	case l.variables[l.owner[l.order[first[0]]]].isNominal():
		s.Shape, s.Values = Values, lists.Map(counterparts(), l.sourceValue)
	default:
		s.Shape = Negation
	}
	return s
}

// Describe says in a line what s is and how it is broken, in the names of m.
func (s Structure) Describe(m *model.Model) string {
	names := abridged(s.Variables, func(x model.Var) string { return cmp.Or(m.Variables[x].Name, fmt.Sprintf("_%d", x)) })
	switch s.Shape {
	case Variables:
		return fmt.Sprintf("%d interchangeable variables %s: sorted", s.Items, names)
	case Rows, Columns:
		return fmt.Sprintf("%d interchangeable %s, the first %s: in lexicographic order", s.Items, s.Shape, names)
	case Vertices:
		return fmt.Sprintf("%d vertices of a graph, the first with the edges %s: rows in order, pair by pair", s.Items, names)
	case Values:
		values := abridged(s.Values, func(v int64) string { return fmt.Sprint(v) })
		return fmt.Sprintf("%d interchangeable values %s of %s: used in order", s.Items, values, names)
	case Negation:
		return fmt.Sprintf("negation of %s together: the first keeps to one side", names)
	default:
		return "other symmetries: orbit and lex-leader constraints"
	}
}

// abridged writes a list, without the middle of a long one.
func abridged[T any](items []T, name func(T) string) string {
	const most = 5
	var names []string
	for i, item := range items {
		if len(items) <= most || i < most-2 || i == len(items)-1 {
			names = append(names, name(item))
		} else if i == most-2 {
			names = append(names, "…")
		}
	}
	return "[" + strings.Join(names, ", ") + "]"
}

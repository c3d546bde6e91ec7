package report

import (
	"fmt"
	"math/big"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/symmetry"
	"github.com/waggle-solver/waggle/model"
)

// Symmetry is the model's group, and what breaks it.
type Symmetry struct {
	// Order is in decimal, since it seldom fits in a number. It is a lower bound
	// unless Complete is set.
	Order    string `json:"order"`
	Complete bool   `json:"complete"`
	// Constraints counts those that break it, and Added says that they are part
	// of the CNF that the report describes.
	Constraints int  `json:"constraints"`
	Added       bool `json:"added"`
	// Summary says all that in a line.
	Summary    string      `json:"summary"`
	Structures []Structure `json:"structures"`
}

// Structure is a [symmetry.Structure] in the model's names.
type Structure struct {
	Shape       string   `json:"shape"`
	Items       int      `json:"items"`
	Variables   []string `json:"variables"`
	Values      []int64  `json:"values,omitempty"`
	Constraints int      `json:"constraints"`
	Text        string   `json:"text"`
}

// SymmetryOf describes what was found in m.
func SymmetryOf(m *model.Model, b *symmetry.Breaking, added bool) *Symmetry {
	s := &Symmetry{Order: b.Order.String(), Complete: b.Complete, Constraints: len(b.Leaders), Added: added, Structures: []Structure{}}
	for _, found := range b.Structures {
		names := lists.Map(found.Variables, func(x model.Var) string { return m.Variables[x].Name })
		s.Structures = append(s.Structures, Structure{found.Shape.String(), found.Items, names, found.Values, found.Constraints, found.Describe(m)})
	}
	if s.Constraints == 0 {
		return s
	}
	const longestOrder = 30
	order := s.Order
	if len(order) > longestOrder {
		order = "about " + new(big.Float).SetInt(b.Order).Text('e', 2)
	}
	if !s.Complete {
		order += " or more"
	}
	if s.Summary = fmt.Sprintf("a group of order %s, which --symmetry on would break", order); added {
		s.Summary = fmt.Sprintf("a group of order %s, broken in this CNF", order)
	}
	return s
}

func (s *Symmetry) table(most int) table {
	if s == nil {
		return table{}
	}
	return tabulate("Symmetry: "+s.Summary, []string{">constraints", "structure"}, s.Structures, most,
		func(s Structure) []string { return []string{number(s.Constraints), s.Text} })
}

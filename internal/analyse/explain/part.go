package explain

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/model"
)

// part is the model of the given constraints and some suspects. It has only the
// variables that they use, so its size does not depend on the rest of the source.
// None is shown, which leaves the compiler a free hand.
type part struct {
	*substitute.Submodel
	source *model.Model
	owners []*suspect // of each constraint; nil for a given one
}

func (e *explainer) partOf(suspects []*suspect) *part {
	p := &part{Submodel: substitute.NewSubmodel(e.source, false), source: e.source}
	type owned struct {
		constraint int
		owner      *suspect
	}
	var kept []owned
	for _, i := range e.given {
		kept = append(kept, owned{i, nil})
	}
	for _, s := range suspects {
		for _, i := range s.constraints {
			kept = append(kept, owned{i, s})
		}
	}
	slices.SortFunc(kept, func(a, b owned) int { return a.constraint - b.constraint })
	var used []model.Var
	for _, k := range kept {
		used = slices.AppendSeq(used, e.source.Constraints[k.constraint].Vars())
	}
	slices.Sort(used)
	for _, v := range slices.Compact(used) {
		p.Local(v.Term())
	}
	p.Constraints, p.owners = make([]model.Constraint, len(kept)), make([]*suspect, len(kept))
	for i, k := range kept {
		p.Constraints[i], p.owners[i] = substitute.Terms(e.source.Constraints[k.constraint], p.Local), k.owner
	}
	return p
}

// toSource turns values of the part into values of the source, whose other
// variables get their least.
func (p *part) toSource(values []int64) []int64 {
	all := lists.Map(p.source.Variables, func(v model.Variable) int64 { return v.Domain.Min() })
	for i, v := range p.Origins {
		all[v] = values[i]
	}
	return all
}

// isLargeAsClauses reports whether the part has wide domains or long arithmetic,
// whose clauses would outweigh the model many times.
func (p *part) isLargeAsClauses() bool {
	const many = 64
	room := many * int64(len(p.Variables))
	for _, v := range p.Variables {
		if room -= v.Domain.Size(); room < 0 {
			return true
		}
	}
	return slices.ContainsFunc(p.Constraints, func(c model.Constraint) bool {
		return len(c.Args[0].Terms) > many && c.Op != model.Or && c.Op != model.And
	})
}

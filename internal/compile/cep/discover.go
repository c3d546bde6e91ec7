package cep

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/model"
)

// What counts as small, for discovery.
const (
	smallScope   = 12  // variables in a constraint
	smallValues  = 256 // values of those variables together
	smallMembers = 16  // constraints in a group
	// Sharing a variable that is in very many constraints says little, and
	// following it would take quadratic time.
	busyVariable = 64
)

// discoverGroups grows a group around each small constraint, the widest first.
// Another joins if most of its variables, and at least two, are the seed's. An
// all-different of any size joins with just the part that the seed can see.
func (p *propagator) discoverGroups() []*group {
	d := discovery{Model: p.Model, scopes: make([][]model.Var, len(p.Model.Constraints)), uses: make([][]int, len(p.Model.Variables))}
	var seeds []int
	for i := range p.Model.Constraints {
		constraint := &p.Model.Constraints[i]
		scope := slices.Compact(slices.Sorted(constraint.Vars()))
		if d.isSmall(scope) {
			d.scopes[i], seeds = scope, append(seeds, i)
		} else if !projects(constraint) {
			continue
		}
		for _, v := range scope {
			d.uses[v] = append(d.uses[v], i)
		}
	}
	slices.SortStableFunc(seeds, func(a, b int) int { return cmp.Compare(len(d.scopes[b]), len(d.scopes[a])) })

	var groups []*group
	d.grouped = make([]bool, len(p.Model.Constraints))
	for _, seed := range seeds {
		if p.ctx.Err() == nil && !d.grouped[seed] && p.Model.Statement(p.Model.Constraints[seed].Statement).Group == 0 {
			if members := d.around(seed); len(members) > 1 {
				groups = append(groups, &group{Record: Record{Origin: ir.Origin(seed)}, constraints: members})
			}
		}
	}
	return groups
}

type discovery struct {
	Model   *model.Model
	scopes  [][]model.Var // sorted, by constraint; nil unless it is small
	uses    [][]int       // by variable
	grouped []bool        // by constraint
}

func (d *discovery) isSmall(scope []model.Var) bool {
	var values int64
	for _, v := range scope {
		values += min(d.Model.Variables[v].Domain.Size(), smallValues+1)
	}
	return len(scope) <= smallScope && values <= smallValues
}

// projects reports whether c implies the same constraint on any of its terms.
func projects(c *model.Constraint) bool { return c.Op == model.AllDiff && c.Mode == model.Hold }

func (d *discovery) around(seed int) []model.Constraint {
	scope := d.scopes[seed]
	var met []int // each constraint once for each variable that it shares
	for _, v := range scope {
		if len(d.uses[v]) <= busyVariable {
			met = append(met, d.uses[v]...)
		}
	}
	slices.Sort(met)

	members := []model.Constraint{d.Model.Constraints[seed]}
	for len(met) > 0 && len(members) < smallMembers {
		other := met[0]
		shared, _ := slices.BinarySearch(met, other+1)
		met = met[shared:]
		switch constraint := d.Model.Constraints[other]; {
		case other == seed || shared < 2:
		case d.scopes[other] != nil && 2*shared > len(d.scopes[other]):
			d.grouped[other] = true
			members = append(members, constraint)
		case projects(&constraint):
			seen := slices.DeleteFunc(slices.Clone(constraint.Args[0].Terms), func(t model.Term) bool {
				return !t.IsConst() && !slices.Contains(scope, t.Var)
			})
			constraint.Args = []model.Arg{model.List(seen...)}
			members = append(members, constraint)
		}
	}
	return members
}

// Package plan decides, before any bit is made, whether each constraint becomes
// clauses, a propagator or both, and which bits each integer gets.
package plan

import "github.com/waggle-solver/waggle/model"

// Settings are the user's choices that bear on the plan.
type Settings struct {
	// AllClauses and AllPropagators force an engine; with neither, the plan chooses.
	AllClauses, AllPropagators bool
	// SumsAsClauses is set when an encoder flag chooses how sums are encoded.
	SumsAsClauses bool
	// GroupsAsClauses is set when complete equi-propagation will run on groups.
	GroupsAsClauses bool
	// Compact is set when the strong encodings took too many clauses.
	Compact bool
	// Integers overrides the wish of every declaration, unless it is AnyBits.
	Integers   model.Representation
	MaxClauses int64
}

// Plan is the decisions for one model in presolve's normal form.
type Plan struct {
	Routes []Route      // by constraint
	Forms  []FormChoice // by variable
	// NamedSums has the x, y and z of each x + y = z that is encoded by cases.
	NamedSums map[*model.Constraint][3]model.Term
}

type planner struct {
	Settings
	tunables
	Plan
	m *model.Model
}

// Make plans m. It fails only on a faulty WAGGLE_TUNE_PLAN, and then plans by the defaults.
func Make(m *model.Model, settings Settings) (Plan, error) {
	tunables, err := readTunables()
	p := &planner{Settings: settings, tunables: tunables, m: m}
	p.NamedSums = p.findNamedSums()
	p.Routes = p.chooseRoutes()
	p.Forms = p.chooseForms()
	return p.Plan, err
}

// ValueCount returns the number of values in the domain of t.
func ValueCount(m *model.Model, t model.Term) int64 {
	if t.IsConst() {
		return 1
	}
	return m.Variables[t.Var].Domain.Size()
}

package flatzinc

import "github.com/waggle-solver/waggle/model"

// maxIgnored is how many kinds of annotation draw a warning.
const maxIgnored = 20

// advise adds an annotation of the solve item to the goal. Annotations never
// change a meaning, so one that is unknown or ill-formed only draws a warning.
func (p *parser) advise(a value, ignored map[string]bool) {
	if a.kind == arrayKind {
		for _, item := range a.items {
			p.advise(item, ignored)
		}
	}
	if a.kind != annotationKind {
		return
	}
	args, goal := a.items, &p.model.Goal
	switch name := a.name; {
	case (name == "seq_search" || name == "warm_start_array") && len(args) == 1:
		p.advise(args[0], ignored)
	case (name == "int_search" || name == "bool_search") && len(args) >= 3 && args[0].isList():
		goal.Branchings = append(goal.Branchings,
			model.Branching{Terms: args[0].terms, Pick: p.pick(args[1], ignored), Split: p.split(args[2], ignored)})
	case name == "warm_start" && len(args) == 2 && args[0].isList() && args[1].isList():
		for i, x := range args[0].terms[:min(args[0].length(), args[1].length())] {
			if v := args[1].terms[i]; !x.IsConst() && v.IsConst() {
				goal.Hints = append(goal.Hints, model.Hint{Var: x.Var, Value: v.Offset})
			}
		}
	default:
		if policy, known := restartsOf(a); known {
			goal.Restarts = policy
		} else {
			p.ignore(a, ignored)
		}
	}
}

func restartsOf(a value) (policy model.Restarts, known bool) {
	args := a.items
	switch a.name {
	case "restart_none":
		return model.Restarts{Kind: model.NoRestarts}, true
	case "restart_constant":
		policy.Kind = model.ConstantRestarts
	case "restart_linear":
		policy.Kind = model.LinearRestarts
	case "restart_luby":
		policy.Kind = model.LubyRestarts
	case "restart_geometric":
		if len(args) > 0 && args[0].kind == floatKind && args[0].float.constant != nil {
			policy.Kind = model.GeometricRestarts
			policy.Base, _ = args[0].float.constant.Float64()
			args = args[1:]
		}
	}
	if policy.Kind == model.AnyRestarts || len(args) != 1 || args[0].kind != intKind || !args[0].term.IsConst() {
		return policy, false
	}
	policy.Scale = args[0].term.Offset
	return policy, true
}

func (p *parser) ignore(a value, ignored map[string]bool) {
	if a.kind == annotationKind && !ignored[a.name] && len(ignored) < maxIgnored {
		ignored[a.name] = true
		p.warnAt(a.at, "the search annotation %s is ignored", quoted(a.name))
	}
}

func annotationName(a value) string {
	if a.kind != annotationKind {
		return ""
	}
	return a.name
}

func (p *parser) pick(a value, ignored map[string]bool) model.Pick {
	switch annotationName(a) {
	case "input_order":
	case "first_fail":
		return model.FewestValues
	case "most_constrained":
		return model.MostConstrained
	case "dom_w_deg", "impact":
		return model.DomainOverWeightedDegree
	case "occurrence":
		return model.MostConstraints
	case "max_regret":
		return model.MostRegret
	case "anti_first_fail":
		return model.MostValues
	case "smallest":
		return model.SmallestMinimum
	case "largest":
		return model.LargestMaximum
	case "random_order":
		return model.RandomTerm
	default:
		p.ignore(a, ignored)
	}
	return model.InputOrder
}

func (p *parser) split(a value, ignored map[string]bool) model.Split {
	switch annotationName(a) {
	case "indomain", "indomain_min":
	case "indomain_max":
		return model.TryMax
	case "indomain_median":
		return model.TryMedian
	case "indomain_middle":
		return model.TryMiddle
	case "indomain_random":
		return model.TryRandom
	case "indomain_split_random":
		return model.TryRandomHalf
	case "indomain_split", "indomain_interval":
		return model.TryLowerHalf
	case "indomain_reverse_split":
		return model.TryUpperHalf
	case "outdomain_min":
		return model.AvoidMin
	case "outdomain_max":
		return model.AvoidMax
	case "outdomain_median":
		return model.AvoidMedian
	case "outdomain_random":
		return model.AvoidRandom
	default:
		p.ignore(a, ignored)
	}
	return model.TryMin
}

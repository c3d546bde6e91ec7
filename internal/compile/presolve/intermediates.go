package presolve

import "github.com/waggle-solver/waggle/model"

// removeIntermediates inlines partial sums, and drops the definitions that
// nothing reads. These are the rules on locks whose result is the same in any
// order, and which change the meaning of no variable that stays.
func (p *presolver) removeIntermediates() {
	if !p.simplifying() {
		return
	}
	pass := p.inlineSums()
	for x := range p.vars {
		pass.loosened = append(pass.loosened, model.Var(x))
	}
	for i := 0; i < len(pass.loosened) && !p.stopped(); i++ {
		x := pass.loosened[i]
		l := pass.locks[x][up]
		if pass.isFree(x) && l == pass.locks[x][down] && l.count == 1 && l.holders != objectiveLock && pass.alwaysSolvable(&p.constraints[l.holders], x) {
			pass.retire(l.holders, x, unusedDefinition)
		}
	}
	p.propagate()
}

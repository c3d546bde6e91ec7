package jump

// Trying a move costs a pass over the variable's constraints. For a Boolean that is
// only in clauses, inequalities and the objective, the result is kept up to date
// instead, so that a step can weigh hundreds of them.

import (
	"math"

	"github.com/waggle-solver/waggle/model"
)

// scoredTerm is such a Boolean's place in a constraint.
type scoredTerm struct {
	v model.Var
	// scale is its coefficient, and share what the constraint adds to its score.
	scale, share float64
}

// chooseScored finds those Booleans, and their coefficients in the cost.
func (s *state) chooseScored() {
	for v := range s.variables {
		x := &s.variables[v]
		x.scored = s.Model.Variables[v].Bool && x.sources == nil && !s.IsCost(model.Var(v))
		for _, o := range x.occurrences {
			switch c := &s.constraints[o.constraint]; {
			case c.follower != nobody && s.IsCost(c.follower) && len(s.variables[c.follower].sources) == 1 && len(s.Uses[c.follower]) == 1 && s.Model.Constraints[o.constraint].Op == model.Sum:
				x.cost = -float64(o.scale) * float64(s.Cost.Scale) / float64(s.variables[c.follower].occurrences[0].scale)
			case !c.atMost || c.follower != nobody:
				x.scored = false
			}
		}
		for _, o := range x.occurrences {
			if c := &s.constraints[o.constraint]; x.scored && c.follower == nobody {
				c.scored = append(c.scored, scoredTerm{v: model.Var(v), scale: float64(o.scale)})
				c.reach = max(c.reach, math.Abs(float64(o.scale)))
			}
		}
	}
}

// rescore brings up to date what a constraint adds to the scores. One with more slack
// than any of its Booleans can use adds nothing.
func (s *state) rescore(c *constraint) {
	total := float64(c.total)
	tight := total+c.reach > 0
	if !tight && !c.tight {
		return
	}
	c.tight = tight
	s.ticks += int64(len(c.scored))
	for i := range c.scored {
		t := &c.scored[i]
		flipped := total + t.scale*float64(1-2*s.values[t.v])
		share := c.weight * c.unit * (positive(flipped) - positive(total))
		s.variables[t.v].score, t.share = s.variables[t.v].score+share-t.share, share
	}
}

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 0
}

package flatzinc

import "github.com/waggle-solver/waggle/model"

// summand is weight·term.
type summand struct {
	weight int64
	term   model.Term
}

// sumOf reads the body of a linear constraint as "sum c.Rel 0".
func sumOf(c *model.Constraint) (sum []summand, isSum bool) {
	switch c.Op {
	case model.Compare, model.BoolToInt, model.Plus:
		for _, arg := range c.Args[:len(c.Args)-1] {
			sum = append(sum, summand{1, arg.Term()})
		}
	case model.Linear:
		for i, t := range c.Args[1].Terms {
			if weight := c.Args[0].Terms[i].Offset; weight != 0 {
				sum = append(sum, summand{weight, t})
			}
		}
	default:
		return nil, false
	}
	return append(sum, summand{-1, c.Args[len(c.Args)-1].Term()}), true
}

package modeltest

import (
	"sync"

	"github.com/waggle-solver/waggle/model"
)

var relationsOf = sync.OnceValue(func() map[model.Op][]model.Rel {
	relations := map[model.Op][]model.Rel{}
	for _, s := range model.Signatures() {
		relations[s.Op] = append(relations[s.Op], s.Rel)
	}
	return relations
})

func (g *generator) length() int { return []int{2, 3, 3, 4, 2, 3, 1, 4, 5, 0}[g.upTo(9)] }

func (g *generator) constraint(s model.Signature) model.Constraint {
	c := model.Constraint{Op: s.Op, Rel: s.Rel, Mode: s.Mode}
	if s.Mode != model.Hold {
		c.Control = g.boolean()
	}
	length := g.length()
	for i, p := range s.Params {
		if lengthMayChange(s.Op, i) && g.oneIn(4) {
			length = g.length()
		}
		c.Args = append(c.Args, g.argument(s.Op, p, length))
	}
	return c
}

// lengthMayChange reports whether argument i of op need not be as long as the
// list before it.
func lengthMayChange(op model.Op, i int) bool {
	switch op {
	case model.BoolArrays, model.Arrays, model.GCC, model.Among, model.Sequence, model.Inverse, model.Precede:
		return i == 1
	case model.RowElement, model.BinPacking:
		return i == 2
	default:
		return false
	}
}

func (g *generator) argument(op model.Op, p model.Param, length int) model.Arg {
	h := hintFor(op, p.Name, length)
	var arg model.Arg
	count := length
	switch {
	case p.Name == "Moves":
		return g.moves()
	case p.Name == "Accepting":
		count = []int{1, 2, 2, 0}[g.upTo(3)]
	case p.Kind.Depth() == 0:
		count = 1
	case p.Kind.Depth() == 2:
		arg.Rows = []int{2, 3, 5, 8, 1, 12, 4, 0}[g.upTo(7)]
		count *= arg.Rows
	}
	for range count {
		switch p.Kind.Element() {
		case model.BoolParam:
			arg.Terms = append(arg.Terms, g.boolean())
		case model.IntParam:
			arg.Terms = append(arg.Terms, g.integer(h))
		default:
			arg.Terms = append(arg.Terms, model.Const(g.between(h.lo, h.hi)))
		}
	}
	return arg
}

func hintFor(op model.Op, param string, length int) hint {
	switch param {
	case "i", "Successors", "Bins":
		return hint{0, max(length-1, 0)}
	case "Durations", "Uses", "Widths", "Heights", "Counts", "start", "Accepting", "Weights", "duration":
		return hint{0, 2}
	case "Starts", "capacity", "n", "window", "Values", "Loads":
		return amounts
	case "k":
		return hint{-2, 4}
	}
	switch op {
	case model.Inverse:
		return hint{0, max(length-1, 0)}
	case model.Table, model.Regular, model.GCC, model.Among, model.Sequence, model.AllDiff, model.AllDiffCond, model.Arrays, model.NValue, model.Diffn, model.Precede:
		return amounts
	default:
		return anyValues
	}
}

// moves draws an automaton on three states, which may be nondeterministic.
func (g *generator) moves() model.Arg {
	var arg model.Arg
	for state := range int64(3) {
		for symbol := int64(-1); symbol <= 3; symbol++ {
			for range []int{0, 1, 1, 1, 1, 2}[g.upTo(5)] {
				arg.Terms = append(arg.Terms, model.Const(state), model.Const(symbol), model.Const(g.between(0, 2)))
				arg.Rows++
			}
		}
	}
	return arg
}

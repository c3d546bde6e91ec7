package lang

import (
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
)

// A loop's passes are counted before it runs, so that one past the limits is
// refused before it has taken any memory. That is cheap, because the innermost
// generators, which hold nearly all the passes, are counted by their size.

// nest is a loop or comprehension, with those that run in each of its passes.
type nest struct {
	generators []syntax.Node
	inner      []nest
	// isOperand marks a comprehension inside the loop being counted. Its items
	// count only as candidates, since each pass lets go of them.
	isOperand bool
}

func nestsOf(it *item) []nest {
	inner := nestsIn(&it.Expression)
	for i := range it.body {
		if it.body[i].Form != syntax.Broken {
			inner = append(inner, nestsOf(&it.body[i])...)
		}
	}
	if it.Generators == nil {
		return inner
	}
	return []nest{{generators: it.Generators, inner: inner}}
}

func nestsIn(n *syntax.Node) (nests []nest) {
	if n.Kind == syntax.Comprehension {
		return []nest{{generators: n.Kids[1:], inner: nestsIn(&n.Kids[0]), isOperand: true}}
	}
	for i := range n.Kids {
		nests = append(nests, nestsIn(&n.Kids[i])...)
	}
	return nests
}

type forecast struct {
	// passes leaves out those behind a where, which are undecided, unless
	// the forecast is exact.
	passes, undecided, candidates int64
	exact                         bool
}

// fitsLimits prepares an outermost loop, and reports whether it may run.
func (x *expander) fitsLimits(it *item) bool {
	x.begin(&it.Statement)
	x.noteFamilies(it)
	for _, n := range nestsOf(it) {
		x.countPasses(n)
	}
	return !x.stopped
}

// countItems returns a lower bound on the length of a comprehension.
func (x *expander) countItems(n *syntax.Node) int64 {
	loop := nest{generators: n.Kids[1:]}
	if len(x.bindings) == 0 {
		loop.inner = nestsIn(&n.Kids[0])
	}
	return x.countPasses(loop)
}

// countPasses keeps quiet about errors. The real run reports them, and may by
// then have declared what is missing now.
func (x *expander) countPasses(n nest) int64 {
	if x.muted {
		return 0
	}
	var f forecast
	x.muted = true
	if x.forecast(&f, n); !x.stopped && f.passes+f.undecided > x.limits.passes {
		f = forecast{exact: true}
		x.forecast(&f, n)
	}
	x.muted = false
	return f.passes
}

func (x *expander) forecast(f *forecast, n nest) {
	outer, last := n.generators[:len(n.generators)-1], n.generators[len(n.generators)-1:]
	filtered := isFiltered(&last[0])
	add := func(count *int64, more int64) {
		if *count = arith.SatAdd(*count, more); f.passes > x.limits.passes || f.candidates > x.limits.candidates {
			x.refuseLoop(&last[0])
		}
	}
	x.loop(outer, func() {
		scratch := x.scratch
		over, ok := x.sequence(&last[0].Kids[0])
		add(&f.candidates, over.size)
		countsEach := filtered && f.exact && !n.isOperand
		switch {
		case n.isOperand || countsEach:
		case filtered:
			add(&f.undecided, over.size)
		default:
			add(&f.passes, over.size)
		}
		if ok && (countsEach || n.inner != nil) {
			x.loop(last, func() {
				if countsEach {
					add(&f.passes, 1)
				}
				for _, inner := range n.inner {
					x.forecast(f, inner)
				}
			})
		}
		x.scratch = scratch
	})
}

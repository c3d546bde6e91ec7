package presolve

import (
	"os"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
	"github.com/waggle-solver/waggle/model"
	"pgregory.net/rapid"
)

var num = model.Const

// examples has, for each rule, a small model on which it fires.
var examples = map[rule]func(b *builder){
	argumentRange:      func(b *builder) { b.add("int_div", b.shown(0, 9), b.shown(-2, 2), b.shown(-9, 9)) },
	fixedValue:         func(b *builder) { b.shown(3, 3) },
	twoValued:          func(b *builder) { b.shown(3, 4) },
	entailed:           func(b *builder) { b.add("int_leq", b.shown(0, 3), b.shown(3, 6)) },
	refuted:            func(b *builder) { b.add("int_lt_reif", b.shown(3, 6), b.shown(0, 3), b.shown(0, 1)) },
	unitClause:         func(b *builder) { b.add("bool_or", b.shown(0, 1), no) },
	gateInputs:         func(b *builder) { b.add("bool_ite_reif", b.shown(0, 1), yes, b.shown(0, 1), b.shown(0, 1)) },
	booleanEquivalence: func(b *builder) { b.add("bool_xor", b.shown(0, 1), b.shown(0, 1)) },
	affineView:         func(b *builder) { b.add("int_plus", b.shown(0, 5).Times(2), num(3), b.shown(0, 9)) },
	unaryDomain:        func(b *builder) { b.add("int_neq", b.shown(0, 5), num(3)) },
	linearBounds:       func(b *builder) { b.add("int_lt", b.shown(0, 5), b.shown(0, 5)) },
	commonDivisor:      func(b *builder) { b.add("int_lt", b.shown(0, 5).Times(4), b.shown(0, 5).Times(6)) },
	saturation: func(b *builder) {
		b.add("bool_array_pb_geq", list(num(9), num(1), num(1), num(1)), b.several(4, 0, 1), num(2))
	},
	linearToGate: func(b *builder) { b.add("bool_array_sum_geq", b.several(3, 0, 1), yes) },
	bigM: func(b *builder) {
		b.add("int_array_sum_leq", list(b.shown(0, 5), b.shown(0, 1).Times(100)), b.shown(0, 5).Plus(100))
	},
	arithmeticBounds:   func(b *builder) { b.add("int_square", b.shown(-9, 9), b.shown(0, 20)) },
	arithmeticToLinear: func(b *builder) { b.add("int_abs", b.shown(-5, 0), b.shown(0, 5)) },
	arithmeticToGate:   func(b *builder) { b.add("int_times", b.shown(0, 1), b.shown(0, 1), b.shown(0, 1)) },
	maxDominated:       func(b *builder) { b.add("int_max", b.shown(0, 3), b.shown(3, 6), b.shown(0, 9)) },
	elementDomains: func(b *builder) {
		b.add("int_array_element", b.shown(0, 3), list(num(5), num(1), num(12), num(2)), b.shown(0, 9))
	},
	elementToLinear: func(b *builder) {
		b.add("int_array_element", b.shown(0, 2), list(num(7), num(4), num(1)), b.shown(0, 9))
	},
	allDiffValues: func(b *builder) { b.add("int_array_allDiff", append(b.several(3, 0, 4), num(2))) },
	tableRows: func(b *builder) {
		rows := model.Arg{Terms: list(no, yes, yes, no, num(2), num(2), num(7), no), Rows: 4}
		b.Constraints = append(b.Constraints, model.Constraint{Op: model.Table, Args: []model.Arg{{Terms: b.several(2, 0, 3)}, rows}})
	},
	globalDomains:   func(b *builder) { b.add("int_array_circuit", b.several(4, 0, 4)) },
	globalArguments: func(b *builder) { b.add("int_array_disjunctive", b.several(3, 0, 4), list(num(2), no, yes)) },
	globalToSimpler: func(b *builder) {
		b.add("int_array_cumulative", b.several(3, 0, 4), list(num(2), yes, yes), list(num(2), num(3), num(2)), num(3))
	},
	sharedTerm: func(b *builder) {
		x, y := b.shown(0, 3), b.shown(0, 3)
		b.add("int_lt_reif", x, y, b.shown(0, 1))
		b.add("int_leq_reif", y, x, b.shown(0, 1))
	},
	dominatedVariable: func(b *builder) { b.add("int_lt", b.shown(0, 5), b.hidden(0, 5)) },
	unusedDefinition:  func(b *builder) { b.add("int_times", b.shown(0, 3), b.shown(0, 3), b.hidden(0, 9)) },
	halfReified: func(b *builder) {
		different := b.hidden(0, 1)
		b.add("int_array_allDiff_reif", b.several(3, 0, 2), different)
		b.add("bool_array_or", append(b.several(2, 0, 1), different))
	},
	oneSidedDefinition: func(b *builder) {
		end := b.hidden(0, 9)
		b.add("int_array_max", b.several(3, 0, 3), end)
		b.add("int_leq", end, b.shown(0, 3))
	},
	inlinedSum: func(b *builder) {
		xs, partial := b.several(3, 0, 3), b.hidden(0, 9)
		b.add("int_plus", xs[0], xs[1], partial)
		b.add("int_plus", partial, xs[2], b.shown(0, 9))
	},
	expandedComparisons: func(b *builder) {
		difference, distance := b.hidden(-9, 9), b.hidden(0, 9)
		b.add("int_plus", b.shown(0, 5), difference, b.shown(0, 5))
		b.add("int_abs", difference, distance)
		b.add("int_leq_reif", distance, num(2), b.shown(0, 1))
	},
	forcedLiteral: func(b *builder) { b.apart(b.shown(0, 5), 2, b.shown(0, 5), 3) },
	allDiffClique: func(b *builder) {
		forPairs(b.several(4, 0, 3), func(_, _ int, x, y model.Term) { b.add("int_neq", x, y) })
	},
	atMostOneClique: func(b *builder) {
		literals := b.several(10, 0, 1)
		literals[3] = literals[3].Not()
		forPairs(literals, func(_, _ int, x, y model.Term) { b.add("bool_or", x.Not(), y.Not()) })
	},
	disjunctiveClique: func(b *builder) {
		forPairs(b.several(4, 0, 5), func(i, j int, x, y model.Term) { b.apart(x, int64(1+i%2), y, int64(1+j%2)) })
	},
	tabulatedIndex: func(b *builder) {
		k := b.hidden(0, 8)
		b.add("int_plus", b.shown(0, 2).Times(3), b.shown(0, 2), k)
		b.add("int_array_element", k, list(no, yes, num(2), yes, no, no, num(2), no, yes), b.shown(0, 2))
	},
	precedencePath: func(b *builder) {
		xs := b.several(3, 0, 6)
		b.add("int_lt", xs[0], xs[1])
		b.add("int_lt", xs[1], xs[2])
		b.add("int_plus", xs[0], b.shown(-6, 6), xs[2])
	},
	alternativePrecedences: func(b *builder) {
		x, y, first, second := b.shown(0, 5), b.shown(0, 5), b.shown(0, 1), b.shown(0, 1)
		b.add("int_leq_reif", x.Plus(2), y, first)
		b.add("int_leq_reif", y.Plus(3), x, second)
		b.add("bool_or", first, second)
	},
	joinedBranches: func(b *builder) {
		x, condition := b.shown(0, 9), b.shown(0, 1)
		b.add("int_eq_implied", x, num(7), condition)
		b.add("int_eq_implied", x, no, condition.Not())
	},
	impliedPrecedence: func(b *builder) {
		forPairs(b.several(3, 0, 6), func(_, _ int, x, y model.Term) { b.add("int_lt", x, y) })
	},
	differenceCycle: func(b *builder) {
		xs := b.several(3, 0, 1e15)
		b.add("int_lt", xs[0], xs[1])
		b.add("int_leq", xs[1], xs[2].Plus(4))
		b.add("int_leq", xs[2].Plus(4), xs[0])
	},
	anchoredShift: func(b *builder) {
		b.add("int_array_allDiff", b.several(3, 0, 1e9))
	},
	leastLoad: func(b *builder) {
		sizes, inFirst := list(num(3), num(4), num(5), num(6), num(2)), b.several(5, 0, 1)
		var inSecond []model.Term
		for _, in := range inFirst {
			inSecond = append(inSecond, in.Not())
		}
		b.add("bool_array_pb_leq", sizes, inFirst, num(11))
		b.add("bool_array_pb_leq", sizes, inSecond, num(11))
	},
}

func TestEveryRuleFires(t *testing.T) {
	source, err := os.ReadFile("rules.go")
	if rules := strings.Count(string(source), " rule = "); rules != len(examples) {
		t.Fatalf("%d rules have %d examples; the error is %v", rules, len(examples), err)
	}
	for r := range examples {
		t.Run(string(r), func(t *testing.T) {
			var b builder
			examples[r](&b)
			result := b.reduce(t, Options{Simplify: true, Relax: r == anchoredShift})
			if result.Firings[string(r)] == 0 {
				t.Errorf("only these fired: %v", result.Firings)
			}
			// Two of the examples have too many values to go through.
			if r != differenceCycle && r != anchoredShift {
				checkEquivalence(t, &b.Model)
			} else if result.Unsat != (r == differenceCycle) {
				t.Errorf("refuted is %v", result.Unsat)
			}
		})
	}
}

// Cliques with pairs missing or different must not be taken for whole ones.
func TestNearCliques(t *testing.T) {
	modeltest.Check(t, 40, func(t *rapid.T) {
		var b builder
		offsets := rapid.SliceOfN(rapid.Int64Range(0, 2), 5, 5).Draw(t, "offsets")
		disjunctive := rapid.Bool().Draw(t, "disjunctive")
		xs := b.several(5, 0, 4)
		for i, x := range xs {
			if !disjunctive {
				b.Variables[x.Var].Domain = model.Interval(-offsets[i], 3-offsets[i])
			}
		}
		forPairs(xs, func(i, j int, x, y model.Term) {
			switch fault := int64(max(0, rapid.IntRange(0, 9).Draw(t, "fault")-7)); {
			case fault == 2:
			case disjunctive:
				b.apart(x, 1+offsets[i]/2+fault, y, 1+offsets[j]/2)
			default:
				b.add("int_neq", x.Plus(offsets[i]+fault), y.Plus(offsets[j]))
			}
		})
		checkEquivalence(t, &b.Model)
	})
}

func TestPackings(t *testing.T) {
	fired := 0
	modeltest.Check(t, 300, func(t *rapid.T) {
		const items, bins = 4, 3
		var b builder
		var in, sizes [bins][]model.Term
		for range items {
			places, size := b.several(bins, 0, 1), rapid.Int64Range(2, 5).Draw(t, "size")
			for i := range places {
				if rapid.IntRange(0, 5).Draw(t, "negated") == 5 {
					places[i] = places[i].Not()
				}
				in[i], sizes[i] = append(in[i], places[i]), append(sizes[i], num(size+rapid.Int64Range(0, 5).Draw(t, "extra")/5))
			}
			switch rapid.IntRange(0, 6).Draw(t, "form") {
			case 0, 1:
				b.add("bool_array_sum_eq", places, yes)
			case 2, 3:
				b.add("bool_array_or", places)
			case 4:
				b.add("int_direct2bool_array", b.hidden(0, bins-1), places, no)
			case 5:
				b.add("bool_array_or", places[1:])
			}
		}
		for i := range bins {
			b.add("bool_array_pb_leq", sizes[i], in[i], num(rapid.Int64Range(4, 7).Draw(t, "capacity")))
		}
		t.Log(modeltest.Format(&b.Model))
		r, _ := Run(t.Context(), &b.Model, Options{Simplify: true, Trace: true})
		fired += min(r.Firings[string(leastLoad)], 1)
		checkEquivalence(t, &b.Model)
	})
	if fired < 20 {
		t.Errorf("the rule fired on only %d models", fired)
	}
}

func TestComparisonsOfDistances(t *testing.T) {
	modeltest.Check(t, 300, func(t *rapid.T) {
		var b builder
		small := rapid.Int64Range(-3, 3)
		view := func(x model.Term) model.Term {
			return x.Times(rapid.SampledFrom([]int64{1, -1}).Draw(t, "sign")).Plus(small.Draw(t, "offset"))
		}
		difference, distance := b.hidden(-6, 6), b.hidden(-6, 6)
		b.add("int_plus", b.shown(0, 4), view(difference), b.shown(0, 3).Times(small.Draw(t, "scale")))
		b.add("int_abs", view(difference), view(distance))
		for range rapid.IntRange(0, 3).Draw(t, "comparisons") {
			s := rapid.SampledFrom(modeltest.Signatures(model.Compare)).Draw(t, "comparison")
			args := []any{rapid.SampledFrom(list(distance, distance, difference)).Draw(t, "subject"), num(small.Draw(t, "k"))}
			if s.Mode != model.Hold {
				args = append(args, b.shown(0, 1))
			}
			b.add(s.Name, args...)
		}
		t.Log(modeltest.Format(&b.Model))
		checkEquivalence(t, &b.Model)
	})
}

func TestPathsOfPrecedences(t *testing.T) {
	modeltest.Check(t, 200, func(t *rapid.T) {
		var b builder
		xs, small := b.several(4, 0, 4), rapid.Int64Range(-2, 2)
		for i, x := range xs[1:] {
			b.add("int_leq", xs[i], x.Plus(small.Draw(t, "gap")))
		}
		for range 2 {
			pair := rapid.Permutation(xs).Draw(t, "pair")
			s := rapid.SampledFrom(modeltest.Signatures(model.Compare)).Draw(t, "comparison")
			if s.Mode != model.Hold {
				b.add(s.Name, pair[0], pair[1].Plus(small.Draw(t, "gap")), b.shown(0, 1))
			} else {
				b.add("int_plus", pair[0], b.shown(-2, 2).Times(small.Draw(t, "scale")), pair[1])
			}
		}
		t.Log(modeltest.Format(&b.Model))
		checkEquivalence(t, &b.Model)
	})
}

func TestFlattenedChoices(t *testing.T) {
	modeltest.Check(t, 200, func(t *rapid.T) {
		var b builder
		small := rapid.Int64Range(-2, 2)
		x, y, condition := b.shown(-4, 4), b.shown(0, 2), b.shown(0, 1)
		for _, side := range list(condition, rapid.SampledFrom(list(condition.Not(), condition)).Draw(t, "side")) {
			holds := b.hidden(0, 1)
			b.add(rapid.SampledFrom([]string{"int_eq_reif", "int_eq_implied", "int_neq_reif"}).Draw(t, "form"),
				x, y.Times(small.Draw(t, "scale")).Plus(small.Draw(t, "offset")), holds)
			b.add("bool_or", side, rapid.SampledFrom(list(holds, holds.Not())).Draw(t, "sign"))
		}
		t.Log(modeltest.Format(&b.Model))
		checkEquivalence(t, &b.Model)
	})
}

// MiniZinc states the condition once as a gate, and once by its inputs.
func TestChoiceOnAConjunctionHasTwoValues(t *testing.T) {
	var b builder
	x, inputs, both, high, low := b.shown(0, 9), b.several(2, 0, 1), b.hidden(0, 1), b.hidden(0, 1), b.hidden(0, 1)
	b.add("bool_array_and_reif", inputs, both)
	b.add("int_eq_reif", x, num(7), high)
	b.add("int_eq_reif", x, no, low)
	b.add("bool_array_or", list(inputs[0].Not(), inputs[1].Not(), high))
	b.add("bool_or", both, low)
	if term := b.reduce(t, Options{Simplify: true}).Terms[x.Var]; term.Scale*term.Scale != 49 {
		t.Errorf("x is %v", term)
	}
	checkEquivalence(t, &b.Model)
}

func TestAlternativesThatMayOverlap(t *testing.T) {
	modeltest.Check(t, 200, func(t *rapid.T) {
		var b builder
		gap := rapid.Int64Range(-2, 2)
		x, y, first, second := b.shown(0, 4), b.shown(0, 4), b.shown(0, 1), b.shown(0, 1)
		b.add("int_leq_reif", x.Plus(gap.Draw(t, "gap")), y, first)
		b.add("int_leq_reif", y.Plus(gap.Draw(t, "gap")), x, second)
		b.add(rapid.SampledFrom([]string{"bool_or", "bool_xor"}).Draw(t, "link"),
			rapid.SampledFrom(list(first, first.Not())).Draw(t, "first"), rapid.SampledFrom(list(second, second.Not())).Draw(t, "second"))
		t.Log(modeltest.Format(&b.Model))
		checkEquivalence(t, &b.Model)
	})
}

func TestOptionalTasksBecomeDisjunctive(t *testing.T) {
	var b builder
	uses := b.several(3, 0, 1)
	uses[1], uses[2] = uses[1].Not().Times(2), uses[2].Times(2)
	b.add("int_array_cumulative", b.several(3, 0, 3), list(num(2), yes, num(3)), uses, num(2))
	if c := b.reduce(t, Options{Simplify: true}).Model.Constraints; len(c) != 1 || c[0].Op != model.Disjunctive {
		t.Errorf("the constraints are %v", c)
	}
	checkEquivalence(t, &b.Model)
}

func TestRelaxedObjectiveStaysASum(t *testing.T) {
	var b builder
	picks, cost := b.several(3, 0, 1), b.shown(0, 100)
	b.add("bool_array_pb_eq", list(num(2), num(3), num(50)), picks, cost)
	b.add("bool_array_sum_geq", picks, num(2))
	b.Goal = model.Goal{Sense: model.Minimize, Objective: cost}
	const want = "b0 in 0..1\nb1 in 0..1\nb2 in 0..1\nx3 in 0..55\n" +
		"int_array_sum_leq([-b0,-b1,-b2],-2)\nint_array_sum_leq([2*b0,3*b1,50*b2,-x3],0)\nminimize x3\n"
	if got := modeltest.Format(b.reduce(t, Options{Simplify: true, Relax: true}).Model); got != want {
		t.Errorf("the reduced model is\n%s", got)
	}
}

func forPairs(xs []model.Term, visit func(i, j int, x, y model.Term)) {
	for j, y := range xs {
		for i, x := range xs[:j] {
			visit(i, j, x, y)
		}
	}
}

func (b *builder) several(n int, lo, hi int64) []model.Term {
	terms := make([]model.Term, n)
	for i := range terms {
		terms[i] = b.shown(lo, hi)
	}
	return terms
}

// apart keeps two tasks from overlapping, as flattening writes it.
func (b *builder) apart(x model.Term, xLasts int64, y model.Term, yLasts int64) {
	before, after := b.hidden(0, 1), b.hidden(0, 1)
	b.add("int_leq_reif", x.Plus(xLasts), y, before)
	b.add("int_leq_reif", y.Plus(yLasts), x, after)
	b.add("bool_or", before, after)
}

// BenchmarkRun presolves a job shop as flattening writes it.
func BenchmarkRun(bench *testing.B) {
	const jobs, machines = 60, 20
	var b builder
	starts := b.several(jobs*machines, 0, 10000)
	for machine := range machines {
		forPairs(starts[machine*jobs:][:jobs], func(i, j int, x, y model.Term) { b.apart(x, int64(1+i%7), y, int64(1+j%7)) })
	}
	for i, next := range starts[jobs:] {
		b.add("int_leq", starts[i].Plus(int64(1+i%jobs%7)), next)
	}
	bench.ReportAllocs()
	for bench.Loop() {
		if _, err := Run(bench.Context(), &b.Model, Options{Simplify: true}); err != nil {
			bench.Fatal(err)
		}
	}
	bench.ReportMetric(float64(bench.Elapsed().Nanoseconds())/float64(bench.N*len(b.Constraints)), "ns/constraint")
}

func TestQueensBecomeThreeAllDiffs(t *testing.T) {
	var b builder
	forPairs(b.several(30, 1, 30), func(i, j int, x, y model.Term) {
		for slope := -1; slope <= 1; slope++ {
			b.add("int_neq", x.Plus(int64(slope*i)), y.Plus(int64(slope*j)))
		}
	})
	if r := b.reduce(t, Options{Simplify: true}); len(r.Model.Constraints) != 3 {
		t.Errorf("%d constraints are left, after %v", len(r.Model.Constraints), r.Firings)
	}
}

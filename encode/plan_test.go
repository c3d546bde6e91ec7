package encode

import (
	"context"
	"testing"

	"github.com/waggle-solver/waggle/lang"
	"github.com/waggle-solver/waggle/model"
)

func TestAutoChoosesBySizeAndKind(t *testing.T) {
	const (
		digits    = "new_int(x[i],1,9) for i in 0..5\n"
		wide      = "new_int(x[i],1,100000) for i in 0..5\n"
		remainder = "0,[[s,a,(s*10+a) mod 97] for s in 0..96,a in 0..9],[5])"
		weights   = "int_array_lin_leq([101,203,307,401,503,601],[x[i] for i in 0..5],9000)\n"
	)
	for _, test := range []struct {
		name, text  string
		options     Options
		eager, lazy bool
	}{
		{"a small sum", digits + "int_plus(x[0],x[1],x[2])", Options{}, true, false},
		{"a wide sum", wide + "int_plus(x[0],x[1],x[2])", Options{}, false, true},
		{"large weights", digits + weights, Options{}, false, true},
		{"large weights in a group", digits + "group {\n" + weights + "}", Options{}, true, false},
		{"large weights with a flag", digits + weights, Options{Linear: BDD}, true, false},
		{"a count", "new_bool(b[i]) for i in 0..99\nbool_array_sum_eq([b[i] for i in 0..99],40)", Options{}, true, false},
		{"a count past the limit", "new_bool(b[i]) for i in 0..99\nbool_array_sum_eq([b[i] for i in 0..99],40)", Options{MaxClauses: 1000}, false, true},
		{"a short allDiff", digits + "int_array_allDiff([x[i] for i in 0..5])", Options{}, true, false},
		{"a long allDiff", "new_int(x[i],1,30) for i in 0..19\nint_array_allDiff([x[i] for i in 0..19])", Options{}, true, true},
		{"a short automaton", digits + "int_array_regular([x[i] for i in 0..5]," + remainder, Options{}, true, false},
		{"a long automaton", "new_int(x[i],0,9) for i in 0..599\nint_array_regular([x[i] for i in 0..599]," + remainder, Options{}, false, true},
		{"a machine", digits + "int_array_disjunctive([x[0],x[1],x[2]],[2,3,2])", Options{}, false, true},
		{"a bound of a wide integer", wide + "new_bool(b)\nint_leq_reif(x[0],50,b)", Options{}, false, true},
	} {
		m, _, err := lang.Parse(context.Background(), model.Source{Text: test.text + "\nsolve satisfy(0)\n"}, lang.Options{})
		if err != nil {
			t.Fatal(err)
		}
		encoding, err := CompileForSearch(context.Background(), m, test.options, Search{Engine: Auto})
		if err != nil {
			t.Fatal(err)
		}
		if routes := encoding.c.plan.Routes; len(routes) != 1 || routes[0].Clauses != test.eager || routes[0].Propagator != test.lazy {
			t.Errorf("%s: got %+v, want eager %v and lazy %v", test.name, routes, test.eager, test.lazy)
		}
	}
}

func TestThePlanIsTunedFromTheEnvironment(t *testing.T) {
	m, _, err := lang.Parse(t.Context(), model.Source{Text: "new_int(x[i],1,9) for i in 0..5\nint_array_allDiff([x[i] for i in 0..5])\nsolve satisfy\n"}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("WAGGLE_TUNE_PLAN", `{"ListAllowance": 10}`)
	if e, err := CompileForSearch(t.Context(), m, Options{}, Search{}); err != nil || len(e.Deferred()) != 1 {
		t.Errorf("the allDiff should go to a propagator; the error is %v", err)
	}
	t.Setenv("WAGGLE_TUNE_PLAN", `{"NoSuchConstant": 10}`)
	if _, err := CompileForSearch(t.Context(), m, Options{}, Search{}); err == nil {
		t.Error("an unknown constant was accepted")
	}
}

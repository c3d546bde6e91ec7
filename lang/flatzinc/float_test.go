package flatzinc

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/modeltest"
)

func TestLiteralsStandForTheNumbersThatWereMeant(t *testing.T) {
	for literal, want := range map[float64]string{
		0.1:                 "1/10",
		-1.25e-7:            "-1/8000000",
		0.30000000000000004: "3/10",
		2.9999999999999996:  "3",
		0.09999999999999432: "1/10", // 100.1 - 100
		0.3333333333333333:  "1/3",
		-2.142857142857143:  "-15/7",
		0.29999999999999:    "29999999999999/100000000000000",
		1234567890123457:    "1234567890123457",
		1700000000.123456:   "26562500001929/15625",
		1.4142135623730951:  "14142135623730951/10000000000000000",
	} {
		if got, _ := rationalOf(literal); got.RatString() != want {
			t.Errorf("%v is read as %s, want %s", literal, got.RatString(), want)
		}
	}
}

// twoFloats has x = a/2 and y = 0.3·b + 0.1, and declares the result z.
const twoFloats = `var -2..2: a :: output_var; var 0..2: b :: output_var; var bool: r :: output_var;
	var float: fa; var float: fb; var float: x; var float: y; var float: z :: output_var;`

const definitions = `constraint float_lin_eq([1.0,-0.3],[y,fb],0.1); constraint float_div(fa,2.0,x);
	constraint int2float(a,fa); constraint int2float(b,fb); solve satisfy;`

// eachFloatSolution checks that every a and b has solutions, and passes them on.
func eachFloatSolution(t *testing.T, constraints string, check func(x, y, z *big.Rat, b int64, r bool) bool) {
	t.Helper()
	program, _ := mustParse(t, twoFloats+constraints+definitions)
	pairs := map[[2]int64]bool{}
	for values := range modeltest.Solutions(program.Model) {
		at := func(i int) int64 { return program.Outputs[i].Terms[0].Value(values) }
		x, y, z := big.NewRat(at(0), 2), big.NewRat(3*at(1)+1, 10), big.NewRat(at(3), program.Outputs[3].Denominator)
		if pairs[[2]int64{at(0), at(1)}] = true; !check(x, y, z, at(1), at(2) == 1) {
			t.Errorf("%s allows x = %v, y = %v, z = %v, r = %d", constraints, x, y, z, at(2))
		}
	}
	if len(pairs) != 15 {
		t.Errorf("%s has solutions for %d pairs of 15", constraints, len(pairs))
	}
}

func TestFloatFunctionsAreExact(t *testing.T) {
	third := big.NewRat(1, 3)
	for call, want := range map[string]func(x, y *big.Rat) *big.Rat{
		"float_eq(z,y)":                      func(_, y *big.Rat) *big.Rat { return y },
		"float_plus(x,y,z)":                  func(x, y *big.Rat) *big.Rat { return x.Add(x, y) },
		"float_plus(z,y,x)":                  func(x, y *big.Rat) *big.Rat { return x.Sub(x, y) },
		"float_times(x,y,z)":                 func(x, y *big.Rat) *big.Rat { return x.Mul(x, y) },
		"float_pow(y,2.0,z)":                 func(_, y *big.Rat) *big.Rat { return y.Mul(y, y) },
		"float_pow(y,0.0,z)":                 func(_, y *big.Rat) *big.Rat { return y.SetInt64(1) },
		"float_abs(x,z)":                     func(x, _ *big.Rat) *big.Rat { return x.Abs(x) },
		"float_max(x,y,z)":                   func(x, y *big.Rat) *big.Rat { return slices.MaxFunc([]*big.Rat{x, y}, (*big.Rat).Cmp) },
		"float_min(x,y,z)":                   func(x, y *big.Rat) *big.Rat { return slices.MinFunc([]*big.Rat{x, y}, (*big.Rat).Cmp) },
		"float_lin_eq([3,1],[z,x],1)":        func(x, _ *big.Rat) *big.Rat { return x.Sub(third, x.Mul(x, third)) },
		"array_var_float_element(2,[x,y],z)": func(_, y *big.Rat) *big.Rat { return y },
		"array_float_maximum(z,[x,0.3333333333333333])": func(x, _ *big.Rat) *big.Rat {
			return slices.MaxFunc([]*big.Rat{x, third}, (*big.Rat).Cmp)
		},
	} {
		eachFloatSolution(t, "constraint "+call+";", func(x, y, z *big.Rat, _ int64, _ bool) bool {
			return z.Cmp(want(new(big.Rat).Set(x), new(big.Rat).Set(y))) == 0
		})
	}
}

func TestFloatComparisonsAreExact(t *testing.T) {
	for suffix, rel := range relations() {
		// The sum is a multiple of 1/10: it can equal the first bound but not the others.
		for _, bound := range []string{"0.9", "0.95", "-0.45", "1e300"} {
			k, _ := new(big.Rat).SetString(bound)
			eachFloatSolution(t, "constraint float_eq(z,0.0); constraint float_lin_"+suffix+"_reif([1.0,1.0],[x,y],"+bound+",r);",
				func(x, y, _ *big.Rat, _ int64, r bool) bool {
					return r == rel.Holds(int64(new(big.Rat).Add(x, y).Cmp(k)), 0)
				})
		}
		eachFloatSolution(t, "constraint float_eq(z,0.0); constraint float_"+suffix+"_reif(x,y,r);",
			func(x, y, _ *big.Rat, _ int64, r bool) bool { return r == rel.Holds(int64(x.Cmp(y)), 0) })
	}
}

func TestFloatDomainsKeepExactlyTheirValues(t *testing.T) {
	const uses = "constraint int2float(a,fa); constraint float_lin_eq([WEIGHT,-1.0],[fa,f],0.0); solve satisfy;"
	for _, c := range []struct {
		domain, weight string
		solutions      int
	}{
		{"0.1..0.3", "0.1", 3},
		{"0.0..0.2999999999999999", "0.1", 4},
		{"0.0..0.299", "0.1", 3},
		{"{0.2,0.25,0.7}", "0.1", 2},
		{"-1.797693134862316e+308..0.15", "0.1", 2},
		{"0.0..12.72792206135785", "1.414213562373095", 10}, // a little under nine times the weight
	} {
		program, _ := mustParse(t, "var 0..9: a :: output_var; var float: fa; var "+c.domain+": f;"+strings.Replace(uses, "WEIGHT", c.weight, 1))
		if got := len(modeltest.ShownSolutions(program.Model)); got != c.solutions {
			t.Errorf("%s·a in %s has %d solutions, want %d", c.weight, c.domain, got, c.solutions)
		}
	}
}

func TestTrueFloatsAreRefused(t *testing.T) {
	const fromInteger = "var 0..99999: a; var float: x; var float: y; constraint int2float(a,x); "
	for text, want := range map[string]string{
		"var float: f;":                                             `1:1: error: waggle has no float variables but those that it can scale to integers, and "f" is not`,
		"array [1..1] of var 0.0..1.0: f;":                          "1:17: error: waggle has no float variables",
		fromInteger + "constraint float_le(x,y);":                   `1:32: error: waggle has no float variables but those that it can scale to integers, and "y" is not`,
		fromInteger + "constraint float_times(y,y,x);":              `and "y" is not`,
		fromInteger + "constraint float_sqrt(x,y);":                 `the result of "float_sqrt" is not one`,
		fromInteger + "constraint float_div(1.0,x,y);":              "argument 2 of float_div must be a constant",
		fromInteger + "constraint float_pow(x,0.5,y);":              "argument 2 of float_pow must be a whole number",
		fromInteger + "constraint float_le(a,1.0);":                 "argument 1 of float_le must be a float",
		fromInteger + "constraint float_lin_le([x],[x],0);":         "argument 1 of float_lin_le must be an array of constants",
		fromInteger + "constraint float_times(x,1e-30,y);":          "round the weights",
		fromInteger + "constraint float_le(x,1.0e+);":               `"1.0e+" is not a number`,
		fromInteger + "constraint float_div(x,1.41421356237309,y);": "round the weights",
	} {
		if _, _, err := parse(text + "solve satisfy;"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got: %v\nwant: %s", text, err, want)
		}
	}
}

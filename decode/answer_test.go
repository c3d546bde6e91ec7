package decode

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

func readAnswer(text string) (Answer, error) {
	return ReadAnswer(context.Background(), "f", strings.NewReader(text))
}

var wholeAnswers = map[string]Status{
	"c hello\ns SATISFIABLE\nv 1 -2\nc v 2\nv 3 0\nc bye": Satisfiable,
	"Solver 1.0\r\nv 3 1 -2 0\r\ns SATISFIABLE\r\n":       Satisfiable,
	"SAT\n1 -2 3 0\n":   Satisfiable,
	"1 -2 3 0\n":        Satisfiable,
	"s UNSATISFIABLE\n": Unsatisfiable,
	"UNSAT\n":           Unsatisfiable,
	"s UNKNOWN\n":       Unknown,
	"INDET\n":           Unknown,

	"o 7\ns OPTIMUM FOUND\nv 101\n":                                    Satisfiable,
	"s SATISFIABLE\nv 101":                                             Satisfiable,
	"o 9\nv -1 2 3\no 7\nv 1 -2\nv 3\ns OPTIMUM FOUND":                 Satisfiable,
	"v 1 2 3 0\no 9\nv 1 -2 3 0\no 7\ns OPTIMUM FOUND":                 Satisfiable,
	"o 9\ns SATISFIABLE\nv 111\no -7\ns OPTIMUM FOUND\nv x1 ~x2 x3":    Satisfiable,
	"s SATISFIABLE\nv x1 -x2\nv x3":                                    Satisfiable,
	"o 123456789012345678901234567890\no dear\ns UNKNOWN\nv 1 -2 3\nc": Satisfiable,

	"c\nc UNKNOWN\nc exit 0\n":        Unknown,
	"banner\nc UNKNOWN":               Unknown,
	"c UNKNOWN\nc\ns UNSATISFIABLE\n": Unsatisfiable,
}

func TestReadAnswer(t *testing.T) {
	for text, want := range wholeAnswers {
		a, err := readAnswer(text)
		if err != nil || a.Status != want || want == Satisfiable && !slices.Equal(a.Assignment, cnf.Assignment{false, true, false, true}) {
			t.Errorf("%q: got %+v, %v", text, a, err)
		}
	}
}

func TestBitStrings(t *testing.T) {
	for _, bits := range []string{"0", "1", "00", "10", strings.Repeat("011", 100_000)} {
		a, err := readAnswer("o 1\ns OPTIMUM FOUND\nv " + bits + "\n")
		if err != nil || !a.Optimal || len(a.Assignment) != len(bits)+1 {
			t.Fatalf("%.9s: got %d values, %v", bits, len(a.Assignment), err)
		}
		for i, bit := range bits {
			if a.Assignment[i+1] != (bit == '1') {
				t.Fatalf("%.9s: bit %d is wrong", bits, i)
			}
		}
	}
}

func TestGlucoseResultForNoVariables(t *testing.T) {
	if a, err := readAnswer(" 0\n"); err != nil || a.Status != Satisfiable || len(a.Assignment) > 0 {
		t.Errorf("got %+v, %v", a, err)
	}
}

func TestReadAnswerErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "f:1:1: error: the answer ends without a verdict",
		"c solving\nv 1 0\n":             "f:3:1: error: the answer ends without a verdict",
		"c\np cnf 1 1\n1 0\n":            "f:2:1: error: expected a solver's answer",
		"c UNKNOWN option\n":             "f:2:1: error: the answer ends without a verdict",
		"UNSATISFIABLE, maybe":           "f:1:1: error: expected a solver's answer",
		"s\nUNSATISFIABLE":               "f:2:1: error: expected SATISFIABLE",
		"s UNSATISFIABLE or not":         `f:1:17: error: found "or" after the verdict`,
		"s SATISFIABLE\ns UNSATISFIABLE": "f:2:1: error: found a second verdict",
		"s SATISFIABLE\n":                "f:2:1: error: the answer says satisfiable, but gives no values",
		"s OPTIMUM FOUND\no 3\n":         "f:3:1: error: the answer says satisfiable, but gives no values",
		"s OPTIMUM FOUND\nv 01\nv 12":    `f:3:3: error: expected a string of 0 and 1, but found "12"`,
		"s OPTIMUM FOUND\nv x1 y2":       `f:2:6: error: expected a literal, but found "y2"`,
		"s OPTIMUM FOUND\nv x0":          `f:2:3: error: expected a literal`,
		"s OPTIMUM FOUND\ns UNKNOWN":     "f:2:1: error: found a second verdict",
		"s SATISFIABLE\nv 1 2":           "f:2:6: error: the values do not end with 0",
		"s UNSATISFIABLE\nv 1 0":         "f:2:6: error: the answer says UNSATISFIABLE, yet gives values",
		"UNSAT cores: 3":                 `f:1:7: error: expected a literal, but found "cores:"`,
		"SAT\n1 -1 0":                    "f:2:3: error: variable 1 is both true and false",
		"SAT\n1 0 2 0":                   `f:2:5: error: found "2" after the 0`,
		"SAT\n1 999999999 0":             `f:2:3: error: literal "999999999" is far beyond`,
	} {
		a, err := readAnswer(text)
		if _, ok := errors.AsType[model.Diagnostics](err); !ok || a.Status != Unknown || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, %v, want %s", text, a.Status, err, want)
		}
	}
}

func FuzzReadAnswer(f *testing.F) {
	f.Add("c hello\ns SATISFIABLE\nv 1 -2\nv 3 0\n")
	f.Add("SAT\n1 -2 3 0\n")
	f.Add("s UNSATISFIABLE\n")
	f.Fuzz(func(t *testing.T, text string) {
		a, err := readAnswer(text)
		if _, ok := errors.AsType[model.Diagnostics](err); err != nil && !ok {
			t.Fatalf("an error without a place: %v", err)
		}
		if a.Status != Satisfiable && len(a.Assignment) > 0 {
			t.Fatalf("%v with a solution", a.Status)
		}
	})
}

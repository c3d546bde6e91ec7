package drup

import (
	"reflect"
	"strings"
	"testing"
)

func TestCheck(t *testing.T) {
	formula := []Clause{{1, 2}, {1, -2}, {-1, 2}, {-1, -2, -1}}
	for proof, want := range map[string]string{
		"1 0\n0\n":               "",
		"1 0\nd 2 1 0\n0\n":      "",
		"0\n":                    "step 1: [] does not follow",
		"3 0\n":                  "step 1: [3] does not follow",
		"1 0\n":                  "does not derive the empty clause",
		"d 1 2 0\n1 0\n0\n":      "step 2: [1] does not follow",
		"1 0\nd 1 0\n0\n":        "step 3: [] does not follow",
		"d 1 2 0\nd 1 2 0\n":     "step 2 deletes [1 2], which is not there",
		"1 0\n1 0\nd 1 0\n0\n":   "",
		"3 -3 0\n-2 0\n2 0\n0\n": "",
	} {
		steps, err := Parse([]byte(proof))
		if err != nil {
			t.Fatal(err)
		}
		if err := Check(formula, steps); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", proof, err, want)
		}
	}
}

func TestParse(t *testing.T) {
	want := []Step{{true, Clause{-63, -8193}}, {false, Clause{129, -1}}}
	if got, err := Parse([]byte("d -63 -8193 0\n129 -1 0\n")); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"1 2\n", "1 0 2 0\n", "x 0\n", "\n"} {
		if _, err := Parse([]byte(bad)); err == nil {
			t.Errorf("accepted the text %q", bad)
		}
	}
}

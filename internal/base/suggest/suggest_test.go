package suggest

import "testing"

func TestCall(t *testing.T) {
	for name, want := range map[string]string{
		"int_le": "int_leq", "int_ne_reif": "int_neq_reif", "int_eq_reified": "int_eq_reif", "binary_tims": "int_times",
		"bool_array_sum_eg": "bool_array_sum_eq", "forall": "all", "frobnicate": "",
	} {
		if got := Call(name); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

package lang

import (
	"strings"
	"testing"
)

// flattened returns the model of text as flat statements, joined by " | ".
func flattened(t *testing.T, text string, options Options) string {
	t.Helper()
	m, _, err := Parse(t.Context(), source(lines(text)), options)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	var flat strings.Builder
	if err := Write(t.Context(), &flat, m); err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Split(strings.TrimSpace(flat.String()), "\n")[1:], " | ")
}

func TestChannelsDefineWhatIsNotDeclared(t *testing.T) {
	for text, want := range map[string]string{
		"bool2int(a,i) | int_lt(i,1)":                       "new_temp_int(i,0,1) | new_temp_bool(a) | bool2int(a,i) | int_lt(i,1)",
		"bool2int(true,i[k]) for k in 1..2":                 "new_temp_int(i[1],0,1) | new_temp_int(i[2],0,1) | bool2int(true,i[1]) | bool2int(true,i[2])",
		"int_order2bool_array(u,[1,-1],3)":                  "new_temp_int(u,3,5) | int_order2bool_array(u,[true,false],3)",
		"int_order2bool_array(u,[],3)":                      "new_temp_int(u,3,3) | int_order2bool_array(u,[],3)",
		"int_direct2bool_array(u,[1,-1],lo) | int_eq(u,lo)": "new_temp_int(u,0,1) | int_direct2bool_array(u,[true,false],0) | int_eq(u,0)",
		"new_int(x,2,4) | int_order2bool_array(x,bits,lo) | bool_array_or(bits)": "new_int(x,2,4) | new_temp_bool(_t1) | new_temp_bool(_t2) | " +
			"int_order2bool_array(x,[_t1,_t2],2) | bool_array_or([_t1,_t2])",
	} {
		if got := flattened(t, text+" | solve satisfy", Options{}); got != want+" | solve satisfy" {
			t.Errorf("%s: got %s", text, got)
		}
	}
}

func TestWhatOnlyBumbleBEEAccepts(t *testing.T) {
	const plain = "new_int(x,0,3) | int_lt(x,2) | solve satisfy"
	for _, c := range []struct{ text, want, warnings string }{
		{"new_int(x,0,3) // one (two | int_lt(x,2); # it's | solve satisfy // all", plain, ""},
		{"new_int(x,0,3));; | int_lt(x,2) so it is small | solve satisfy!", plain, "1:15 is ignored | 2:13 is ignored | 3:14 is ignored"},
		{"new_int(x,0,3) | int_lt(x,2); int_lt(x,1) | solve satisfy now", plain, "2:14 is ignored | 3:15 is ignored"},
		{"new_int(x,0,3) | x < k for k in [2] // a loop | solve satisfy | int_lt(x,0) | ???", plain, "4:1 after the goal"},
		{"new_int(x,0,3) | solve minimize x (the cost", "new_int(x,0,3) | solve minimize x", "2:18 is ignored"},
		{"new_int(x,0,3) | solve maximize x, the gain", "new_int(x,0,3) | solve maximize x", "2:19 is ignored"},
		{"new_int(x,0,3) | new_int(x,5,6) | int_lt(x,6) | solve satisfy", "new_int(x,0,3) | new_int(_t1,5,6) | int_lt(_t1,6) | solve satisfy", "2:9 means this one"},
		{"new_int(x,0,3) for i in 1.. | solve satisfy", "", "1:28 expected more"},
	} {
		options := Options{BumbleBEE: true}
		if got := messages(t, lines(c.text), options, defaultLimits()); c.warnings != "" || len(got) > 0 {
			checkMessages(t, got, c.warnings)
		}
		if c.want != "" && flattened(t, c.text, options) != c.want {
			t.Errorf("%s: got %s", c.text, flattened(t, c.text, options))
		}
		if _, _, err := Parse(t.Context(), source(lines(c.text)), Options{}); err == nil {
			t.Errorf("%s is accepted without the option", c.text)
		}
	}
}

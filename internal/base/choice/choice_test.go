package choice

import "testing"

type colour uint8

func TestSet(t *testing.T) {
	colours := New[colour]("colour", "red", "grey|gray")
	var c colour
	if err := colours.Unmarshal(&c, []byte("gray")); err != nil || colours.Name(c) != "grey" {
		t.Errorf("gray gives %s, %v", colours.Name(c), err)
	}
	const want = `unknown colour "blue": choose one of red, grey`
	if err := colours.Unmarshal(&c, []byte("blue")); err == nil || err.Error() != want {
		t.Errorf("blue gives %v, want %s", err, want)
	}
	if _, err := colours.Marshal(2); err == nil || colours.Name(2) != "colour(2)" {
		t.Errorf("a value without a name gives %s, %v", colours.Name(2), err)
	}
}

package bandit

import "testing"

func TestBanditFollowsSuccessAndStarvesNobody(t *testing.T) {
	var r Bandit[bool]
	r.Add(true, Share{1, 2, 8})
	r.Add(false, Share{1, 2, 8})
	turns := map[bool]int{}
	for range 900 {
		due := r.Next()
		turns[due.Method]++
		due.Charge(1000, due.Method)
	}
	if turns[false] < 90 || turns[false] > 110 {
		t.Fatalf("the failing arm had %d turns of 900, want about a ninth", turns[false])
	}
}

func TestAGainMustKeepUpWithRecentOnes(t *testing.T) {
	y := Yield{Fading: 0.5}
	if !y.KeptUp(1000, 10) || y.KeptUp(1, 10) {
		t.Fatal("a small gain kept up with a large one")
	}
	for range 12 {
		if y.KeptUp(0, 10) {
			t.Fatal("no gain kept up")
		}
	}
	if !y.KeptUp(1, 10) {
		t.Fatal("the large gain has not faded")
	}
}

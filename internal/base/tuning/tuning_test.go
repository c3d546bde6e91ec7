package tuning

import "testing"

func TestReadSetsOnlyKnownFields(t *testing.T) {
	type table struct{ Interval, Share float64 }
	for text, want := range map[string]struct {
		table
		refused bool
	}{
		``:                           {table{1, 2}, false},
		`{"Share": 0.5}`:             {table{1, 0.5}, false},
		`{"Share": 3, "Intervl": 4}`: {table{1, 2}, true},
		`Share=3`:                    {table{1, 2}, true},
	} {
		t.Setenv("WAGGLE_TUNE_TEST", text)
		if got, err := Read("WAGGLE_TUNE_TEST", table{1, 2}); got != want.table || (err != nil) != want.refused {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

package lists

import (
	"reflect"
	"strconv"
	"testing"
)

func TestLists(t *testing.T) {
	isOdd := func(n int) bool { return n%2 == 1 }
	for name, c := range map[string]struct{ got, want any }{
		"Map":          {Map([]int{3, 1}, strconv.Itoa), []string{"3", "1"}},
		"Map of nil":   {Map(nil, strconv.Itoa), []string(nil)},
		"Map of empty": {Map([]int{}, strconv.Itoa), []string{}},
		"Filter":       {Filter([]int{3, 2, 1}, isOdd), []int{3, 1}},
		"Without":      {Without([]int{3, 2, 1}, []bool{true, false, false}), []int{2, 1}},
		"Group":        {Group([]int{4, 3, 2, 1}, isOdd), [][]int{{4, 2}, {3, 1}}},
	} {
		if !reflect.DeepEqual(c.got, c.want) {
			t.Errorf("%s: got %#v, want %#v", name, c.got, c.want)
		}
	}
}

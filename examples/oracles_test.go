package examples

import (
	"math"
	"slices"
	"testing"

	"github.com/waggle-solver/waggle/lang"
)

// The functions here find the optima of some examples by exhaustive search,
// sharing nothing with the models but their data.

// shortestProject starts each task as early as it fits, in every order of the
// tasks. One of those schedules is optimal.
func shortestProject(capacity [2]int) int64 {
	duration := []int{3, 4, 2, 5, 3, 2, 4}
	waitsFor := map[int][]int{2: {0}, 3: {0}, 4: {1}, 5: {2, 4}}
	use := [2][]int{{2, 3, 1, 2, 2, 3, 1}, {1, 1, 2, 2, 1, 0, 2}}
	end := make([]int, len(duration)) // 0 until the task is placed
	fits := func(task, start int) bool {
		for moment := start; moment < start+duration[task]; moment++ {
			for r, left := range capacity {
				for other := range end {
					if end[other]-duration[other] <= moment && moment < end[other] {
						left -= use[r][other]
					}
				}
				if left < use[r][task] {
					return false
				}
			}
		}
		return !slices.ContainsFunc(waitsFor[task], func(other int) bool { return end[other] > start })
	}
	var best func() int
	best = func() int {
		if !slices.Contains(end, 0) {
			return slices.Max(end)
		}
		shortest := math.MaxInt
		for task := range end {
			if end[task] > 0 || slices.ContainsFunc(waitsFor[task], func(other int) bool { return end[other] == 0 }) {
				continue
			}
			start := 0
			for !fits(task, start) {
				start++
			}
			end[task] = start + duration[task]
			shortest = min(shortest, best())
			end[task] = 0
		}
		return shortest
	}
	return int64(best())
}

// fewestTrips tries every load as the last trip of every set of cargo.
func fewestTrips(maxWeight int) int64 {
	const maxVolume = 600
	weights := []int{12, 25, 16, 15, 18, 25, 25, 12, 36}
	volumes := []int{150, 180, 120, 100, 190, 170, 160, 150, 140}
	trips := make([]int64, 1<<len(weights))
	for set := 1; set < len(trips); set++ {
		trips[set] = int64(len(weights))
		for load := set; load > 0; load = (load - 1) & set {
			weight, volume := 0, 0
			for c := range weights {
				weight += load >> c & 1 * weights[c]
				volume += load >> c & 1 * volumes[c]
			}
			if weight <= maxWeight && volume <= maxVolume {
				trips[set] = min(trips[set], trips[set&^load]+1)
			}
		}
	}
	return trips[len(trips)-1]
}

// fewestMoves searches breadth first. A stack is a string of its blocks' weights.
func fewestMoves(limit int) int64 {
	first, last := [3]string{"234", "5", ""}, [3]string{"3", "54", "2"}
	moves := map[[3]string]int64{first: 0}
	for queue := [][3]string{first}; len(queue) > 0; queue = queue[1:] {
		for from, stack := range queue[0] {
			for to := range queue[0] {
				if stack == "" || from == to {
					continue
				}
				next, top := queue[0], len(stack)-1
				next[from], next[to] = stack[:top], next[to]+stack[top:]
				weight := 0
				for _, digit := range next[to] {
					weight += int(digit - '0')
				}
				if _, seen := moves[next]; !seen && weight <= limit {
					moves[next] = moves[queue[0]] + 1
					queue = append(queue, next)
				}
			}
		}
	}
	return moves[last]
}

func TestOptimaFollowTheParameters(t *testing.T) {
	for _, c := range []struct {
		path, name string
		value      lang.Value
		optimum    int64
	}{
		{"project.bee", "capacity", lang.List(lang.Int(6), lang.Int(4)), shortestProject([2]int{6, 4})},
		{"ferry.bee", "max_weight", lang.Int(50), fewestTrips(50)},
		{"blocks.bee", "limit", lang.Int(14), fewestMoves(14)},
	} {
		t.Run(c.path, func(t *testing.T) {
			if c.optimum == answers[c.path].optimum {
				t.Errorf("%s makes no difference", c.name)
			}
			solve(t, load(t, c.path, map[string]lang.Value{c.name: c.value}), answer{optimum: c.optimum})
		})
	}
}

package main

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// data gives values to the parameters of a model.
type data map[string]any

// generator draws the data of a random family.
type generator struct {
	sizes string // what it reads, in alphabetical order
	draw  func(random, sizes) data
}

var generators = map[string]generator{
	"assignment":    {"n", assignment},
	"auction":       {"bids lots", auction},
	"bin_packing":   {"bins capacity", binPacking},
	"cars":          {"n", cars},
	"colouring":     {"colours n permille", colouring},
	"factor":        {"bits", factor},
	"jobshop":       {"jobs longest machines", jobShop},
	"jobshop_pairs": {"jobs longest machines", jobShop},
	"kakuro_plain":  {"n", kakuro},
	"knapsack":      {"heaviest n", knapsack},
	"lot_sizing":    {"periods products", lotSizing},
	"matching":      {"n", matching},
	"open_shop":     {"longest n", openShop},
	"project":       {"longest tasks", project},
	"quasigroup":    {"holes n", quasigroup},
	"routing":       {"stops vans", routing},
	"set_cover":     {"each elements sets", setCover},
	"tomography":    {"n", tomography},
	"tour":          {"n", tour},
	"transport":     {"n", transport},
	"warehouses":    {"shops sites", warehouses},
}

// data returns the sizes themselves, unless the family is random.
func (in instance) data(seed uint64) (any, error) {
	g, isRandom := generators[in.family]
	if !isRandom {
		return in.sizes, nil
	}
	if strings.Join(slices.Sorted(maps.Keys(in.sizes)), " ") != g.sizes {
		return nil, fmt.Errorf("%s takes the sizes %s", in.family, g.sizes)
	}
	return g.draw(random{rand.New(rand.NewPCG(seed, 0))}, in.sizes), nil
}

type random struct{ *rand.Rand }

func (r random) between(lo, hi int) int { return lo + r.IntN(max(hi-lo, 0)+1) }

func (r random) list(n, lo, hi int) []int {
	return repeat(n, func() int { return r.between(lo, hi) })
}

func (r random) matrix(rows, columns, lo, hi int) [][]int {
	return repeat(rows, func() []int { return r.list(columns, lo, hi) })
}

// pairs draws each pair u < v of 0..n-1 with a chance in a thousand.
func (r random) pairs(n, permille int) [][]int {
	drawn := [][]int{}
	for v := range n {
		for u := range v {
			if r.IntN(1000) < permille {
				drawn = append(drawn, []int{u, v})
			}
		}
	}
	return drawn
}

func repeat[T any](n int, next func() T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = next()
	}
	return items
}

func total(numbers []int) (sum int) {
	for _, k := range numbers {
		sum += k
	}
	return sum
}

func colouring(r random, s sizes) data {
	return data{"n": s["n"], "colours": s["colours"], "edges": r.pairs(s["n"], s["permille"])}
}

func knapsack(r random, s sizes) data {
	return data{"n": s["n"], "weight": r.matrix(5, s["n"], 1, s["heaviest"])}
}

func setCover(r random, s sizes) data {
	holders := func() []int { return r.Perm(s["sets"])[:min(s["each"], s["sets"])] }
	return data{"sets": s["sets"], "holders": repeat(s["elements"], holders)}
}

// jobShop takes its horizon from a schedule in which the jobs take turns. The sum
// of all durations would be a needless burden to an order encoding.
func jobShop(r random, s sizes) data {
	machine := repeat(s["jobs"], func() []int { return r.Perm(s["machines"]) })
	duration := r.matrix(s["jobs"], s["machines"], 1, s["longest"])
	jobFree, machineFree := make([]int, s["jobs"]), make([]int, s["machines"])
	for step := range machineFree {
		for job := range jobFree {
			m := machine[job][step]
			end := max(jobFree[job], machineFree[m]) + duration[job][step]
			jobFree[job], machineFree[m] = end, end
		}
	}
	return data{"machine": machine, "duration": duration, "horizon": slices.Max(jobFree)}
}

func openShop(r random, s sizes) data {
	return data{"duration": r.matrix(s["n"], s["n"], 1, s["longest"])}
}

// project has four resources, and about one and a half precedences a task.
func project(r random, s sizes) data {
	n := s["tasks"]
	return data{"duration": r.list(n, 1, s["longest"]), "before": r.pairs(n, 3000/n), "capacity": r.list(4, 18, 24), "use": r.matrix(4, n, 0, 9)}
}

func tour(r random, s sizes) data {
	return data{"x": r.list(s["n"], 0, 499), "y": r.list(s["n"], 0, 499)}
}

// routing has room to spare for the largest need in each van, so that the stops always fit.
func routing(r random, s sizes) data {
	const largest = 20
	places := s["vans"] + s["stops"]
	x, y, need := r.list(places, 0, 499), r.list(places, 0, 499), r.list(s["stops"], 1, largest)
	for van := range s["vans"] {
		x[van], y[van] = x[0], y[0]
	}
	return data{"x": x, "y": y, "need": append(make([]int, s["vans"]), need...), "vans": s["vans"], "capacity": total(need)/s["vans"] + largest}
}

func matching(r random, s sizes) data {
	return data{"cost": r.matrix(s["n"], s["n"], 1, 999)}
}

// transport has no need above any stock, so that all can be met.
func transport(r random, s sizes) data {
	n := s["n"]
	return data{"stock": r.list(n, 200, 300), "need": r.list(n, 100, 200), "cost": r.matrix(n, n, 1, 99)}
}

// warehouses needs about two fifths of its sites.
func warehouses(r random, s sizes) data {
	need := r.list(s["shops"], 10, 40)
	capacity := max(40, 5*total(need)/(2*s["sites"]))
	return data{"rent": r.list(s["sites"], 300, 700), "need": need, "cost": r.matrix(s["sites"], s["shops"], 10, 200), "capacity": capacity}
}

// lotSizing can make each period's orders in that period.
func lotSizing(r random, s sizes) data {
	return data{"orders": r.matrix(s["products"], s["periods"], 10, 60), "setup": r.list(s["products"], 100, 400), "capacity": 60 * s["products"]}
}

func auction(r random, s sizes) data {
	wanted := repeat(s["bids"], func() []int { return r.Perm(s["lots"])[:min(r.between(2, 6), s["lots"])] })
	return data{"wanted": wanted, "price": lists.Map(wanted, func(lots []int) int { return total(r.list(len(lots), 20, 80)) })}
}

// assignment has its sites on a grid that is three wide.
func assignment(r random, s sizes) data {
	apart := func(a, b int) int { return max(a-b, b-a) }
	distance, flows := make([][]int, s["n"]), r.pairs(s["n"], 500)
	for a := range distance {
		for b := range distance {
			distance[a] = append(distance[a], apart(a/3, b/3)+apart(a%3, b%3))
		}
	}
	for i := range flows {
		flows[i] = append(flows[i], r.between(1, 9))
	}
	return data{"distance": distance, "flows": flows}
}

// The other families are drawn around a solution, so they have one.

func factor(r random, s sizes) data {
	width := 1<<min(max(s["bits"], 2), 31) - 1
	prime := func() int {
		for {
			if k := r.between(width/2, width); big.NewInt(int64(k)).ProbablyPrime(0) {
				return k
			}
		}
	}
	return data{"width": width, "product": prime() * prime()}
}

// binPacking cuts each full bin into three items, and lists the largest first.
func binPacking(r random, s sizes) data {
	var size []int
	capacity := s["capacity"]
	for range s["bins"] {
		a, b := r.between(capacity/4, capacity*2/5), r.between(capacity/4, capacity*2/5)
		size = append(size, a, b, capacity-a-b)
	}
	slices.SortFunc(size, func(a, b int) int { return b - a })
	return data{"size": size, "bins": s["bins"], "capacity": capacity}
}

// cars gives each car in turn most of the options that there is room for.
func cars(r random, s sizes) data {
	most, window := []int{1, 2, 1, 2, 1}, []int{2, 3, 3, 5, 5}
	line, count := make([]int, s["n"]), map[int]int{} // a car is a bit set of options
	for i := range line {
		for option := range most {
			busy := 0
			for _, car := range line[max(0, i-window[option]+1):i] {
				busy += car >> option & 1
			}
			if busy < most[option] && r.IntN(5) > 0 {
				line[i] |= 1 << option
			}
		}
		count[line[i]]++
	}
	demand, needs := []int{}, repeat(len(most), func() []int { return []int{} })
	for kind, car := range slices.Sorted(maps.Keys(count)) {
		demand = append(demand, count[car])
		for option := range needs {
			if car>>option&1 == 1 {
				needs[option] = append(needs[option], kind)
			}
		}
	}
	return data{"demand": demand, "needs": needs, "most": most, "window": window}
}

func tomography(r random, s sizes) data {
	n := s["n"]
	rows, columns, falling, rising := make([]int, n), make([]int, n), make([]int, 2*n-1), make([]int, 2*n-1)
	for i, row := range r.matrix(n, n, 0, 1) {
		for j, black := range row {
			rows[i] += black
			columns[j] += black
			falling[i-j+n-1] += black
			rising[i+j] += black
		}
	}
	return data{"rows": rows, "columns": columns, "falling": falling, "rising": rising}
}

// quasigroup builds a Latin square row by row, and then punches the holes. A row
// matches columns with symbols that they lack, which Hall's theorem says it can.
func quasigroup(r random, s sizes) data {
	n := s["n"]
	var square [][]int
	for range n {
		row := make([]int, n)
		var place func(column int, tried []bool) bool
		place = func(column int, tried []bool) bool {
			for _, k := range r.Perm(n) {
				if tried[k] || slices.ContainsFunc(square, func(above []int) bool { return above[column] == k+1 }) {
					continue
				}
				tried[k] = true
				if holder := slices.Index(row, k+1); holder < 0 || place(holder, tried) {
					row[column] = k + 1
					return true
				}
			}
			return false
		}
		for column := range n {
			place(column, make([]bool, n))
		}
		square = append(square, row)
	}
	for _, cell := range r.Perm(n * n)[:min(s["holes"], n*n)] {
		square[cell/n][cell%n] = 0
	}
	return data{"given": square}
}

// kakuro writes a digit in each cell in turn. A cell is black by chance, or if
// its two runs have every digit already.
func kakuro(r random, s sizes) data {
	type run struct {
		digits uint // a bit set
		sum    int
		cells  [][2]int
	}
	var across, down []any
	finish := func(open *run, clues *[]any) {
		if open.sum > 0 {
			*clues = append(*clues, []any{open.sum, open.cells})
		}
		*open = run{}
	}
	n := s["n"]
	row, columns := run{}, make([]run, n+1)
	for i := range n + 1 {
		for j := range n + 1 {
			column := &columns[j]
			free := slices.DeleteFunc(r.Perm(9), func(k int) bool { return (row.digits|column.digits)>>k&1 == 1 })
			if i == n || j == n || len(free) == 0 || i+j > 0 && r.IntN(8) == 0 {
				finish(&row, &across)
				finish(column, &down)
				continue
			}
			for _, open := range []*run{&row, column} {
				*open = run{open.digits | 1<<free[0], open.sum + free[0] + 1, append(open.cells, [2]int{i, j})}
			}
		}
	}
	return data{"across": across, "down": down}
}

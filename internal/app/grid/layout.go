// Package grid arranges a solution's indexed variables in rows and grids, for a
// terminal or for a spreadsheet.
package grid

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/app/minizinc"
	"github.com/waggle-solver/waggle/lang/flatzinc"
	"github.com/waggle-solver/waggle/model"
)

// Layout is the arrangement of some outputs, which serves for every solution.
type Layout struct {
	scalars []*cell
	arrays  []*array
	all     []*cell // in the order of the outputs
}

// cell is one printed value.
type cell struct {
	name   string
	output *flatzinc.Output
	term   model.Term
	place  []int // on each axis of its array
}

// text is the value, with no quotes around a name.
func (c *cell) text(values []int64) string {
	if c.output.Enum != nil {
		return c.output.Enum.NameOf(c.term.Value(values))
	}
	return string(minizinc.AppendValue(nil, c.output, c.term.Value(values)))
}

type array struct {
	name  string
	axes  []axis
	cells []*cell // in the order of their places
}

type axis struct {
	model.Axis
	labels []string
	places map[string]int
}

// New arranges outputs. axes gives the axes of an array by its name, where they
// are known.
func New(outputs []flatzinc.Output, axes map[string][]model.Axis) *Layout {
	l := &Layout{}
	type shape struct {
		name       string
		dimensions int
	}
	arrays := map[shape]*array{}
	add := func(c *cell, name string, labels []string) {
		if l.all = append(l.all, c); len(labels) == 0 {
			l.scalars = append(l.scalars, c)
			return
		}
		a := arrays[shape{name, len(labels)}]
		if a == nil {
			a = newArray(name, len(labels), axes[name])
			arrays[shape{name, len(labels)}], l.arrays = a, append(l.arrays, a)
		}
		a.add(c, labels)
	}
	for i := range outputs {
		out := &outputs[i]
		for j, t := range out.Terms {
			c := &cell{name: out.Name, output: out, term: t}
			name, labels := SplitName(out.Name)
			if len(out.Indices) > 0 {
				name, labels = out.Name, labelsOf(out.Indices, j)
				c.name += "[" + strings.Join(labels, ",") + "]"
			}
			add(c, name, labels)
		}
	}
	for _, a := range l.arrays {
		a.sort()
	}
	return l
}

// labelsOf returns the indices of an item of a FlatZinc array.
func labelsOf(ranges []model.Range, item int) []string {
	labels, rest := make([]string, len(ranges)), int64(item)
	for d, r := range slices.Backward(ranges) {
		size := r.Hi - r.Lo + 1
		labels[d], rest = strconv.FormatInt(r.Lo+rest%size, 10), rest/size
	}
	return labels
}

// SplitName returns x and the indices of a name such as x[3]["Ann Lee"] or
// x[3, Ann]. Any other name has none.
func SplitName(full string) (name string, labels []string) {
	name, rest, _ := strings.Cut(full, "[")
	for rest != "" {
		var label string
		if rest = strings.TrimLeft(rest, " "); strings.HasPrefix(rest, `"`) {
			decoder := json.NewDecoder(strings.NewReader(rest))
			if decoder.Decode(&label) != nil {
				break
			}
			rest = strings.TrimLeft(rest[decoder.InputOffset():], " ")
		} else if end := strings.IndexAny(rest, ",]"); end > 0 {
			label, rest = strings.TrimSpace(rest[:end]), rest[end:]
		}
		labels = append(labels, label)
		switch {
		case rest == "]":
			return name, labels
		case strings.HasPrefix(rest, "]["):
			rest = rest[2:]
		case strings.HasPrefix(rest, ","):
			rest = rest[1:]
		default:
			rest = ""
		}
	}
	return full, nil
}

func newArray(name string, dimensions int, known []model.Axis) *array {
	a := &array{name: name, axes: make([]axis, dimensions)}
	for d := range a.axes {
		if a.axes[d].places = map[string]int{}; len(known) == dimensions {
			a.axes[d].Axis = known[d]
		}
	}
	return a
}

func (a *array) add(c *cell, labels []string) {
	for d, label := range labels {
		x := &a.axes[d]
		place, seen := x.places[label]
		if !seen {
			place, x.places[label], x.labels = len(x.labels), len(x.labels), append(x.labels, label)
		}
		c.place = append(c.place, place)
	}
	a.cells = append(a.cells, c)
}

// sort puts each axis in the order of its values, or else leaves it as declared.
func (a *array) sort() {
	for d := range a.axes {
		x, values := &a.axes[d], map[string]int64{}
		for _, label := range x.labels {
			if value, ok := x.Enum.Value(label); ok {
				values[label] = value
			} else if value, err := strconv.ParseInt(label, 10, 64); err == nil {
				values[label] = value
			}
		}
		if len(values) < len(x.labels) {
			continue
		}
		declared := slices.Clone(x.labels)
		slices.SortStableFunc(x.labels, func(p, q string) int { return cmp.Compare(values[p], values[q]) })
		for place, label := range x.labels {
			x.places[label] = place
		}
		for _, c := range a.cells {
			c.place[d] = x.places[declared[c.place[d]]]
		}
	}
	slices.SortStableFunc(a.cells, func(p, q *cell) int { return slices.Compare(p.place, q.place) })
}

// title names an axis by its enum, or by the loop variable that ran over it.
func (x *axis) title() string {
	if x.Enum != nil {
		return x.Enum.Name
	}
	return x.Name
}

// runs splits cells where any of their first places changes.
func runs(cells []*cell, places int) (all [][]*cell) {
	for start, i := 0, 1; i <= len(cells); i++ {
		if i == len(cells) || !slices.Equal(cells[i].place[:places], cells[start].place[:places]) {
			all, start = append(all, cells[start:i]), i
		}
	}
	return all
}

// isListed reports whether a is better shown one cell a row: its grid would be
// nearly empty, or a name is declared twice.
func (a *array) isListed() bool {
	const smallGrid, sparse = 1000, 10
	last := len(a.axes) - 1
	area := len(runs(a.cells, last)) * len(a.axes[last].labels)
	return area > smallGrid && area > sparse*len(a.cells) || len(runs(a.cells, last+1)) < len(a.cells)
}

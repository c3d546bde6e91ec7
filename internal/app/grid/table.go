package grid

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// AppendTable draws a solution in lines of at most so many columns: each array as
// a row or a grid, and then the other variables.
func (l *Layout) AppendTable(text []byte, values []int64, columns int) []byte {
	var drawings []*drawing
	listed := l.scalars
	for _, a := range l.arrays {
		if a.isListed() {
			listed = slices.Concat(listed, a.cells)
			continue
		}
		for _, plane := range runs(a.cells, max(len(a.axes)-2, 0)) {
			d := a.drawing(plane, values)
			// Rows over the same axis share their heads.
			if n := len(drawings) - 1; n >= 0 && d.caption == "" && drawings[n].caption == "" && slices.Equal(d.heads, drawings[n].heads) {
				drawings[n].labels, drawings[n].rows = append(drawings[n].labels, d.labels...), append(drawings[n].rows, d.rows...)
			} else {
				drawings = append(drawings, d)
			}
		}
	}
	blocks := lists.Map(drawings, func(d *drawing) []string { return d.fit(columns) })
	if len(listed) > 0 {
		blocks = append(blocks, lists.Map(listed, func(c *cell) string { return printable(c.name + " = " + c.text(values)) }))
	}
	for i, lines := range blocks {
		if i > 0 {
			text = append(text, '\n')
		}
		for _, line := range lines {
			text = append(append(text, strings.TrimRight(line, " ")...), '\n')
		}
	}
	return text
}

// drawing is a row or a grid, as text.
type drawing struct {
	// caption names a grid and its axes; a row has none. corner stands over the labels of the rows.
	caption, corner string
	heads, labels   []string
	rows            [][]string
	// words are the values that are names or truth values, in the order of their values.
	words   []string
	boolean bool
}

// drawing takes the cells that agree on all but the last two axes.
func (a *array) drawing(plane []*cell, values []int64) *drawing {
	last := len(a.axes) - 1
	d := &drawing{boolean: true, heads: lists.Map(a.axes[last].labels, printable)}
	words := map[string]int64{}
	for _, run := range runs(plane, last) {
		row, label := make([]string, len(d.heads)), a.name
		for _, c := range run {
			text := printable(c.text(values))
			row[c.place[last]], d.boolean = text, d.boolean && c.output.Bool
			if _, seen := words[text]; !seen && (c.output.Bool || c.output.Enum != nil) {
				words[text], d.words = c.term.Value(values), append(d.words, text)
			}
		}
		if last > 0 {
			label = a.axes[last-1].labels[run[0].place[last-1]]
		}
		d.rows, d.labels = append(d.rows, row), append(d.labels, printable(label))
	}
	slices.SortStableFunc(d.words, func(p, q string) int { return cmp.Compare(words[p], words[q]) })
	if last == 0 {
		d.corner = a.axes[0].title()
		return d
	}
	indices := make([]string, len(a.axes))
	for i := range a.axes {
		if indices[i] = a.axes[i].title(); i < last-1 {
			indices[i] = a.axes[i].labels[plane[0].place[i]]
		} else if indices[i] == "" {
			indices[i] = ".."
		}
	}
	d.caption = printable(a.name + "[" + strings.Join(indices, ", ") + "]")
	return d
}

// form is a way to draw. letters, unless 0, cuts the words down to about so many,
// and stacked writes each head downward.
type form struct {
	gutter, letters int
	stacked         bool
}

// fit returns the roomiest form that fits. If none does, or for an array of one axis, it
// continues the columns below.
func (d *drawing) fit(columns int) []string {
	const longestStack = 3
	forms := []form{{gutter: 2}, {gutter: 1}}
	stackable := !slices.ContainsFunc(d.heads, func(head string) bool { return len(head) > longestStack || !isNumber(head) })
	if d.caption != "" {
		forms = append(forms, form{1, 3, false}, form{1, 1, false}, form{1, 0, stackable}, form{1, 1, stackable})
	}
	for _, f := range forms {
		if lines, pieces := d.draw(f, columns); pieces == 1 {
			return lines
		}
	}
	lines, _ := d.draw(forms[1], columns)
	return lines
}

func (d *drawing) draw(f form, columns int) (lines []string, pieces int) {
	short, legend := d.abbreviations(f.letters)
	margin := widthOf(d.corner)
	for _, label := range d.labels {
		margin = max(margin, widthOf(label))
	}
	margin = min(margin, columns/3)
	heads, labels := [][]string{d.heads}, slices.Concat([]string{d.corner}, d.labels)
	if f.stacked {
		heads = stack(d.heads)
		labels = slices.Concat(make([]string, len(heads)-1), labels)
	}
	rows, widths := slices.Concat(heads, d.rows), make([]int, len(d.heads))
	text := func(row, column int) string {
		if cut, ok := short[rows[row][column]]; ok && row >= len(heads) {
			return cut
		}
		return rows[row][column]
	}
	for row := range rows {
		for i := range widths {
			widths[i] = max(widths[i], min(widthOf(text(row, i)), columns-margin-f.gutter))
		}
	}
	if d.caption != "" {
		lines = append(lines, clip(d.caption, columns))
	}
	for from := 0; from < len(widths); pieces++ {
		to, used := from, margin
		for ; to < len(widths) && (to == from || used+f.gutter+widths[to] <= columns); to++ {
			used += f.gutter + widths[to]
		}
		if from > 0 {
			lines = append(lines, "")
		}
		for row := range rows {
			var line strings.Builder
			label := clip(labels[row], margin)
			line.WriteString(label + strings.Repeat(" ", margin-widthOf(label)))
			for i := from; i < to; i++ {
				cell := text(row, i)
				if !isNumber(cell) { // a number is never cut
					cell = clip(cell, widths[i])
				}
				line.WriteString(strings.Repeat(" ", f.gutter+max(widths[i]-widthOf(cell), 0)) + cell)
			}
			lines = append(lines, line.String())
		}
		from = to
	}
	return append(lines, wrap(legend, columns)...), pieces
}

// abbreviations cuts each word to the given letters, or to as many more as tell it
// from the others, and explains those that it cut.
func (d *drawing) abbreviations(letters int) (short map[string]string, legend []string) {
	const mostWords = 50 // a longer legend is harder to read than a wide grid
	if letters == 0 || len(d.words) > mostWords {
		return nil, nil
	}
	if d.boolean {
		return map[string]string{"false": ".", "true": "1"}, []string{". = false", "1 = true"}
	}
	short = map[string]string{}
	for _, word := range d.words {
		runes, n := []rune(word), letters
		for n < len(runes) && (runes[n-1] == ' ' || isNumber(string(runes[:n])) ||
			slices.ContainsFunc(d.words, func(other string) bool { return other != word && strings.HasPrefix(other, string(runes[:n])) })) {
			n++
		}
		if n < len(runes) {
			short[word], legend = string(runes[:n]), append(legend, string(runes[:n])+" = "+word)
		}
	}
	return short, legend
}

// stack returns rows that spell each head downward, ending in the last row.
func stack(heads []string) [][]string {
	height := 0
	for _, head := range heads {
		height = max(height, len(head))
	}
	rows := make([][]string, height)
	for row := range rows {
		rows[row] = make([]string, len(heads))
		for i, head := range heads {
			if at := row - height + len(head); at >= 0 {
				rows[row][i] = head[at : at+1]
			}
		}
	}
	return rows
}

func wrap(items []string, columns int) (lines []string) {
	for _, item := range items {
		if n := len(lines) - 1; n >= 0 && widthOf(lines[n]+", "+item) <= columns {
			lines[n] += ", " + item
		} else {
			lines = append(lines, clip(item, columns))
		}
	}
	return lines
}

func isNumber(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return digits != "" && digits != "." && strings.Trim(digits, "0123456789.") == "" && strings.Count(digits, ".") < 2
}

// printable keeps control characters, which data may hold, from the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// widthOf counts the columns that a terminal gives to text.
func widthOf(text string) (columns int) {
	for _, r := range text {
		columns += widthOfRune(r)
	}
	return columns
}

func widthOfRune(r rune) int {
	if r <= unicode.MaxASCII {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

func clip(text string, columns int) string {
	if widthOf(text) <= columns {
		return text
	}
	used := 0
	for i, r := range text {
		if used += widthOfRune(r); used >= columns {
			return text[:i] + "…"
		}
	}
	return text
}

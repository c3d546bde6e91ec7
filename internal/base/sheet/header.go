package sheet

import (
	"slices"
	"strings"
)

const (
	// mostTitles is how many rows, empty ones aside, may stand above a table.
	mostTitles = 30
	// sampleRows is how many rows below a header are compared with it.
	sampleRows = 100
)

// findTop returns the first row of the table among rows that are not empty, and
// whether it is a header.
func findTop(rows []Row) (top int, isHeader bool) {
	rows = rows[:min(len(rows), mostTitles+sampleRows)]
	for top < min(len(rows)-1, mostTitles) && isTitle(rows[top:]) {
		top++
	}
	// Notes may be as wide as the table. Then an empty row and a plain header follow them.
	for i := top + 1; i < min(len(rows), mostTitles); i++ {
		if rows[i].Number > rows[i-1].Number+1 {
			if areNotes(rows[top:i], rows[i:]) {
				top = i
			}
			break
		}
	}
	return top, readsAsHeader(rows[top:])
}

// isTitle reports whether the first row leaves out columns that most rows below fill.
func isTitle(rows []Row) bool {
	row, below := &rows[0], rows[1:]
	if !hasText(row) && !hasText(&below[0]) { // the first row of a matrix may have blanks
		return false
	}
	if row.filled() == 1 && slices.ContainsFunc(below, func(r Row) bool { return r.filled() > 1 }) {
		return row.At(0).Text != "" || len(row.Cells) != 2 // not a header over labels and one column
	}
	missing, leftmost := 0, true
	for i, n := range usedColumns(below) {
		if n > 0 && leftmost { // the corner of a grid may be empty
			leftmost = false
		} else if 2*n > len(below) && row.At(i).Text == "" {
			missing++
		}
	}
	// A header may lack a name here and there. A title is followed by a better header.
	return missing > 0 && (missing >= row.filled() || below[0].filled() > row.filled() && !hasNumber(&below[0]) && hasNumberBelow(below))
}

// areNotes reports whether the rows above a gap are no part of the table below.
func areNotes(above, below []Row) bool {
	const longestTitle = 3
	if len(below) < 2 || slices.ContainsFunc(above, func(r Row) bool { return r.filled() > below[0].filled() }) {
		return false
	}
	if below[0].filled() == 1 { // in one column, only the gap tells
		return len(above) == 1 && hasText(&above[0]) && hasText(&below[0]) || len(above) <= longestTitle && hasNumberBelow(below) && !hasNumberBelow(above)
	}
	if !hasNumber(&below[0]) {
		return hasNumberBelow(below) && (len(above) == 1 || !hasNumberBelow(above))
	}
	return len(above) > 1 && !slices.ContainsFunc(below, func(r Row) bool { return hasText(&r) }) &&
		!slices.ContainsFunc(above, func(r Row) bool { return !hasText(&r) })
}

// hasNumberBelow reports whether the first row has a word over a column of numbers.
func hasNumberBelow(rows []Row) bool {
	for i, c := range rows[0].Cells {
		if isText(c.Text) && isNumberColumn(rows[1:], i) {
			return true
		}
	}
	return false
}

func isNumberColumn(rows []Row, column int) bool {
	balance := 0
	for i := range rows {
		if text := rows[i].At(column).Text; isText(text) {
			balance--
		} else if text != "" {
			balance++
		}
	}
	return balance > 0
}

// readsAsHeader tells a header from the first row of a matrix, in which a cell may
// be faulty. A header may number its columns, as the days of a month.
func readsAsHeader(rows []Row) bool {
	words, numbers, counting := 0, 0, true
	var previous int64
	for i, c := range rows[0].Cells {
		if (c.Text == "" || isText(c.Text)) && len(rows) > 1 && isText(rows[1].At(i).Text) && !isNumberColumn(rows[1:], i) {
			return true
		}
		if isText(c.Text) {
			words++
		} else if c.Text != "" {
			n, _ := Number(c.Text)
			counting, previous = counting && (numbers == 0 || n == previous+1), n
			numbers++
		}
	}
	return words > 0 && (words >= numbers || counting && isText(rows[0].At(0).Text))
}

// isText reports whether a cell holds something that is no kind of number.
func isText(text string) bool {
	_, isTruth := Truth(text)
	return text != "" && !isTruth && !looksNumeric(text)
}

func looksNumeric(text string) bool {
	return strings.ContainsAny(text, digits) && strings.Trim(text, digits+"+-−.,' eE") == "" && !strings.ContainsAny(text[:1], "eE") && strings.Count(text, "-") < 2
}

func hasText(r *Row) bool {
	return slices.ContainsFunc(r.Cells, func(c Cell) bool { return isText(c.Text) })
}

func hasNumber(r *Row) bool {
	return slices.ContainsFunc(r.Cells, func(c Cell) bool { return c.Text != "" && !isText(c.Text) })
}

// Package sheet finds the table in a file that a spreadsheet or a person has
// saved: its separator, its header and its rows. It passes over titles and empty
// rows and columns. Whatever else it leaves out or doubts, it reports.
package sheet

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

// Table is the data of a file.
type Table struct {
	// Columns are the indices of the cells that count, in each Row.
	Columns []int
	// Names has a different name for each of Columns. It is nil for a matrix,
	// which has no header.
	Names []string
	Rows  []Row
	// HeaderOffset is the place of the header in the file.
	HeaderOffset int
}

// Place names a cell as a user would look for it. column indexes Columns.
func (t *Table) Place(row *Row, column int) string {
	if t.Names == nil {
		return fmt.Sprintf("row %d, column %d", row.Number, t.Columns[column]+1)
	}
	return fmt.Sprintf("row %d, column %s", row.Number, t.Names[column])
}

type reader struct {
	source    model.Source
	separator rune
	warnings  model.Diagnostics
}

// Read returns the table in a text. Its error is a model.Diagnostic, or that of ctx.
func Read(ctx context.Context, source model.Source) (*Table, model.Diagnostics, error) {
	r := &reader{source: source}
	all, err := r.readRows(ctx)
	if err != nil {
		return nil, nil, err
	}
	rows := slices.DeleteFunc(slices.Clone(all), func(row Row) bool { return row.filled() == 0 })
	if len(rows) == 0 {
		return nil, nil, model.Diagnostic{File: source.Name, Message: "the file is empty; expected a table"}
	}
	t := &Table{}
	top, hasHeader := findTop(rows)
	if hasHeader {
		t.Rows, t.HeaderOffset = r.withoutTotals(rows[top+1:]), rows[top].Cells[0].Offset
		err = r.records(t, &rows[top])
	} else {
		t.Rows = r.withoutTotals(rows[top:])
		err = r.matrix(t, all)
	}
	if err == nil && len(t.Rows)*len(t.Columns) > MaxCells {
		err = r.tooLarge()
	}
	return t, r.warnings, err
}

func (r *reader) warnf(row *Row, format string, args ...any) {
	d := r.source.Errorf(row.Cells[0].Offset, format, args...)
	d.Warning = true
	r.warnings = append(r.warnings, d)
}

// usedColumns counts the filled cells of each column.
func usedColumns(rows []Row) (counts []int) {
	for _, row := range rows {
		for i, c := range row.Cells {
			if c.Text != "" {
				counts = append(counts, make([]int, max(i+1-len(counts), 0))...)
				counts[i]++
			}
		}
	}
	return counts
}

func (r *reader) records(t *Table, header *Row) error {
	if err := r.checkLengths(t.Rows, header); err != nil {
		return err
	}
	used, uses := usedColumns(t.Rows), map[string]int{}
	for i, c := range header.Cells {
		if name := strings.Join(strings.Fields(c.Text), " "); name != "" || i < len(used) && used[i] > 0 {
			t.Columns, t.Names = append(t.Columns, i), append(t.Names, name)
			uses[name]++
		}
	}
	for i, name := range t.Names {
		if number := strconv.Itoa(t.Columns[i] + 1); name == "" {
			t.Names[i] = "column" + number
		} else if uses[name] > 1 { // so that neither is taken for the other
			t.Names[i] += " (column " + number + ")"
		}
	}
	if len(t.Rows) == 0 {
		r.warnf(header, "the table has a header and no rows")
	}
	for i := 1; i < len(t.Rows); i++ {
		row, afterGap := &t.Rows[i], t.Rows[i].Number > t.Rows[i-1].Number+1
		if afterGap && len(t.Columns) == 1 {
			r.warnf(row, "the empty row above row %d is left out", row.Number)
			break
		} else if afterGap && row.filled() == 1 && t.Rows[i-1].filled() > 1 {
			r.warnf(row, "row %d looks like a note, but is read as data; if it is a note, remove it", row.Number)
			break
		}
	}
	return nil
}

// checkLengths refuses a row whose cells cannot be matched with the header's.
func (r *reader) checkLengths(rows []Row, header *Row) error {
	usual, named := MaxCells, len(usedColumns([]Row{*header}))
	for i := range rows {
		usual = min(usual, max(len(rows[i].Cells), len(header.Cells)))
	}
	warned := false
	for i := range rows {
		row := &rows[i]
		if len(row.Cells) < named && row.filled() > 1 && !warned {
			warned = true
			r.warnf(row, "row %d has %d cells, but the header has %d; the last are taken as empty", row.Number, len(row.Cells), named)
		}
		if len(row.Cells) <= len(header.Cells) {
			continue
		}
		overflows := slices.ContainsFunc(row.Cells[named:], func(c Cell) bool { return c.Text != "" })
		if at := r.splitNumber(row); at >= 0 && (overflows || len(row.Cells) > usual) {
			return r.source.Errorf(row.Cells[at].Offset, "row %d, column %s: %s,%s is ambiguous, and makes the row longer than the header; write a number without commas",
				row.Number, header.At(at).Text, row.Cells[at].Text, row.Cells[at+1].Text)
		}
		if overflows {
			return r.source.Errorf(row.Cells[len(header.Cells)].Offset, "row %d has %d cells, but the header in row %d has %d; a cell that holds %q needs double quotes around it",
				row.Number, len(row.Cells), header.Number, len(header.Cells), r.separator)
		}
	}
	return nil
}

// splitNumber returns the first of two cells that read as one number such as
// 1,234, or -1.
func (r *reader) splitNumber(row *Row) int {
	if r.separator != ',' {
		return -1
	}
	for i, c := range row.Cells[:len(row.Cells)-1] {
		head, tail := strings.TrimPrefix(c.Text, "-"), row.Cells[i+1]
		if isDigits(head) && len(head) <= 3 && isDigits(tail.Text) && len(tail.Text) == 3 && tail.Offset == c.Offset+len(c.Text)+1 {
			return i
		}
	}
	return -1
}

// matrix drops the empty rows and columns among the numbers only if no other cell
// is empty. In a puzzle with blanks, they are part of the grid.
func (r *reader) matrix(t *Table, all []Row) error {
	used := usedColumns(t.Rows)
	hasHoles := slices.ContainsFunc(used, func(n int) bool { return n > 0 && n < len(t.Rows) })
	first := slices.IndexFunc(used, func(n int) bool { return n > 0 })
	for i, n := range used {
		if n > 0 || hasHoles && i > first {
			t.Columns = append(t.Columns, i)
		} else if i > first {
			r.warnf(&t.Rows[0], "column %d is empty, so it is left out", i+1)
		}
	}
	if !hasHoles {
		return nil
	}
	// A stray separator shifts cells without leaving any empty that the model uses.
	top, bottom := t.Rows[0], t.Rows[len(t.Rows)-1]
	for i := range t.Rows {
		if row := &t.Rows[i]; min(len(row.Cells), len(used)) != min(len(top.Cells), len(used)) {
			return r.source.Errorf(row.Cells[0].Offset, "row %d has %d cells, but row %d has %d; the rows of a matrix need one length, and its numbers no commas",
				row.Number, len(row.Cells), top.Number, len(top.Cells))
		}
	}
	t.Rows = slices.DeleteFunc(all, func(row Row) bool {
		return row.Number < top.Number || row.Number > bottom.Number || len(row.Cells) < len(used)
	})
	return nil
}

var totalLabel = regexp.MustCompile(`(?i)^(grand |sub-?)?(totals?|totaal|totale|sum|summe|somme|suma|gesamt):?$`)

// withoutTotals drops a last row that has no name of its own, and adds up a column.
func (r *reader) withoutTotals(rows []Row) []Row {
	if len(rows) < 2 {
		return rows
	}
	last, above := &rows[len(rows)-1], rows[:len(rows)-1]
	labelled, unnamed, sums, others := false, false, 0, 0
	for i, c := range last.Cells {
		total, fault := Number(c.Text)
		switch {
		case totalLabel.MatchString(c.Text):
			labelled = true
		case c.Text == "":
			unnamed = unnamed || i == 0 && isText(above[0].At(0).Text)
		case fault != NoFault:
			others++
		default:
			for j := range above {
				n, _ := Number(above[j].At(i).Text)
				total -= n
			}
			if total == 0 {
				sums++
			} else {
				others++
			}
		}
	}
	switch {
	case sums > 0 && (labelled || unnamed && others == 0 && len(above) > 1):
		r.warnf(last, "row %d holds totals, so it is left out", last.Number)
		return above
	case labelled:
		r.warnf(last, "row %d looks like a row of totals, but is read as data; if it is one, remove it", last.Number)
	}
	return rows
}

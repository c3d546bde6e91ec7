package grid

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"slices"
	"strings"
	"unicode"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// AppendCSV writes one solution as a sheet. Each array is a block with a header, and
// arrays over the same single axis share one. The other variables come last. An
// empty row parts the blocks, and all rows have one length.
func (l *Layout) AppendCSV(text []byte, values []int64) []byte {
	var blocks [][][]string
	var sharing []*axis // by block; nil unless it is of arrays with one axis
	for _, a := range l.arrays {
		x := &a.axes[0]
		switch {
		case len(a.axes) > 1 || a.isListed():
			blocks, sharing = append(blocks, a.block(values)), append(sharing, nil)
		default:
			at := slices.IndexFunc(sharing, func(y *axis) bool { return y != nil && slices.Equal(x.labels, y.labels) })
			if at < 0 {
				block := [][]string{{cmp.Or(x.title(), "index")}}
				for _, label := range x.labels {
					block = append(block, []string{label})
				}
				at, blocks, sharing = len(blocks), append(blocks, block), append(sharing, x)
			}
			blocks[at][0] = append(blocks[at][0], a.name)
			for i, c := range a.cells {
				blocks[at][i+1] = append(blocks[at][i+1], c.text(values))
			}
		}
	}
	if len(l.scalars) > 0 {
		block := [][]string{{"name", "value"}}
		for _, c := range l.scalars {
			block = append(block, []string{c.name, c.text(values)})
		}
		blocks = append(blocks, block)
	}
	var rows [][]string
	for _, block := range blocks {
		rows = append(append(rows, nil), block...)
	}
	return appendRows(append(text, l.mark()...), rows[min(len(rows), 1):])
}

// block has a column for each label of the last axis, or if a is listed just one.
func (a *array) block(values []int64) [][]string {
	leading, heads := len(a.axes)-1, a.axes[len(a.axes)-1].labels
	rows := runs(a.cells, leading)
	if a.isListed() {
		leading, heads, rows = len(a.axes), []string{"value"}, slices.Collect(slices.Chunk(a.cells, 1))
	}
	header := []string{a.name}
	for d := 1; d < leading; d++ {
		header = append(header, a.axes[d].title())
	}
	block := [][]string{append(header, heads...)}
	for _, run := range rows {
		row := make([]string, leading+len(heads))
		for d := range leading {
			row[d] = a.axes[d].labels[run[0].place[d]]
		}
		for _, c := range run {
			column := leading
			if leading < len(a.axes) {
				column += c.place[leading]
			}
			row[column] = c.text(values)
		}
		block = append(block, row)
	}
	return block
}

// AppendCSVRow writes one of several solutions as a row, and the first under a
// header of the variables' names.
func (l *Layout) AppendCSVRow(text []byte, values []int64, first bool) []byte {
	if first {
		text = appendRows(append(text, l.mark()...), [][]string{lists.Map(l.all, func(c *cell) string { return c.name })})
	}
	return appendRows(text, [][]string{lists.Map(l.all, func(c *cell) string { return c.text(values) })})
}

// mark returns the byte-order mark, without which Excel misreads UTF-8, if any name
// needs it.
func (l *Layout) mark() string {
	foreign := func(name string) bool {
		return strings.ContainsFunc(name, func(r rune) bool { return r > unicode.MaxASCII })
	}
	for i, c := range l.all {
		e := c.output.Enum
		if foreign(c.name) || e != nil && (i == 0 || e != l.all[i-1].output.Enum) && slices.ContainsFunc(e.Names, foreign) {
			return "\ufeff"
		}
	}
	return ""
}

func appendRows(text []byte, rows [][]string) []byte {
	longest := 0
	for _, row := range rows {
		longest = max(longest, len(row))
	}
	buffer, record := bytes.NewBuffer(text), make([]string, longest)
	out := csv.NewWriter(buffer)
	for _, row := range rows {
		clear(record)
		for i, cell := range row {
			record[i] = asText(cell)
		}
		_ = out.Write(record) // a buffer takes everything
	}
	out.Flush()
	return buffer.Bytes()
}

// asText puts an apostrophe before what a spreadsheet would run as a formula. That
// may also start after a semicolon or a tab, where one of those is its separator.
func asText(cell string) string {
	const starters = "=+-@＝＋－＠"
	if isNumber(cell) || !strings.ContainsAny(cell, starters) {
		return cell
	}
	var text strings.Builder
	for cell != "" {
		end := strings.IndexAny(cell, ";\t\r\n") + 1
		if end == 0 {
			end = len(cell)
		}
		if strings.IndexAny(strings.TrimLeft(cell, " \t\r\n\""), starters) == 0 {
			text.WriteByte('\'')
		}
		text.WriteString(cell[:end])
		cell = cell[end:]
	}
	return text.String()
}

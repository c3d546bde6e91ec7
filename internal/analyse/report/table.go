package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// table is a section of the text report.
type table struct {
	title string
	// header names the columns; a leading ">" aligns one to the right.
	header []string
	rows   [][]string
	// omitted counts the rows left out.
	omitted int
}

// tabulate makes a table of the first items.
func tabulate[T any](title string, header []string, items []T, most int, row func(T) []string) table {
	t := table{title: title, header: header, omitted: max(len(items)-most, 0)}
	for _, item := range items[:len(items)-t.omitted] {
		t.rows = append(t.rows, row(item))
	}
	return t
}

const gutter = "  "

// write fits the table into a width by cutting its widest columns of text.
func (t table) write(out *strings.Builder, width int) {
	if len(t.rows) == 0 {
		return
	}
	names, right := make([]string, len(t.header)), make([]bool, len(t.header))
	for i, name := range t.header {
		names[i], right[i] = strings.CutPrefix(name, ">")
	}
	rows := append([][]string{names}, t.rows...)
	widths := fitColumns(rows, right, width)
	fmt.Fprintf(out, "\n%s\n", t.title)
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if cell = clip(cell, widths[i]); right[i] {
				fmt.Fprintf(&line, "%s%*s", gutter, widths[i], cell)
			} else {
				fmt.Fprintf(&line, "%s%-*s", gutter, widths[i], cell)
			}
		}
		out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	if t.omitted > 0 {
		fmt.Fprintf(out, "%sand %s more\n", gutter, number(t.omitted))
	}
}

func fitColumns(rows [][]string, isNumber []bool, width int) []int {
	const narrowest = 6
	widths, total := make([]int, len(isNumber)), 0
	for i := range widths {
		for _, row := range rows {
			widths[i] = max(widths[i], min(utf8.RuneCountInString(row[i]), width))
		}
		total += len(gutter) + widths[i]
	}
	for ; total > width; total-- {
		widest := -1
		for i, w := range widths {
			if !isNumber[i] && w > narrowest && (widest < 0 || w > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			break
		}
		widths[widest]--
	}
	return widths
}

// clip cuts text to a width, and keeps control characters from the terminal.
func clip(text string, width int) string {
	runes := []rune(text)
	if len(runes) > width {
		runes = append(runes[:width-1], '…')
	}
	for i, r := range runes {
		if unicode.IsControl(r) {
			runes[i] = ' '
		}
	}
	return string(runes)
}

// number writes a count with its thousands apart.
func number[N int | int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

package sheet

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// MaxCells is the most cells that a file may have, empty ones included.
const MaxCells = 10_000_000

// Cell is the text of a cell, without the spaces around it.
type Cell struct {
	Text string
	// Offset is its place in the file, or the end of its row if that is short.
	Offset int
}

// Row is a row with at least one cell, as the file has it.
type Row struct {
	// Number counts from 1, as a spreadsheet does.
	Number int
	Cells  []Cell
	end    int
}

// At returns the cell in a column, which is empty past the end of the row.
func (r *Row) At(column int) Cell {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return Cell{Offset: r.end}
}

func (r *Row) filled() (n int) {
	for _, c := range r.Cells {
		if c.Text != "" {
			n++
		}
	}
	return n
}

// readRows splits the text at its separator.
func (r *reader) readRows(ctx context.Context) (rows []Row, err error) {
	start := 0
	if line, _, _ := strings.Cut(r.source.Text, "\n"); isSeparatorLine(line) {
		r.separator, start = rune(strings.Trim(line, `"`)[len("sep=")]), min(len(line)+1, len(r.source.Text))
	} else {
		r.separator = guessSeparator(r.source.Text)
	}
	rows, err = r.split(ctx, start, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in 5" disk
		rows, err = r.split(ctx, start, true)
	}
	if fault, ok := errors.AsType[*csv.ParseError](err); ok {
		at := start
		for range fault.StartLine - 1 {
			at += strings.IndexByte(r.source.Text[at:], '\n') + 1
		}
		return nil, r.source.Errorf(at, `a quoted cell in this row does not end with " just before a separator; a " inside it is written ""`)
	}
	return rows, err
}

// isSeparatorLine knows the line by which a file tells Excel its separator.
func isSeparatorLine(line string) bool {
	line = strings.Trim(line, `"`)
	return len(line) == len("sep=;") && strings.EqualFold(line[:4], "sep=") && strings.Contains(",;\t|", line[4:])
}

func newCSV(text string, separator rune, lazy bool) *csv.Reader {
	in := csv.NewReader(strings.NewReader(text))
	in.Comma, in.FieldsPerRecord, in.LazyQuotes, in.ReuseRecord = separator, -1, lazy, true
	in.TrimLeadingSpace = separator != '\t' // it would take empty cells for spaces
	return in
}

// guessSeparator takes the one that gives the most of the first rows one length.
// Commas lose a tie, since they also occur in numbers and names.
func guessSeparator(text string) rune {
	const sampleRows, sampleBytes = 200, 1 << 20
	best, most := ',', 0
	for _, separator := range "\t;," {
		in, lengths := newCSV(text[:min(len(text), sampleBytes)], separator, false), map[int]int{}
		for range sampleRows {
			record, err := in.Read()
			if errors.Is(err, io.EOF) {
				break
			}
			if err != nil || len(record) < 2 {
				continue
			}
			if lengths[len(record)]++; lengths[len(record)] > most {
				best, most = separator, lengths[len(record)]
			}
		}
	}
	return best
}

func (r *reader) split(ctx context.Context, start int, lazy bool) (rows []Row, _ error) {
	text := r.source.Text[start:]
	// A record is read whole, so one that is too long has to be refused before.
	if strings.Count(text, string(r.separator)) > 2*MaxCells {
		return nil, r.tooLarge()
	}
	in := newCSV(text, r.separator, lazy)
	line, lineStart, linesInCells, cells := 1, 0, 0, 0
	for ctx.Err() == nil {
		record, err := in.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		if cells += len(record); cells > MaxCells {
			return nil, r.tooLarge()
		}
		first, _ := in.FieldPos(0)
		row := Row{Number: first - linesInCells, Cells: make([]Cell, len(record)), end: start + len(strings.TrimSuffix(text[:in.InputOffset()], "\n"))}
		for i, field := range record {
			at, column := in.FieldPos(i)
			for ; line < at; line++ {
				lineStart += strings.IndexByte(text[lineStart:], '\n') + 1
			}
			breaks := strings.Count(field, "\n")
			if lazy && breaks > 0 { // the quote may never have been closed
				return nil, &csv.ParseError{StartLine: first, Err: csv.ErrQuote}
			}
			linesInCells += breaks
			row.Cells[i] = Cell{norm.NFC.String(strings.TrimSpace(field)), min(start+lineStart+column-1, row.end)}
		}
		rows = append(rows, row)
	}
	return nil, ctx.Err()
}

func (r *reader) tooLarge() error {
	return r.source.Errorf(0, "the table has more than %d cells, which is the limit", MaxCells)
}

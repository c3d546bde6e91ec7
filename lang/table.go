package lang

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/sheet"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// ParseTable reads a table, as a spreadsheet saves it, as the value of a
// parameter: a list with a record for each row, or if it has no header a list of
// lists. A cell that is no whole number is an error only where a model needs one.
// The error is a model.Diagnostics, or else that of ctx.
func ParseTable(ctx context.Context, source model.Source) (_ Value, warnings model.Diagnostics, _ error) {
	if err := checkSize(source); err != nil {
		return Value{}, nil, err
	}
	t, warnings, err := sheet.Read(ctx, source)
	if d, ok := errors.AsType[model.Diagnostic](err); ok {
		return Value{}, warnings, model.Diagnostics{d}
	} else if err != nil {
		return Value{}, nil, err
	}
	header := func() model.Diagnostic { return source.Errorf(t.HeaderOffset, "") }
	firstRow := &datum{locate: func() model.Diagnostic { return source.Errorf(t.Rows[0].At(t.Columns[0]).Offset, "") }}
	rows, cells := make([]Value, len(t.Rows)), make([]Value, len(t.Columns))
	for i := range t.Rows {
		if ctx.Err() != nil {
			return Value{}, nil, ctx.Err()
		}
		for column := range cells {
			cells[column] = cellValue(&source, t, &t.Rows[i], column)
		}
		if t.Names == nil {
			rows[i] = List(cells...)
			rows[i].value.datum = firstRow
		} else {
			rows[i] = Record(t.Names, cells)
			rows[i].value.datum.locate = header
		}
	}
	v := List(rows...)
	v.dataFile = cmp.Or(source.Name, "data")
	return v, warnings, nil
}

func cellValue(source *model.Source, t *sheet.Table, row *sheet.Row, column int) Value {
	cell := row.At(t.Columns[column])
	n, fault := sheet.Number(cell.Text)
	if fault == sheet.NoFault {
		v := dataNumber(Int(n))
		if isCode(cell.Text) {
			v.value.compound = Text(cell.Text).value.compound
		}
		return v
	}
	if holds, ok := sheet.Truth(cell.Text); ok {
		return dataNumber(Value{value: truth(holds)})
	}
	var notNumber string
	switch fault {
	case sheet.Words:
	case sheet.Empty:
		notNumber = "the cell " + string(fault)
	default:
		notNumber = strconv.Quote(syntax.Shorten(cell.Text)) + " " + string(fault)
	}
	return dataText(cell.Text, notNumber, func() model.Diagnostic {
		return source.Errorf(cell.Offset, "%s", strings.ReplaceAll(t.Place(row, column), "\n", " "))
	})
}

// isCode reports whether a number is written as an identifier may be, like 007 or 2E1.
func isCode(number string) bool {
	return len(number) > 1 && number[0] == '0' && !strings.ContainsAny(number, ".,") || strings.ContainsAny(number, "eE")
}

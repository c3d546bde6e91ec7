// Package spell has what the writers of models share.
package spell

import (
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// Argument writes a scalar, a list or a matrix, given how to write a term and a list.
func Argument(arg model.Arg, kind model.ParamKind, term func(model.Term) string, list func([]string) string) string {
	switch kind.Depth() {
	case 0:
		return term(arg.Term())
	case 1:
		return list(lists.Map(arg.Terms, term))
	}
	rows := make([]string, arg.Rows)
	for r := range rows {
		rows[r] = list(lists.Map(arg.Row(r), term))
	}
	return list(rows)
}

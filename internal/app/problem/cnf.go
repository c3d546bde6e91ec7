package problem

import (
	"context"
	"io"
	"strconv"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/model"
)

// ReadCNF reads a DIMACS file as a model of Booleans, each named by its number.
// Those of the file's projection are shown, or all if it has none.
func ReadCNF(ctx context.Context, name string, r io.Reader) (*model.Model, model.Diagnostics, error) {
	m := &model.Model{Source: model.Source{Name: name}}
	header, shown, warnings, err := cnf.ReadProjected(ctx, name, r, clausePoster{m})
	if err != nil {
		return nil, nil, err
	}
	boolean := model.Interval(0, 1)
	m.Variables = make([]model.Variable, header.Variables)
	for i := range m.Variables {
		m.Variables[i] = model.Variable{Name: strconv.Itoa(i + 1), Domain: boolean, Bool: true, Shown: shown == nil}
	}
	for _, v := range shown {
		m.Variables[v-1].Shown = true
	}
	return m, warnings, nil
}

type clausePoster struct{ m *model.Model }

func (p clausePoster) AddClause(lits []cnf.Lit) {
	terms := make([]model.Term, len(lits))
	for i, l := range lits {
		if terms[i] = model.Var(l.Var() - 1).Term(); l.Negated() {
			terms[i] = terms[i].Not()
		}
	}
	p.m.Constraints = append(p.m.Constraints, model.Constraint{Op: model.Or, Args: []model.Arg{model.List(terms...)}})
}

package waggle

import (
	"context"

	"github.com/waggle-solver/waggle/encode"
	"github.com/waggle-solver/waggle/internal/analyse/facts"
	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/model"
)

// Backbone is what holds in every solution of a model.
type Backbone struct {
	// Status is Exhausted if all was found, Feasible if the context ended first
	// and some facts may be missing, Unknown if it ended before any solution, or
	// Unsatisfiable.
	Status Status
	// Domains gives each variable the values that are not ruled out. Under
	// Exhausted, a shown variable takes each in some solution; but of a binary
	// integer with over 1,024 values only the bounds are exact.
	Domains []model.Domain
	// Facts states for people what the declarations do not, such as "x = 3",
	// "y ≠ 5" and, among the equalities, "z = 9 - y" and "x ≥ 4 ⇔ ¬b".
	Facts []string
}

// BackboneOptions steers [Model.Backbone]. The zero value gives the defaults.
type BackboneOptions struct {
	Encoding encode.Options
	// Equalities asks also which bits of the variables always agree.
	Equalities bool
}

// Backbone finds what holds of the shown variables in every solution, whatever
// the goal.
func (m *Model) Backbone(ctx context.Context, options BackboneOptions) (Backbone, error) {
	if m.err != nil {
		return Backbone{}, m.err
	}
	var found facts.Result
	err := runPhase(ctx, Searching, func() (err error) {
		found, err = facts.Find(ctx, m.Data(), options.Encoding, options.Equalities)
		return err
	})
	b := Backbone{Domains: found.Domains, Facts: found.Lines(m.Data())}
	switch {
	case err != nil && !interrupt.Caused(ctx, err):
		return Backbone{}, err
	case found.Unsatisfiable:
		b.Status = Unsatisfiable
	case found.Complete:
		b.Status = Exhausted
	case found.Domains != nil:
		b.Status = Feasible
	}
	return b, nil
}

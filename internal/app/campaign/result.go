package campaign

import (
	"errors"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// result is what a run found. Under an objective it has one solution at most,
// and "optimal" says that the cube holds no better one. That solution may come
// from another part, which makes each result stand alone.
type result struct {
	header
	Cube    cube    `json:"cube"`
	Status  status  `json:"status"`
	Seconds float64 `json:"seconds"`
	// Variables names the values of each solution.
	Variables []string  `json:"variables,omitempty"`
	Solutions [][]int64 `json:"solutions,omitempty"`
}

// status is a waggle.Status as a word.
type status waggle.Status

func (s status) MarshalText() ([]byte, error) { return []byte(waggle.Status(s).String()), nil }

func (s *status) UnmarshalText(text []byte) error {
	for known := range waggle.Optimal + 1 {
		if known.String() == string(text) {
			*s = status(known)
			return nil
		}
	}
	return fmt.Errorf("%q is not a status", text)
}

func finished(s waggle.Status) bool { return s != waggle.Unknown && s != waggle.Feasible }

func (r *result) finished() bool { return finished(waggle.Status(r.Status)) }

func (c *Campaign) newResult(region cube, s waggle.Status, solutions [][]int64) *result {
	r := &result{header: c.header, Cube: region, Status: status(s), Solutions: solutions}
	if r.Format = resultFormat; len(solutions) > 0 {
		r.Variables = c.variableNames()
	}
	return r
}

func (c *Campaign) variableNames() []string {
	return lists.Map(c.Problem.Model.Variables, func(v model.Variable) string { return v.Name })
}

// readResult returns a result only if it is whole, is about this region of this
// model, and has true solutions. The error is fs.ErrNotExist if there is none.
func (c *Campaign) readResult(path string, region cube) (*result, error) {
	r := &result{}
	if err := readJSON(path, resultFormat, r); err != nil {
		return nil, err
	}
	switch {
	case r.Hash != c.Hash:
		return nil, errors.New("it is for another model")
	case r.Symmetry != c.Symmetry:
		return nil, errors.New("it is for a campaign that breaks symmetry in another way")
	case r.Count != c.Count:
		return nil, errors.New("it is for another number of solutions")
	case !slices.Equal(r.Cube, region):
		return nil, errors.New("it is for another part")
	case !c.consistent(r):
		return nil, errors.New("its status does not fit its solutions")
	case len(r.Solutions) > 0 && !slices.Equal(r.Variables, c.variableNames()):
		return nil, errors.New("its variables are not the model's")
	}
	m := c.Problem.Model
	for _, values := range r.Solutions {
		if len(values) != len(m.Variables) {
			return nil, errors.New("a solution has the wrong length")
		}
		if outside, broken := m.Violations(values); len(outside)+len(broken) > 0 {
			return nil, errors.New("a solution breaks the model")
		}
	}
	return r, nil
}

func (c *Campaign) consistent(r *result) bool {
	found := int64(len(r.Solutions))
	switch waggle.Status(r.Status) {
	case waggle.Unknown, waggle.Unsatisfiable:
		return found == 0
	case waggle.Satisfied:
		return !c.optimising() && found == c.Count
	case waggle.Exhausted:
		return !c.optimising() && found > 0
	case waggle.Optimal:
		return c.optimising() && found == 1
	}
	return found > 0
}

func (c *Campaign) optimising() bool { return c.Problem.Model.Goal.Sense != model.Satisfy }

// best returns the solution that runs have shared, or nil. It only saves time,
// so a file that is missing, stale or wrong does no harm.
func (c *Campaign) best() []int64 {
	if r, err := c.readResult(c.path(bestFile), nil); err == nil && len(r.Solutions) > 0 {
		return r.Solutions[0]
	}
	return nil
}

// share offers a solution to the runs that start later, where one can use it.
func (c *Campaign) share(values []int64) error {
	if c.Count != 1 || !better(c.Problem.Model.Goal, values, c.best()) {
		return nil
	}
	return writeJSON(c.path(bestFile), c.newResult(nil, waggle.Feasible, [][]int64{values}))
}

package integer

import (
	"math/rand/v2"
	"testing"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/engine"
	"github.com/waggle-solver/waggle/internal/engine/sat"
	"github.com/waggle-solver/waggle/model"
)

// kernelOf returns a kernel with a view of one variable for each domain.
func kernelOf(t *testing.T, domains ...model.Domain) (Kernel, []View) {
	m := &model.Model{}
	var terms []model.Term
	for _, d := range domains {
		terms = append(terms, m.Declare(model.Variable{Domain: d}).Term())
	}
	tuning, err := engine.Tuned()
	if err != nil {
		t.Fatal(err)
	}
	k := New(sat.New(sat.Options{Stress: true}), m, make([]decode.Integer, len(domains)), tuning)
	return k, k.Views(terms)
}

// mirror keeps a copy of the lower bounds from its events alone.
type mirror struct {
	Derived
	t      *testing.T
	xs     []View
	copies []Reversible
	runs   int
}

func (p *mirror) Propagate(s State) bool {
	p.runs++
	for _, i := range s.Changes() {
		s.Set(&p.copies[i], s.Min(p.xs[i]))
	}
	for i, x := range p.xs {
		if p.copies[i].Get() != s.Min(x) {
			p.t.Fatalf("the copy of bound %d is %d, not %d", i, p.copies[i].Get(), s.Min(x))
		}
	}
	return true
}

// An optional propagator under a guard misses many of its turns.
func TestChangesKeepReversibleStateExact(t *testing.T) {
	k, xs := kernelOf(t, model.Interval(0, 9), model.Interval(0, 9), model.Interval(0, 9), model.Interval(0, 5000))
	p := &mirror{t: t, xs: xs, copies: make([]Reversible, len(xs))}
	guard := k.NewLit()
	w := k.Add(p, guard, Optional)
	for i, x := range xs {
		k.WatchMin(x, w.Reporting(i))
	}
	if err := k.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	k.sat.Enumerate(t.Context(), nil, sat.Budget{Conflicts: 3000}, func() (block []cnf.Lit, more bool) {
		for v, value := range k.Values() {
			block = append(block, k.Above(xs[v], value), k.Above(xs[v], value-1).Not())
			k.Prefer(model.Var(v), random.Int64N(10))
		}
		return block, p.runs < 200
	})
	if p.runs < 200 {
		t.Fatalf("only %d runs", p.runs)
	}
}

// creeper raises x by one at a time, up to a goal.
type creeper struct {
	Derived
	x    View
	goal int64
}

func (p *creeper) Propagate(s State) bool {
	lo := s.Min(p.x)
	return lo == 0 || s.Derive(AtLeast(p.x, min(lo+1, p.goal)), AtLeast(p.x, lo))
}

func TestCreepThatIsCutShortStillEnds(t *testing.T) {
	k, xs := kernelOf(t, model.Interval(0, 50_000))
	k.WatchMin(xs[0], k.Add(&creeper{x: xs[0], goal: 50_000}, cnf.True, Cheap))
	if err := k.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	if status := k.sat.Solve(t.Context(), []cnf.Lit{k.Above(xs[0], 0)}, sat.Budget{}); status != sat.Sat || k.Values()[0] != 50_000 || !k.dropped {
		t.Errorf("got %v, %v; cut short: %t", status, k.Values(), k.dropped)
	}
}

func TestAuditCatchesAWrongInference(t *testing.T) {
	k, xs := kernelOf(t, model.Interval(0, 9))
	if err := k.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	one := k.AppendEqual(nil, 0, 1)
	k.sat.Solve(t.Context(), one, sat.Budget{})
	k.Audit([]Witness{k.Witness()})
	k.WatchMin(xs[0], k.Add(&creeper{x: xs[0], goal: 3}, cnf.True, Cheap))
	defer func() {
		if recover() == nil {
			t.Error("x = 1 was cut off in silence")
		}
	}()
	k.sat.Solve(t.Context(), one[1:], sat.Budget{})
}

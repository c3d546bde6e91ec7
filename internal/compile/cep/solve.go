package cep

import (
	"encoding/binary"
	"errors"

	"github.com/waggle-solver/waggle/backbone"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/compile/substitute"
	"github.com/waggle-solver/waggle/model"
)

// effort bounds one run of a group.
type effort struct{ atoms, clauses, conflicts int64 }

func (g *group) effort() effort {
	if g.ID == 0 {
		return effort{atoms: 1_000, clauses: 50_000, conflicts: 5_000}
	}
	return effort{atoms: 5_000, clauses: 500_000, conflicts: 20_000}
}

// Question is a group on its own, in normal form, with its variables numbered from 0.
type Question struct {
	Model      *model.Model
	Atoms      []Atom
	MaxClauses int64
	conflicts  int64
	known      []atomLit // what each atom is known to equal
}

// Known returns what atom i is known to equal, given the literal of each atom.
func (q Question) Known(i int, lits []cnf.Lit) cnf.Lit { return q.known[i].resolve(lits) }

// finding is the answer to a question.
type finding struct {
	unsatisfiable, complete bool
	equal                   [][2]atomLit

	calls     int
	conflicts int64
	// work is about one for each clause that the solver looked at.
	work int64
}

func (p *propagator) question(g *group, known []atomLit) Question {
	m := substitute.NewSubmodel(p.Model, true)
	for i, v := range g.scope {
		m.Local(v.Term())
		m.Variables[i].Wish = model.AnyBits
		if p.Bits(v).Binary != nil {
			m.Variables[i].Wish = model.BinaryBits
		}
	}
	for _, constraint := range g.constraints {
		constraint.Statement = 0
		m.Constraints = append(m.Constraints, substitute.Terms(constraint, m.Local))
	}
	return Question{&m.Model, g.atoms, g.effort().clauses, g.effort().conflicts, known}
}

// shape is the same for two questions just when they have the same answer.
func (q Question) shape() string {
	var text []byte
	put := func(numbers ...int64) {
		for _, n := range numbers {
			text = binary.AppendVarint(text, n)
		}
	}
	putTerm := func(t model.Term) { put(int64(t.Var), t.Scale, t.Offset) }
	put(q.conflicts, int64(len(q.Model.Variables)), int64(len(q.Model.Constraints)))
	for _, v := range q.Model.Variables {
		put(int64(v.Wish), int64(len(v.Domain)))
		for _, r := range v.Domain {
			put(r.Lo, r.Hi)
		}
	}
	for _, c := range q.Model.Constraints {
		put(int64(c.Op), int64(c.Rel), int64(c.Mode))
		putTerm(c.Control)
		for _, arg := range c.Args {
			put(int64(arg.Rows), int64(len(arg.Terms)))
			for _, t := range arg.Terms {
				putTerm(t)
			}
		}
	}
	for i, a := range q.Atoms {
		put(int64(a.Variable), int64(a.Kind), a.Value, int64(q.known[i]))
	}
	return string(text)
}

// The prices, in clause visits, of compiling a clause and of a conflict.
const (
	compileWork  = 20
	conflictWork = 400
	// runWork caps the conflicts of a large group, where each costs more.
	runWork = 500_000_000
)

func (p *propagator) answer(q Question) *finding {
	var formula cnf.Buffer
	lits, err := p.Encode(p.ctx, q, &formula)
	if _, tooLarge := errors.AsType[model.Diagnostics](err); tooLarge {
		return &finding{work: q.MaxClauses}
	} else if err != nil {
		p.err = err
		return &finding{}
	}

	// Atoms that the group's own rules have merged share a variable.
	f, atomOf := &finding{}, map[cnf.Var]cnf.Lit{0: cnf.True}
	inAtoms := func(l cnf.Lit) atomLit { return atomLit(atomOf[l.Var()] ^ l&1) }
	variables := []cnf.Var{}
	for i, l := range lits {
		own := cnf.Var(i + 1).Lit()
		if _, seen := atomOf[l.Var()]; seen {
			f.equal = append(f.equal, [2]atomLit{inAtoms(l), atomLit(own)})
		} else {
			atomOf[l.Var()], variables = own^l&1, append(variables, l.Var())
		}
	}
	clauses := int64(formula.Len())
	result := backbone.Find(p.ctx, &formula, backbone.Options{
		Variables: variables, Equalities: true, Conflicts: min(q.conflicts, 1+runWork/(clauses+1)),
	})
	for _, class := range append(result.Classes, append([]cnf.Lit{cnf.True}, result.Fixed...)) {
		for _, l := range class[1:] {
			f.equal = append(f.equal, [2]atomLit{inAtoms(class[0]), inAtoms(l)})
		}
	}
	f.unsatisfiable, f.complete = result.Unsatisfiable, result.Complete
	f.calls, f.conflicts = result.SatCalls+result.UnsatCalls, result.Conflicts
	f.work = (clauses+int64(len(lits)))*int64(compileWork+f.calls) + conflictWork*f.conflicts
	return f
}

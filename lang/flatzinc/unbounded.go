package flatzinc

import (
	"errors"
	"maps"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// A "var int" has no domain, but a model's variable needs one. Most get it
// from the constraints that hold unconditionally. The others get a guess, free
// variables first so that the ones defined from them need none. A guess that
// lets some sum or product overflow is replaced by a narrower one.
const (
	widestGuess    = 1_000_000_000
	narrowestGuess = 100
)

// openInteger is a variable that was declared without finite bounds.
type openInteger struct {
	interval
	defined bool // a constraint gives it as a function of others
}

// boundIntegers gives every variable its domain, and then posts the powers.
func (p *parser) boundIntegers() {
	if len(p.unbounded) > 0 {
		p.program.inferred = newInference(p)
		p.program.inferred.propagate(p.step)
		p.guessBounds()
		clear(p.unbounded)
	}
	for _, w := range p.powers {
		w.lower()
	}
}

func (p *parser) guessBounds() {
	var free, defined []model.Var
	for _, v := range slices.Sorted(maps.Keys(p.unbounded)) {
		if p.unbounded[v].defined {
			defined = append(defined, v)
		} else {
			free = append(free, v)
		}
	}
	order := slices.Concat(free, defined)
	var firstFault error
	for guess := int64(widestGuess); guess >= narrowestGuess; guess /= 10 {
		in := p.program.inferred.clone()
		p.program.Assumed = p.assume(in, order, guess)
		for _, v := range order {
			p.model.Variables[v].Domain = standIn()
			if !in.contradiction {
				p.model.Variables[v].Domain = in.of(v.Term()).domain()
			}
		}
		fault := p.firstOverflow()
		if fault == nil {
			p.reportBounds(in)
			return
		}
		if firstFault == nil {
			firstFault = fault
		}
	}
	panic(abort{firstFault})
}

// assume cuts the variables down to the guess, and returns those it changed.
// The widest guess leaves finite bounds alone.
func (p *parser) assume(in *inference, order []model.Var, guess int64) (assumed []model.Var) {
	for _, v := range order {
		known := in.of(v.Term())
		cut := point(min(max(0, known.lo), known.hi)).plus(interval{-guess, guess})
		if guess == widestGuess && known.lo != -infinity {
			cut.lo = known.lo
		}
		if guess == widestGuess && known.hi != infinity {
			cut.hi = known.hi
		}
		if !in.contradiction && !known.within(cut) {
			assumed = append(assumed, v)
			in.narrow(v.Term(), cut)
			in.propagate(p.step)
		}
	}
	return assumed
}

// firstOverflow checks the constraints again, now that no domain is a stand-in.
func (p *parser) firstOverflow() error {
	for _, c := range p.model.Constraints {
		p.step()
		if err := p.model.Check(c); err != nil {
			return model.Diagnostics{p.model.Errorf(c.Statement, "this constraint: %v", errors.Unwrap(err))}
		}
	}
	return nil
}

func (p *parser) reportBounds(in *inference) {
	if in.contradiction {
		p.statement = in.culprit
		p.postFalse()
	}
	if len(p.program.Assumed) == 0 {
		return
	}
	first := p.model.Variables[p.program.Assumed[0]]
	p.warnAt(p.model.Statement(first.Statement).Start,
		"%s has no bounds, so %s is assumed (variables with assumed bounds: %d); "+
			"solutions are right, but a search that ends may prove nothing; give them domains",
		quoted(first.Name), first.Domain, len(p.program.Assumed))
}

package cnf

import (
	"context"
	"io"

	"github.com/waggle-solver/waggle/internal/base/words"
	"github.com/waggle-solver/waggle/model"
)

// ReadProjected is Read for counting and listing solutions. It also returns the
// variables of the comments "c p show 1 2 0", and of the older "c ind 1 2 0", on
// which solutions must differ. They are nil if the file has no such line.
func ReadProjected(ctx context.Context, name string, r io.Reader, sink Sink) (_ Header, shown []Var, _ model.Diagnostics, _ error) {
	p := parser{Scanner: words.NewScanner(ctx, name, r), sink: sink, projection: &projection{}}
	if err := p.parse(); err != nil {
		return Header{}, nil, nil, err
	}
	if highest := int(p.projection.highest); highest > p.found.Variables {
		if p.header != nil {
			return Header{}, nil, nil, model.Diagnostics{p.projection.beyond}
		}
		p.found.Variables = highest
	}
	return p.found, p.projection.shown, p.warnings, nil
}

type projection struct {
	shown   []Var
	highest Var
	// beyond is the error to give if the formula does not reach highest.
	beyond   model.Diagnostic
	weighted bool
}

// comment reads to the end of a comment's line.
func (p *parser) comment() error {
	if p.projection == nil || !p.Is("c") || !p.NextOnLine() {
		p.SkipLine()
		return nil
	}
	switch {
	case p.Is("ind") && p.NextOnLine() && p.IsNumber:
		return p.readShown()
	case !p.Is("p") || !p.NextOnLine():
	case p.Is("show"):
		if !p.NextOnLine() {
			return p.Errorf(`expected the shown variables and a 0 after "show"`)
		}
		return p.readShown()
	case p.Is("weight") && !p.projection.weighted:
		p.projection.weighted = true
		p.warn(p.Here(""), "weights are ignored: each solution counts once")
	}
	p.SkipLine()
	return nil
}

func (p *parser) readShown() error {
	s := p.projection
	if s.shown == nil {
		s.shown = []Var{}
	}
	for !p.Is("0") {
		if !p.IsNumber || p.Number <= 0 || p.Number > max(p.variableLimit(), min(p.variables, int64(MaxVar))) {
			return p.Errorf("expected a variable to show, but found %s", p.Quoted())
		}
		v := Var(p.Number)
		if s.shown = append(s.shown, v); v > s.highest {
			if s.highest = v; int(v) > p.found.Variables {
				s.beyond = p.Here("variable %d is shown, but the formula does not have it", v)
			}
		}
		if !p.NextOnLine() {
			p.warn(p.Here(""), "the shown variables do not end with 0")
			return nil
		}
	}
	if p.NextOnLine() {
		return p.Errorf("found %s after the 0 that ends the shown variables", p.Quoted())
	}
	return nil
}

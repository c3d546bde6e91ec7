package cnf

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/waggle-solver/waggle/internal/base/words"
	"github.com/waggle-solver/waggle/model"
)

// Read streams a DIMACS file into sink, and returns its true size, in which
// variables that only the header mentions count too. The name is for messages.
//
// It takes files as they are found: gzipped or not, with comments anywhere,
// clauses across lines, and SATLIB's closing "%". A header that is missing or
// miscounts, and a last clause without its 0, draw warnings. A fault of the
// file is an error that errors.As turns into model.Diagnostics; sink may by
// then have received some clauses.
func Read(ctx context.Context, name string, r io.Reader, sink Sink) (Header, model.Diagnostics, error) {
	p := parser{Scanner: words.NewScanner(ctx, name, r), sink: sink}
	if err := p.parse(); err != nil {
		return Header{}, nil, err
	}
	return p.found, p.warnings, nil
}

// Solvers spend memory on every variable up to the highest, so a number far
// beyond what the clauses could use is taken for damage.
const (
	plausibleVariables = 1 << 23
	variablesPerClause = 16
)

type parser struct {
	*words.Scanner
	sink     Sink
	clause   []Lit
	found    Header
	warnings model.Diagnostics
	// projection is nil if comments mean nothing.
	projection *projection

	header             *model.Diagnostic // its place, once it has been read
	variables, clauses int64             // what it promises
}

func (p *parser) parse() error {
	for p.Next() {
		var err error
		switch {
		case p.IsNumber && p.Number == 0:
			p.endClause()
		case p.IsNumber:
			err = p.literal()
		case p.Word()[0] == 'c':
			err = p.comment()
		case p.Is("p"):
			err = p.readHeader()
		case p.Is("%") && p.StartsLine:
			return p.trailer()
		default:
			err = p.Errorf("expected a literal, but found %s", p.Quoted())
		}
		if err != nil {
			return err
		}
	}
	return p.finish()
}

func (p *parser) literal() error {
	if v := max(p.Number, -p.Number); v > int64(p.found.Variables) {
		if limit := p.variableLimit(); v > limit {
			return p.Errorf("literal %s is past the limit of %d variables for a file of this size; number them densely", p.Quoted(), limit)
		}
		p.found.Variables = int(v)
	}
	p.clause = append(p.clause, FromDIMACS(int(p.Number)))
	return nil
}

func (p *parser) variableLimit() int64 {
	clauses := min(max(p.clauses, int64(p.found.Clauses)), int64(MaxVar))
	return min(int64(MaxVar), max(plausibleVariables, variablesPerClause*clauses+int64(len(p.clause))))
}

func (p *parser) endClause() {
	p.sink.AddClause(p.clause)
	p.clause = p.clause[:0]
	p.found.Clauses++
}

func (p *parser) readHeader() error {
	if p.header != nil || p.found.Clauses > 0 || len(p.clause) > 0 {
		return p.Errorf("a file has one header, before its clauses")
	}
	p.header = new(p.Here(""))
	malformed := model.Diagnostics{p.Here(`the header must read "p cnf VARIABLES CLAUSES"`)}
	if !p.Next() || p.StartsLine {
		return cmp.Or[error](p.Err(), malformed)
	}
	if !p.Is("cnf") {
		return p.Errorf("the format is %s, but only cnf can be read", p.Quoted())
	}
	for _, count := range []*int64{&p.variables, &p.clauses} {
		if !p.Next() || p.StartsLine || !p.IsNumber || p.Number < 0 {
			return cmp.Or[error](p.Err(), malformed)
		}
		*count = p.Number
	}
	return nil
}

// trailer reads what follows a "%". SATLIB has a 0 there, which is no clause;
// anything more would be lost in silence.
func (p *parser) trailer() error {
	for p.Next() {
		if p.Word()[0] == 'c' {
			if err := p.comment(); err != nil {
				return err
			}
		} else if !p.Is("0") {
			return p.Errorf(`found %s after the "%%" that ends the formula; comments start with "c"`, p.Quoted())
		}
	}
	return p.finish()
}

func (p *parser) finish() error {
	if err := p.Err(); err != nil {
		return err
	}
	if len(p.clause) > 0 {
		if int64(p.found.Clauses)+1 < p.clauses {
			return p.Errorf("the file ends inside clause %d of %d; it seems to be cut short", p.found.Clauses+1, p.clauses)
		}
		p.warn(p.Here(""), "the last clause does not end with 0")
		p.endClause()
	}
	if p.header == nil {
		if p.found.Clauses == 0 {
			return p.Errorf(`found neither a "p cnf" header nor a clause`)
		}
		p.warn(model.Diagnostic{File: p.Here("").File}, `there is no "p cnf" header`)
		return nil
	}
	if p.clauses != int64(p.found.Clauses) {
		p.warn(*p.header, "the header counts %d clauses, but the file has %d", p.clauses, p.found.Clauses)
	}
	p.clauses = int64(p.found.Clauses)
	if p.variables < int64(p.found.Variables) || p.variables > p.variableLimit() {
		p.warn(*p.header, "the header counts %d variables, but the file has %d", p.variables, p.found.Variables)
	} else {
		p.found.Variables = int(p.variables)
	}
	return nil
}

func (p *parser) warn(place model.Diagnostic, format string, args ...any) {
	place.Warning, place.Message = true, fmt.Sprintf(format, args...)
	p.warnings = append(p.warnings, place)
}

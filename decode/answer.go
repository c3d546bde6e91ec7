package decode

import (
	"context"
	"io"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/base/choice"
	"github.com/waggle-solver/waggle/internal/base/words"
	"github.com/waggle-solver/waggle/model"
)

// Status is a SAT solver's verdict.
type Status uint8

// The verdicts. Unknown means that the solver gave up, and said so.
const (
	Unknown Status = iota
	Satisfiable
	Unsatisfiable
)

var (
	competitionStatuses = choice.New[Status]("status", "UNKNOWN|INDETERMINATE", "SATISFIABLE", "UNSATISFIABLE")
	miniSatStatuses     = choice.New[Status]("status", "INDET", "SAT", "UNSAT")
)

// String returns the word that follows "s" in the competition's format.
func (s Status) String() string { return competitionStatuses.Name(s) }

// Answer is what a SAT solver printed.
type Answer struct {
	Status Status
	// Assignment is the solution, up to the highest variable that the solver
	// mentioned, if Status is Satisfiable.
	Assignment cnf.Assignment

	given []bool // by variable: whether the solver mentioned it
}

// ReadAnswer reads a solver's output in the SAT competition's format ("s" and
// "v" lines, among any others), or a result file of MiniSat ("SAT" and the
// literals) or Glucose (the literals alone). The name is for messages. Anything
// but one whole answer is an error that errors.As turns into model.Diagnostics.
func ReadAnswer(ctx context.Context, name string, r io.Reader) (Answer, error) {
	p := answerParser{Scanner: words.NewScanner(ctx, name, r)}
	if err := p.parse(); err != nil {
		return Answer{}, err
	}
	return p.answer, nil
}

type answerParser struct {
	*words.Scanner
	more    bool // the scanner is on a word
	answer  Answer
	verdict bool // the status has been read
	gaveUp  bool // a comment has said so
	count   int  // of literals
	closed  bool // their final 0 has been read
}

// sparsestAnswer bounds the highest variable against the number of literals,
// so that a stray number cannot claim gigabytes.
const sparsestAnswer = 1 << 23

func (p *answerParser) advance() { p.more = p.Next() }

// onLine moves to the next word, and reports whether it is on the same line.
func (p *answerParser) onLine() bool {
	p.advance()
	return p.more && !p.StartsLine
}

func (p *answerParser) skipLine() {
	p.SkipLine()
	p.advance()
}

// comment heeds "c UNKNOWN", which CaDiCaL prints in place of "s UNKNOWN".
func (p *answerParser) comment() {
	if p.onLine() && p.Is("UNKNOWN") && !p.onLine() {
		p.gaveUp = true
	}
	if p.more && !p.StartsLine {
		p.skipLine()
	}
}

func (p *answerParser) parse() error {
	for p.advance(); p.more && p.Is("c"); {
		p.comment()
	}
	read := p.competition
	if p.more && (p.IsNumber || miniSatStatuses.Unmarshal(&p.answer.Status, p.Word()) == nil) {
		read = p.resultFile
	}
	if err := read(); err != nil {
		return err
	}
	switch solved := p.answer.Status == Satisfiable; {
	case !p.verdict && !p.gaveUp:
		return p.Errorf(`the answer ends without a verdict such as "s SATISFIABLE"; did the solver finish?`)
	case solved && !p.closed && p.count == 0:
		return p.Errorf("the answer says satisfiable, but gives no values; have the solver print its solution")
	case solved && !p.closed:
		return p.Errorf("the values do not end with 0; the answer seems to be cut short")
	case !solved && p.count > 0:
		return p.Errorf("the answer says %v, yet gives values", p.answer.Status)
	}
	return p.Err()
}

func (p *answerParser) resultFile() error {
	if p.IsNumber {
		p.answer.Status = Satisfiable
	} else {
		p.advance()
	}
	for p.verdict = true; p.more; p.advance() {
		if err := p.literal(); err != nil {
			return err
		}
	}
	return nil
}

func (p *answerParser) competition() error {
	// Solvers print banners and statistics as they please, so a strange line
	// counts against them only if no verdict turns up.
	var strange model.Diagnostics
	for p.more {
		switch {
		case p.Is("s"):
			if err := p.statusLine(); err != nil {
				return err
			}
		case p.Is("v"):
			for p.onLine() {
				if err := p.literal(); err != nil {
					return err
				}
			}
		case p.Is("c"):
			p.comment()
		case strange == nil:
			strange = model.Diagnostics{p.Here(`expected a solver's answer ("s SATISFIABLE", or MiniSat's result file), but found %s`, p.Quoted())}
			fallthrough
		default:
			p.skipLine()
		}
	}
	if !p.verdict && !p.gaveUp && strange != nil && p.Err() == nil {
		return strange
	}
	return nil
}

func (p *answerParser) statusLine() error {
	if p.verdict {
		return p.Errorf("found a second verdict; give one answer at a time")
	}
	if !p.onLine() || competitionStatuses.Unmarshal(&p.answer.Status, p.Word()) != nil {
		return p.Errorf(`expected SATISFIABLE, UNSATISFIABLE or UNKNOWN after "s"`)
	}
	if p.verdict = true; p.onLine() {
		return p.Errorf("found %s after the verdict", p.Quoted())
	}
	return nil
}

func (p *answerParser) literal() error {
	a, v, value := &p.answer, max(p.Number, -p.Number), p.Number > 0
	switch {
	case p.closed:
		return p.Errorf("found %s after the 0 that ends the values", p.Quoted())
	case !p.IsNumber:
		return p.Errorf("expected a literal, but found %s", p.Quoted())
	case v == 0:
		p.closed = true
		return nil
	case v > min(int64(cnf.MaxVar), int64(p.count)+sparsestAnswer):
		return p.Errorf("literal %s is far beyond the others", p.Quoted())
	}
	for int64(len(a.given)) <= v {
		a.given, a.Assignment = append(a.given, false), append(a.Assignment, false)
	}
	if a.given[v] && a.Assignment[v] != value {
		return p.Errorf("variable %d is both true and false", v)
	}
	a.given[v], a.Assignment[v] = true, value
	p.count++
	return nil
}

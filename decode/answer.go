package decode

import (
	"bytes"
	"context"
	"io"
	"math/big"
	"strconv"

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
	// Optimal says that the verdict was "s OPTIMUM FOUND". Status is then
	// Satisfiable.
	Optimal bool

	cost  *big.Int // on the last "o" line, if any
	given []bool   // by variable: whether the solver mentioned it
}

// ReadAnswer reads a solver's output in the SAT competition's format ("s" and
// "v" lines, among any others), or a result file of MiniSat ("SAT" and the
// literals) or Glucose (the literals alone). It also reads MaxSAT and
// pseudo-Boolean solvers, whose values may be "x1 -x2" or a string of bits, and of
// whose solutions it takes the last. The name is for messages. Anything but one
// whole answer is an error that errors.As turns into model.Diagnostics.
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
	form    valueForm
	// emptyValues says that a "v" line had nothing on it.
	emptyValues bool
	// superseded says that a cost has come since the last values, so that any
	// further ones are another solution.
	superseded bool
}

// valueForm is how the values are written.
type valueForm uint8

const (
	numbers   valueForm = iota // 1 -2 0
	names                      // x1 -x2
	bitString                  // 10
)

func (p *answerParser) optimising() bool { return p.answer.cost != nil || p.answer.Optimal }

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
	if p.optimising() && p.closed && p.count == 0 { // "v 0" is one bit
		p.answer.given, p.answer.Assignment, p.count = []bool{false, true}, cnf.Assignment{false, false}, 1
	}
	// A MaxSAT solver that is stopped may call its best solution UNKNOWN.
	if p.optimising() && p.count > 0 && p.answer.Status == Unknown {
		p.answer.Status = Satisfiable
	}
	p.closed = p.closed || p.count > 0 && (p.form != numbers || p.optimising()) || p.emptyValues && p.optimising()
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
			if err := p.valueLine(); err != nil {
				return err
			}
		case p.Is("o"):
			p.costLine()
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
	if p.verdict && (!p.optimising() || p.answer.Optimal || p.answer.Status == Unsatisfiable) {
		return p.Errorf("found a second verdict; give one answer at a time")
	}
	onLine := p.onLine()
	if onLine && p.Is("OPTIMUM") {
		p.answer.Status, p.answer.Optimal = Satisfiable, true
	} else if !onLine || competitionStatuses.Unmarshal(&p.answer.Status, p.Word()) != nil {
		return p.Errorf(`expected SATISFIABLE, UNSATISFIABLE, OPTIMUM FOUND or UNKNOWN after "s"`)
	}
	p.verdict, onLine = true, p.onLine()
	if onLine && p.answer.Optimal && p.Is("FOUND") {
		onLine = p.onLine()
	}
	if onLine {
		return p.Errorf("found %s after the verdict", p.Quoted())
	}
	return nil
}

// costLine skips a line that only starts like "o 12".
func (p *answerParser) costLine() {
	if !p.onLine() {
		return
	}
	if cost, ok := new(big.Int).SetString(string(p.Word()), 10); ok {
		p.answer.cost, p.superseded = cost, true
	}
	p.skipLine()
}

func (p *answerParser) valueLine() error {
	if p.superseded {
		p.answer.given, p.answer.Assignment = nil, nil
		p.count, p.closed, p.form, p.superseded = 0, false, numbers, false
	}
	if !p.onLine() {
		p.emptyValues = true
		return nil
	}
	if word := p.Word(); p.count == 0 && !p.closed && len(word) > 1 && len(bytes.Trim(word, "01")) == 0 && p.endsLine() {
		p.form = bitString
	}
	read := p.literal
	if p.form == bitString {
		read = p.bits
	}
	for more := true; more; more = p.onLine() {
		if err := read(); err != nil {
			return err
		}
	}
	return nil
}

// endsLine tells "v 10", which is two bits, from "v 10 -2". A word too long for a
// literal is bits in any case.
func (p *answerParser) endsLine() bool {
	const longestLiteral = 10
	return len(p.Word()) > longestLiteral || p.EndsLine()
}

// bits reads a word of a bit string. The scanner gives a long one in pieces.
func (p *answerParser) bits() error {
	a := &p.answer
	if len(a.given) == 0 {
		a.given, a.Assignment = []bool{false}, cnf.Assignment{false}
	}
	for _, bit := range p.Word() {
		if bit != '0' && bit != '1' {
			return p.Errorf("expected a string of 0 and 1, but found %s", p.Quoted())
		}
		a.given, a.Assignment = append(a.given, true), append(a.Assignment, bit == '1')
		p.count++
	}
	return nil
}

// signedVariable reads "12", "-12", "x12", "-x12" or "~x12".
func (p *answerParser) signedVariable() (v int64, value, ok bool) {
	if p.IsNumber {
		return max(p.Number, -p.Number), p.Number > 0, true
	}
	word := p.Word()
	if value = word[0] != '-' && word[0] != '~'; !value {
		word = word[1:]
	}
	digits, named := bytes.CutPrefix(word, []byte("x"))
	n, err := strconv.ParseUint(string(digits), 10, 63)
	p.form = names
	return int64(n), value, named && err == nil && n > 0
}

func (p *answerParser) literal() error {
	a := &p.answer
	v, value, ok := p.signedVariable()
	switch {
	case p.closed:
		return p.Errorf("found %s after the 0 that ends the values", p.Quoted())
	case !ok:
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

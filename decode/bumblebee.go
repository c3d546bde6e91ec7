package decode

// BumbleBEE's map has a Prolog term a line. Its integers range over consecutive
// values, and its constants are the literals of DIMACS variable 1.

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/cnf"
)

const (
	bumbleEnd          = "end_bee_map."
	bumbleTrue cnf.Lit = 2
	// maxBumbleGaps bounds the literals spent on values that one integer skips.
	maxBumbleGaps = 1 << 20
)

// BumbleBEESink returns a Sink that numbers variables as BumbleBEE does: it gives
// sink the unit clause 1, and then each clause with every variable one higher.
// The CNF thus gains one variable and one clause.
func BumbleBEESink(sink cnf.Sink) cnf.Sink {
	sink.AddClause([]cnf.Lit{bumbleTrue})
	return &shifter{sink: sink}
}

type shifter struct {
	sink   cnf.Sink
	clause []cnf.Lit
}

func (s *shifter) AddClause(lits []cnf.Lit) {
	s.clause = appendShifted(s.clause[:0], lits)
	s.sink.AddClause(s.clause)
}

func appendShifted(out, lits []cnf.Lit) []cnf.Lit {
	for _, l := range lits {
		if !l.IsConst() {
			l += 2
		}
		out = append(out, l)
	}
	return out
}

func (m *Map) shift() *Map {
	if m.shifted {
		return m
	}
	s := &Map{Variables: m.Variables + 1, Clauses: m.Clauses + 1, Used: m.Used + 1, Layout: m.Layout, Outputs: slices.Clone(m.Outputs), shifted: true}
	for i := range s.Outputs {
		o := &s.Outputs[i]
		o.Integer, o.Sum = o.Integer.shift(), slices.Clone(o.Sum)
		for j := range o.Sum {
			o.Sum[j].Integer = o.Sum[j].Integer.shift()
		}
	}
	return s
}

func (x Integer) shift() Integer {
	x.AtLeast, x.Equals, x.Bits = appendShifted(nil, x.AtLeast), appendShifted(nil, x.Equals), appendShifted(nil, x.Bits)
	return x
}

// WriteBumbleBEE writes the map of a CNF that went through [BumbleBEESink]. It
// uses BumbleBEE's format if all of m fits it, and reports whether it did. A
// Layout, a binary or very sparse integer, or a name with a comma calls for
// waggle's own format, which [ReadMap] reads just as well.
func (m *Map) WriteBumbleBEE(w io.Writer) (fits bool, err error) {
	m = m.shift()
	if m.Layout != "" || slices.ContainsFunc(m.Outputs, func(o Output) bool { return !fitsBumbleBEE(o) }) {
		return false, m.Write(w)
	}
	out := bufio.NewWriter(w)
	for _, o := range m.Outputs {
		out.Write(appendBumbleLine(out.AvailableBuffer(), o))
	}
	out.WriteString(bumbleEnd + "\n")
	return true, out.Flush()
}

func fitsBumbleBEE(o Output) bool {
	x := unary(o)
	if len(x.Values) == 0 || len(o.Sum) > 0 || o.Name == "" || strings.ContainsFunc(o.Name, func(r rune) bool { return r == ',' || r <= ' ' }) {
		return false
	}
	lo, hi := x.Values[0], x.Values[len(x.Values)-1]
	return uint64(hi-lo) < uint64(len(x.Values))+maxBumbleGaps && (!o.Bool || lo >= 0 && hi <= 1)
}

// unary returns o in order or direct bits, with its scale and offset applied,
// or no values if it has neither.
func unary(o Output) Integer {
	x, lits := o.Integer, o.lits()
	switch {
	case o.Scale == 0:
		x = Integer{Values: []int64{0}, AtLeast: []cnf.Lit{cnf.True}}
	case len(x.AtLeast) > 0 || len(x.Values) == 1:
		x = Integer{Values: slices.Clone(x.Values), AtLeast: append([]cnf.Lit{cnf.True}, lits...)}
	case len(x.Equals) > 0:
		x = Integer{Values: slices.Clone(x.Values), Equals: slices.Clone(lits)}
	case len(lits) == 1:
		x = Integer{Values: []int64{x.Base, x.Base + 1}, AtLeast: []cnf.Lit{cnf.True, lits[0]}}
	default:
		return Integer{}
	}
	for i, v := range x.Values {
		x.Values[i] = o.Scale*v + o.Offset
	}
	if o.Scale < 0 {
		slices.Reverse(x.Values)
		slices.Reverse(x.Equals)
		if x.AtLeast != nil {
			slices.Reverse(x.AtLeast[1:])
			for i := 1; i < len(x.AtLeast); i++ {
				x.AtLeast[i] = x.AtLeast[i].Not()
			}
		}
	}
	return x
}

func appendBumbleLine(text []byte, o Output) []byte {
	x := unary(o)
	kind, lits := "order", x.AtLeast
	if lits == nil {
		kind, lits = "direct", x.Equals
	}
	if o.Bool {
		l := cnf.False
		if i := slices.Index(x.Values, 1); i >= 0 {
			l = lits[i]
		}
		return fmt.Appendf(text, "(%s,bool,%d).\n", o.Name, bumbleNumber(l))
	}
	text = fmt.Appendf(text, "(%s,int,%s(min(%d),[", o.Name, kind, x.Values[0])
	add := func(l cnf.Lit) {
		if text[len(text)-1] != '[' {
			text = append(text, ',')
		}
		text = strconv.AppendInt(text, bumbleNumber(l), 10)
	}
	if x.Equals != nil {
		add(lits[0])
	}
	for i := 1; i < len(lits); i++ {
		skipped := lits[i]
		if x.Equals != nil {
			skipped = cnf.False
		}
		for range x.Values[i] - x.Values[i-1] - 1 {
			add(skipped)
		}
		add(lits[i])
	}
	return append(text, "])).\n"...)
}

func bumbleNumber(l cnf.Lit) int64 {
	if l.IsConst() {
		l += bumbleTrue
	}
	return int64(l.DIMACS())
}

func (f *mapFile) readBumbleBEE() (*Map, error) {
	m := &Map{shifted: true}
	for f.line != bumbleEnd {
		o, ok := parseBumbleLine(f.line)
		if !ok {
			return nil, f.errorf("expected (NAME,bool,LITERAL). or (NAME,int,order(min(N),[LITERALS])). or the same with direct")
		}
		m.Outputs = append(m.Outputs, o)
		m.Used = max(m.Used, highestConstrained(o.lits()))
		if !f.next() {
			return nil, f.errorf("the map ends without %q; it seems to be cut short", bumbleEnd)
		}
	}
	if f.next() {
		return nil, f.errorf("the map goes on after %q", bumbleEnd)
	}
	return m, nil
}

// highestConstrained returns the highest variable among an integer's order or
// direct bits, if there are several: clauses must then tie them together.
func highestConstrained(lits []cnf.Lit) int {
	lowest, highest := cnf.MaxVar, cnf.Var(0)
	for _, l := range lits {
		if !l.IsConst() {
			lowest, highest = min(lowest, l.Var()), max(highest, l.Var())
		}
	}
	if lowest < highest {
		return int(highest)
	}
	return 0
}

func parseBumbleLine(line string) (Output, bool) {
	term, ok := between(strings.ReplaceAll(line, " ", ""), "(", ").")
	name, rest, _ := strings.Cut(term, ",")
	if strings.HasPrefix(name, "nth(") { // BumbleBEE writes x[1] as nth(1,x)
		name, rest, _ = strings.Cut(term, "),")
		name += ")"
	}
	o := Output{Name: name, Scale: 1}
	if !ok || name == "" {
		return o, false
	}
	if word, isBool := strings.CutPrefix(rest, "bool,"); isBool {
		l, ok := parseBumbleLit(word)
		o.Bool, o.Integer = true, Integer{Values: []int64{0, 1}, AtLeast: []cnf.Lit{cnf.True, l}}
		return o, ok
	}
	if body, isOrder := between(rest, "int,order(min(", "])"); isOrder {
		o.Integer.Values, o.Integer.AtLeast, ok = parseBumbleBits(body, []cnf.Lit{cnf.True})
		return o, ok
	}
	if body, isDirect := between(rest, "int,direct(min(", "])"); isDirect {
		o.Integer.Values, o.Integer.Equals, ok = parseBumbleBits(body, nil)
		return o, ok
	}
	return o, false
}

// parseBumbleBits reads "MIN),[LITERALS" and appends the literals to bits.
func parseBumbleBits(body string, bits []cnf.Lit) (values []int64, all []cnf.Lit, ok bool) {
	first, list, found := strings.Cut(body, "),[")
	if list != "" {
		for word := range strings.SplitSeq(list, ",") {
			l, ok := parseBumbleLit(word)
			if !ok {
				return nil, nil, false
			}
			bits = append(bits, l)
		}
	}
	lo, err := strconv.ParseInt(first, 10, 64)
	if !found || err != nil || len(bits) == 0 || lo > math.MaxInt64-int64(len(bits)-1) {
		return nil, nil, false
	}
	for i := range bits {
		values = append(values, lo+int64(i))
	}
	return values, bits, true
}

func parseBumbleLit(word string) (cnf.Lit, bool) {
	l, ok := parseLit(word)
	if l.Var() == bumbleTrue.Var() {
		l -= bumbleTrue
	}
	return l, ok
}

func between(s, prefix, suffix string) (string, bool) {
	s, starts := strings.CutPrefix(s, prefix)
	s, ends := strings.CutSuffix(s, suffix)
	return s, starts && ends
}

package syntax

// The direct path reads flat statements straight from the bytes. It reports no
// errors: at anything unusual it gives up, and the grammar starts afresh. So it
// only has to agree with the grammar where it succeeds, which a test holds it to.

// direct reads a flat statement, or a parameter with a literal value.
func (r *Reader) direct(s *Statement) bool {
	ok := r.flatStatement(s)
	r.skipSpace()
	if isTerminator(r.peek()) {
		r.pos++
	}
	return ok && r.atLineEnd()
}

// flatStatement is direct, whatever follows on the line.
func (r *Reader) flatStatement(s *Statement) bool {
	r.open = r.open[:0]
	budget := len(r.closed) + MaxItems
	head := Node{Kind: Name, At: Offset(r.pos)}
	ok := false
	switch head.Name = r.word(); {
	case r.peek() == '(' && head.Name != "" && head.Name != "not":
		s.Expression = head
		s.Expression.Kind = Call
		s.Expression.Kids, ok = r.items(')', 1, budget)
	case head.Name == "" && r.take('}'):
		s.Form, ok = Close, true
	case head.Name == "group":
		s.Form, s.Head = OpenGroup, r.nameAfterSpace()
		r.skipSpace()
		ok = r.take('{')
	case head.Name == "solve":
		s.Form, s.Head = Goal, r.nameAfterSpace()
		ok = isSense(s.Head.Name) && (r.atLineEnd() || r.lastTerm(s, budget))
	case head.Name == "param":
		s.Form, s.Head = Parameter, r.nameAfterSpace()
		r.skipSpace()
		ok = s.Head.Kind == Name && r.take('=') && r.lastTerm(s, budget)
	}
	s.End = Offset(r.pos)
	return ok
}

func (r *Reader) atLineEnd() bool {
	pos := r.pos
	r.skipSpace()
	atEnd := r.peek() == '\n'
	r.pos = pos
	return atEnd
}

func (r *Reader) take(c byte) bool {
	if r.peek() != c {
		return false
	}
	r.pos++
	return true
}

// word reads an ASCII name, or returns "".
func (r *Reader) word() string {
	text, start := r.text, r.pos
	end := start
	for end < len(text) && text[end] == '_' {
		end++
	}
	if end == len(text) || !isLetter(text[end]) {
		return ""
	}
	for end < len(text) && isWordByte(text[end]) {
		end++
	}
	r.pos = end
	return text[start:end]
}

func (r *Reader) nameAfterSpace() Node {
	r.skipSpace()
	at := Offset(r.pos)
	if name := r.word(); name != "" {
		return Node{Kind: Name, At: at, Name: name}
	}
	return Node{}
}

func (r *Reader) lastTerm(s *Statement, budget int) bool {
	r.skipSpace()
	if !r.term(0, budget) {
		return false
	}
	s.Expression = r.open[0]
	return true
}

// gap skips what may stand between two tokens inside brackets.
func (r *Reader) gap() {
	if r.peek() <= '%' {
		r.skipBlankLines()
	}
}

// items reads from an opening bracket to its closer.
func (r *Reader) items(closer byte, depth, budget int) ([]Node, bool) {
	first := len(r.open)
	r.pos++
	for r.gap(); !r.take(closer); r.gap() {
		if !r.term(depth, budget) {
			return nil, false
		}
		r.gap()
		if r.peek() == '-' && !r.difference(depth, budget) {
			return nil, false
		}
		if !r.take(',') && r.peek() != closer {
			return nil, false
		}
	}
	return r.closeFrom(first), true
}

// difference reads the rest of a range of values, as in 3-5.
func (r *Reader) difference(depth, budget int) bool {
	first := len(r.open) - 1
	r.pos++
	r.gap()
	if !r.term(depth, budget) {
		return false
	}
	r.gap()
	r.open[first+1].Joint = Subtract
	kids := r.closeFrom(first)
	r.open = append(r.open, Node{Kind: Sum, At: kids[0].At, Kids: kids})
	return true
}

// closeFrom takes the open nodes from first on, as the kids of a new node.
func (r *Reader) closeFrom(first int) []Node {
	if first == len(r.open) {
		return nil
	}
	start := len(r.closed)
	r.closed = append(r.closed, r.open[first:]...)
	r.open = r.open[:first]
	return r.closed[start:len(r.closed):len(r.closed)]
}

// term reads one operand onto r.open.
func (r *Reader) term(depth, budget int) (ok bool) {
	if depth >= MaxNesting || len(r.open)+len(r.closed) >= budget {
		return false
	}
	n := Node{At: Offset(r.pos)}
	switch c := r.peek(); {
	case isDigit(c):
		n.Kind = Number
		n.Number, ok = r.number()
	case c == '[':
		n.Kind = List
		n.Kids, ok = r.items(']', depth+1, budget)
	case c == '(':
		r.pos++
		return r.term(depth+1, budget) && r.take(')')
	case c == '-':
		ok = r.negation(&n, depth+1, budget)
	default:
		n.Kind, n.Name = Name, r.word()
		if ok = n.Name != ""; ok && r.peek() == '(' {
			n.Kind = Call
			n.Kids, ok = r.items(')', depth+1, budget)
			ok = ok && n.Name != "not"
		} else if ok && r.peek() == '[' {
			n.Kids, ok = r.indices(depth+1, budget)
		} else if n.Name == "not" {
			ok = !r.beforeMinus()
		}
	}
	r.open = append(r.open, n)
	return ok
}

func (r *Reader) beforeMinus() bool {
	ahead := *r
	ahead.skipBlankLines()
	return ahead.peek() == '-'
}

func (r *Reader) negation(n *Node, depth, budget int) (ok bool) {
	r.pos++
	if isDigit(r.peek()) {
		n.Kind = Number
		n.Number, ok = r.number()
		n.Number = -n.Number
		return ok
	}
	if !r.term(depth, budget) {
		return false
	}
	n.Kind, n.Kids = Minus, r.closeFrom(len(r.open)-1)
	return true
}

func (r *Reader) indices(depth, budget int) ([]Node, bool) {
	first := len(r.open)
	for r.take('[') {
		if !r.term(depth, budget) || !r.take(']') {
			return nil, false
		}
	}
	return r.closeFrom(first), true
}

func (r *Reader) number() (value int64, ok bool) {
	const mostDigits = 19 // they cannot wrap around to a positive number
	start := r.pos
	for c := r.peek(); isDigit(c); c = r.peek() {
		value = value*10 + int64(c-'0')
		r.pos++
	}
	return value, r.pos-start <= mostDigits && value >= 0
}

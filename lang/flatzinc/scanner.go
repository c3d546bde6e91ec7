package flatzinc

import (
	"context"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/waggle-solver/waggle/model"
)

// token is a kind of token. Punctuation of one character is that character.
type token byte

const (
	endToken token = iota
	nameToken
	intToken
	floatToken
	stringToken
	dotsToken   // ..
	colonsToken // ::
)

// pollInterval is how many steps of work pass between looks at the context.
const pollInterval = 1 << 14

// scanner cuts the text into tokens, one at a time and without allocating.
type scanner struct {
	ctx    context.Context
	source model.Source
	steps  int

	token      token
	start, end int   // of the token
	number     int64 // the value of an intToken
	line       int32
}

func (s *scanner) failAt(offset int, format string, args ...any) {
	panic(abort{model.Diagnostics{s.source.Errorf(offset, format, args...)}})
}

// step counts a small piece of work, and gives up if the context has ended.
func (s *scanner) step() {
	if s.steps%pollInterval == 0 && s.ctx.Err() != nil {
		panic(abort{s.ctx.Err()})
	}
	s.steps++
}

func (s *scanner) text() string { return s.source.Text[s.start:s.end] }

// peek returns the byte at offset, or 0 past the end.
func (s *scanner) peek(offset int) byte {
	if offset < len(s.source.Text) {
		return s.source.Text[offset]
	}
	return 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNameByte(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || isDigit(c) }

func (s *scanner) next() {
	s.step()
	s.skipBlanks()
	s.start = s.end
	switch c := s.peek(s.start); {
	case s.start == len(s.source.Text):
		s.token = endToken
	case isDigit(c) || c == '-' && isDigit(s.peek(s.start+1)):
		s.scanNumber()
	case isNameByte(c) || c == '-' && strings.HasPrefix(s.source.Text[s.start:], "-infinity"):
		s.token = nameToken
		s.end++
		s.skip(isNameByte)
	case c == '"':
		s.scanString()
	case c == '.' && s.peek(s.start+1) == '.':
		s.token, s.end = dotsToken, s.start+2
	case c == ':' && s.peek(s.start+1) == ':':
		s.token, s.end = colonsToken, s.start+2
	case strings.IndexByte(",()[];:={}", c) >= 0:
		s.token, s.end = token(c), s.start+1
	default:
		r, _ := utf8.DecodeRuneInString(s.source.Text[s.start:])
		s.failAt(s.start, "%q has no place in FlatZinc; if this is a MiniZinc model, run it with minizinc --solver waggle", r)
	}
}

func (s *scanner) skip(matches func(byte) bool) {
	end := s.end
	for matches(s.peek(end)) {
		end++
	}
	s.end = end
}

func (s *scanner) skipBlanks() {
	for {
		switch s.peek(s.end) {
		case '\n':
			s.line++
			s.end++
		case ' ', '\t', '\r', '\f':
			s.end++
		case '%':
			comment, _, _ := strings.Cut(s.source.Text[s.end:], "\n")
			s.end += len(comment)
		default:
			return
		}
	}
}

func (s *scanner) scanNumber() {
	s.end++
	s.skip(isDigit)
	digitsEnd := s.end
	if s.peek(s.end) == '.' && isDigit(s.peek(s.end+1)) {
		s.end++
		s.skip(isDigit)
	}
	if sign := s.peek(s.end + 1); s.peek(s.end)|0x20 == 'e' && (isDigit(sign) || sign == '+' || sign == '-') {
		s.end += 2
		s.skip(isDigit)
	}
	if s.end > digitsEnd {
		s.token = floatToken
		return
	}
	base := 10
	if c := s.peek(s.end); c == 'x' || c == 'o' {
		base = 0 // strconv reads the prefix
	}
	s.skip(isNameByte)
	n, err := strconv.ParseInt(s.text(), base, 64)
	if err != nil || n < -infinity {
		s.failAt(s.start, "%s is not an integer of at most 64 bits", s.describe())
	}
	s.token, s.number = intToken, n
}

func (s *scanner) scanString() {
	for s.end++; s.peek(s.end) != '"'; s.end++ {
		if s.peek(s.end) == '\\' {
			s.end++
		}
		if s.end >= len(s.source.Text) || s.peek(s.end) == '\n' {
			s.failAt(s.start, "this string is not closed on its line")
		}
	}
	s.token, s.end = stringToken, s.end+1
}

// describe names the token for a message.
func (s *scanner) describe() string {
	if s.start == s.end {
		return "the end of the file"
	}
	return quoted(s.text())
}

func quoted(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

func (s *scanner) expected(what string) {
	s.failAt(s.start, "expected %s, found %s", what, s.describe())
}

func (s *scanner) accept(t token) bool {
	if s.token != t {
		return false
	}
	s.next()
	return true
}

// expect consumes punctuation of one character.
func (s *scanner) expect(t token) {
	if !s.accept(t) {
		s.expected(quoted(string(rune(t))))
	}
}

func (s *scanner) isWord(word string) bool { return s.token == nameToken && s.text() == word }

func (s *scanner) acceptWord(word string) bool { return s.isWord(word) && s.accept(nameToken) }

func (s *scanner) expectWord(word string) {
	if !s.acceptWord(word) {
		s.expected(quoted(word))
	}
}

func (s *scanner) name() string {
	name := s.text()
	if strings.HasPrefix(name, "-") || !s.accept(nameToken) {
		s.expected("a name")
	}
	return name
}

// more reports whether a list has another item, or else consumes its closer.
func (s *scanner) more(first bool, closer token) bool {
	if !first && s.token != closer && !s.accept(',') {
		s.expected(`"," or ` + quoted(string(rune(closer))))
	}
	return !s.accept(closer)
}

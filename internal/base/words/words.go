// Package words splits a stream into words and numbers, for DIMACS files and
// solvers' answers, which can be too large to hold in memory as text.
package words

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/waggle-solver/waggle/internal/base/interrupt"
	"github.com/waggle-solver/waggle/internal/base/textfile"
	"github.com/waggle-solver/waggle/model"
)

const (
	bufferSize = 64 << 10
	// margin is how much text is kept on either side of a word's start: room
	// for any word that means something, and for an excerpt.
	margin = 256
	// maxDigits cannot overflow an int64.
	maxDigits = 18
)

// Scanner reads words, which any run of spaces and control characters ends.
type Scanner struct {
	// IsNumber reports whether the word is a signed decimal, and Number
	// gives its value, which saturates beyond 18 digits.
	IsNumber bool
	Number   int64
	// StartsLine reports whether the word is the first on its line.
	StartsLine bool

	name       string
	in         io.Reader
	err        error // io.EOF once the buffer holds the end
	buffer     []byte
	start, end int // of the word
	line       int
	lineStart  int // negative once it has left the buffer
	wordLine   int
}

// NewScanner reads r in any encoding that textfile knows; name is for errors.
func NewScanner(ctx context.Context, name string, r io.Reader) *Scanner {
	s := &Scanner{name: name, line: 1, buffer: make([]byte, 0, bufferSize)}
	s.in, s.err = textfile.NewReader(interrupt.Reader(ctx, r))
	return s
}

// Next moves to the next word, and reports false at the end or on an error.
func (s *Scanner) Next() bool {
	for {
		text, i := s.buffer, s.end
		for ; i < len(text) && text[i] <= ' '; i++ {
			if text[i] == '\n' {
				s.line, s.lineStart = s.line+1, i+1
			}
		}
		s.start, s.end = i, i
		if len(text)-i >= margin || s.err != nil {
			break
		}
		s.fill()
	}
	if s.start == len(s.buffer) {
		return false
	}
	s.StartsLine, s.wordLine = s.line != s.wordLine, s.line
	s.scanWord()
	return true
}

// NextOnLine is Next, but stays on the line, and reports false at its end.
func (s *Scanner) NextOnLine() bool {
	for {
		for ; s.end < len(s.buffer) && s.buffer[s.end] <= ' '; s.end++ {
			if s.buffer[s.end] == '\n' {
				s.start = s.end
				return false
			}
		}
		if s.start = s.end; s.end < len(s.buffer) || s.err != nil {
			return s.Next()
		}
		s.fill()
	}
}

// EndsLine reports whether nothing but spaces follows a short word on its line.
func (s *Scanner) EndsLine() bool {
	rest, _, _ := bytes.Cut(s.buffer[s.end:], []byte{'\n'})
	return len(bytes.TrimSpace(rest)) == 0
}

func (s *Scanner) scanWord() {
	text, i := s.buffer, s.start
	sign := int64(1)
	if c := text[i]; c == '-' || c == '+' {
		sign, i = int64(',')-int64(c), i+1 // the comma lies between the signs
	}
	first, value := i, int64(0)
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		value = value*10 + int64(text[i]-'0')
	}
	if i-first > maxDigits {
		value = 1<<63 - 1
	}
	s.IsNumber, s.Number = i > first, sign*value
	for ; i < len(text) && text[i] > ' '; i++ {
		s.IsNumber = false
	}
	s.end = i
}

// fill reads more text, and keeps a margin before the end of the word.
func (s *Scanner) fill() {
	if drop := s.end - margin; drop > 0 {
		s.buffer = s.buffer[:copy(s.buffer, s.buffer[drop:])]
		s.start, s.end, s.lineStart = margin, margin, s.lineStart-drop
	}
	var n int
	n, s.err = s.in.Read(s.buffer[len(s.buffer):cap(s.buffer)])
	s.buffer = s.buffer[:len(s.buffer)+n]
}

// SkipLine drops the rest of the line.
func (s *Scanner) SkipLine() {
	for {
		if i := bytes.IndexByte(s.buffer[s.end:], '\n'); i >= 0 {
			s.end += i
			return
		}
		if s.end = len(s.buffer); s.err != nil {
			return
		}
		s.fill()
	}
}

// Word returns the word, which is valid until the scanner moves.
func (s *Scanner) Word() []byte { return s.buffer[s.start:s.end] }

// Is reports whether the word is text.
func (s *Scanner) Is(text string) bool { return string(s.Word()) == text }

// Quoted returns the word for a message, cut down if it is long.
func (s *Scanner) Quoted() string {
	const longest = 30
	if word := s.Word(); len(word) > longest {
		return strconv.Quote(string(word[:longest]) + "…")
	}
	return strconv.Quote(string(s.Word()))
}

// Err returns what stopped Next, unless that was the end of the text.
func (s *Scanner) Err() error {
	if s.err == nil || errors.Is(s.err, io.EOF) {
		return nil
	}
	return textfile.Blame(s.name, s.err)
}

// Here returns a message about the word, or about the end of the text.
func (s *Scanner) Here(format string, args ...any) model.Diagnostic {
	from := max(s.lineStart, s.start-margin, 0)
	around := model.Source{Name: s.name, Text: string(s.buffer[from:min(len(s.buffer), s.start+margin)])}
	d := around.Errorf(s.start-from, format, args...)
	d.Line, d.Column = s.line, d.Column+from-s.lineStart
	return d
}

// Errorf returns Here as an error. If the text stops here because it could not
// be read, it returns that cause instead.
func (s *Scanner) Errorf(format string, args ...any) error {
	if err := s.Err(); err != nil && s.end == len(s.buffer) {
		return err
	}
	return model.Diagnostics{s.Here(format, args...)}
}

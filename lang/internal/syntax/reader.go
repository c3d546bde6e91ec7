package syntax

import (
	"context"
	"strings"
)

// Reader yields the statements of a text.
type Reader struct {
	// DropsTrailing ignores what cannot be read after a complete statement.
	DropsTrailing bool

	text string
	pos  int
	line int32
	// open holds the direct path's nodes until their parent is complete, and
	// then they move to closed.
	open, closed []Node
	tokens       []token
}

// NewReader returns a reader of text, whose length must fit an Offset.
func NewReader(text string) *Reader { return &Reader{text: text, line: 1} }

// Next reads a statement into s. It returns false at the end of the text, or
// if ctx ends during a long statement.
func (r *Reader) Next(ctx context.Context, s *Statement) bool {
	r.skipBlankLines()
	if r.pos == len(r.text) {
		return false
	}
	start, line := r.pos, r.line
	*s = Statement{Start: Offset(start), Line: line}
	if r.direct(s) {
		return true
	}
	r.pos, r.line, r.open = start, line, r.open[:0]
	*s = Statement{Start: Offset(start), Line: line}
	r.byGrammar(ctx, s)
	if s.Form == Broken && r.DropsTrailing {
		r.dropTrailing(ctx, s)
	}
	return ctx.Err() == nil
}

// Recycle lets the reader reuse the memory of all statements read so far.
func (r *Reader) Recycle() { r.closed = r.closed[:0] }

// peek returns the next byte, with "\n" for the end of the text.
func (r *Reader) peek() byte {
	if r.pos < len(r.text) {
		return r.text[r.pos]
	}
	return '\n'
}

// skipSpace moves past spaces and a comment, but not past the line's end.
func (r *Reader) skipSpace() {
	for c := r.peek(); c == ' ' || c == '\t' || c == '\r'; c = r.peek() {
		r.pos++
	}
	if r.peek() == '%' {
		r.pos += len(firstLine(r.text[r.pos:]))
	}
}

func (r *Reader) skipBlankLines() {
	for r.skipSpace(); r.pos < len(r.text) && r.text[r.pos] == '\n'; r.skipSpace() {
		r.pos++
		r.line++
	}
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

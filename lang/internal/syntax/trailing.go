package syntax

import (
	"context"
	"strings"
)

// BumbleBEE reads a line as far as the end of its statement, and programs put
// all sorts of things after that.

// dropTrailing reads the Broken statement s again, without what follows a
// complete statement on its line. If there is none, it leaves s as it is.
func (r *Reader) dropTrailing(ctx context.Context, s *Statement) {
	broken, pos, line := *s, r.pos, r.line
	restart := func() {
		r.pos, r.line, *s = int(broken.Start), broken.Line, Statement{Start: broken.Start, Line: broken.Line}
	}
	if at := broken.Fault.At; at > broken.Start && startsForeignComment(r.text[at:]) {
		whole := r.text
		restart()
		r.text = whole[:at]
		r.byGrammar(ctx, s)
		r.text = whole
	}
	if s.Form == Broken {
		restart()
		complete := r.flatStatement(s)
		if s.Form == Goal && s.Head.Name == "satisfy" && !strings.HasPrefix(r.text[s.Head.At:], "satisfy(") {
			complete, s.Expression, s.End = true, Node{}, s.Head.At+Offset(len("satisfy"))
		}
		complete = complete && s.Form != Parameter
		r.pos = int(s.End)
		rest := strings.TrimSpace(firstLine(r.text[r.pos:]))
		// A loop with a mistake must not run once in its place.
		if !complete || rest[:wordLength(rest)] == "for" && strings.Contains(rest, " in ") {
			*s, r.pos, r.line = broken, pos, line
			return
		}
		if rest = strings.TrimLeft(rest, ";,. \t"); rest != "" && rest[0] != '%' && !startsForeignComment(rest) {
			s.Ignored = s.End + Offset(strings.Index(r.text[s.End:], rest))
		}
	}
	r.pos += len(firstLine(r.text[r.pos:]))
}

func startsForeignComment(text string) bool {
	return strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*") || strings.HasPrefix(text, "#")
}

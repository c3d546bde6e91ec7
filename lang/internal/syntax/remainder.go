package syntax

import "strings"

// RemainderAsComment finds a comment after s that was probably meant as a
// remainder: y = x % 2 is a valid statement that says y = x.
func RemainderAsComment(text string, s *Statement) (at Offset, found bool) {
	if kind := s.Expression.Kind; kind == Absent || kind == Call && s.Form == Plain {
		return 0, false
	}
	rest := strings.TrimLeft(text[s.End:], " \t")
	if !strings.HasPrefix(rest, "%") || endsInNumber(text[s.Start:s.End]) {
		return 0, false
	}
	comment := strings.TrimSpace(firstLine(rest[1:]))
	divisor := comment[:wordLength(comment)]
	if divisor == "" {
		return 0, false
	}
	after := strings.TrimSpace(comment[len(divisor):])
	found = strings.HasPrefix(after, "==") || strings.HasPrefix(after, "!=")
	if isDigit(divisor[0]) {
		isLoop := strings.HasPrefix(after, "for ") && strings.Contains(after, "..")
		found = found || isLoop || after == "" || strings.IndexAny(after, "=<>") == 0
	}
	return Offset(len(text) - len(rest)), found
}

// endsInNumber tells param n = 8 % 12, which notes another value, from x8 % 12.
func endsInNumber(statement string) bool {
	before := strings.TrimRight(statement, "0123456789")
	return before != statement && (before == "" || !isWordByte(before[len(before)-1]))
}

package syntax

import (
	"encoding/json"
	"regexp"
	"strings"
	"sync"
)

// Strings, and the braces of records, which blocks use too.

// stringLength measures the string that starts text, with its quotes. It is 0
// if the line ends first.
func stringLength(text string) int {
	for i := 1; i < len(text) && text[i] != '\n'; i++ {
		if text[i] == '"' {
			return i + 1
		} else if text[i] == '\\' && !strings.HasPrefix(text[i+1:], "\n") {
			i++
		}
	}
	return 0
}

// unquote reads a string as JSON does, but lets it hold tabs.
func unquote(quoted string) (text string, ok bool) {
	if !strings.Contains(quoted, `\`) {
		return quoted[1 : len(quoted)-1], true
	}
	err := json.Unmarshal([]byte(strings.ReplaceAll(quoted, "\t", `\t`)), &text)
	return text, err == nil
}

func (r *Reader) stringToken(t token) (token, *Fault) {
	rest := r.text[r.pos:]
	length := stringLength(rest)
	if length == 0 {
		t.Value = firstLine(rest)
		r.pos += len(t.Value)
		return t, faultf(at(t), `this string is never closed; add " on the same line`)
	}
	r.pos += length
	t.Type, t.Value = stringToken, rest[:length]
	if _, ok := unquote(t.Value); !ok {
		return t, faultf(at(t), `in a string, \ starts an escape such as \" or \n; write \\ for the sign itself, or / in a path`)
	}
	return t, nil
}

// CutComment returns a line without its comment.
func CutComment(line string) string {
	for i := 0; i < len(line); i++ {
		switch line[i] {
		case '%':
			return line[:i]
		case '"':
			i += max(stringLength(line[i:])-1, 0)
		}
	}
	return line
}

var firstField = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:\s|%.*\n)*(?:"(?:[^"\\\n]|\\.)*"|[\pL\d_]+)[ \t]*:`)
})

// opensRecord reports whether the { just read starts a record, not a block.
func (r *Reader) opensRecord(last token) bool {
	rest := r.text[r.pos:]
	return firstField().MatchString(rest) || !endsOperand(last) && strings.HasPrefix(strings.TrimLeft(rest, " \t"), "}")
}

// isBlockBrace reports whether t is the given brace, and belongs to no record.
func isBlockBrace(t token, brace string) bool { return t.Type == symbolToken && t.Value == brace }

package model

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// Source is the text of a model, as UTF-8 with "\n" line ends.
type Source struct{ Name, Text string }

// Diagnostic is an error or a warning, with its place.
type Diagnostic struct {
	File string
	// Line and Column count from 1, the column in characters. They are 0 if
	// the message has no place.
	Line, Column int
	Warning      bool
	Message      string
	// Excerpt is the source line, cut down if long, over a line with a caret.
	Excerpt string
	// Note, if not nil, is another place that bears on it, such as the call of
	// the function that it is in. That may have a Note of its own.
	Note *Diagnostic
}

// Error returns "FILE:LINE:COLUMN: error: message", and a line like it for each
// note, without the excerpts.
func (d Diagnostic) Error() string {
	text := d.line("error")
	if d.Warning {
		text = d.line("warning")
	}
	for note := d.Note; note != nil; note = note.Note {
		text += "\n" + note.line("note")
	}
	return text
}

func (d Diagnostic) line(severity string) string {
	place := d.File
	if d.Line > 0 {
		place = fmt.Sprintf("%s:%d:%d", d.File, d.Line, d.Column)
	}
	if place != "" {
		place += ": "
	}
	return place + severity + ": " + d.Message
}

// Diagnostics is everything that one run has to say about a file.
type Diagnostics []Diagnostic

// Error returns each diagnostic on a line of its own.
func (ds Diagnostics) Error() string { return strings.Join(lists.Map(ds, Diagnostic.Error), "\n") }

// Errorf returns an error at a byte offset of the text.
func (s Source) Errorf(offset int, format string, args ...any) Diagnostic {
	offset = min(max(offset, 0), len(s.Text))
	before := s.Text[strings.LastIndexByte(s.Text[:offset], '\n')+1 : offset]
	after, _, _ := strings.Cut(s.Text[offset:], "\n")
	return Diagnostic{
		File:    s.Name,
		Line:    strings.Count(s.Text[:offset], "\n") + 1,
		Column:  utf8.RuneCountInString(before) + 1,
		Message: fmt.Sprintf(format, args...),
		Excerpt: excerpt(before, after),
	}
}

// Errorf returns an error at a statement, with its loop variables' values.
func (m *Model) Errorf(id StatementID, format string, args ...any) Diagnostic {
	s := m.Statement(id)
	if s.Line == 0 {
		return Diagnostic{File: m.Source.Name, Message: fmt.Sprintf(format, args...)}
	}
	d := m.SourceOf(id).Errorf(s.Start, format, args...)
	if s.Bindings != "" {
		d.Message += " (for " + s.Bindings + ")"
	}
	return d
}

// excerpt keeps the part of a line around the caret, because generated models
// have lines of many thousand characters.
func excerpt(before, after string) string {
	const reach = 60
	if len(before) > 2*reach {
		before = "…" + strings.ToValidUTF8(before[len(before)-reach:], "")
	}
	if len(after) > 2*reach {
		after = strings.ToValidUTF8(after[:reach], "") + "…"
	}
	line := strings.Map(func(r rune) rune {
		if r < ' ' || r == 0x7f {
			return ' '
		}
		return r
	}, before+after)
	return line + "\n" + strings.Repeat(" ", utf8.RuneCountInString(before)) + "^"
}

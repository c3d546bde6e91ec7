package problem

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

// Language is what a file is written in.
type Language uint8

// The languages.
const (
	Unnamed Language = iota
	Bee
	FlatZinc
	MiniZinc
	DIMACS
	JSON
	// Weighted is WCNF or OPB, which waggle only writes.
	Weighted
)

// Extension returns that of a file's name, in lower case and before any ".gz".
func Extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// LanguageByName returns what a file's name says, which may be Unnamed.
func LanguageByName(name string) Language {
	switch Extension(name) {
	case ".bee":
		return Bee
	case ".fzn":
		return FlatZinc
	case ".mzn":
		return MiniZinc
	case ".cnf", ".dimacs":
		return DIMACS
	}
	return Unnamed
}

// LanguageOf goes by the name if it can, and else by the first statement. No
// word is reserved in .bee, so it takes more than a word to tell.
func LanguageOf(text model.Source) Language {
	if language := LanguageByName(text.Name); language != Unnamed {
		return language
	}
	first := true
	for line := range strings.Lines(text.Text) {
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == '%':
		case slices.ContainsFunc([]string{"p wcnf ", "c waggle WCNF ", "* #variable="}, func(opening string) bool { return strings.HasPrefix(line, opening) }):
			return Weighted
		case line[0] == 'p' && strings.HasPrefix(strings.TrimSpace(line[1:]), "cnf "):
			return DIMACS
		case line[0] == 'c' && !strings.HasPrefix(line, "constraint "):
			first = false // perhaps a comment before the header
		case first && line[0] == '{':
			return JSON
		case first && opensFlatZinc(line):
			return FlatZinc
		case strings.HasSuffix(line, " 0") && strings.Trim(line, "-0123456789 \t") == "" && strings.Count(line, " ") > 1:
			return DIMACS
		default:
			return Bee
		}
	}
	return Bee
}

func opensFlatZinc(line string) bool {
	end := strings.IndexAny(line, " \t:[")
	if end < 0 {
		return false
	}
	switch line[:end] {
	case "var", "array", "int", "bool", "float", "set":
		return strings.Contains(line, ":")
	case "predicate", "constraint":
		return strings.Contains(line, "(") && strings.HasSuffix(line, ";")
	}
	return false
}

package external

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

// The placeholders of a command.
const (
	cnfMark    = "{}"
	answerMark = "{out}"
	seedMark   = "{seed}"
)

// program is how a known solver is called: the options for a seed, if there is
// one, and then the arguments.
type program struct{ seed, arguments string }

// MiniSat and Glucose use their seed only for random initial activities.
var programs = map[string]program{
	"cadical":        {"--seed={seed}", "-q {}"},
	"kissat":         {"--seed={seed}", "-q {}"},
	"cryptominisat5": {"--random {seed}", "--verb 0 {}"},
	"minisat":        {"-rnd-init -rnd-seed={seed}", "-verb=0 {} {out}"},
	"glucose":        {"-rnd-init -rnd-seed={seed}", "-verb=0 -model {}"},
}

// maxSeed is the largest seed that every known solver accepts.
const maxSeed = 2_000_000_000

// commandLine returns the program and its arguments, with placeholders.
func commandLine(o Options) ([]string, error) {
	if o.Command != "" {
		return customCommand(o)
	}
	p, known := programs[strings.TrimSuffix(filepath.Base(o.Name), ".exe")]
	if !known {
		return nil, optionErrorf("unknown solver %q: choose one of native, %s, or give --solver-command", o.Name, strings.Join(Names(), ", "))
	}
	arguments := p.arguments
	if o.Seed != 0 {
		arguments = p.seed + " " + arguments
	}
	return append([]string{o.Name}, strings.Fields(arguments)...), nil
}

func customCommand(o Options) ([]string, error) {
	words, err := split(o.Command)
	switch {
	case err != nil:
		return nil, err
	case len(words) == 0 || words[0] == "" || mentions(words[:1], cnfMark):
		return nil, optionErrorf("the solver command %q names no program", o.Command)
	case !mentions(words, cnfMark):
		words = append(words, cnfMark)
	}
	return words, nil
}

func mentions(words []string, mark string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, mark) })
}

// split cuts a command into words. Quotes of either kind keep spaces, and
// outside single quotes a backslash keeps a space, quote or backslash. Nothing
// else is special, so Windows paths need no care.
func split(command string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote byte
	inWord := false
	for i := 0; i < len(command); i++ {
		switch c := command[i]; {
		case c == '\\' && quote != '\'' && i+1 < len(command) && strings.IndexByte(` "'\`, command[i+1]) >= 0:
			i++
			word.WriteByte(command[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && c <= unicode.MaxASCII && unicode.IsSpace(rune(c)):
			if inWord {
				words = append(words, word.String())
			}
			word.Reset()
			inWord = false
			continue
		default:
			word.WriteByte(c)
		}
		inWord = true
	}
	if quote != 0 {
		return nil, optionErrorf("the solver command has a %c that is never closed", quote)
	}
	if inWord {
		words = append(words, word.String())
	}
	return words, nil
}

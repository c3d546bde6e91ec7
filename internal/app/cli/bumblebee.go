package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// The names under which waggle stands in for BEE's programs.
const bumbleBEE, bumbleSol = "bumblebee", "bumblesol"

// messageQuota keeps the messages well within a pipe's buffer, because callers
// of those programs wait for the end without reading standard error.
const messageQuota = 12 << 10

func programName(path string) string {
	return strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".exe")
}

// printOpening prints as many lines of comment as the program of this name does
// before its answer. Callers skip them by count.
func (a *app) printOpening(cmd *cobra.Command) error {
	var rest string
	switch {
	case cmd.Flags().Changed("format"):
		return nil
	case a.name == bumbleBEE:
		rest = "% BumbleBEE.\n%\n% It reads the same models, and answers in the same form.\n% Warnings and errors go to standard error.\n" +
			"% The answer starts after this, on the ninth line.\n%\n"
	case a.name == bumbleSol:
		rest = "% BumbleSol.\n%\n% The answer starts after this, on the seventh line.\n%\n"
	default:
		return nil
	}
	return a.console.printf("%%\n%% This is waggle %s, running in place of\n%s", version(), rest)
}

// modernise returns the arguments for root. The forms of BumbleBEE and
// BumbleSol become the commands that do their jobs.
func (a *app) modernise(root *cobra.Command, args []string) ([]string, error) {
	if a.name == bumbleBEE || a.name == bumbleSol {
		a.console.setQuota(messageQuota)
	}
	switch {
	case a.name == bumbleSol:
		return slices.Concat([]string{"decode"}, args), nil
	case a.name != bumbleBEE && (len(args) == 0 || !isModel(root, args[0])):
		return args, nil
	}
	if i := slices.Index(args, "-check"); i >= 0 {
		return slices.Concat([]string{"check"}, args[:i], args[i+1:]), nil
	}
	if i := slices.Index(args, "-dimacs"); i >= 0 {
		if len(args) < i+3 {
			return nil, usageErrorf("-dimacs needs two files: MODEL -dimacs F.cnf F.map")
		}
		return slices.Concat([]string{"compile", "--bumblebee", "-o", args[i+1], "--map", args[i+2]}, args[:i], args[i+3:]), nil
	}
	return slices.Concat([]string{"solve"}, args), nil
}

// isModel tells a model from a command, even a misspelt one.
func isModel(root *cobra.Command, word string) bool {
	isCommand := word == "help" || word == "completion" ||
		slices.ContainsFunc(root.Commands(), func(c *cobra.Command) bool { return c.Name() == word })
	if isCommand || strings.HasPrefix(word, "-") {
		return word == standardStream
	}
	info, err := os.Stat(word)
	return strings.ContainsAny(word, `./\`) || err == nil && !info.IsDir()
}

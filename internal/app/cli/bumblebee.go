package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// modernise returns the arguments for root, given the whole command line. The
// forms of BumbleBEE and BumbleSol become the commands that do their jobs.
func modernise(root *cobra.Command, line []string) ([]string, error) {
	program, args := strings.TrimSuffix(strings.ToLower(filepath.Base(line[0])), ".exe"), line[1:]
	switch {
	case program == "bumblesol":
		return slices.Concat([]string{"decode"}, args), nil
	case program != "bumblebee" && (len(args) == 0 || !isModel(root, args[0])):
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

// Package promise holds the product to a list of what it has promised its users:
// exported names, flags, or the keys of an output, one a line.
package promise

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

var adding = flag.Bool("promise", false, "add what is new to the lists in testdata/promises")

// Keep fails unless present is exactly the lines of the file at path. The flag
// -promise adds new lines to the file. Nothing takes one out.
func Keep(t *testing.T, path string, present []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil && (!*adding || !errors.Is(err, fs.ErrNotExist)) {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(promised, present))))
	for _, line := range all {
		if !slices.Contains(present, line) {
			t.Errorf("gone or changed, though users rely on it: %s", line)
		} else if !slices.Contains(promised, line) && !*adding {
			t.Errorf("new; if it is to stay for good, run this test with -promise: %s", line)
		}
	}
	if *adding {
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

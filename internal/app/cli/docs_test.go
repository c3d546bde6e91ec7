package cli

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

// TestDocs runs the fenced blocks of each page in order, in a folder that has
// examples/:
//
//   - A block is saved as a file if its info string has a second word, or if
//     its first line is a comment with the name of a model.
//   - Any other "bee" block is solved.
//   - Each line of an "sh" block must succeed.
//   - In a "console" block, each line after "$ " must print the lines below it,
//     where "…" stands for anything.
//
// A command or model in any other block is an error.
func TestDocs(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the commands need a POSIX shell")
	}
	pages, err := filepath.Glob("../../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	fence := regexp.MustCompile("(?ms)^```(\\w*) ?(\\S*)\n(.*?)^```$")
	unrunnable := regexp.MustCompile(`(?m)^(?: {4}|\t)\s*(?:\$ |waggle |minizinc |solve (?:satisfy|minimize|maximize)).*`)
	for _, path := range append(pages, "../../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			r := newReader(t)
			for _, block := range fence.FindAllStringSubmatch(string(text), -1) {
				r.follow(block[1], block[2], block[3])
			}
			for _, hidden := range unrunnable.FindAllString(fence.ReplaceAllStringFunc(string(text), unrun), -1) {
				t.Errorf("this is never run; put it in an sh, console or bee block: %s", hidden)
			}
			for _, link := range regexp.MustCompile(`\]\(([\w./-]+)[#)]`).FindAllStringSubmatch(fence.ReplaceAllString(string(text), ""), -1) {
				if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
					t.Errorf("broken link: %v", err)
				}
			}
		})
	}
}

// unrun returns a fenced block as an indented one if nothing runs it.
func unrun(block string) string {
	if regexp.MustCompile("^```(text)?\n").MatchString(block) {
		return strings.ReplaceAll(block, "\n", "\n\t")
	}
	return ""
}

// reader does what a page says.
type reader struct {
	*testing.T
	dir string
}

func newReader(t *testing.T) reader {
	dir := t.TempDir()
	err := errors.Join(
		os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../../examples")),
		os.Symlink(tooltest.Need(t, "waggle"), filepath.Join(dir, "waggle")))
	if err != nil {
		t.Fatal(err)
	}
	return reader{t, dir}
}

func (r reader) follow(language, name, body string) {
	if named := regexp.MustCompile(`^% (\S+\.(?:bee|fzn|mzn))\b`).FindStringSubmatch(body); named != nil {
		name = named[1]
	}
	switch {
	case name != "":
		r.save(name, body)
	case language == "bee":
		r.save("unnamed.bee", body)
		r.succeed("waggle solve unnamed.bee")
	case language == "sh":
		for line := range strings.Lines(strings.ReplaceAll(body, "\\\n", " ")) {
			r.succeed(line)
		}
	case language == "console":
		for _, step := range strings.Split("\n"+body, "\n$ ")[1:] {
			command, shown, _ := strings.Cut(step, "\n")
			r.compare(command, strings.TrimSpace(shown))
		}
	}
}

func (r reader) save(name, text string) {
	if err := os.WriteFile(filepath.Join(r.dir, name), []byte(text), 0o666); err != nil {
		r.Fatal(err)
	}
}

func (r reader) succeed(command string) {
	if output, ran, err := r.run(command); ran && err != nil {
		r.Errorf("%s: %v\n%s", command, err, output)
	}
}

// compare leaves the exit code alone, since pages show errors too.
func (r reader) compare(command, shown string) {
	pattern := strings.NewReplacer("…\n", "(?:.*\n)?", "\n…", "(?:\n.*)?", "…", ".*").Replace(regexp.QuoteMeta(shown))
	output, ran, _ := r.run(command)
	if ran && !regexp.MustCompile("(?s)^"+pattern+"$").MatchString(strings.TrimSpace(output)) {
		r.Errorf("%s printed\n%s\nbut the page shows\n%s", command, output, shown)
	}
}

func (r reader) run(command string) (output string, ran bool, err error) {
	// These build or test the project or need a cluster; Debian lacks the others.
	leftOut, optional := []string{"go", "make", "git", "sbatch"}, []string{"drat-trim", "kissat"}
	command = strings.Replace(command, "go run ./cmd/waggle ", "waggle ", 1)
	words := strings.Fields(command)
	if len(words) == 0 || slices.Contains(leftOut, words[0]) {
		return "", false, nil
	}
	if slices.Contains(optional, words[0]) {
		if _, err := exec.LookPath(words[0]); err != nil {
			return "", false, nil //nolint:nilerr // its absence is no fault
		}
	}
	for _, tool := range []string{"cadical", "clasp", "minisat", "cryptominisat5", "minizinc", "parallel"} {
		if slices.Contains(words, tool) {
			tooltest.Need(r.T, tool)
		}
	}
	cmd := exec.CommandContext(r.Context(), "sh", "-c", command)
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), "HOME="+r.dir)
	text, err := cmd.CombinedOutput()
	return string(text), true, err
}

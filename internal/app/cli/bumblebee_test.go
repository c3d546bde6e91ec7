package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/waggle-solver/waggle/internal/testkit/tooltest"
)

// caller acts as the programs that were written for BumbleBEE do.
type caller struct {
	*testing.T
	dir string
}

func newCaller(t *testing.T, model string) caller {
	c := caller{t, t.TempDir()}
	c.write("m.bee", model)
	return c
}

func (c caller) write(name, text string) {
	if err := os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o600); err != nil {
		c.Fatal(err)
	}
}

func (c caller) read(name string) string {
	text, err := os.ReadFile(filepath.Join(c.dir, name))
	if err != nil {
		c.Fatal(err)
	}
	return string(text)
}

// run waits for the end before it reads standard error, and ignores the exit code.
func (c caller) run(program string, args ...string) (stdout, stderr string) {
	unread, pipe, err := os.Pipe()
	if err != nil {
		c.Fatal(err)
	}
	defer unread.Close()
	var out bytes.Buffer
	cmd := exec.CommandContext(c.Context(), program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = c.dir, &out, pipe
	if err := cmd.Run(); cmd.ProcessState == nil {
		c.Fatal(err)
	}
	pipe.Close()
	messages, err := io.ReadAll(unread)
	if err != nil {
		c.Fatal(err)
	}
	return out.String(), string(messages)
}

// answer skips the opening by count.
func (c caller) answer(stdout string, opening int) string {
	lines := strings.SplitAfter(stdout, "\n")
	if len(lines) <= opening || strings.Count("\n"+stdout, "\n%") != opening || !strings.HasPrefix(lines[opening-1], "%") {
		c.Fatalf("want %d lines of comment, got\n%s", opening, stdout)
	}
	return strings.Join(lines[opening:], "")
}

var orderLine = regexp.MustCompile(`(?m)^\((\w+),int,order\(min\((-?\d+)\),\[([-\d,]*)\]\)\)\.$`)

// enumerate finds every solution with MiniSat, and reads each by the map's order bits alone.
func (c caller) enumerate() (solutions []string) {
	minisat := tooltest.Need(c, "minisat")
	lines := strings.SplitN(c.read("m.cnf"), "\n", 3)
	var variables, clauses int
	if _, err := fmt.Sscanf(lines[1], "p cnf %d %d", &variables, &clauses); err != nil || clauses != strings.Count(lines[2], "\n") {
		c.Fatalf("the header is %q: %v", lines[1], err)
	}
	for body := lines[2]; ; clauses++ {
		c.write("next.cnf", fmt.Sprintf("p cnf %d %d\n%s", variables, clauses, body))
		c.run(minisat, "next.cnf", "m.sol")
		words := strings.Fields(c.read("m.sol"))
		if words[0] != "SAT" {
			slices.Sort(solutions)
			return solutions
		}
		solution := ""
		for _, match := range orderLine.FindAllStringSubmatch(c.read("m.map"), -1) {
			value, _ := strconv.Atoi(match[2])
			for bit := range strings.FieldsFuncSeq(match[3], func(r rune) bool { return r == ',' }) {
				if slices.Contains(words, bit) {
					value++
					bit = strings.TrimPrefix("-"+bit, "--")
				}
				body += bit + " "
			}
			solution += fmt.Sprintf("%s = %d\n", match[1], value)
		}
		if stdout, _ := c.run("BumbleSol", "m.map", "m.sol"); c.answer(stdout, 6) != solution+"----------\n==========\n" {
			c.Fatalf("the map gives\n%sbut BumbleSol\n%s", solution, stdout)
		}
		solutions, body = append(solutions, solution), body+"0\n"
	}
}

func TestACallerReadsEverySolutionFromTheMap(t *testing.T) {
	const model = "new_int(x,1,3) // one\nnew_int(y,[1,3,5])\nnew_int(z,-1,3);\nnew_int_mulK(w,y,-2)\n" +
		"int_array_allDiff([x,y,z]) /* they're all different (\nint_neq(z,0)\nint_neq(z,2)\nsolve satisfy(0)\n"
	for _, integers := range []string{"auto", "direct", "binary"} {
		c := newCaller(t, model)
		stdout, stderr := c.run("BumbleBEE", "m.bee")
		want := strings.Split(strings.TrimSuffix(c.answer(stdout, 8), "----------\n==========\n"), "----------\n")
		if slices.Sort(want); len(want) != 13 || stderr != "" {
			t.Fatalf("%d solutions in\n%s%s", len(want), stdout, stderr)
		}
		if stdout, _ = c.run("BumbleBEE", "m.bee", "-dimacs", "m.cnf", "m.map", "--integers", integers); c.answer(stdout, 8) != "" {
			t.Errorf("-dimacs prints\n%s", stdout)
		}
		if got := c.enumerate(); !slices.Equal(got, want) {
			t.Errorf("--integers %s: got %q, want %q, with the map\n%s", integers, got, want, c.read("m.map"))
		}
	}
}

func TestACallerLearnsThatCompilingRefutedTheModel(t *testing.T) {
	c := newCaller(t, "new_int(x,1,3)\nint_gt(x,3)\nsolve satisfy\n")
	if stdout, _ := c.run("BumbleBEE", "m.bee", "-dimacs", "m.cnf", "m.map"); c.answer(stdout, 8) != "=====UNSATISFIABLE=====\n" {
		t.Errorf("it prints\n%s", stdout)
	}
	if got := c.enumerate(); got != nil {
		t.Errorf("the CNF has the solutions %q", got)
	}
}

func TestACallerNeedNotReadTheMessages(t *testing.T) {
	var model strings.Builder
	for i := range 60 {
		fmt.Fprintf(&model, "bool_eq(%s%d,true) %s\n", strings.Repeat("b", 100), i, strings.Repeat("é ", 100))
	}
	_, stderr := newCaller(t, model.String()+strings.Repeat("int_lt(x,1)\n", 5000)+"solve satisfy\n").run("BumbleBEE", "m.bee")
	rest := regexp.MustCompile(`% (\d+) more messages not shown.*\n$`).FindStringSubmatch(stderr)
	shown := strings.Count(stderr, " error: ") + strings.Count(stderr, " warning: ")
	if len(stderr) > 16<<10 || !strings.Contains(stderr, "x is not declared") || rest == nil || rest[1] != strconv.Itoa(5000+51-shown) {
		t.Errorf("%d bytes and %d messages, ending in %s", len(stderr), shown, stderr[max(len(stderr)-200, 0):])
	}
}

package main

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

// Where things are, from the root of the project.
const (
	suiteDir    = "testdata/bench"
	exampleDir  = "examples"
	instanceDir = "bin/instances"
	resultDir   = "docs/benchmarks"
)

// task is what the solvers of a suite are asked to do.
type task string

const (
	solveModel   task = "solve"     // solve {bee}, or the same model as {mzn}
	compileModel task = "compile"   // compile {bee} to {cnf} and {map}
	solveFormula task = "sat"       // solve the {cnf} that waggle compiles
	solvePublic  task = "minizinc"  // solve {mzn}, files of MiniZinc/minizinc-benchmarks
	solveYear    task = "challenge" // solve {mzn}, files of one year's MiniZinc Challenge
)

// public reports whether the instances are files of a checkout.
func (t task) public() bool { return t == solvePublic || t == solveYear }

type suite struct {
	name, title string
	task        task
	limit       int      // CPU seconds for each run
	solvers     []solver // the first is ours, and the rest are its peers
	instances   []instance

	// Only a Challenge has these.
	year     string
	without  []string // the families that are left out, each after its year
	official results
}

type solver struct {
	name          string
	command       []string
	officialNames []string // in place of a command, what a Challenge's results call it
}

// instance is a family with its sizes, or else files of a checkout.
type instance struct {
	name   string
	family string
	sizes  sizes
	files  []string
	sense  model.Sense // in a Challenge
}

type sizes map[string]int

// readSuite reads NAME or, for a Challenge, NAME_YEAR. A Challenge has no instances yet.
func readSuite(name string) (*suite, error) {
	stem, year, _ := strings.Cut(name, "_")
	file := filepath.Join(suiteDir, stem+".suite")
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	s := &suite{name: name, year: year}
	for i, line := range strings.Split(string(text), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if err := s.readLine(line); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, i+1, err)
		}
	}
	if s.task == "" || s.limit < 1 || len(s.solvers) == 0 || len(s.instances) == 0 && s.task != solveYear {
		return nil, fmt.Errorf("%s needs a task, a limit, a solver and an instance", file)
	}
	if s.task == solveYear {
		s.solvers = append(s.solvers, solver{name: recordHolder})
	}
	return s, nil
}

func (s *suite) readLine(line string) (err error) {
	switch word, rest, _ := strings.Cut(line, " "); word {
	case "title":
		s.title = rest
	case "task":
		if s.task = task(rest); !slices.Contains([]task{solveModel, compileModel, solveFormula, solvePublic, solveYear}, s.task) {
			return fmt.Errorf("there is no task %q", rest)
		}
	case "limit":
		s.limit, err = strconv.Atoi(rest)
	case "solver":
		_, err = s.enter(rest)
	case "official":
		name, names, _ := strings.Cut(rest, "=")
		s.solvers = append(s.solvers, solver{name: name, officialNames: strings.Fields(names)})
	case "without":
		s.without = append(s.without, rest)
	default:
		var in instance
		in, err = parseInstance(line)
		s.instances = append(s.instances, in)
	}
	return err
}

// enter returns the solver that "NAME" means. "NAME=COMMAND" first adds it to
// the suite, or gives it another command.
func (s *suite) enter(text string) (solver, error) {
	name, command, hasCommand := strings.Cut(text, "=")
	given := solver{name: name, command: strings.Fields(command)}
	switch i := slices.IndexFunc(s.solvers, func(known solver) bool { return known.name == name }); {
	case i >= 0 && !hasCommand && s.solvers[i].command != nil:
		return s.solvers[i], nil
	case len(given.command) == 0:
		return given, fmt.Errorf("the solver %q needs a command, as in '%s=COMMAND'", name, name)
	case i >= 0:
		s.solvers[i] = given
	default:
		s.solvers = append(s.solvers, given)
	}
	return given, nil
}

// parseInstance reads "family size=N…" or "model.mzn [data.dzn]".
func parseInstance(line string) (instance, error) {
	words := strings.Fields(line)
	if path.Ext(words[0]) == ".mzn" {
		last := words[len(words)-1]
		return instance{name: strings.TrimSuffix(last, path.Ext(last)), files: words}, nil
	}
	in := instance{name: words[0], family: words[0], sizes: sizes{}}
	for _, word := range words[1:] {
		name, digits, _ := strings.Cut(word, "=")
		value, err := strconv.Atoi(digits)
		if err != nil || value < 1 {
			return in, errors.New(word + " is not a size, such as n=8")
		}
		in.sizes[name] = value
		in.name += "_" + digits
	}
	return in, nil
}

// Bench races waggle against other solvers on the suites of testdata/bench, and
// keeps the figures of the manual. docs/benchmarks.md has the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"slices"
	"syscall"
)

const usage = `From the root of the project:

  bench race [FLAG…] SUITE [SOLVER…]   run the suite's solvers, or those named; 'NAME=COMMAND' brings another
  bench write [FLAG…] SUITE            only write the instances, into ` + instanceDir + `
  bench profile [FLAG…] SUITE…         profile waggle on the instances, into ` + profilePath + `
  bench publish                        rewrite the manual's tables and plot from ` + resultDir + `

`

// recordedSeed draws the instances that the manual reports.
const recordedSeed = 1

type options struct {
	seed           uint64
	limit          int
	only, checkout string
	record         bool
}

func main() {
	var o options
	flag.Uint64Var(&o.seed, "seed", recordedSeed, "draws the data of the random families")
	flag.IntVar(&o.limit, "limit", 0, "`seconds` for each run, in place of the suite's")
	flag.StringVar(&o.only, "only", "", "take only the instances whose names match this `regexp`")
	flag.StringVar(&o.checkout, "checkout", "", "a `folder` with MiniZinc/minizinc-benchmarks for the suite minizinc, or MiniZinc/minizinc.github.io for challenge_YEAR")
	flag.BoolVar(&o.record, "record", false, "keep each result, in place of that solver's last")
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, usage)
		flag.PrintDefaults()
	}
	var command string
	if len(os.Args) > 1 {
		command = os.Args[1]
		_ = flag.CommandLine.Parse(os.Args[2:]) // it exits on an error
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	var err error
	switch args := flag.Args(); {
	case command == "race" && len(args) >= 1:
		err = o.race(ctx, args[0], args[1:])
	case command == "write" && len(args) == 1:
		err = o.write(ctx, args[0])
	case command == "profile" && len(args) >= 1:
		err = o.writeProfile(ctx, args)
	case command == "publish" && len(args) == 0:
		err = publish()
	default:
		flag.Usage()
		os.Exit(2)
	}
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// suite returns a suite as the flags have it.
func (o options) suite(name string) (*suite, error) {
	only, err := regexp.Compile(o.only)
	if err != nil {
		return nil, err
	}
	s, err := readSuite(name)
	if err != nil {
		return nil, err
	}
	if o.limit > 0 {
		s.limit = o.limit
	}
	switch {
	case (s.task == solveYear) != (s.year != ""):
		return nil, fmt.Errorf("%s: a Challenge, and no other suite, is named with its year, as in challenge_2024", name)
	case s.task.public() && o.checkout == "":
		return nil, errors.New("this suite needs -checkout")
	case s.task == solveYear:
		if err := s.readChallenge(o.checkout); err != nil {
			return nil, err
		}
	}
	if s.instances = slices.DeleteFunc(s.instances, func(in instance) bool { return !only.MatchString(in.name) }); len(s.instances) == 0 {
		return nil, fmt.Errorf("no instance of %s matches %s", name, o.only)
	}
	return s, nil
}

func (o options) write(ctx context.Context, name string) error {
	s, err := o.suite(name)
	if err != nil {
		return err
	}
	return s.write(ctx, o.seed)
}

// writeApart writes the instances in a process of its own, since the memory that
// it takes here would count for every solver.
func (o options) writeApart(ctx context.Context, name string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	command := exec.CommandContext(ctx, self, "write", "-seed", fmt.Sprint(o.seed), "-only", o.only, name)
	command.Stderr = os.Stderr
	return command.Run()
}

func (o options) race(ctx context.Context, name string, solvers []string) error {
	s, err := o.suite(name)
	switch {
	case err != nil:
		return err
	case o.record && o.seed != recordedSeed:
		return errors.New("-record keeps the manual's figures, which are for the default seed")
	}
	r := race{suite: s, checkout: o.checkout, record: o.record, progress: os.Stderr}
	for _, text := range solvers {
		entrant, err := s.enter(text)
		if err != nil {
			return err
		}
		r.entrants = append(r.entrants, entrant)
	}
	if len(solvers) == 0 {
		r.entrants = slices.DeleteFunc(slices.Clone(s.solvers), func(known solver) bool { return known.command == nil })
	}
	if !s.task.public() {
		if err := o.writeApart(ctx, name); err != nil {
			return err
		}
	}
	all, err := r.run(ctx)
	if err != nil {
		return err
	}
	t := tabulate(s, all)
	switch s.task {
	case compileModel:
		fmt.Print(compiledSizes(t), "\n", ratios(t))
	case solveYear:
		fmt.Print(times(t), "\n", scores(t), "\n", lostFamilies(t))
	default:
		fmt.Print(times(t), "\n", totals(t), "\n", losses(t))
	}
	return t.wrongAnswers()
}

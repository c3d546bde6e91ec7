// Satrace runs SAT solvers side by side over a folder of DIMACS files, checks
// their answers, and prints a table of CPU seconds with PAR-2 scores.
//
//	go run ./internal/cmd/satrace -solvers native,cadical,kissat -limit 60 FOLDER...
//
// The solvers "native" and "gophersat" are waggle's own, run in a process each.
// Any other is a program that takes the file as its only argument and exits
// with 10 or 20. Every solution that is printed is checked against the file.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code, err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "satrace:", err)
	}
	os.Exit(code)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) (code int, err error) {
	flags := flag.NewFlagSet("satrace", flag.ContinueOnError)
	flags.SetOutput(stderr)
	names := flags.String("solvers", "", "comma-separated `names` or paths (default: native and the usual ones on PATH)")
	limit := flags.Int("limit", 60, "CPU `seconds` for each run")
	record := flags.String("record", "", "a `file` that keeps results; runs that it has are not repeated")
	embedded := flags.String("solve", "", "solve one file with the embedded `solver`, as the race does")
	if flags.Parse(args) != nil {
		return 2, nil //nolint:nilerr // the flag package has said what is wrong
	}
	if flags.NArg() == 0 || *limit < 1 {
		return 2, errors.New("give a folder or files, and a limit of at least 1; -h lists the flags")
	}
	if *embedded != "" {
		return solveEmbedded(ctx, *embedded, flags.Arg(0), stdout)
	}
	r := race{solvers: solversNamed(*names), limit: *limit, progress: stderr}
	if r.files, err = findFormulas(flags.Args()); err != nil {
		return 1, err
	}
	if r.record, err = openRecord(*record); err != nil {
		return 1, err
	}
	results, err := r.run(ctx)
	if err != nil {
		return 1, err
	}
	if err := errors.Join(r.writeTable(stdout, results), r.crossCheck(results)); err != nil {
		return 1, err
	}
	return 0, nil
}

func solversNamed(names string) []string {
	if names != "" {
		return strings.Split(names, ",")
	}
	solvers := []string{native}
	for _, name := range []string{"cadical", "kissat", "cryptominisat5", "minisat", "glucose"} {
		if _, err := exec.LookPath(name); err == nil {
			solvers = append(solvers, name)
		}
	}
	return solvers
}

// findFormulas expands each folder among paths to the DIMACS files in it.
func findFormulas(paths []string) (files []string, err error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() {
			files = append(files, path)
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
			return filepath.Ext(strings.TrimSuffix(e.Name(), ".gz")) != ".cnf"
		})
		if len(entries) == 0 {
			return nil, fmt.Errorf("%s has no .cnf files", path)
		}
		for _, entry := range entries {
			files = append(files, filepath.Join(path, entry.Name()))
		}
	}
	return files, nil
}

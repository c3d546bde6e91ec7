package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/atomicfile"
)

// answer is how a run ended.
type answer string

const (
	satisfiable   answer = "sat"
	unsatisfiable answer = "unsat"
	optimal       answer = "optimal"
	compiled      answer = "compiled"
	timeout       answer = "timeout"
	failed        answer = "failed" // it stopped early, with no answer
	wrong         answer = "wrong"
)

type result struct {
	instance, solver string
	answer           answer
	seconds          float64
	limit            int
	cost             *int64 // of the last solution: its objective, negated if that is maximised
	clauses          int
	megabytes        float64
	digest, measured string
	remark           string // for whoever watches the race; it is not kept
}

func (r result) finished() bool {
	return r.answer != timeout && r.answer != failed && r.answer != wrong
}

// refutes reports whether r has a solution that other claims cannot exist.
func (r result) refutes(other result) bool {
	if r.answer == wrong || r.answer != satisfiable && r.cost == nil {
		return false
	}
	return other.answer == unsatisfiable || other.answer == optimal && r.beats(other)
}

// beats reports whether r found a better solution than other did.
func (r result) beats(other result) bool {
	return r.cost != nil && (other.cost == nil || *r.cost < *other.cost)
}

type results []result

// with replaces any earlier result of the same solver and instance.
func (all results) with(got result) results {
	order := func(a, b result) int {
		return cmp.Or(cmp.Compare(a.instance, b.instance), cmp.Compare(a.solver, b.solver))
	}
	all = append(slices.DeleteFunc(all, func(old result) bool { return order(old, got) == 0 }), got)
	slices.SortFunc(all, order)
	return all
}

const resultsHeader = "# waggle benchmark results, version 1\n" +
	"instance\tsolver\tanswer\tseconds\tlimit\tcost\tclauses\tmegabytes\tdigest\tmeasured\n"

func resultsPath(suite string) string { return filepath.Join(resultDir, suite+".tsv") }

func (all results) write(suite string) error {
	text := []byte(resultsHeader)
	for _, r := range all {
		cost := "-"
		if r.cost != nil {
			cost = strconv.FormatInt(*r.cost, 10)
		}
		text = fmt.Appendf(text, "%s\t%s\t%s\t%.3f\t%d\t%s\t%d\t%.0f\t%s\t%s\n",
			r.instance, r.solver, r.answer, r.seconds, r.limit, cost, r.clauses, r.megabytes, r.digest, r.measured)
	}
	return writeFile(resultsPath(suite), string(text))
}

func writeFile(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, func(f *os.File) error {
		_, err := f.WriteString(text)
		return err
	})
}

// readResults returns none if the suite has never been recorded.
func readResults(suite string) (all results, err error) {
	path := resultsPath(suite)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	lines, ok := strings.CutPrefix(string(text), resultsHeader)
	if !ok {
		return nil, fmt.Errorf("%s does not hold results of version 1", path)
	}
	for line := range strings.Lines(lines) {
		r, err := parseResult(strings.Split(strings.TrimSpace(line), "\t"))
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, len(all)+3, err)
		}
		all = append(all, r)
	}
	return all, nil
}

func parseResult(fields []string) (result, error) {
	if len(fields) != 10 {
		return result{}, errors.New("a result has 10 fields")
	}
	r := result{instance: fields[0], solver: fields[1], answer: answer(fields[2]), digest: fields[8], measured: fields[9]}
	if !slices.Contains([]answer{satisfiable, unsatisfiable, optimal, compiled, timeout, failed, wrong}, r.answer) {
		return r, fmt.Errorf("%q is no answer", r.answer)
	}
	var errs [5]error
	r.seconds, errs[0] = strconv.ParseFloat(fields[3], 64)
	r.limit, errs[1] = strconv.Atoi(fields[4])
	r.clauses, errs[2] = strconv.Atoi(fields[6])
	r.megabytes, errs[3] = strconv.ParseFloat(fields[7], 64)
	if fields[5] != "-" {
		r.cost = new(int64)
		*r.cost, errs[4] = strconv.ParseInt(fields[5], 10, 64)
	}
	return r, errors.Join(errs[:]...)
}

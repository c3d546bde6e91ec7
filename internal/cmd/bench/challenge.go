package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/model"
)

const (
	// handicap is how many times our limit the entrants get, for the organisers' slower machine.
	handicap = 2
	// recordHolder stands for the best of all entrants in the Challenge's full time.
	recordHolder = "the record"
	// noDigest marks an official result, which no change to our copy of the instance outdates.
	noDigest = "-"
)

// challenge is what is read of a year's results.json. The last four tables are by
// solver and then by benchmark, and times are in milliseconds.
type challenge struct {
	Solvers, Benchmarks []string
	Problems, Kind      []string
	Instances           [][]int // for each problem, its benchmarks
	Results             [][]string
	Times               [][]blankable
	Objectives          [][][]blankable `json:"step_obj"`
	FoundAt             [][][]blankable `json:"step_times"`
}

// blankable is a number, or 0 where the organisers wrote a blank.
type blankable int64

func (n *blankable) UnmarshalJSON(text []byte) error {
	if strings.Trim(string(text), `" `) == "" {
		return nil
	}
	return json.Unmarshal(text, (*int64)(n))
}

// readChallenge gives the suite the instances of its year whose files are in the
// checkout, and the official results on them.
func (s *suite) readChallenge(checkout string) error {
	folder := path.Join("public/challenge", s.year)
	file := filepath.Join(checkout, folder, "results.json")
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	var whole struct{ Results challenge }
	if err := json.Unmarshal(text, &whole); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	c := whole.Results
	if !c.complete() {
		return fmt.Errorf("%s lacks some result", file)
	}
	senses := map[string]model.Sense{"MIN": model.Minimize, "MAX": model.Maximize, "SAT": model.Satisfy}
	for p, family := range c.Problems {
		var files []string
		for _, pattern := range []string{"*", "*/*"} { // some years keep the data in a folder
			found, err := fs.Glob(os.DirFS(checkout), path.Join(folder, "*_probs", family, pattern))
			if err != nil {
				return err
			}
			files = append(files, found...)
		}
		for _, b := range c.Instances[p] {
			in := instance{name: family + "/" + c.Benchmarks[b], files: benchmarkFiles(files, c.Benchmarks[b]), sense: senses[c.Kind[p]]}
			if in.files != nil && !slices.Contains(s.without, s.year+" "+family) {
				s.instances = append(s.instances, in)
				s.official = append(s.official, s.officialResults(c, b, in)...)
			}
		}
	}
	return nil
}

func (c challenge) complete() bool {
	solvers, benchmarks := len(c.Solvers), len(c.Benchmarks)
	return len(c.Kind) == len(c.Problems) && len(c.Instances) == len(c.Problems) &&
		!slices.ContainsFunc(slices.Concat(c.Instances...), func(b int) bool { return b < 0 || b >= benchmarks }) &&
		hasShape(c.Results, solvers, benchmarks) && hasShape(c.Times, solvers, benchmarks) &&
		hasShape(c.Objectives, solvers, benchmarks) && hasShape(c.FoundAt, solvers, benchmarks)
}

func hasShape[T any](table [][]T, rows, columns int) bool {
	return len(table) == rows && !slices.ContainsFunc(table, func(row []T) bool { return len(row) != columns })
}

// benchmarkFiles picks from a family's files the model and the data of a benchmark,
// or the model of its name. It returns none if one is missing.
func benchmarkFiles(files []string, benchmark string) []string {
	shared := slices.IndexFunc(files, func(file string) bool { return path.Ext(file) == ".mzn" })
	for _, file := range files {
		switch name := path.Base(file); {
		case shared >= 0 && (name == benchmark+".dzn" || name == benchmark+".json"):
			return []string{files[shared], file}
		case name == benchmark+".mzn":
			return []string{file}
		}
	}
	return nil
}

// officialResults has the compared entrants' results on benchmark b, and the record.
// The record counts as proved only if one of them proved it.
func (s *suite) officialResults(c challenge, b int, in instance) (all results) {
	record := result{answer: timeout}
	for e := range c.Solvers {
		if full := c.after(math.Inf(1), e, b, in.sense); full.beats(record) || full.answer == satisfiable {
			record = full
		}
	}
	if record.answer == optimal {
		record.answer = timeout
	}
	add := func(name string, r result) {
		r.instance, r.solver, r.limit, r.digest, r.measured = in.name, name, s.limit, noDigest, "the organisers' runs of "+s.year
		if !r.finished() {
			r.seconds = float64(s.limit)
		}
		all = append(all, r)
	}
	for _, entrant := range s.solvers {
		e := slices.IndexFunc(c.Solvers, func(name string) bool { return slices.Contains(entrant.officialNames, name) })
		if e < 0 {
			continue
		}
		add(entrant.name, c.after(float64(s.limit), e, b, in.sense))
		if full := c.after(math.Inf(1), e, b, in.sense); full.finished() && !record.beats(full) && !record.finished() {
			record = full
		}
	}
	add(recordHolder, record)
	return all
}

// after returns where entrant e stood on benchmark b after some of our seconds.
func (c challenge) after(seconds float64, e, b int, sense model.Sense) result {
	ours := func(milliseconds blankable) float64 { return float64(milliseconds) / 1000 / handicap }
	// In a verdict, S says that there was a solution, and C that the search was complete.
	verdict, got := c.Results[e][b], result{answer: timeout, seconds: ours(c.Times[e][b])}
	if verdict == "S" || verdict == "SC" {
		for i, objective := range c.Objectives[e][b] {
			if i < len(c.FoundAt[e][b]) && ours(c.FoundAt[e][b][i]) <= seconds {
				got.cost = solved(sense, int64(objective)).cost
			}
		}
	}
	switch {
	case got.seconds > seconds:
	case verdict == "C":
		got.answer = unsatisfiable
	case sense == model.Satisfy && (verdict == "S" || verdict == "SC"):
		got.answer = satisfiable
	case verdict == "SC":
		got.answer = optimal
	}
	return got
}

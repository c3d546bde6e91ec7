package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// standings are the results of a suite, by instance and then by solver.
type standings struct {
	*suite
	names []string // of the solvers that have a result on every instance
	rows  [][]result
}

// tabulate counts a claim as wrong if another solver's solution refutes it.
func tabulate(s *suite, all results) standings {
	t := standings{suite: s, rows: make([][]result, len(s.instances))}
	for _, entrant := range s.solvers {
		var column []result
		for _, in := range s.instances {
			if i := slices.IndexFunc(all, func(r result) bool { return r.instance == in.name && r.solver == entrant.name }); i >= 0 {
				column = append(column, all[i])
			}
		}
		if len(column) < len(s.instances) {
			continue
		}
		t.names = append(t.names, entrant.name)
		for i, r := range column {
			if slices.ContainsFunc(all, func(other result) bool { return other.instance == r.instance && other.refutes(r) }) {
				r.answer = wrong
			}
			t.rows[i] = append(t.rows[i], r)
		}
	}
	return t
}

// recordedStandings insists on a result for every instance, of every solver that has a
// command. A Challenge's instances are those of its record.
func recordedStandings(name string) (standings, error) {
	s, err := readSuite(name)
	if err != nil {
		return standings{}, err
	}
	all, err := readResults(name)
	if err != nil {
		return standings{}, err
	}
	if len(all) > 0 {
		s.limit = all[0].limit // a race keeps no result under another
	}
	for _, r := range all {
		if r.solver == recordHolder {
			s.instances = append(s.instances, instance{name: r.instance})
		}
	}
	t := tabulate(s, all)
	for _, entrant := range s.solvers {
		if len(t.rows) == 0 || entrant.command != nil && !slices.Contains(t.names, entrant.name) {
			return t, fmt.Errorf("%s lacks results of %s; race it with -record", resultsPath(name), entrant.name)
		}
	}
	return t, nil
}

func (t standings) wrongAnswers() (err error) {
	for _, r := range slices.Concat(t.rows...) {
		if r.answer == wrong {
			err = errors.Join(err, fmt.Errorf("%s: %s is wrong", r.instance, r.solver))
		}
	}
	return err
}

// finishes returns the times of a solver's finished runs, the shortest first.
func (t standings) finishes(column int) (seconds []float64) {
	for _, row := range t.rows {
		if row[column].finished() {
			seconds = append(seconds, row[column].seconds)
		}
	}
	slices.Sort(seconds)
	return seconds
}

// penalised is a run's share of PAR-2: twice the limit if it did not finish.
func (t standings) penalised(r result) float64 {
	if r.finished() {
		return r.seconds
	}
	return 2 * float64(t.limit)
}

func (t standings) par2(column int) (sum float64) {
	for _, row := range t.rows {
		sum += t.penalised(row[column])
	}
	return sum
}

// winner returns the peer to which the first solver of a row loses, if there is one.
func (t standings) winner(row []result) (_ result, lost bool) {
	ours := row[0]
	peers := slices.DeleteFunc(slices.Clone(row[1:]), func(peer result) bool {
		if ours.finished() {
			return !peer.finished() || ours.seconds <= max(1, 2*peer.seconds)
		}
		return !peer.finished() && !peer.beats(ours)
	})
	if len(peers) == 0 {
		return result{}, false
	}
	return slices.MinFunc(peers, func(a, b result) int {
		if a.finished() || b.finished() {
			return cmp.Compare(t.penalised(a), t.penalised(b))
		}
		return cmp.Compare(*a.cost, *b.cost)
	}), true
}

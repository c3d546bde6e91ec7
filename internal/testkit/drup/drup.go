// Package drup checks refutations whose every clause follows by unit
// propagation: the part of DRAT that waggle's engine writes. It is for tests,
// so it shares no code with the engine, and is simple rather than fast.
package drup

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Clause is a list of DIMACS literals.
type Clause []int

// Step adds a clause to a proof, or deletes one.
type Step struct {
	Delete bool
	Clause Clause
}

// ErrIncomplete means that every step is right but none is the empty clause.
var ErrIncomplete = errors.New("the proof does not derive the empty clause")

// Parse reads a proof in the text format.
func Parse(proof []byte) ([]Step, error) {
	var steps []Step
	for line := range strings.Lines(string(proof)) {
		rest, deletion := strings.CutPrefix(line, "d ")
		step := Step{Delete: deletion}
		for word := range strings.FieldsSeq(rest) {
			l, err := strconv.Atoi(word)
			if err != nil {
				return nil, fmt.Errorf("line %d: %w", len(steps)+1, err)
			}
			step.Clause = append(step.Clause, l)
		}
		last := len(step.Clause) - 1
		if last < 0 || slices.Index(step.Clause, 0) != last {
			return nil, fmt.Errorf("line %d: a clause must end with its only 0", len(steps)+1)
		}
		step.Clause = step.Clause[:last]
		steps = append(steps, step)
	}
	return steps, nil
}

// Check returns nil if steps refute formula. It is stricter than the format
// asks: a deleted clause must be there, and is really gone, even if it is unit.
func Check(formula []Clause, steps []Step) error {
	c := checker{occurrences: map[int][]*entry{}, copies: map[string][]*entry{}}
	for _, clause := range formula {
		c.add(canonical(clause))
	}
	for i, step := range steps {
		clause := canonical(step.Clause)
		switch {
		case step.Delete:
			if !c.delete(clause) {
				return fmt.Errorf("step %d deletes %v, which is not there", i+1, step.Clause)
			}
		case !c.implies(clause):
			return fmt.Errorf("step %d: %v does not follow by unit propagation", i+1, step.Clause)
		case len(clause) == 0:
			return nil
		default:
			c.add(clause)
		}
	}
	return ErrIncomplete
}

func canonical(clause Clause) Clause { return slices.Compact(slices.Sorted(slices.Values(clause))) }

type entry struct {
	clause  Clause
	deleted bool
}

type checker struct {
	short       []*entry // of at most one literal
	occurrences map[int][]*entry
	copies      map[string][]*entry
	largest     int // variable
}

func (c *checker) add(clause Clause) {
	e, key := &entry{clause: clause}, fmt.Sprint(clause)
	c.copies[key] = append(c.copies[key], e)
	if len(clause) < 2 {
		c.short = append(c.short, e)
	}
	for _, l := range clause {
		c.occurrences[l] = append(c.occurrences[l], e)
		c.largest = max(c.largest, l, -l)
	}
}

func (c *checker) delete(clause Clause) bool {
	key := fmt.Sprint(clause)
	copies := c.copies[key]
	if len(copies) == 0 {
		return false
	}
	copies[0].deleted, c.copies[key] = true, copies[1:]
	for _, l := range clause {
		c.occurrences[l] = slices.DeleteFunc(c.occurrences[l], func(e *entry) bool { return e.deleted })
	}
	return true
}

// implies reports whether propagating the negation of clause gives a conflict.
func (c *checker) implies(clause Clause) bool {
	offset := c.largest
	for _, l := range clause {
		offset = max(offset, l, -l)
	}
	isFalse := make([]bool, 2*offset+1)
	var queue []int
	conflicts := func(e *entry) bool {
		open := 0
		for _, l := range e.clause {
			if isFalse[offset+l] {
				continue
			}
			if open != 0 || isFalse[offset-l] {
				return false
			}
			open = l
		}
		if open != 0 {
			isFalse[offset-open], queue = true, append(queue, -open)
		}
		return open == 0
	}
	for _, l := range clause {
		if conflicts(&entry{clause: Clause{-l}}) {
			return true
		}
	}
	if slices.ContainsFunc(c.short, func(e *entry) bool { return !e.deleted && conflicts(e) }) {
		return true
	}
	for i := 0; i < len(queue); i++ { //nolint:intrange // the queue grows
		if slices.ContainsFunc(c.occurrences[queue[i]], conflicts) {
			return true
		}
	}
	return false
}

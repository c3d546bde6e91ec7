package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// record keeps results in a file, so that a race can be resumed, or run again
// with one more solver. Formulas are known by their content.
type record struct {
	path    string // empty to keep nothing
	results map[runKey]result
}

type runKey struct{ solver, digest string }

const (
	recordHeader = "satrace record 1\n"
	recordLine   = "%q\t%s\t%q\t%s\t%f\n" // solver, digest, file, outcome, seconds
)

func openRecord(path string) (*record, error) {
	r := &record{path, map[runKey]result{}}
	if path == "" {
		return r, nil
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return r, os.WriteFile(path, []byte(recordHeader), 0o666)
	} else if err != nil {
		return nil, err
	}
	lines, ok := strings.CutPrefix(string(text), recordHeader)
	if !ok {
		return nil, fmt.Errorf("%s is not a record of this version of satrace", path)
	}
	number := 1
	for line := range strings.Lines(lines) {
		number++
		var key runKey
		var file string
		var got result
		if _, err := fmt.Sscanf(line, recordLine, &key.solver, &key.digest, &file, &got.outcome, &got.seconds); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, number, err)
		}
		r.results[key] = got
	}
	return r, nil
}

// lookUp returns what a recorded run says about one with the given limit.
func (r *record) lookUp(key runKey, limit int) (_ result, known bool) {
	got := r.results[key].within(limit)
	return got, got.solved() || got.outcome == wrong || got.seconds >= float64(limit)
}

func (r *record) add(key runKey, file string, got result) error {
	if r.path == "" {
		return nil
	}
	out, err := os.OpenFile(r.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, recordLine, key.solver, key.digest, file, got.outcome, got.seconds)
	return errors.Join(err, out.Close())
}

func digestOf(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return fmt.Sprintf("%.12x", hash.Sum(nil)), err
}

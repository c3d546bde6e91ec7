// Package modeltest gives tests small random models, and their solutions by
// exhaustive search with the model's own evaluator.
package modeltest

import (
	"flag"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/waggle-solver/waggle/model"
)

// Check runs a property on the same count cases every time, and shrinks a
// failure. The flags -rapid.seed and -rapid.checks override it for a longer
// hunt. rapid's settings are global, so the test must not be parallel.
func Check(t *testing.T, count int, property func(*rapid.T)) {
	t.Helper()
	settings := map[string]string{"rapid.seed": "1", "rapid.checks": strconv.Itoa(count), "rapid.nofailfile": "true"}
	flag.Visit(func(given *flag.Flag) { delete(settings, given.Name) })
	for name, value := range settings {
		// Unlike flag.Set, this does not count as given on the command line.
		if err := flag.Lookup(name).Value.Set(value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Signatures lists the given ops, or else all, with every relation and mode.
func Signatures(ops ...model.Op) []model.Signature {
	var all []model.Signature
	for _, s := range model.Signatures() {
		if len(ops) == 0 || slices.Contains(ops, s.Op) {
			all = append(all, s, s.Op.Signature(s.Rel, model.Implied), s.Op.Signature(s.Rel, model.Reified))
		}
	}
	return all
}

// CheckEach runs a subtest for each signature: Check on count random models
// whose first constraint has that signature. A failure logs its model.
func CheckEach(t *testing.T, signatures []model.Signature, count int, shape Shape, property func(*rapid.T, *model.Model)) {
	t.Helper()
	for _, s := range signatures {
		t.Run(s.Name, func(t *testing.T) {
			Check(t, count, func(t *rapid.T) { property(t, Draw(t, s, shape)) })
		})
	}
}

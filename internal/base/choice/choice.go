// Package choice names the values of an enumeration, so that each option's
// words are declared once for flags, help text and JSON.
package choice

import (
	"fmt"
	"slices"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// Set holds the names of the values 0, 1, 2, … of T.
type Set[T ~uint8 | ~int] struct {
	what      string
	spellings [][]string
}

// New names the values of T in order; what says in errors what they are. A
// value's other spellings follow its name after bars: "uadder|totalizer".
func New[T ~uint8 | ~int](what string, names ...string) Set[T] {
	s := Set[T]{what: what}
	for _, name := range names {
		s.spellings = append(s.spellings, strings.Split(name, "|"))
	}
	return s
}

// Valid reports whether v has a name.
func (s Set[T]) Valid(v T) bool { return v >= 0 && int(v) < len(s.spellings) }

// Name returns the name of v, for a String method.
func (s Set[T]) Name(v T) string {
	if !s.Valid(v) {
		return fmt.Sprintf("%s(%d)", s.what, int(v))
	}
	return s.spellings[v][0]
}

// Names lists each value's name, without other spellings.
func (s Set[T]) Names() []string {
	return lists.Map(s.spellings, func(spellings []string) string { return spellings[0] })
}

// UnknownError reports a value that has no name.
type UnknownError struct {
	what  string
	value int
}

func (e *UnknownError) Error() string { return fmt.Sprintf("unknown %s %d", e.what, e.value) }

// Marshal returns the name of v, for a MarshalText method.
func (s Set[T]) Marshal(v T) ([]byte, error) {
	if !s.Valid(v) {
		return nil, &UnknownError{s.what, int(v)}
	}
	return []byte(s.Name(v)), nil
}

// Unmarshal sets v to the value that text names, for an UnmarshalText method.
// Its error lists the choices.
func (s Set[T]) Unmarshal(v *T, text []byte) error {
	for i, spellings := range s.spellings {
		if slices.Contains(spellings, string(text)) {
			*v = T(i)
			return nil
		}
	}
	return fmt.Errorf("unknown %s %q: choose one of %s", s.what, text, strings.Join(s.Names(), ", "))
}

package cli

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/waggle-solver/waggle/internal/base/choice"
)

// enum is a pointer to an option whose values have names.
type enum interface {
	String() string
	UnmarshalText([]byte) error
	Choices() []string
}

// enumFlag makes an enum a flag's value.
type enumFlag struct{ enum }

func (f enumFlag) Set(text string) error { return f.UnmarshalText([]byte(text)) }
func (enumFlag) Type() string            { return "WORD" }

func addEnum(flags *pflag.FlagSet, value enum, name, help string) {
	flags.Var(enumFlag{value}, name, help+": "+strings.Join(value.Choices(), ", "))
}

// formatFlag is the enum of a command's --format.
type formatFlag[T ~uint8] struct {
	value *T
	choice.Set[T]
}

func (f formatFlag[T]) String() string                  { return f.Name(*f.value) }
func (f formatFlag[T]) Choices() []string               { return f.Names() }
func (f formatFlag[T]) UnmarshalText(text []byte) error { return f.Unmarshal(f.value, text) }

// addFormat takes the names of the values 0, 1, 2, … of T.
func addFormat[T ~uint8](cmd *cobra.Command, value *T, help string, names ...string) {
	addEnum(cmd.Flags(), formatFlag[T]{value, choice.New[T]("format", names...)}, "format", help)
}

// offSwitch is an enum for an option that turns something off.
type offSwitch bool

func (*offSwitch) Choices() []string { return []string{"on", "off"} }

func (s *offSwitch) String() string {
	if *s {
		return "off"
	}
	return "on"
}

func (s *offSwitch) UnmarshalText(text []byte) error {
	if word := string(text); word != "on" && word != "off" {
		return errors.New("choose on or off")
	}
	*s = string(text) == "off"
	return nil
}

// timeLimit is a flag's value; 0 is no limit.
type timeLimit time.Duration

func (*timeLimit) Type() string { return "TIME" }

func (t *timeLimit) String() string {
	if *t == 0 {
		return "0"
	}
	return time.Duration(*t).String()
}

// Set takes a bare number as milliseconds, which is how MiniZinc passes it.
func (t *timeLimit) Set(text string) error {
	const longest = math.MaxInt64 / 2
	d, err := time.ParseDuration(text)
	if ms, bare := strconv.ParseFloat(text, 64); bare == nil && ms >= 0 {
		d, err = time.Duration(min(math.Ceil(ms*1e6), longest)), nil
	}
	if err != nil || d < 0 {
		return errors.New("write a time such as 500ms, 30s or 1h30m")
	}
	*t = timeLimit(min(d, longest))
	return nil
}

// seed is a flag's value. MiniZinc may pass a negative one.
type seed uint64

func (*seed) Type() string     { return "N" }
func (s *seed) String() string { return strconv.FormatUint(uint64(*s), 10) }

func (s *seed) Set(text string) error {
	n, err := strconv.ParseUint(strings.TrimPrefix(text, "-"), 10, 64)
	if err != nil {
		return errors.New("the seed must be a whole number of 64 bits")
	}
	if *s = seed(n); text[0] == '-' {
		*s = -*s
	}
	return nil
}

// natural is a flag's value of 0 or more. pflag's own integers would take 017
// for octal.
type natural[N int | int64] struct{ value *N }

func naturalFlag[N int | int64](value *N, byDefault N) pflag.Value {
	*value = byDefault
	return natural[N]{value}
}

func (natural[N]) Type() string     { return "N" }
func (n natural[N]) String() string { return strconv.FormatInt(int64(*n.value), 10) }

func (n natural[N]) Set(text string) error {
	value, err := strconv.ParseInt(text, 10, 64)
	switch {
	case value < 0:
		return errors.New("it cannot be negative")
	case errors.Is(err, strconv.ErrRange) || int64(N(value)) != value:
		return errors.New("it is too large")
	case err != nil:
		return errors.New("write a whole number in plain digits")
	}
	*n.value = N(value)
	return nil
}

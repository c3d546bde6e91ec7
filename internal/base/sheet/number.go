package sheet

import (
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

const digits = "0123456789"

func isDigits(text string) bool { return text != "" && strings.Trim(text, digits) == "" }

// Truth reads true and false, in any letter case.
func Truth(text string) (value, ok bool) {
	value = strings.EqualFold(text, "true")
	return value, value || strings.EqualFold(text, "false")
}

// Fault is why a cell is no whole number, as the end of a sentence about it.
type Fault string

// The faults.
const (
	NoFault   Fault = ""
	Empty     Fault = "is empty"
	Words     Fault = "is text"
	ambiguous Fault = "is ambiguous, as its mark may group thousands or start decimals"
	grouped   Fault = "has marks between its digits"
	fraction  Fault = "is not a whole number"
	rounded   Fault = "may have lost digits when it was saved"
	tooLarge  Fault = "does not fit in 64 bits"
)

var (
	oneGroup   = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	manyGroups = regexp.MustCompile(`^[+-]?\d{1,3}([., ']\d{2,3})+([.,]\d+)?$`)
	decimal    = regexp.MustCompile(`^[+-]?(?:\d+|\d*[.,](\d+)|\d+\.)(?:[eE]([+-]?\d{1,3}))?$`)
)

// Number reads a cell such as 6, 6.0 or 6,00. It never rounds or guesses.
func Number(text string) (int64, Fault) {
	const longest = 60
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && n != math.MinInt64 {
		return n, NoFault
	}
	switch {
	case text == "":
		return 0, Empty
	case len(text) > longest || !strings.ContainsAny(text, digits):
		return 0, Words
	}
	text = strings.Replace(text, "−", "-", 1)
	parts := decimal.FindStringSubmatch(text)
	switch {
	case oneGroup.MatchString(text):
		return 0, ambiguous
	case parts == nil && manyGroups.MatchString(text):
		return 0, grouped
	case parts == nil:
		return 0, Words
	}
	// From this exponent on, spreadsheets save a long number with only six digits.
	const shortened = 11
	if exponent, _ := strconv.Atoi(parts[2]); exponent >= shortened && len(parts[1]) < exponent {
		return 0, rounded
	}
	exact, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
	switch {
	case !ok || !exact.IsInt():
		return 0, fraction
	case !exact.Num().IsInt64() || exact.Num().Int64() == math.MinInt64:
		return 0, tooLarge
	}
	return exact.Num().Int64(), NoFault
}

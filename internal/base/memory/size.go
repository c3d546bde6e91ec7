package memory

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// units are the powers of 1024, from the first.
const units = "KMGT"

// Format writes an amount as "512 MiB" or "1.5 GiB".
func Format(bytes int64) string {
	if bytes < 1<<30 {
		return strconv.FormatInt((bytes+1<<19)>>20, 10) + " MiB"
	}
	return strings.TrimSuffix(strconv.FormatFloat(float64(bytes)/(1<<30), 'f', 1, 64), ".0") + " GiB"
}

// Parse reads an amount such as "512M", "1.5GB" or "2GiB". Every unit is a power
// of 1024, and a bare number is mebibytes, as schedulers and other solvers have it.
func Parse(text string) (int64, error) {
	text = strings.ToUpper(strings.TrimSpace(text))
	digits := strings.TrimRight(text, units+"IB ")
	unit, scale := strings.TrimSpace(text[len(digits):]), float64(1<<20)
	switch {
	case unit == "":
	case unit == "B":
		scale = 1
	case strings.Contains(units, unit[:1]) && (unit[1:] == "" || unit[1:] == "B" || unit[1:] == "IB"):
		scale = math.Pow(1024, float64(strings.Index(units, unit[:1])+1))
	default:
		digits = ""
	}
	n, err := strconv.ParseFloat(digits, 64)
	if err != nil || strings.Trim(digits, "0123456789.") != "" {
		return 0, errors.New("write an amount such as 500M or 4G")
	}
	return int64(min(math.Ceil(n*scale), 1<<60)), nil
}

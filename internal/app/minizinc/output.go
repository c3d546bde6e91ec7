package minizinc

import (
	"bytes"
	"math/big"
	"strconv"

	"github.com/waggle-solver/waggle/lang/flatzinc"
)

// AppendSolution appends a line for each output, given the values of the
// variables that its terms mention.
func AppendSolution(text []byte, outputs []flatzinc.Output, values []int64) []byte {
	for _, out := range outputs {
		text = append(append(text, out.Name...), " = "...)
		// Before 2.7.8 MiniZinc needs arrayNd; later versions still read it.
		isArray := len(out.Indices) > 0
		if isArray {
			text = append(strconv.AppendInt(append(text, "array"...), int64(len(out.Indices)), 10), "d("...)
			for _, r := range out.Indices {
				text = append(strconv.AppendInt(text, r.Lo, 10), ".."...)
				text = append(strconv.AppendInt(text, r.Hi, 10), ", "...)
			}
			text = append(text, '[')
		}
		for i, t := range out.Terms {
			if i > 0 {
				text = append(text, ", "...)
			}
			text = AppendValue(text, &out, t.Value(values))
		}
		if isArray {
			text = append(text, "])"...)
		}
		text = append(text, ";\n"...)
	}
	return text
}

// AppendValue appends the value of one of out's terms.
func AppendValue(text []byte, out *flatzinc.Output, value int64) []byte {
	if out.Bool {
		return strconv.AppendBool(text, value != 0)
	}
	if out.Enum != nil {
		return out.Enum.Append(text, value)
	}
	return AppendNumber(text, value, out.Denominator)
}

// AppendNumber appends an integer or, if the denominator is not 0, the float
// that is nearest to the fraction. MiniZinc and JSON read both.
func AppendNumber(text []byte, numerator, denominator int64) []byte {
	if denominator == 0 {
		return strconv.AppendInt(text, numerator, 10)
	}
	nearest, _ := big.NewRat(numerator, denominator).Float64()
	start := len(text)
	if text = strconv.AppendFloat(text, nearest, 'f', -1, 64); !bytes.ContainsRune(text[start:], '.') {
		text = append(text, ".0"...)
	}
	return text
}

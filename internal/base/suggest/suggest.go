// Package suggest finds the word that a misspelt one stands for.
package suggest

import (
	"strings"
	"sync"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// vocabulary is every name that can be called in the .bee language.
var vocabulary = sync.OnceValue(func() []string {
	words := lists.Map(model.Signatures(), func(s model.Signature) string { return s.Name })
	words = append(words, "sum", "min", "max", "abs", "len", "any", "all", "count", "subsets", "unique", "assert", "new_direct")
	for _, kind := range []string{"bool", "int", "int_direct", "int_dual", "binary"} {
		words = append(words, "new_"+kind, "new_temp_"+kind)
	}
	return append(words, "new_int_plusK", "new_int_mulK", "new_int_divK", "new_int_direct_plusK", "new_int_dual_plusK")
})

// Call returns the constraint, declaration or function that name most likely
// stands for, or "" if none is near.
func Call(name string) string {
	lower, words := strings.ToLower(name), vocabulary()
	switch strings.ReplaceAll(lower, "_", "") {
	case "alldiff", "alldifferent", "distinct":
		return "int_array_allDiff"
	case "forall":
		return "all"
	case "exists":
		return "any"
	case "length":
		return "len"
	}
	const mostEditsInSuffix = 1
	if cut := strings.LastIndexByte(lower, '_'); cut > 0 && len(lower) <= longestWord {
		for _, suffix := range [...]string{"_reif", "_implied"} {
			if editDistance(lower[cut:], suffix) <= mostEditsInSuffix || lower[cut:] == "_reified" && suffix == "_reif" {
				near := Nearest(lower[:cut], words...) + suffix
				if _, ok := model.Lookup(near); ok {
					return near
				}
			}
		}
	}
	if prefix, rest, _ := strings.Cut(lower, "_"); prefix == "binary" || prefix == "direct" {
		lower = "int_" + rest
	}
	return Nearest(lower, words...)
}

// longestWord bounds the names that get suggestions, and so their cost.
const longestWord = 100

// EditsAllowed is how far to look in a Dictionary. It is 0 for a single letter,
// which is one edit from any other.
func EditsAllowed(name string) int { return min((len(name)+3)/5, 2) }

// Nearest returns the word that is fewest edits from name, whatever its case.
// Of equals it prefers the longer, since letters are more often left out than
// mistyped: int_ge is int_geq rather than int_gt.
func Nearest(name string, words ...string) string {
	if len(name) > longestWord {
		return ""
	}
	best, fewest := "", min(1+len(name)/4, 3)+1
	name = strings.ToLower(name)
	for _, word := range words {
		if len(word) > len(name)+fewest || len(name) > len(word)+fewest {
			continue
		}
		if edits := editDistance(name, strings.ToLower(word)); edits < fewest || edits == fewest && best != "" && len(word) > len(best) {
			best, fewest = word, edits
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	width := len(b) + 1
	rows := make([]int, 3*width)
	before, above, row := rows[:width], rows[width:2*width], rows[2*width:]
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		before, above, row = above, row, before
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = min(above[j], row[j-1], above[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = above[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], before[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

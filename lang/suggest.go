package lang

import (
	"strings"

	"github.com/waggle-solver/waggle/lang/internal/syntax"
	"github.com/waggle-solver/waggle/model"
)

// Suggest returns the constraint, declaration or function that name most
// likely stands for, or "" if none is near.
func Suggest(name string) string { return suggest(name, vocabulary()) }

func vocabulary() []string {
	var words []string
	for _, s := range model.Signatures() {
		words = append(words, s.Name)
	}
	words = append(words, "sum", "min", "max", "abs", "len", "any", "all", "new_direct")
	for _, kind := range []string{"bool", "int", "int_direct", "int_dual", "binary"} {
		words = append(words, "new_"+kind, "new_temp_"+kind)
	}
	return append(words, "new_int_plusK", "new_int_mulK", "new_int_divK", "new_int_direct_plusK", "new_int_dual_plusK")
}

func suggest(name string, words []string) string {
	lower := strings.ToLower(name)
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
				near := nearest(lower[:cut], words...) + suffix
				if _, ok := model.Lookup(near); ok {
					return near
				}
			}
		}
	}
	if prefix, rest, _ := strings.Cut(lower, "_"); prefix == "binary" || prefix == "direct" {
		lower = "int_" + rest
	}
	return nearest(lower, words...)
}

// longestWord bounds the names that get suggestions, and so their cost.
const longestWord = 100

// editsAllowed is 0 for a single letter, which is one edit from any other.
func editsAllowed(name string) int { return min((len(name)+3)/5, 2) }

// nearest returns the word that is fewest edits from name, whatever its case.
// Of equals it prefers the longer, since letters are more often left out than
// mistyped: int_ge is int_geq rather than int_gt.
func nearest(name string, words ...string) string {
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

func didYouMean(near string, otherwise phrase) phrase {
	if near == "" {
		return otherwise
	}
	return phrase("; did you mean " + syntax.Shorten(near) + "?")
}

// trie finds near misses among a model's names, in time that does not grow
// with their number. Node 0 is the root, and as a link means none.
type trie struct {
	nodes []trieNode
	words []string
}

type trieNode struct {
	letter         byte
	child, sibling int32
	// word counts trie.words from 1.
	word int32
}

func newTrie(words ...string) *trie {
	t := &trie{nodes: make([]trieNode, 1)}
	for _, word := range words {
		t.add(word)
	}
	return t
}

func (t *trie) child(node int32, letter byte) int32 {
	child := t.nodes[node].child
	for child != 0 && t.nodes[child].letter != letter {
		child = t.nodes[child].sibling
	}
	return child
}

func (t *trie) add(word string) {
	if len(word) > longestWord {
		return
	}
	node := int32(0)
	for _, letter := range []byte(word) {
		child := t.child(node, letter)
		if child == 0 {
			child = int32(len(t.nodes))
			t.nodes = append(t.nodes, trieNode{letter: letter, sibling: t.nodes[node].child})
			t.nodes[node].child = child
		}
		node = child
	}
	t.words = append(t.words, word)
	t.nodes[node].word = int32(len(t.words))
}

// find returns a word within some edits of name, or "".
func (t *trie) find(name string, edits int) string {
	if word := t.search(0, name, edits); word > 0 {
		return t.words[word-1]
	}
	return ""
}

// search tries the edits nearest the end of the name first.
func (t *trie) search(node int32, rest string, edits int) (word int32) {
	if rest == "" {
		word = t.nodes[node].word
	} else if child := t.child(node, rest[0]); child != 0 {
		word = t.search(child, rest[1:], edits)
	}
	if word > 0 || edits == 0 {
		return word
	}
	if rest != "" {
		word = t.search(node, rest[1:], edits-1)
	}
	for child := t.nodes[node].child; child != 0 && word == 0; child = t.nodes[child].sibling {
		if word = t.search(child, rest, edits-1); word == 0 && rest != "" {
			word = t.search(child, rest[1:], edits-1)
		}
		if word == 0 && len(rest) > 1 && t.nodes[child].letter == rest[1] {
			if swapped := t.child(child, rest[0]); swapped != 0 {
				word = t.search(swapped, rest[2:], edits-1)
			}
		}
	}
	return word
}

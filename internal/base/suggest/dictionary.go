package suggest

// Dictionary finds near misses among a model's names, in time that does not
// grow with their number.
type Dictionary struct {
	// nodes form a trie. Node 0 is the root, and as a link means none.
	nodes []trieNode
	words []string
}

type trieNode struct {
	letter         byte
	child, sibling int32
	// word counts Dictionary.words from 1.
	word int32
}

// NewDictionary returns a Dictionary of some words.
func NewDictionary(words ...string) *Dictionary {
	d := &Dictionary{nodes: make([]trieNode, 1)}
	for _, word := range words {
		d.Add(word)
	}
	return d
}

func (d *Dictionary) child(node int32, letter byte) int32 {
	child := d.nodes[node].child
	for child != 0 && d.nodes[child].letter != letter {
		child = d.nodes[child].sibling
	}
	return child
}

// Add adds a word, unless it is too long to be suggested.
func (d *Dictionary) Add(word string) {
	if len(word) > longestWord {
		return
	}
	node := int32(0)
	for _, letter := range []byte(word) {
		child := d.child(node, letter)
		if child == 0 {
			child = int32(len(d.nodes))
			d.nodes = append(d.nodes, trieNode{letter: letter, sibling: d.nodes[node].child})
			d.nodes[node].child = child
		}
		node = child
	}
	d.words = append(d.words, word)
	d.nodes[node].word = int32(len(d.words))
}

// Find returns a word within some edits of name, or "".
func (d *Dictionary) Find(name string, edits int) string {
	if word := d.search(0, name, edits); word > 0 {
		return d.words[word-1]
	}
	return ""
}

// search tries the edits nearest the end of the name first.
func (d *Dictionary) search(node int32, rest string, edits int) (word int32) {
	if rest == "" {
		word = d.nodes[node].word
	} else if child := d.child(node, rest[0]); child != 0 {
		word = d.search(child, rest[1:], edits)
	}
	if word > 0 || edits == 0 {
		return word
	}
	if rest != "" {
		word = d.search(node, rest[1:], edits-1)
	}
	for child := d.nodes[node].child; child != 0 && word == 0; child = d.nodes[child].sibling {
		if word = d.search(child, rest, edits-1); word == 0 && rest != "" {
			word = d.search(child, rest[1:], edits-1)
		}
		if word == 0 && len(rest) > 1 && d.nodes[child].letter == rest[1] {
			if swapped := d.child(child, rest[0]); swapped != 0 {
				word = d.search(swapped, rest[2:], edits-1)
			}
		}
	}
	return word
}

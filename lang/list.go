package lang

import (
	"math"
	"math/bits"
	"strconv"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/lang/internal/syntax"
)

// join evaluates a ++ b, on lists or, if any part is a string, on strings.
func (x *expander) join(n *syntax.Node, evaluate func(*syntax.Node) value) value {
	parts, length, isText := make([]value, len(n.Kids)), int64(0), false
	for i := range parts {
		if part := &n.Kids[i]; part.Kind == syntax.List || part.Kind == syntax.Comprehension {
			parts[i] = x.listWith(part, evaluate)
		} else {
			parts[i] = x.evaluate(part)
		}
		if isText = isText || parts[i].kind == text; parts[i].kind == list {
			length += int64(len(parts[i].items))
		}
	}
	if anyInvalid(parts...) || !x.borrowItems(length) {
		return value{}
	}
	if isText {
		return x.joinText(n, parts)
	}
	items := make([]value, 0, length)
	for i, part := range parts {
		if x.asList(part, n.Kids[i].At).kind == invalid {
			return value{}
		}
		items = append(items, part.items...)
	}
	return x.listOf(items, n.At)
}

func (x *expander) joinText(n *syntax.Node, parts []value) value {
	var joined []byte
	for i, part := range parts {
		name, ok := x.nameOf(part)
		if !ok {
			return x.errorf(n.Kids[i].At, "++ joins a string with strings and constants, but this is %s", x.describe(part))
		}
		if !x.step(len(name)/16) || !x.borrow(len(name)) {
			return value{}
		}
		joined = append(joined, name...)
	}
	return textValue(string(joined))
}

// unique returns a list of constants without its repeats.
func (x *expander) unique(whole value, at syntax.Offset) value {
	if !whole.fixed {
		return x.errorf(at, "unique takes a list of constants; to make variables differ, use int_array_allDiff")
	}
	var items []value
	seen := map[string]bool{}
	for _, item := range whole.items {
		if key := x.appendKey(nil, item); !seen[string(key)] {
			seen[string(key)], items = true, append(items, item)
		}
	}
	x.borrowItems(int64(len(items)))
	return x.listOf(items, at)
}

// appendKey spells a fixed value, so that only equal ones are spelt alike.
func (x *expander) appendKey(key []byte, v value) []byte {
	if !x.step(1) {
		return key
	}
	switch v.kind {
	case text:
		return strconv.AppendQuote(key, v.datum.text)
	case list, record:
		key = append(key, '[')
		for i, item := range v.items {
			if v.kind == record {
				key = strconv.AppendQuote(key, v.datum.fields[i])
			}
			key = append(x.appendKey(key, item), ',')
		}
		return append(key, ']')
	default:
		return strconv.AppendInt(key, v.term.Offset, 10)
	}
}

// subsets returns the sequence subsets(L, k): each choice of k items, in the
// order of their positions.
func (x *expander) subsets(n *syntax.Node) (sequence, bool) {
	if len(n.Kids) != 2 {
		x.errorf(n.At, "subsets takes a list and a size, as in subsets(1..n, 2)")
		return sequence{}, false
	}
	whole := x.listWith(&n.Kids[0], x.evaluate)
	k, ok := x.constant(&n.Kids[1], "the size of a subset")
	if whole.kind == invalid || !ok {
		return sequence{}, false
	}
	if k < 0 {
		x.errorf(n.Kids[1].At, "the size of a subset cannot be %d", k)
		return sequence{}, false
	}
	if !x.muted {
		whole = x.compact(whole, n.At)
	}
	var chosen []int
	next := func() value {
		if chosen == nil {
			chosen = make([]int, k)
			for i := range chosen {
				chosen[i] = i
			}
		} else {
			advance(chosen, len(whole.items))
		}
		items := lists.Map(chosen, func(position int) value { return whole.items[position] })
		x.borrow(compoundBytes + len(items)*valueBytes)
		return x.listOf(items, n.At)
	}
	return sequence{size: binomial(int64(len(whole.items)), k), next: next}, true
}

// advance moves ascending positions below n to the next choice, which must exist.
func advance(chosen []int, n int) {
	i := len(chosen) - 1
	for chosen[i] == n-len(chosen)+i {
		i--
	}
	for chosen[i]++; i+1 < len(chosen); i++ {
		chosen[i+1] = chosen[i] + 1
	}
}

// binomial counts the ways to choose k of n, up to math.MaxInt64.
func binomial(n, k int64) int64 {
	if k > n {
		return 0
	}
	ways := uint64(1)
	for i := range uint64(min(k, n-k)) {
		high, low := bits.Mul64(ways, uint64(n)-i)
		if high > 0 || low/(i+1) > math.MaxInt64 {
			return math.MaxInt64
		}
		ways = low / (i + 1)
	}
	return int64(ways)
}

// subsetList builds subsets(L, k) as a list. A loop runs over it without that.
func (x *expander) subsetList(n *syntax.Node) value {
	over, ok := x.subsets(n)
	if !ok || !x.borrowItems(over.size) {
		return value{}
	}
	items := make([]value, over.size)
	for i := 0; i < len(items) && !x.stopped; i++ {
		items[i] = over.next()
	}
	return x.listOf(items, n.At)
}

// derivedKey names something that was worked out from a list.
type derivedKey struct {
	from *compound
	what string
}

// derive returns build(), which takes time in the length of a list. It keeps the
// result, so that a loop that asks in each pass stays linear.
func derive[T any](x *expander, from value, what string, build func() (T, bool)) (T, bool) {
	const short, mostItems = 16, 4 << 20
	key := derivedKey{from.compound, what}
	if kept, ok := x.derived[key].(T); ok {
		return kept, true
	}
	built, ok := build()
	if !ok || len(from.items) <= short {
		return built, ok
	}
	if x.derivedItems += len(from.items); x.derived == nil || x.derivedItems > mostItems {
		x.derived, x.derivedItems = map[derivedKey]any{}, 0
	}
	x.derived[key] = built
	return built, true
}

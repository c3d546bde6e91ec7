package count

import (
	"context"
	"math/big"

	"github.com/waggle-solver/waggle/internal/base/memory"
)

// key identifies a component: it is the sum of a 128-bit hash for each variable,
// clause and linear constraint with its slack. Among 10^10 components, two
// share a key with a chance of less than 10^-18.
type key struct{ high, low uint64 }

// The kinds of thing in a component.
const (
	variableItem uint64 = iota + 1
	clauseItem
	linearItem
)

func (k *key) add(kind uint64, id int32, slack int64) {
	item := kind<<32 | uint64(id)
	high, low := mix(item+0x9e3779b97f4a7c15), mix(^item*0xd1342543de82ef95)
	if kind == linearItem {
		high, low = mix(high+uint64(slack)), mix(low^uint64(slack))
	}
	k.high, k.low = k.high+high, k.low+low
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

const (
	cacheBytes = 512 << 20
	// entryBytes is what an entry takes besides the digits of its count.
	entryBytes = 128
)

// cacheLimit leaves most of a limit on memory to the rest of the run.
func cacheLimit(ctx context.Context) int {
	const share = 25
	if limit := memory.From(ctx).Limit(); limit.Bytes > 0 {
		return int(min(cacheBytes, limit.Share(share)))
	}
	return cacheBytes
}

// cache holds the counts of components. When full, it drops the older half.
type cache struct {
	counts map[key]*big.Int
	// log lists the keys, oldest first, and evicted counts those gone from its front.
	log          []key
	evicted      int
	bytes, limit int
}

func newCache(limit int) cache { return cache{counts: map[key]*big.Int{}, limit: limit} }

func (c *cache) store(k key, n *big.Int) {
	if c.bytes > c.limit {
		half := len(c.log) / 2
		c.remove(c.log[:half])
		c.log, c.evicted = c.log[:copy(c.log, c.log[half:])], c.evicted+half
	}
	c.counts[k], c.log, c.bytes = n, append(c.log, k), c.bytes+entryBytes+n.BitLen()/8
}

func (c *cache) mark() int { return c.evicted + len(c.log) }

func (c *cache) dropSince(mark int) {
	kept := max(mark-c.evicted, 0)
	c.remove(c.log[kept:])
	c.log = c.log[:kept]
}

func (c *cache) remove(keys []key) {
	for _, k := range keys {
		if n, found := c.counts[k]; found {
			c.bytes -= entryBytes + n.BitLen()/8
			delete(c.counts, k)
		}
	}
}

package symmetry

import (
	"slices"

	"github.com/waggle-solver/waggle/internal/compile/symmetry/perm"
)

// formCheck is the memory of keptBy.
type formCheck struct {
	// The forms that n is a part of are users[start[n]:start[n+1]].
	start []int32
	users []node
	// image is noNode for a node that is not affected.
	image []node
}

func newFormCheck(f *forms) *formCheck {
	c := &formCheck{start: make([]int32, len(f.heads)+1), users: make([]node, len(f.parts))}
	c.image = slices.Repeat([]node{noNode}, len(f.heads))
	for _, p := range f.parts {
		c.start[p.node()]++
	}
	for n := range f.heads {
		c.start[n+1] += c.start[n]
	}
	for n := range node(len(f.heads)) {
		for _, p := range f.partsOf(n) {
			c.start[p.node()]--
			c.users[c.start[p.node()]] = n
		}
	}
	return c
}

// keptBy applies what an automorphism of the graph does to the leaves to every
// constraint that has one of them, and reports whether each result is a
// constraint too. It trusts neither the graph nor the search.
func (f *forms) keptBy(automorphism perm.Perm) bool {
	if f.check == nil {
		f.check = newFormCheck(f)
	}
	c := f.check
	var affected, images []node
	defer func() {
		for _, n := range affected {
			c.image[n] = noNode
		}
	}()
	for _, m := range automorphism {
		from, to := f.nodeAt[m.From], f.nodeAt[m.To]
		if !f.heads[from].leaf {
			continue
		}
		if a, b := f.heads[from], f.heads[to]; !b.leaf || a.kind != b.kind || a.tier != b.tier {
			return false
		}
		c.image[from], affected, images = to, append(affected, from), append(images, to)
	}
	if slices.Sort(images); !slices.Equal(affected, images) {
		return false
	}
	for i := 0; i < len(affected); i++ {
		for _, user := range c.users[c.start[affected[i]]:c.start[affected[i]+1]] {
			if c.image[user] == noNode {
				c.image[user], affected = user, append(affected, user)
			}
		}
	}
	users := affected[len(images):]
	slices.Sort(users)
	var parts []part
	for _, n := range users {
		parts = append(parts[:0], f.partsOf(n)...)
		for i, p := range parts {
			if image := c.image[p.node()]; image != noNode {
				parts[i] = partOf(image, p.label())
			}
		}
		slices.Sort(parts)
		if c.image[n] = *f.find(f.heads[n].kind, f.heads[n].asserted, parts); c.image[n] == noNode {
			return false
		}
	}
	return true
}

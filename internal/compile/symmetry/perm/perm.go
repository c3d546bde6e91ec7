// Package perm has permutations, and what symmetry breaking asks of a group
// that is given by generators: its orbits, a stabiliser chain, and the full
// symmetric groups that it contains.
package perm

import (
	"cmp"
	"slices"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/internal/base/unionfind"
)

// Point is what a permutation moves. Points count from 0.
type Point int32

// Move says that a permutation takes From to To.
type Move struct{ From, To Point }

// Perm is a permutation, as the moves of the points that it does not fix, in
// ascending order of From. It is never changed in place.
type Perm []Move

// Of returns the permutation with these moves, and keeps the slice.
func Of(moves []Move) Perm {
	moves = slices.DeleteFunc(moves, func(m Move) bool { return m.From == m.To })
	slices.SortFunc(moves, func(a, b Move) int { return cmp.Compare(a.From, b.From) })
	return moves
}

// FromImages returns the permutation that takes each i to images[i].
func FromImages(images []Point) Perm {
	var p Perm
	for from, to := range images {
		if Point(from) != to {
			p = append(p, Move{Point(from), to})
		}
	}
	return p
}

// Images lists the images of the points below degree, which must be all that p moves.
func (p Perm) Images(degree int) []Point {
	images := make([]Point, degree)
	for i := range images {
		images[i] = Point(i)
	}
	for _, m := range p {
		images[m.From] = m.To
	}
	return images
}

// Image returns where p takes x.
func (p Perm) Image(x Point) Point {
	lo, hi := 0, len(p)
	for lo < hi {
		if mid := (lo + hi) / 2; p[mid].From < x {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo < len(p) && p[lo].From == x {
		return p[lo].To
	}
	return x
}

// Then returns the permutation that applies p and then q.
func (p Perm) Then(q Perm) Perm {
	moves := make([]Move, 0, len(p)+len(q))
	for _, m := range p {
		moves = append(moves, Move{m.From, q.Image(m.To)})
	}
	for _, m := range q {
		if p.Image(m.From) == m.From {
			moves = append(moves, m)
		}
	}
	return Of(moves)
}

// Conjugate returns p with each of its points renamed by g.
func (p Perm) Conjugate(g Perm) Perm {
	return Of(lists.Map(p, func(m Move) Move { return Move{g.Image(m.From), g.Image(m.To)} }))
}

// Commutes reports whether p and q give the same in either order.
func (p Perm) Commutes(q Perm) bool {
	return !slices.ContainsFunc(p, func(m Move) bool { return p.Image(q.Image(m.From)) != q.Image(m.To) })
}

// IsInvolution reports whether p moves some point, and is its own inverse.
func (p Perm) IsInvolution() bool {
	return len(p) > 0 && !slices.ContainsFunc(p, func(m Move) bool { return p.Image(m.To) != m.From })
}

// Restrict returns p on the points that number does not give a negative number,
// under those numbers. The points must be a union of p's cycles.
func (p Perm) Restrict(number []Point) Perm {
	var moves []Move
	for _, m := range p {
		if int(m.From) < len(number) && number[m.From] >= 0 {
			moves = append(moves, Move{number[m.From], number[m.To]})
		}
	}
	return Of(moves)
}

// Orbits is the partition of the points by the permutations that were added.
type Orbits struct{ unionfind.Sets[Point] }

// NewOrbits returns the orbits of generators on the points below degree.
func NewOrbits(degree int, generators ...Perm) *Orbits {
	o := &Orbits{unionfind.New[Point](degree)}
	for _, g := range generators {
		o.Add(g)
	}
	return o
}

// Add joins each point with its image under p.
func (o *Orbits) Add(p Perm) {
	for _, m := range p {
		o.Join(m.From, m.To)
	}
}

// Merges reports whether adding p would change the orbits.
func (o *Orbits) Merges(p Perm) bool {
	return slices.ContainsFunc(p, func(m Move) bool { return o.Root(m.From) != o.Root(m.To) })
}

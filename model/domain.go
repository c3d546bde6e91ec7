package model

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
)

// Range is the integers from Lo to Hi, both included.
type Range struct{ Lo, Hi int64 }

// Domain is a set of integers: ascending ranges that neither touch nor
// overlap. Domains share memory, so none is ever changed in place.
type Domain []Range

// Interval returns the domain lo..hi, which is empty if lo > hi.
func Interval(lo, hi int64) Domain {
	if lo > hi {
		return nil
	}
	return Domain{{lo, hi}}
}

// DomainOf returns the domain of the given values, in any order.
func DomainOf(values ...int64) Domain {
	return Union(lists.Map(values, func(v int64) Range { return Range{v, v} })...)
}

// Union returns the domain that the ranges cover, in any order.
func Union(ranges ...Range) Domain {
	sorted := slices.Clone(ranges)
	slices.SortFunc(sorted, func(a, b Range) int { return cmp.Compare(a.Lo, b.Lo) })
	d := Domain(sorted[:0])
	for _, r := range sorted {
		last := len(d) - 1
		switch {
		case r.Lo > r.Hi:
		case last >= 0 && (r.Lo <= d[last].Hi || r.Lo-1 == d[last].Hi):
			d[last].Hi = max(d[last].Hi, r.Hi)
		default:
			d = append(d, r)
		}
	}
	return slices.Clip(d)
}

// Min returns the least value of a domain that is not empty.
func (d Domain) Min() int64 { return d[0].Lo }

// Max returns the greatest value of a domain that is not empty.
func (d Domain) Max() int64 { return d[len(d)-1].Hi }

// Size returns the number of values, or math.MaxInt64 if there are more.
func (d Domain) Size() int64 {
	var size uint64
	for _, r := range d {
		width := uint64(r.Hi - r.Lo)
		if width >= math.MaxInt64-size {
			return math.MaxInt64
		}
		size += width + 1
	}
	return int64(size)
}

// Contains reports whether v is in d.
func (d Domain) Contains(v int64) bool {
	i := sort.Search(len(d), func(i int) bool { return d[i].Hi >= v })
	return i < len(d) && d[i].Lo <= v
}

// Values yields the values in ascending order.
func (d Domain) Values() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, r := range d {
			for v := r.Lo; ; v++ {
				if !yield(v) {
					return
				}
				if v == r.Hi {
					break
				}
			}
		}
	}
}

// Intersect returns the values in both d and other.
func (d Domain) Intersect(other Domain) Domain {
	var both Domain
	for len(d) > 0 && len(other) > 0 {
		if lo, hi := max(d[0].Lo, other[0].Lo), min(d[0].Hi, other[0].Hi); lo <= hi {
			both = append(both, Range{lo, hi})
		}
		if d[0].Hi < other[0].Hi {
			d = d[1:]
		} else {
			other = other[1:]
		}
	}
	return both
}

// Without returns the values of d that are not in other.
func (d Domain) Without(other Domain) Domain {
	gaps := make(Domain, 0, len(other)+1)
	next := int64(math.MinInt64)
	for _, r := range other {
		if r.Lo > next {
			gaps = append(gaps, Range{next, r.Lo - 1})
		}
		if r.Hi == math.MaxInt64 {
			return d.Intersect(gaps)
		}
		next = r.Hi + 1
	}
	return d.Intersect(append(gaps, Range{next, math.MaxInt64}))
}

// String writes d as in "1..3,7".
func (d Domain) String() string {
	parts := make([]string, len(d))
	for i, r := range d {
		parts[i] = strconv.FormatInt(r.Lo, 10)
		if r.Hi > r.Lo {
			parts[i] += ".." + strconv.FormatInt(r.Hi, 10)
		}
	}
	return strings.Join(parts, ",")
}

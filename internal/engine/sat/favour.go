package sat

// An encoding's inner variables are what short refutations talk about, but they
// make poor guesses at a solution: each value chosen for one is a constraint
// that the problem never asked for. So a caller may have the problem's own
// variables decided first, still in the order of their latest conflicts.
// Doing only that can lengthen refutations exponentially (Järvisalo and
// Junttila, Constraints 2009), so it is for taking turns with the free search.

import "github.com/waggle-solver/waggle/cnf"

// favourites is a second queue, of some variables only.
type favourites struct {
	queue
	count int
	// first says that they are decided before all others.
	first bool
}

// Favour adds v to the variables that FavourFirst speaks of.
func (s *Solver) Favour(v cnf.Var) {
	s.introduce(v)
	if f := &s.favourites; v != 0 && s.flags[v]&favoured == 0 {
		s.flags[v] |= favoured
		f.growTo(max(v, cnf.Var(len(f.links)-1)))
		f.pushFront(v)
		f.rewind()
		f.count++
	}
}

// FavourFirst says whether the favoured variables are decided before the others.
func (s *Solver) FavourFirst(first bool) { s.favourites.first = first && s.favourites.count > 0 }

func (s *Solver) bumpFavourites() {
	for _, l := range s.analysis.seen {
		if *at(s.flags, l.Var())&favoured != 0 {
			s.favourites.moveToFront(l.Var())
		}
	}
}

// nextFavourite returns the favoured variable to decide, or 0 if there is none.
func (s *Solver) nextFavourite() cnf.Var {
	q := &s.favourites.queue
	v, steps := q.cursor, int64(0)
	for ; v != 0 && !s.decidable(v); steps++ {
		v = at(q.links, v).behind
	}
	s.ticks += steps / 4
	q.pointAt(v)
	return v
}

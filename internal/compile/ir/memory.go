package ir

// Touching fresh memory is most of the cost of building a program, so nothing
// here is copied more than it must be as it grows.

const pageSize = 512

// paged is a list whose items never move.
type paged[T any] struct {
	pages []*[pageSize]T
	count int32
}

func (l *paged[T]) at(i int32) *T { return &l.pages[uint32(i)/pageSize][uint32(i)%pageSize] }

func (l *paged[T]) push(item T) int32 {
	if l.count%pageSize == 0 {
		l.pages = append(l.pages, new([pageSize]T))
	}
	*l.at(l.count) = item
	l.count++
	return l.count - 1
}

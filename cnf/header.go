package cnf

import "fmt"

// Header is the size of a formula, as a DIMACS file states it. A *Header is a
// Sink that counts what a Writer would write.
type Header struct{ Variables, Clauses int }

// AddClause implements Sink.
func (h *Header) AddClause(lits []Lit) {
	highest := False
	for _, l := range lits {
		if l == True {
			return
		}
		highest = max(highest, l)
	}
	h.Variables = max(h.Variables, int(highest.Var()))
	h.Clauses++
}

const (
	// drat-trim would take the word "cnf" in a comment for the header.
	versionComment = "c waggle DIMACS 1"
	// headerSize has room for any counts, so that they can be filled in last.
	headerSize = 64
)

// text pads the comment, because strict parsers refuse padding in the p line.
func (h Header) text() []byte {
	counts := fmt.Sprintf("\np cnf %d %d\n", h.Variables, h.Clauses)
	return fmt.Appendf(nil, "%-*s%s", headerSize-len(counts), versionComment, counts)
}

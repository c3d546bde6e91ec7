package sat

// DRAT proofs (Wetzler, Heule and Hunt, SAT 2014). Every clause the engine adds
// follows by unit propagation alone. The clauses of eliminated variables are
// never deleted from the proof, so restoring them needs no step.

import (
	"io"
	"strconv"

	"github.com/waggle-solver/waggle/cnf"
)

type proof struct {
	out    io.Writer
	buffer []byte
	units  int // how much of the root trail has been written
	err    error
}

// ProofError returns the first error in writing the proof. The proof is flushed
// at the end of each search.
func (s *Solver) ProofError() error {
	if s.proof == nil {
		return nil
	}
	return s.proof.err
}

func (s *Solver) proveClause(lits []cnf.Lit) {
	if s.proof != nil {
		s.proof.write("", lits)
	}
}

func (s *Solver) proveDeletion(lits []cnf.Lit) {
	if s.proof != nil {
		s.proveUnits()
		s.proof.write("d ", lits)
	}
}

// proveUnits writes the root literals, which must outlive their reasons.
func (s *Solver) proveUnits() {
	for p := s.proof; p.units < s.rootSize(); p.units++ {
		p.write("", s.trail[p.units:p.units+1])
	}
}

func (p *proof) write(prefix string, lits []cnf.Lit) {
	const flushSize = 1 << 16
	p.buffer = append(p.buffer, prefix...)
	for _, l := range lits {
		p.buffer = append(strconv.AppendInt(p.buffer, int64(l.DIMACS()), 10), ' ')
	}
	p.buffer = append(p.buffer, "0\n"...)
	if len(p.buffer) >= flushSize {
		p.flush()
	}
}

func (p *proof) flush() {
	if p == nil || len(p.buffer) == 0 {
		return
	}
	if p.err == nil {
		_, p.err = p.out.Write(p.buffer)
	}
	p.buffer = p.buffer[:0]
}

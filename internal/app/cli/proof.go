package cli

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/waggle-solver/waggle"
	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/internal/app/problem"
)

// proofFlags are the paths of a proof, and of the CNF that it refutes.
type proofFlags struct{ drat, cnf string }

func (f *proofFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.drat, "proof", "", "write a DRAT proof to `FILE`, and the CNF that it refutes to FILE.cnf")
	cmd.Flags().StringVar(&f.cnf, "proof-cnf", "", "write that CNF to `FILE` instead")
}

// settle names the CNF, unless the input is that CNF.
func (f *proofFlags) settle(input problem.Language) error {
	switch {
	case f.drat == "" && f.cnf != "":
		return usageErrorf("--proof-cnf needs --proof")
	case f.drat == standardStream || f.cnf == standardStream:
		return usageErrorf("a proof needs a file: standard output has the answer")
	case f.drat != "" && f.cnf == "" && input != problem.DIMACS:
		f.cnf = f.drat + ".cnf"
	}
	return nil
}

var errNothingRefuted = errors.New("nothing was refuted")

// withProof runs a search with the proof that the flags ask for, or nil. The
// files appear only if they prove something.
func (a *app) withProof(f proofFlags, search func(*waggle.Proof) (waggle.Status, error)) error {
	if f.drat == "" {
		_, err := search(nil)
		return err
	}
	err := a.create(f.drat, func(drat io.Writer) error {
		return a.create(f.cnf, func(formula io.Writer) error {
			steps := bufio.NewWriterSize(drat, flushSize)
			sink, finish := formulaSink(formula)
			status, err := search(&waggle.Proof{CNF: sink, DRAT: steps})
			if err != nil {
				return err
			}
			if status != waggle.Unsatisfiable && status != waggle.Optimal && status != waggle.Exhausted {
				return errNothingRefuted
			}
			return cmp.Or(steps.Flush(), finish())
		})
	})
	if errors.Is(err, errNothingRefuted) {
		a.console.notef("no proof is written, since the search refuted nothing")
		return nil
	}
	return err
}

// formulaSink writes clauses whose number is not known beforehand to w, which
// may be nil.
func formulaSink(w io.Writer) (sink cnf.Sink, finish func() error) {
	if w == nil {
		return nil, func() error { return nil }
	}
	if file := seekingWriter(w); file != nil {
		return file, func() error { return file.Finish(0) }
	}
	var kept cnf.Buffer
	return &kept, func() error {
		writer := cnf.NewWriter(w, cnf.Header{Variables: kept.Variables(), Clauses: kept.Len()})
		kept.Replay(writer)
		return writer.Flush()
	}
}

// seekingWriter returns nil if the header cannot be filled in afterwards.
func seekingWriter(w io.Writer) *cnf.FileWriter {
	if file, ok := w.(io.WriteSeeker); ok {
		if writer, err := cnf.NewFileWriter(file); err == nil {
			return writer
		}
	}
	return nil
}

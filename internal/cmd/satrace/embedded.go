package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/sat"
	"github.com/waggle-solver/waggle/internal/solver"
)

// The embedded solvers.
const (
	native    = "native"
	gophersat = "gophersat"
)

// The exit codes of the SAT competition.
const (
	exitSatisfiable   = 10
	exitUnsatisfiable = 20
)

// solveEmbedded behaves as a solver of the SAT competition does.
func solveEmbedded(ctx context.Context, name, path string, stdout io.Writer) (code int, err error) {
	solve := solveNative
	if name == gophersat {
		solve = solveGophersat
	} else if name != native {
		return 2, fmt.Errorf("-solve takes %s or %s, not %q", native, gophersat, name)
	}
	status, model, err := solve(ctx, path)
	if err != nil {
		return 1, err
	}
	out := bufio.NewWriter(stdout)
	out.WriteString("s " + status.String() + "\n")
	switch status {
	case decode.Satisfiable:
		code = exitSatisfiable
		out.WriteString("v ")
		for v := 1; v < len(model); v++ {
			if !model[v] {
				out.WriteByte('-')
			}
			out.Write(append(strconv.AppendInt(out.AvailableBuffer(), int64(v), 10), ' '))
		}
		out.WriteString("0\n")
	case decode.Unsatisfiable:
		code = exitUnsatisfiable
	case decode.Unknown:
	}
	return code, out.Flush()
}

func solveNative(ctx context.Context, path string) (decode.Status, cnf.Assignment, error) {
	s := sat.New(sat.Options{})
	if err := readFormula(ctx, path, s); err != nil {
		return decode.Unknown, nil, err
	}
	switch s.Solve(ctx, nil, sat.Budget{}) {
	case sat.Sat:
		return decode.Satisfiable, s.Model(), nil
	case sat.Unsat:
		return decode.Unsatisfiable, nil, nil
	default:
		return decode.Unknown, nil, nil
	}
}

func solveGophersat(ctx context.Context, path string) (decode.Status, cnf.Assignment, error) {
	s, err := solver.New(solver.Options{Name: gophersat})
	if err != nil {
		return decode.Unknown, nil, err
	}
	if err := readFormula(ctx, path, s); err != nil {
		return decode.Unknown, nil, errors.Join(err, s.Close())
	}
	status, model, err := s.Solve(ctx)
	return status, model, errors.Join(err, s.Close())
}

func readFormula(ctx context.Context, path string, sink cnf.Sink) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, _, err = cnf.Read(ctx, path, file, sink)
	return err
}

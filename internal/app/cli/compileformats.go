package cli

import (
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle/cnf"
	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/app/problem"
	"github.com/waggle-solver/waggle/internal/compile/pb"
)

// formulaFormat is the value of compile's --format.
type formulaFormat uint8

const (
	dimacsFormat formulaFormat = iota
	wcnfFormat
	oldWCNFFormat
	opbFormat
)

func formulaFormatNames() []string { return []string{"dimacs", "wcnf", "wcnf-old", "opb"} }

// compileWeighted writes the formats that have an objective.
func (c *compiling) compileWeighted(ctx context.Context, p *problem.Problem, layout string, w, mapFile io.Writer) error {
	target := pb.MaxSAT
	if c.format == opbFormat {
		target = pb.PseudoBoolean
	}
	c.console.progress("compiling", "")
	m, broken, err := withSymmetry(ctx, p.Model, c.options.Symmetry)
	if err != nil {
		return err
	}
	m, priorities, err := problem.WithOneObjective(m)
	if err != nil {
		return err
	}
	formula, err := pb.Compile(ctx, m, c.options.Encoding, target)
	if err != nil {
		return err
	}
	c.console.report(formula.Warnings()...)
	if c.format == opbFormat {
		err = formula.WriteOPB(ctx, w)
	} else {
		err = formula.WriteWCNF(ctx, w, c.format == oldWCNFFormat)
	}
	if err != nil {
		return err
	}
	c.console.logf("wrote %s, %s, %s and %s", counted(formula.Variables, "variable"), counted(formula.Clauses, "clause"),
		counted(len(formula.Constraints), "linear constraint"), counted(len(formula.Cost), "weighted term"))
	if mapFile == nil {
		return nil
	}
	formula.Map.Layout, formula.Map.SymmetryBroken, formula.Map.Priorities = layout, len(broken) > 0, priorities
	return formula.Map.Write(mapFile)
}

// writeProjection lists the bits of the printed variables, in the format of the
// Model Counting Competition. Their assignments are the model's solutions, one
// for one.
func (c *compiling) writeProjection(w io.Writer, decoder *decode.Map) error {
	var shown []cnf.Var
	for _, o := range decoder.Outputs {
		bits := o.Integer.AtLeast
		if bits == nil {
			bits = slices.Concat(o.Integer.Equals, o.Integer.Bits)
		}
		for _, l := range bits {
			if !l.IsConst() {
				shown = append(shown, l.Var())
			}
		}
	}
	slices.Sort(shown)
	text := []byte("c t pmc\nc p show ")
	for _, v := range slices.Compact(shown) {
		if c.bumblebee {
			v++
		}
		text = append(strconv.AppendInt(text, int64(v), 10), ' ')
	}
	_, err := w.Write(append(text, "0\n"...))
	return err
}

package pb

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/waggle-solver/waggle/cnf"
)

const bufferSize = 64 << 10

// WriteWCNF writes a formula for MaxSAT in the form that the MaxSAT Evaluation
// has had since 2022, with no header and "h" before each hard clause. In the old
// form, a header gives the weight that marks them.
func (f *Formula) WriteWCNF(ctx context.Context, w io.Writer, old bool) error {
	out := bufio.NewWriterSize(w, bufferSize)
	out.WriteString("c waggle WCNF 1\n" + f.objectiveComment("c"))
	weight := "h "
	if old {
		top := uint64((&sum{terms: f.Cost}).total()) + 1
		out.Write(fmt.Appendf(nil, "p wcnf %d %d %d\n", f.Variables, f.Clauses+len(f.Cost), top))
		weight = fmt.Sprint(top, " ")
	}
	write := clauseFunc(func(lits []cnf.Lit) {
		line := append(out.AvailableBuffer(), weight...)
		for _, l := range lits {
			line = append(strconv.AppendInt(line, int64(l.DIMACS()), 10), ' ')
		}
		out.Write(append(line, "0\n"...))
	})
	if err := f.Emit(ctx, write); err != nil {
		return err
	}
	for _, t := range f.Cost {
		weight = strconv.FormatInt(t.Weight, 10) + " "
		write([]cnf.Lit{t.Lit.Not()})
	}
	return out.Flush()
}

type clauseFunc func([]cnf.Lit)

func (f clauseFunc) AddClause(lits []cnf.Lit) { f(lits) }

// objectiveComment says how a solver's "o" line relates to the model's objective.
func (f *Formula) objectiveComment(marker string) string {
	o := f.Map.Objective
	switch {
	case o == nil:
		return ""
	case f.Map.Maximize:
		return fmt.Sprintf("%s objective = %d - cost\n", marker, o.Offset)
	}
	return fmt.Sprintf("%s objective = %d + cost\n", marker, o.Offset)
}

// row is a line of an OPB file, which has no negated literals and no "<=": the
// negation of each term, compared with degree.
type row struct {
	terms  []Term
	degree int64
	equal  bool
}

// rowsOf leaves out a constraint that has no terms left, and always holds.
func rowsOf(c Constraint) []row {
	s := sum{terms: c.Terms}.merged()
	total, bound := s.total(), c.Bound-s.constant
	switch {
	case bound < 0 || c.Equal && bound > total:
		return []row{{terms: []Term{{Weight: 1, Lit: cnf.Var(1).Lit()}}, degree: 1}}
	case total == 0:
		return nil
	case c.Equal && total > int64(len(s.terms)):
		// clasp 3.3 finds false solutions of weighted equations, such as 2x + 2y = 3.
		atMost := Constraint{Terms: s.terms, Bound: bound}
		return append(rowsOf(atMost), rowsOf(atMost.Reversed())...)
	}
	r := row{s.terms, -min(bound, total), c.Equal}
	for _, t := range s.terms {
		if t.Lit.Negated() {
			r.degree += t.Weight
		}
	}
	return []row{r}
}

// WriteOPB writes a formula in the strict linear form of the Pseudo-Boolean
// Competition, in which every variable occurs. The header lacks the fields of
// 2024, which clasp 3.3 refuses.
func (f *Formula) WriteOPB(ctx context.Context, w io.Writer) error {
	mentioned := make([]bool, f.Variables+1)
	if err := f.Emit(ctx, clauseFunc(func(lits []cnf.Lit) {
		for _, l := range lits {
			mentioned[l.Var()] = true
		}
	})); err != nil {
		return err
	}
	var rows []row
	for _, c := range f.Constraints {
		rows = append(rows, rowsOf(c)...)
	}
	for _, r := range rows {
		for _, t := range r.terms {
			mentioned[t.Lit.Var()] = true
		}
	}
	for v := cnf.Var(1); int(v) <= f.Variables; v++ {
		if !mentioned[v] {
			rows = append(rows, row{terms: []Term{{Weight: 1, Lit: v.Lit().Not()}}})
		}
	}

	out := bufio.NewWriterSize(w, bufferSize)
	out.Write(fmt.Appendf(nil, "* #variable= %d #constraint= %d\n* waggle OPB 1\n%s", f.Variables, f.Clauses+len(rows), f.objectiveComment("*")))
	if len(f.Cost) > 0 {
		out.WriteString("min: ")
		for _, t := range f.Cost {
			out.Write(appendProduct(out.AvailableBuffer(), t.Weight, t.Lit))
		}
		out.WriteString(";\n")
	}
	for _, r := range rows {
		for _, t := range r.terms {
			out.Write(appendProduct(out.AvailableBuffer(), -t.Weight, t.Lit))
		}
		out.Write(appendDegree(out.AvailableBuffer(), r.equal, r.degree))
	}
	var sorted []cnf.Lit
	err := f.Emit(ctx, clauseFunc(func(lits []cnf.Lit) {
		sorted = append(sorted[:0], lits...)
		slices.Sort(sorted)
		out.Write(appendClause(out.AvailableBuffer(), slices.Compact(sorted)))
	}))
	if err != nil {
		return err
	}
	return out.Flush()
}

// appendClause takes distinct literals in order.
func appendClause(line []byte, lits []cnf.Lit) []byte {
	degree := int64(1)
	for i, l := range lits {
		if i > 0 && l == lits[i-1].Not() {
			return appendDegree(appendProduct(line[:0], 1, l.Var().Lit()), false, 0)
		}
		if line = appendProduct(line, 1, l); l.Negated() {
			degree--
		}
	}
	return appendDegree(line, false, degree)
}

// appendProduct writes weight·l, without the constant that a negation brings.
func appendProduct(line []byte, weight int64, l cnf.Lit) []byte {
	if l.Negated() {
		weight = -weight
	}
	if weight > 0 {
		line = append(line, '+')
	}
	line = append(strconv.AppendInt(line, weight, 10), " x"...)
	return append(strconv.AppendInt(line, int64(l.Var()), 10), ' ')
}

func appendDegree(line []byte, equal bool, degree int64) []byte {
	if !equal {
		line = append(line, '>')
	}
	return append(strconv.AppendInt(append(line, "= "...), degree, 10), " ;\n"...)
}

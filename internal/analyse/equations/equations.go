// Package equations lists the equations that simplification found between a
// model's shown variables and between their bits, each with the rule that found
// it and the lines of the source behind it.
package equations

import (
	"fmt"
	"strconv"

	"github.com/waggle-solver/waggle/decode"
	"github.com/waggle-solver/waggle/internal/analyse/report"
	"github.com/waggle-solver/waggle/internal/base/arith"
	"github.com/waggle-solver/waggle/internal/compile/ir"
	"github.com/waggle-solver/waggle/internal/compile/presolve"
	"github.com/waggle-solver/waggle/model"
)

// Compilation is a compile that was traced, and did not refute its model.
type Compilation struct {
	Source  *model.Model
	Reduced *presolve.Result
	Program *ir.Program
	// Lowered has the order and direct bits of each reduced variable as they were made,
	// and Final as simplification left them. A variable with neither has no Values.
	Lowered, Final []decode.Integer
	StatementOf    func(ir.Origin) model.StatementID
}

// List returns the equations on whole variables in the order of declaration, and
// then those between bits.
func List(c Compilation) []report.Equation {
	f := &finder{Compilation: c, history: newHistory(c.Source, c.Reduced.Steps), forest: newForest(c.Program), equations: []report.Equation{}}
	// owners has the first shown variable on each reduced one.
	owners := map[model.Var]model.Var{}
	var open []model.Var
	for i, variable := range c.Source.Variables {
		if !variable.Shown || variable.Domain.Size() == 1 {
			continue
		}
		v, t := model.Var(i), c.Reduced.Terms[i]
		if t.IsConst() {
			f.add(report.ValueEquation, f.value(v, t.Offset), f.history.behindValue(v))
		} else if value, fixed := fixedValue(c.Final[t.Var], c.Program); fixed {
			f.add(report.ValueEquation, f.value(v, t.Scale*value+t.Offset), append(f.behindFixedBits(t.Var), f.history.behindView(v, none)...))
		} else if owner, shared := owners[t.Var]; shared {
			f.add(report.ViewEquation, f.view(v, owner), f.history.behindView(v, owner))
		} else {
			owners[t.Var], open = v, append(open, v)
		}
	}
	f.listBits(open)
	return f.equations
}

type finder struct {
	Compilation
	history   *history
	forest    *forest
	equations []report.Equation
}

// add credits an equation to the first of its causes.
func (f *finder) add(kind, text string, causes []cause) {
	equation := report.Equation{Text: text, Kind: kind, Lines: []int{}}
	for _, at := range f.history.lines(causes) {
		if at.File == "" {
			equation.Lines = append(equation.Lines, at.Line)
		} else {
			equation.Included = append(equation.Included, at)
		}
	}
	if len(causes) > 0 {
		equation.Rule = causes[0].rule
	}
	f.equations = append(f.equations, equation)
}

func (f *finder) value(v model.Var, value int64) string {
	variable := f.Source.Variables[v]
	if variable.Bool {
		return variable.Name + " = " + strconv.FormatBool(value == 1)
	}
	return compare(variable, " = ", value)
}

// compare names the value if the variable has an enumeration.
func compare(x model.Variable, relation string, value int64) string {
	return string(x.Enum.Append([]byte(x.Name+relation), value))
}

// view writes v in terms of owner.
func (f *finder) view(v, owner model.Var) string {
	y, x := f.Source.Variables[v], f.Source.Variables[owner]
	ty, tx := f.Reduced.Terms[v], f.Reduced.Terms[owner]
	switch {
	case y.Bool && x.Bool && ty == tx:
		return y.Name + " = " + x.Name
	case y.Bool && x.Bool:
		return y.Name + " = not " + x.Name
	case y.Bool:
		return y.Name + " <-> " + compare(x, " = ", tx.Scale*(1-ty.Offset)+tx.Offset)
	}
	// left·y = right·x + constant. The products wrap only where the values do not fit.
	divisor := arith.GCD(tx.Scale, ty.Scale)
	if tx.Scale < 0 {
		divisor = -divisor
	}
	left, right := tx.Scale/divisor, ty.Scale/divisor
	constant := left*ty.Offset - right*tx.Offset
	text := times(left, y.Name) + " = "
	switch {
	case right < 0 && constant == 0 && !x.Bool:
		return text + "-" + times(-right, x.Name)
	case right < 0:
		return fmt.Sprint(text, constant, " - ", times(-right, x.Name))
	case constant > 0:
		return fmt.Sprint(text, times(right, x.Name), " + ", constant)
	case constant < 0:
		return fmt.Sprint(text, times(right, x.Name), " - ", -constant)
	}
	return text + times(right, x.Name)
}

func times(factor int64, name string) string {
	if factor == 1 {
		return name
	}
	return fmt.Sprint(factor, " * ", name)
}

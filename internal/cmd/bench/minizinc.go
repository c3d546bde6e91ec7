package main

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/waggle-solver/waggle/internal/base/lists"
	"github.com/waggle-solver/waggle/model"
)

// spellings has MiniZinc for the constraints that the suites use. $1 is the first
// argument, and ~ the relation.
var spellings = map[model.Op]string{
	model.BoolEq:        "$1 = $2",
	model.Or:            "exists($1)",
	model.And:           "forall($1)",
	model.Iff:           "even($1)",
	model.Compare:       "$1 ~ $2",
	model.Plus:          "$1 + $2 = $3",
	model.Times:         "$1 * $2 = $3",
	model.Abs:           "abs($1) = $2",
	model.BoolSum:       "sum($1) ~ $2",
	model.Sum:           "sum($1) ~ $2",
	model.PseudoBoolean: "dot($1, $2) ~ $3",
	model.Linear:        "dot($1, $2) ~ $3",
	model.BoolArrays:    "$1 ~ $2",
	model.AllDiff:       "all_different($1)",
	model.Element:       "$2[$1 + 1] = $3",
	model.GCC:           "global_cardinality($1, $2, $3)",
	model.Sequence:      "windows([term in array2set($2) | term in $1], $3, $4, $5)",
	model.Circuit:       "circuit([term + 1 | term in $1])",
	model.Disjunctive:   "disjunctive($1, $2)",
	model.Cumulative:    "cumulative($1, $2, $3, $4)",
}

// preamble includes the globals one by one, since Debian's Gecode fails on globals.mzn.
const preamble = `include "all_different.mzn"; include "circuit.mzn"; include "cumulative.mzn";
include "disjunctive.mzn"; include "global_cardinality.mzn";
predicate even(array [int] of var bool: bs) = if length(bs) = 2 then bs[1] = bs[2] else sum(bs) mod 2 = 0 endif;
predicate windows(array [int] of var bool: bs, int: width, int: lo, int: hi) =
	forall(last in width..length(bs))(sum(bs[last - width + 1..last]) in lo..hi);
function var int: dot(array [int] of int: cs, array [int] of var int: xs) = sum(i in index_set(cs))(cs[i] * xs[i]);
`

// writeMiniZinc writes m constraint for constraint, with no advice to the search.
// A solution prints as it does in waggle.
func writeMiniZinc(out io.Writer, m *model.Model) error {
	w := bufio.NewWriter(out)
	w.WriteString(preamble)
	for _, v := range m.Variables {
		w.WriteString(declaration(v))
	}
	for _, c := range m.Constraints {
		text, err := spellConstraint(m, c)
		if err != nil {
			return err
		}
		w.WriteString("constraint " + text + ";\n")
	}
	objective := spellInt(m, m.Goal.Objective)
	w.WriteString([...]string{
		model.Satisfy:  "solve satisfy;\n",
		model.Minimize: "solve minimize " + objective + ";\n",
		model.Maximize: "solve maximize " + objective + ";\n",
	}[m.Goal.Sense])
	return w.Flush()
}

func declaration(v model.Variable) string {
	domain, annotation := strings.Join(lists.Map(v.Domain, spellRange), " union "), ""
	if v.Bool {
		domain = "bool"
	}
	if v.Shown {
		annotation = " :: add_to_output"
	}
	return "var " + domain + ": " + v.Name + annotation + ";\n"
}

func spellConstraint(m *model.Model, c model.Constraint) (string, error) {
	signature := c.Op.Signature(c.Rel, c.Mode)
	spelling, known := spellings[c.Op]
	if !known {
		return "", fmt.Errorf("%s has no spelling in MiniZinc", signature.Name)
	}
	relations := [...]string{model.Eq: "=", model.Neq: "!=", model.Leq: "<=", model.Lt: "<", model.Geq: ">=", model.Gt: ">"}
	substitutions := []string{"~", relations[c.Rel]}
	for i, arg := range c.Args {
		kind, spell := signature.Params[i].Kind, spellInt
		if kind.Element() == model.BoolParam {
			spell = spellBool
		}
		text := strings.Join(lists.Map(arg.Terms, func(t model.Term) string { return spell(m, t) }), ", ")
		if kind.Depth() > 0 {
			text = "[" + text + "]"
		}
		substitutions = append(substitutions, "$"+strconv.Itoa(i+1), text)
	}
	body := strings.NewReplacer(substitutions...).Replace(spelling)
	if c.Mode == model.Hold {
		return body, nil
	}
	arrow := [...]string{model.Implied: " -> ", model.Reified: " <-> "}[c.Mode]
	return spellBool(m, c.Control) + arrow + "(" + body + ")", nil
}

func spellRange(r model.Range) string { return fmt.Sprintf("%d..%d", r.Lo, r.Hi) }

func spellInt(m *model.Model, t model.Term) string {
	if t.IsConst() {
		return strconv.FormatInt(t.Offset, 10)
	}
	if v := m.Variables[t.Var]; t == t.Var.Term() && !v.Bool {
		return v.Name
	}
	return fmt.Sprintf("(%d*%s%+d)", t.Scale, m.Variables[t.Var].Name, t.Offset)
}

func spellBool(m *model.Model, t model.Term) string {
	switch {
	case t.IsConst():
		return strconv.FormatBool(t.Offset == 1)
	case !m.Variables[t.Var].Bool:
		return "(" + spellInt(m, t) + " = 1)"
	case t.Scale < 0:
		return "(not " + m.Variables[t.Var].Name + ")"
	}
	return m.Variables[t.Var].Name
}

package model

import (
	"slices"
	"strings"
	"sync"
)

// Signature is a constraint as the language spells it.
type Signature struct {
	Name   string
	Op     Op
	Rel    Rel
	Mode   Mode
	Family string
	// Params leaves out the Control, which the language writes last.
	Params []Param
	Help   string
}

// Param is a parameter of a constraint.
type Param struct {
	Name string
	Kind ParamKind
}

// ParamKind is what a parameter takes.
type ParamKind uint8

// The kinds of parameter.
const (
	BoolParam ParamKind = iota
	IntParam
	ConstParam
	BoolList
	IntList
	ConstList
	BoolMatrix
	ConstMatrix
)

// paramLetters spells each ParamKind in the table.
const paramLetters = "bicBICMT"

// Element returns the scalar kind that a list or matrix holds, or k itself.
func (k ParamKind) Element() ParamKind {
	return [...]ParamKind{BoolParam, IntParam, ConstParam, BoolParam, IntParam, ConstParam, BoolParam, ConstParam}[k]
}

// Depth returns 0 for a scalar, 1 for a list and 2 for a matrix.
func (k ParamKind) Depth() int { return int(k) / 3 }

// paramsOf holds the parsed parameters of each Op.
var paramsOf = sync.OnceValue(func() *[opCount][]Param {
	var all [opCount][]Param
	for op, r := range table {
		for field := range strings.FieldsSeq(r.params) {
			name, letter, _ := strings.Cut(field, ":")
			all[op] = append(all[op], Param{name, ParamKind(strings.Index(paramLetters, letter))})
		}
	}
	return &all
})

// relations returns what may stand for REL in the name of op.
func (op Op) relations() []Rel {
	switch {
	case op == BoolArrays || op == Arrays:
		return []Rel{Eq, Neq, Leq, Lt}
	case strings.HasSuffix(table[op].name, "REL"):
		return []Rel{Leq, Geq, Eq, Lt, Gt, Neq}
	}
	return []Rel{Eq}
}

// Signature describes op with the relation rel, which an op without a relation
// ignores. The caller must not change its Params.
func (op Op) Signature(rel Rel, mode Mode) Signature {
	r := table[op]
	word, symbol := rel.String(), [...]string{"=", "≠", "≤", "<", "≥", ">"}[rel]
	if (op == BoolArrays || op == Arrays) && (rel == Leq || rel == Lt) {
		word = strings.NewReplacer("leq", "lex", "lt", "lexLt").Replace(word)
		symbol = "is lexicographically " + symbol
	}
	return Signature{
		Name: strings.Replace(r.name, "REL", word, 1) + [...]string{"", "_implied", "_reif"}[mode],
		Op:   op, Rel: rel, Mode: mode, Family: r.family, Params: paramsOf()[op],
		Help: strings.Replace(r.help, "REL", symbol, 1),
	}
}

// Signatures lists every constraint by its main name, in Hold mode, family by
// family.
func Signatures() []Signature {
	var all []Signature
	for op := range opCount {
		for _, rel := range op.relations() {
			all = append(all, op.Signature(rel, Hold))
		}
	}
	// A new Op goes last, so that the others keep their values.
	place := func(s Signature) int {
		return slices.IndexFunc(table[:], func(r row) bool { return r.family == s.Family })
	}
	slices.SortStableFunc(all, func(a, b Signature) int { return place(a) - place(b) })
	return all
}

var signatureByName = sync.OnceValue(func() map[string]Signature {
	byName := make(map[string]Signature, 2*opCount)
	for _, s := range Signatures() {
		byName[s.Name] = s
	}
	return byName
})

// Lookup finds a constraint by any of its spellings: with _reif or _implied,
// and with binary_ or direct_ for int_.
func Lookup(name string) (Signature, bool) {
	base, mode := name, Hold
	if rest, ok := strings.CutSuffix(name, "_reif"); ok {
		base, mode = rest, Reified
	} else if rest, ok := strings.CutSuffix(name, "_implied"); ok {
		base, mode = rest, Implied
	}
	prefix, rest, _ := strings.Cut(base, "_")
	if prefix == "binary" || prefix == "direct" {
		base = "int_" + rest
	}
	s, ok := signatureByName()[base]
	if !ok || prefix == "direct" && s.Op != Compare && s.Op != AllDiff {
		return Signature{}, false
	}
	s.Name, s.Mode = name, mode
	return s, true
}

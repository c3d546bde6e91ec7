package waggle

import (
	"errors"
	"fmt"
	"slices"

	"github.com/waggle-solver/waggle/model"
)

// Constraint is a condition on variables. It has no effect until it is given
// to [Model.Add], [Model.AddIf] or [Model.Reify].
type Constraint struct {
	signature model.Signature
	args      []argument
	// control is the last argument of a name that ends in _reif or _implied.
	control Int
	err     error
}

// argument is a scalar, a list or a matrix, by its depth.
type argument struct {
	items       []Int
	depth, rows int
}

// The relations, for [Compare] and [Sum].
const (
	Eq  = model.Eq
	Neq = model.Neq
	Leq = model.Leq
	Lt  = model.Lt
	Geq = model.Geq
	Gt  = model.Gt
)

// Compare is the constraint x rel y.
func Compare(x Int, rel model.Rel, y Int) Constraint { return apply(model.Compare, rel, x, y) }

// Sum is the constraint xs[0] + xs[1] + … rel total. Use [Int.Times] for
// coefficients, and [Bool.Int] to count Booleans.
func Sum(xs []Int, rel model.Rel, total Int) Constraint { return apply(model.Sum, rel, xs, total) }

// AllDifferent is the constraint that no two of xs are equal.
func AllDifferent(xs ...Int) Constraint { return apply(model.AllDiff, Eq, xs) }

// Or is the constraint that some of bs holds.
func Or(bs ...Bool) Constraint { return apply(model.Or, Eq, bs) }

// Call is any constraint of the .bee language, by its name; [model.Signatures]
// lists them. An argument is an [Int], [Bool], int, int64 or bool, a slice of
// one of those, or for a matrix a slice of such slices.
func Call(name string, args ...any) Constraint {
	signature, known := model.Lookup(name)
	if !known {
		return Constraint{err: fmt.Errorf("no constraint is called %q", name)}
	}
	c, err := bind(signature, args)
	if err != nil {
		c.err = fmt.Errorf("%s: %w", name, err)
	}
	return c
}

func apply(op model.Op, rel model.Rel, args ...any) Constraint {
	if rel > model.Gt {
		return Constraint{err: fmt.Errorf("there is no relation %d", uint8(rel))}
	}
	return Call(op.Signature(rel, model.Hold).Name, args...)
}

func bind(signature model.Signature, args []any) (Constraint, error) {
	params := signature.Params
	if signature.Mode != model.Hold {
		params = append(slices.Clip(params), model.Param{Name: "the last argument", Kind: model.BoolParam})
	}
	if len(args) != len(params) {
		return Constraint{}, fmt.Errorf("takes %d arguments, not %d", len(params), len(args))
	}
	c := Constraint{signature: signature}
	for i, param := range params {
		arg, err := toArgument(args[i])
		if err != nil {
			return Constraint{}, fmt.Errorf("%s: %w", param.Name, err)
		}
		if depth := param.Kind.Depth(); arg.depth != depth {
			return Constraint{}, fmt.Errorf("%s must be %s", param.Name, [...]string{"a single value", "a slice", "a slice of slices"}[depth])
		}
		if i < len(signature.Params) {
			c.args = append(c.args, arg)
		} else {
			c.control = arg.items[0]
		}
	}
	return c, nil
}

func toArgument(value any) (argument, error) {
	switch value.(type) {
	case Int, []Int, [][]Int:
		return flatten(value, func(x Int) Int { return x })
	case Bool, []Bool, [][]Bool:
		return flatten(value, Bool.Int)
	case int, []int, [][]int:
		return flatten(value, func(k int) Int { return Const(int64(k)) })
	case int64, []int64, [][]int64:
		return flatten(value, Const)
	case bool, []bool, [][]bool:
		return flatten(value, func(holds bool) Int {
			if holds {
				return Const(1)
			}
			return Const(0)
		})
	}
	return argument{}, fmt.Errorf("a %T cannot be an argument", value)
}

// flatten takes a T, a []T or a [][]T.
func flatten[T any](value any, toInt func(T) Int) (argument, error) {
	var arg argument
	var rows [][]T
	switch value := value.(type) {
	case T:
		rows = [][]T{{value}}
	case []T:
		rows, arg.depth = [][]T{value}, 1
	case [][]T:
		rows, arg.depth, arg.rows = value, 2, len(value)
	}
	for _, row := range rows {
		if len(row) != len(rows[0]) {
			return argument{}, errors.New("the rows must have one length")
		}
		for _, item := range row {
			arg.items = append(arg.items, toInt(item))
		}
	}
	return arg, nil
}

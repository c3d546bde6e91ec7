package flatzinc

import (
	"math/big"
	"slices"
)

// meaning is a predicate as MiniZinc's handbook defines it, written without
// the model's evaluator. Each letter of params is an argument:
//
//	i b c   an integer, a Boolean, a constant
//	I B C   arrays of those, all of one length; J and K have a length of their own
//	s       a set
//	w       an integer whose domain is wide, with holes
//	T R A   a table over I, a transition matrix over s, moves of an automaton
//	P       the ends of some ranges
//	r M     a range of two indices, and a matrix over two of those
type meaning struct {
	params string
	holds  func(a arguments) bool
}

// arguments holds each argument's values: one for a scalar.
type arguments [][]int64

func (a arguments) at(i int) int64 { return a[i][0] }

func (a arguments) count(i int, value int64) (n int64) {
	for _, x := range a[i] {
		if x == value {
			n++
		}
	}
	return n
}

func (a arguments) dot() (sum int64) {
	for i, c := range a[0] {
		sum += c * a[1][i]
	}
	return sum
}

// item reports whether xs, indexed from first, has the value at index.
func item(xs []int64, first, index, value int64) bool {
	return first <= index && index < first+int64(len(xs)) && xs[index-first] == value
}

func isPower(a arguments) bool {
	base, exponent := a.at(0), a.at(1)
	if base == 0 && exponent < 0 {
		return false
	}
	result := new(big.Int).Exp(big.NewInt(base), big.NewInt(max(exponent, -exponent)), nil)
	if exponent < 0 {
		result.Quo(big.NewInt(1), result)
	}
	return result.Cmp(big.NewInt(a.at(2))) == 0
}

func accepts(word []int64, state int64, accepting []int64, next func(state, symbol int64) []int64) bool {
	if len(word) == 0 {
		return slices.Contains(accepting, state)
	}
	return slices.ContainsFunc(next(state, word[0]), func(to int64) bool { return accepts(word[1:], to, accepting, next) })
}

func withinCapacity(starts, durations, uses []int64, capacity int64) bool {
	for time := int64(-10); time < 10; time++ {
		var load int64
		for i, start := range starts {
			if durations[i] < 0 || uses[i] < 0 {
				return false
			}
			if start <= time && time < start+durations[i] {
				load += uses[i]
			}
		}
		if load > capacity {
			return false
		}
	}
	return true
}

func all(n int, holds func(i int) bool) bool {
	for i := range n {
		if !holds(i) {
			return false
		}
	}
	return true
}

func builtinMeanings() map[string]meaning {
	element := func(a arguments) bool { return item(a[1], 1, a.at(0), a.at(2)) }
	meanings := map[string]meaning{
		"int_plus":          {"iii", func(a arguments) bool { return a.at(0)+a.at(1) == a.at(2) }},
		"int_times":         {"iii", func(a arguments) bool { return a.at(0)*a.at(1) == a.at(2) }},
		"int_div":           {"iii", func(a arguments) bool { return a.at(1) != 0 && a.at(0)/a.at(1) == a.at(2) }},
		"int_mod":           {"iii", func(a arguments) bool { return a.at(1) != 0 && a.at(0)%a.at(1) == a.at(2) }},
		"int_max":           {"iii", func(a arguments) bool { return max(a.at(0), a.at(1)) == a.at(2) }},
		"int_min":           {"iii", func(a arguments) bool { return min(a.at(0), a.at(1)) == a.at(2) }},
		"int_abs":           {"ii", func(a arguments) bool { return max(a.at(0), -a.at(0)) == a.at(1) }},
		"int_pow":           {"www", isPower},
		"int_pow_fixed":     {"wcw", isPower},
		"array_int_maximum": {"iI", func(a arguments) bool { return len(a[1]) > 0 && slices.Max(a[1]) == a.at(0) }},
		"array_int_minimum": {"iI", func(a arguments) bool { return len(a[1]) > 0 && slices.Min(a[1]) == a.at(0) }},
		"set_in":            {"is", func(a arguments) bool { return a.count(1, a.at(0)) > 0 }},
		"bool2int":          {"bi", func(a arguments) bool { return a.at(0) == a.at(1) }},
		"bool_not":          {"bb", func(a arguments) bool { return a.at(0) != a.at(1) }},
		"bool_xor":          {"bb", func(a arguments) bool { return a.at(0) != a.at(1) }},
		"bool_and":          {"bb", func(a arguments) bool { return a.at(0)&a.at(1) == 1 }},
		"bool_or":           {"bb", func(a arguments) bool { return a.at(0)|a.at(1) == 1 }},
		"array_bool_and":    {"B", func(a arguments) bool { return a.count(0, 0) == 0 }},
		"array_bool_or":     {"B", func(a arguments) bool { return a.count(0, 1) > 0 }},
		"array_bool_xor":    {"B", func(a arguments) bool { return a.count(0, 1)%2 == 1 }},
		"bool_clause":       {"BB", func(a arguments) bool { return a.count(0, 1)+a.count(1, 0) > 0 }},
	}
	for array, params := range map[string]string{"int": "iCi", "var_int": "iIi", "bool": "iBb", "var_bool": "iBb"} {
		meanings["array_"+array+"_element"] = meaning{params, element}
		meanings["array_"+array+"_element_nonshifted"] = meaning{params, element}
	}
	for name, holds := range map[string]func(x, y int64) bool{
		"eq": func(x, y int64) bool { return x == y }, "ne": func(x, y int64) bool { return x != y },
		"le": func(x, y int64) bool { return x <= y }, "lt": func(x, y int64) bool { return x < y },
		"ge": func(x, y int64) bool { return x >= y }, "gt": func(x, y int64) bool { return x > y },
	} {
		compare := func(a arguments) bool { return holds(a.at(0), a.at(1)) }
		linear := func(a arguments) bool { return holds(a.dot(), a.at(2)) }
		meanings["int_"+name], meanings["bool_"+name] = meaning{"ii", compare}, meaning{"bb", compare}
		meanings["int_lin_"+name], meanings["bool_lin_"+name] = meaning{"CIc", linear}, meaning{"CBi", linear}
	}
	return meanings
}

func globalMeanings() map[string]meaning {
	element2d := func(a arguments) bool {
		row, column := slices.Index(a[1], a.at(0)), slices.Index(a[3], a.at(2))
		return row >= 0 && column >= 0 && a[4][row*len(a[3])+column] == a.at(5)
	}
	return map[string]meaning{
		"waggle_all_different": {"I", func(a arguments) bool {
			return all(len(a[0]), func(i int) bool { return a.count(0, a[0][i]) == 1 })
		}},
		"waggle_all_different_except": {"Is", func(a arguments) bool {
			return all(len(a[0]), func(i int) bool { return a.count(0, a[0][i]) == 1 || a.count(1, a[0][i]) > 0 })
		}},
		"waggle_in_ranges": {"iP", func(a arguments) bool {
			return slices.ContainsFunc(slices.Collect(slices.Chunk(a[1], 2)), func(r []int64) bool { return r[0] <= a.at(0) && a.at(0) <= r[1] })
		}},
		"waggle_table": {"IT", func(a arguments) bool {
			return slices.ContainsFunc(slices.Collect(slices.Chunk(a[1], len(a[0]))), func(row []int64) bool { return slices.Equal(row, a[0]) })
		}},
		"waggle_regular": {"IsRcK", func(a arguments) bool {
			return accepts(a[0], a.at(3), a[4], func(state, symbol int64) []int64 {
				column := slices.Index(a[1], symbol)
				cell := (int(state)-1)*len(a[1]) + column
				if column < 0 || cell < 0 || cell >= len(a[2]) || a[2][cell] == 0 {
					return nil
				}
				return a[2][cell : cell+1]
			})
		}},
		"waggle_automaton": {"IAcK", func(a arguments) bool {
			return accepts(a[0], a.at(2), a[3], func(state, symbol int64) (next []int64) {
				for move := range slices.Chunk(a[1], 3) {
					if move[0] == state && move[1] == symbol {
						next = append(next, move[2])
					}
				}
				return next
			})
		}},
		"waggle_circuit": {"Ic", func(a arguments) bool {
			visited, node := map[int64]bool{}, int64(0)
			for ; 0 <= node && node < int64(len(a[0])) && !visited[node]; node = a[0][node] - a.at(1) {
				visited[node] = true
			}
			return node == 0 && len(visited) == len(a[0])
		}},
		"waggle_inverse": {"IcIc", func(a arguments) bool {
			return all(len(a[0]), func(i int) bool { return item(a[2], a.at(3), a[0][i], int64(i)+a.at(1)) })
		}},
		"waggle_bin_packing": {"IcCJ", func(a arguments) bool {
			loads := make([]int64, len(a[3]))
			for i, bin := range a[0] {
				if bin -= a.at(1); bin < 0 || bin >= int64(len(loads)) {
					return false
				}
				loads[bin] += a[2][i]
			}
			return slices.Equal(loads, a[3])
		}},
		"waggle_disjunctive": {"II", func(a arguments) bool {
			return withinCapacity(a[0], a[1], slices.Repeat([]int64{1}, len(a[0])), 1)
		}},
		"waggle_cumulative": {"IIIi", func(a arguments) bool { return withinCapacity(a[0], a[1], a[2], a.at(3)) }},
		"waggle_cardinality": {"JCI", func(a arguments) bool {
			return all(len(a[1]), func(i int) bool { return a.count(0, a[1][i]) == a[2][i] })
		}},
		"waggle_cardinality_between": {"JCCC", func(a arguments) bool {
			return all(len(a[1]), func(i int) bool { n := a.count(0, a[1][i]); return a[2][i] <= n && n <= a[3][i] })
		}},
		"waggle_among": {"Isi", func(a arguments) bool {
			var n int64
			for _, value := range a[1] {
				n += a.count(0, value)
			}
			return n == a.at(2)
		}},
		"waggle_count":          {"Iii", func(a arguments) bool { return a.count(0, a.at(1)) == a.at(2) }},
		"waggle_lex_less":       {"IJ", func(a arguments) bool { return slices.Compare(a[0], a[1]) < 0 }},
		"waggle_lex_lesseq":     {"IJ", func(a arguments) bool { return slices.Compare(a[0], a[1]) <= 0 }},
		"waggle_int_element2d":  {"irirMi", element2d},
		"waggle_bool_element2d": {"irirMb", element2d},
	}
}

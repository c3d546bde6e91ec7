package model

import "slices"

// Op is a row of the table of constraints. Op.Signature describes it.
type Op uint8

// The constraints, each with its name in the language.
const (
	BoolEq          Op = iota // bool_eq
	BoolOr                    // bool_or
	BoolAnd                   // bool_and
	BoolXor                   // bool_xor
	BoolIff                   // bool_iff
	Ite                       // bool_ite
	Or                        // bool_array_or
	And                       // bool_array_and
	Xor                       // bool_array_xor
	Iff                       // bool_array_iff
	AllEqual                  // bool_array_eq
	Compare                   // int_REL
	Between                   // int_between
	NotBetween                // int_not_between
	Plus                      // int_plus
	Times                     // int_times
	Div                       // int_div
	Mod                       // int_mod
	Max2                      // int_max
	Min2                      // int_min
	Abs                       // int_abs
	Square                    // int_square
	Total                     // int_array_plus
	Product                   // int_array_times
	Max                       // int_array_max
	Min                       // int_array_min
	BoolSum                   // bool_array_sum_REL
	PseudoBoolean             // bool_array_pb_REL
	Sum                       // int_array_sum_REL
	Linear                    // int_array_lin_REL
	SumCond                   // int_array_sumCond_REL
	BoolSumMod                // bool_array_sum_modK
	BoolSumDiv                // bool_array_sum_divK
	BoolSumDivMod             // bool_array_sum_divModK
	SumMod                    // int_array_sum_modK
	SumDiv                    // int_array_sum_divK
	SumDivMod                 // int_array_sum_divModK
	BoolArrays                // bool_arrays_REL
	Arrays                    // int_arrays_REL
	AllDiff                   // int_array_allDiff
	AllDiffCond               // int_array_allDiffCond
	BoolElement               // bool_array_element
	RowElement                // bool_arrays_elements
	Element                   // int_array_element
	Table                     // int_array_table
	Regular                   // int_array_regular
	GCC                       // int_array_gcc
	Among                     // int_array_among
	Sequence                  // int_array_sequence
	Circuit                   // int_array_circuit
	Inverse                   // int_arrays_inverse
	Disjunctive               // int_array_disjunctive
	Cumulative                // int_array_cumulative
	BoolToInt                 // bool2int
	OrderChannel              // int_order2bool_array
	DirectChannel             // int_direct2bool_array
	WantDirect                // channel_int2direct
	WantOrder                 // channel_direct2int
	WantBinary                // channel_int2binary
	WantUnary                 // channel_binary2int
	NValue                    // int_array_nvalue
	Diffn                     // int_arrays_diffn
	Precede                   // int_array_precede
	BinPacking                // int_array_binPacking
	DisjunctiveCond           // int_array_disjunctiveCond
	Alternative               // int_array_alternative
	opCount
)

// row defines one constraint. In name and help, REL stands for a relation.
// Each of params is "name:kind"; see paramLetters.
type row struct {
	name, family, params, help string
	holds                      func(call) bool
}

// table drives parsing, type checks, the reference page and the random tests.
var table = [opCount]row{
	BoolEq: {"bool_eq", "Boolean", "a:b b:b", "a and b are equal", equalScalars},
	BoolOr: {"bool_or", "Boolean", "a:b b:b", "a or b holds",
		func(a call) bool { return a.at(0)+a.at(1) > 0 }},
	BoolAnd: {"bool_and", "Boolean", "a:b b:b", "a and b hold",
		func(a call) bool { return a.at(0)+a.at(1) == 2 }},
	BoolXor: {"bool_xor", "Boolean", "a:b b:b", "a and b differ",
		func(a call) bool { return a.at(0) != a.at(1) }},
	BoolIff: {"bool_iff", "Boolean", "a:b b:b", "a holds exactly when b does", equalScalars},
	Ite: {"bool_ite", "Boolean", "c:b a:b b:b", "if c then a, else b",
		func(a call) bool { return a.at(2-int(a.at(0))) == 1 }},
	Or: {"bool_array_or", "Boolean", "Bs:B", "some of Bs holds",
		func(a call) bool { return a.sum(0) > 0 }},
	And: {"bool_array_and", "Boolean", "Bs:B", "all of Bs hold",
		func(a call) bool { return !slices.Contains(a.list(0), 0) }},
	Xor: {"bool_array_xor", "Boolean", "Bs:B", "an odd number of Bs hold",
		func(a call) bool { return a.sum(0)%2 == 1 }},
	Iff: {"bool_array_iff", "Boolean", "Bs:B", "an even number of Bs hold",
		func(a call) bool { return a.sum(0)%2 == 0 }},
	AllEqual: {"bool_array_eq", "Boolean", "Bs:B", "all of Bs are equal",
		func(a call) bool { return len(slices.Compact(a.list(0))) <= 1 }},
	Compare: {"int_REL", "Comparison", "x:i y:i", "x REL y",
		func(a call) bool { return a.rel.Holds(a.at(0), a.at(1)) }},
	Between: {"int_between", "Comparison", "x:i lo:i hi:i", "lo ≤ x ≤ hi", between},
	NotBetween: {"int_not_between", "Comparison", "x:i lo:i hi:i", "x < lo or x > hi",
		func(a call) bool { return !between(a) }},
	Plus: {"int_plus", "Arithmetic", "x:i y:i z:i", "x + y = z",
		func(a call) bool { return a.at(0)+a.at(1) == a.at(2) }},
	Times: {"int_times", "Arithmetic", "x:i y:i z:i", "x · y = z",
		func(a call) bool { return a.at(0)*a.at(1) == a.at(2) }},
	Div: {"int_div", "Arithmetic", "x:i y:i z:i", "x ÷ y = z, rounded toward zero; false if y is 0",
		func(a call) bool { return a.at(1) != 0 && a.at(0)/a.at(1) == a.at(2) }},
	Mod: {"int_mod", "Arithmetic", "x:i y:i z:i", "z is the remainder of x ÷ y, with the sign of x; false if y is 0",
		func(a call) bool { return a.at(1) != 0 && a.at(0)%a.at(1) == a.at(2) }},
	Max2: {"int_max", "Arithmetic", "x:i y:i z:i", "z is the greater of x and y",
		func(a call) bool { return max(a.at(0), a.at(1)) == a.at(2) }},
	Min2: {"int_min", "Arithmetic", "x:i y:i z:i", "z is the lesser of x and y",
		func(a call) bool { return min(a.at(0), a.at(1)) == a.at(2) }},
	Abs: {"int_abs", "Arithmetic", "x:i z:i", "z is the magnitude of x",
		func(a call) bool { return max(a.at(0), -a.at(0)) == a.at(1) }},
	Square: {"int_square", "Arithmetic", "x:i z:i", "x · x = z",
		func(a call) bool { return a.at(0)*a.at(0) == a.at(1) }},
	Total: {"int_array_plus", "Arithmetic", "Xs:I z:i", "the sum of Xs is z",
		func(a call) bool { return a.sum(0) == a.at(1) }},
	Product: {"int_array_times", "Arithmetic", "Xs:I z:i", "the product of Xs is z", product},
	Max: {"int_array_max", "Arithmetic", "Xs:I z:i", "z is the greatest of Xs; false if Xs is empty",
		func(a call) bool { return a.size(0) > 0 && slices.Max(a.list(0)) == a.at(1) }},
	Min: {"int_array_min", "Arithmetic", "Xs:I z:i", "z is the least of Xs; false if Xs is empty",
		func(a call) bool { return a.size(0) > 0 && slices.Min(a.list(0)) == a.at(1) }},
	BoolSum:       {"bool_array_sum_REL", "Sums", "Bs:B z:i", "the number of Bs that hold REL z", sumRelation},
	PseudoBoolean: {"bool_array_pb_REL", "Sums", "Cs:C Bs:B z:i", "the sum of the Cs[i] whose Bs[i] holds REL z", dotRelation},
	Sum:           {"int_array_sum_REL", "Sums", "Xs:I z:i", "the sum of Xs REL z", sumRelation},
	Linear:        {"int_array_lin_REL", "Sums", "Cs:C Xs:I z:i", "the sum of Cs[i] · Xs[i] REL z", dotRelation},
	SumCond:       {"int_array_sumCond_REL", "Sums", "Bs:B Xs:I z:i", "the sum of the Xs[i] whose Bs[i] holds REL z", dotRelation},
	BoolSumMod:    {"bool_array_sum_modK", "Modular sums", "Bs:B k:c z:i", "z is the number of Bs that hold, modulo k", sumMod},
	BoolSumDiv:    {"bool_array_sum_divK", "Modular sums", "Bs:B k:c z:i", "z is the number of Bs that hold, divided by k", sumDiv},
	BoolSumDivMod: {"bool_array_sum_divModK", "Modular sums", "Bs:B k:c div:i mod:i", "the number of Bs that hold, divided by k, is div with remainder mod", sumDivMod},
	SumMod:        {"int_array_sum_modK", "Modular sums", "Xs:I k:c z:i", "z is the sum of Xs, modulo k", sumMod},
	SumDiv:        {"int_array_sum_divK", "Modular sums", "Xs:I k:c z:i", "z is the sum of Xs, divided by k", sumDiv},
	SumDivMod:     {"int_array_sum_divModK", "Modular sums", "Xs:I k:c div:i mod:i", "the sum of Xs, divided by k, is div with remainder mod", sumDivMod},
	BoolArrays:    {"bool_arrays_REL", "Two arrays", "As:B Bs:B", "As REL Bs, the shorter padded with false", arraysRelation},
	Arrays:        {"int_arrays_REL", "Two arrays", "Xs:I Ys:I", "Xs REL Ys, the shorter padded with zeros", arraysRelation},
	AllDiff: {"int_array_allDiff", "Different", "Xs:I", "no two of Xs are equal",
		func(a call) bool { return distinct(a.list(0)) }},
	AllDiffCond: {"int_array_allDiffCond", "Different", "Xs:I Bs:B", "no two Xs[i] whose Bs[i] holds are equal", allDiffCond},
	BoolElement: {"bool_array_element", "Look-up", "i:i Bs:B b:b", "Bs[i] = b, counting from 0; false if i is out of range", element},
	RowElement:  {"bool_arrays_elements", "Look-up", "i:i Rows:M Bs:B", "Rows[i] = Bs, padded with false; false if i is out of range", rowElement},
	Element:     {"int_array_element", "Look-up", "i:i Xs:I z:i", "Xs[i] = z, counting from 0; false if i is out of range", element},
	Table:       {"int_array_table", "Look-up", "Xs:I Rows:T", "Xs is one of Rows", inTable},
	Regular:     {"int_array_regular", "Look-up", "Xs:I start:c Moves:T Accepting:C", "Xs leads from start to an accepting state, by moves [state, symbol, next]", regular},
	GCC:         {"int_array_gcc", "Counting", "Xs:I Values:C Counts:I", "Values[i] occurs Counts[i] times in Xs", gcc},
	Among: {"int_array_among", "Counting", "Xs:I Values:C n:i", "n of Xs are among Values",
		func(a call) bool { return among(a.list(0), a.list(1)) == a.at(2) }},
	NValue: {"int_array_nvalue", "Counting", "Xs:I n:i", "Xs take n different values",
		func(a call) bool {
			return int64(len(slices.Compact(slices.Sorted(slices.Values(a.list(0)))))) == a.at(1)
		}},
	Sequence:   {"int_array_sequence", "Counting", "Xs:I Values:C window:c lo:c hi:c", "of any window consecutive Xs, from lo to hi are among Values", sequence},
	Precede:    {"int_array_precede", "Counting", "Xs:I Values:C", "each of Values occurs in Xs only after the one before it has", precede},
	BinPacking: {"int_array_binPacking", "Counting", "Bins:I Weights:C Loads:I", "Loads[j] is the sum of the Weights[i] with Bins[i] = j, counting from 0; false if a bin is out of range", binPacking},
	Circuit:    {"int_array_circuit", "Permutation", "Successors:I", "going from i to Successors[i] visits every index in one cycle", circuit},
	Inverse:    {"int_arrays_inverse", "Permutation", "Xs:I Ys:I", "Xs[i] = j exactly when Ys[j] = i, counting from 0", inverse},
	Disjunctive: {"int_array_disjunctive", "Scheduling", "Starts:I Durations:I", "no two tasks overlap; a task of no duration uses nothing",
		func(a call) bool { return fitsCapacity(a.list(0), a.list(1), slices.Repeat([]int64{1}, a.size(0)), 1) }},
	DisjunctiveCond: {"int_array_disjunctiveCond", "Scheduling", "Starts:I Durations:I Bs:B", "no two tasks whose Bs[i] holds overlap", disjunctiveCond},
	Alternative: {"int_array_alternative", "Scheduling", "Starts:I Durations:I Bs:B start:i duration:i b:b",
		"if b holds, exactly one Bs[i] does, and that task has this start and duration; if not, none does", alternative},
	Cumulative: {"int_array_cumulative", "Scheduling", "Starts:I Durations:I Uses:I capacity:i", "the tasks running at any time use at most capacity",
		func(a call) bool { return fitsCapacity(a.list(0), a.list(1), a.list(2), a.at(3)) }},
	Diffn:         {"int_arrays_diffn", "Scheduling", "Xs:I Ys:I Widths:I Heights:I", "no two rectangles overlap; one of no area may lie anywhere, and no size is negative", diffn},
	BoolToInt:     {"bool2int", "Channels", "b:b x:i", "x is 1 if b holds, else 0", equalScalars},
	OrderChannel:  {"int_order2bool_array", "Channels", "x:i Bs:B lo:c", "Bs[i] holds when x > lo + i, and x is in lo..lo + len(Bs)", orderChannel},
	DirectChannel: {"int_direct2bool_array", "Channels", "x:i Bs:B lo:c", "Bs[i] holds when x = lo + i, and one of Bs holds", directChannel},
	WantDirect:    {"channel_int2direct", "Channels", "x:i", "always holds; asks for direct bits beside order bits", always},
	WantOrder:     {"channel_direct2int", "Channels", "x:i", "always holds; asks for order bits beside direct bits", always},
	WantBinary:    {"channel_int2binary", "Channels", "x:i", "always holds; binary bits are made where a constraint needs them", always},
	WantUnary:     {"channel_binary2int", "Channels", "x:i", "always holds; order bits are made where a constraint needs them", always},
}

package model

// Op is a row of the table of constraints. Op.Signature describes it.
type Op uint8

// The constraints, each with its name in the language.
const (
	BoolEq        Op = iota // bool_eq
	BoolOr                  // bool_or
	BoolAnd                 // bool_and
	BoolXor                 // bool_xor
	BoolIff                 // bool_iff
	Ite                     // bool_ite
	Or                      // bool_array_or
	And                     // bool_array_and
	Xor                     // bool_array_xor
	Iff                     // bool_array_iff
	AllEqual                // bool_array_eq
	Compare                 // int_REL
	Between                 // int_between
	NotBetween              // int_not_between
	Plus                    // int_plus
	Times                   // int_times
	Div                     // int_div
	Mod                     // int_mod
	Max2                    // int_max
	Min2                    // int_min
	Abs                     // int_abs
	Square                  // int_square
	Total                   // int_array_plus
	Product                 // int_array_times
	Max                     // int_array_max
	Min                     // int_array_min
	BoolSum                 // bool_array_sum_REL
	PseudoBoolean           // bool_array_pb_REL
	Sum                     // int_array_sum_REL
	Linear                  // int_array_lin_REL
	SumCond                 // int_array_sumCond_REL
	BoolSumMod              // bool_array_sum_modK
	BoolSumDiv              // bool_array_sum_divK
	BoolSumDivMod           // bool_array_sum_divModK
	SumMod                  // int_array_sum_modK
	SumDiv                  // int_array_sum_divK
	SumDivMod               // int_array_sum_divModK
	BoolArrays              // bool_arrays_REL
	Arrays                  // int_arrays_REL
	AllDiff                 // int_array_allDiff
	AllDiffCond             // int_array_allDiffCond
	BoolElement             // bool_array_element
	RowElement              // bool_arrays_elements
	Element                 // int_array_element
	Table                   // int_array_table
	Regular                 // int_array_regular
	GCC                     // int_array_gcc
	Among                   // int_array_among
	Sequence                // int_array_sequence
	Circuit                 // int_array_circuit
	Inverse                 // int_arrays_inverse
	Disjunctive             // int_array_disjunctive
	Cumulative              // int_array_cumulative
	BoolToInt               // bool2int
	OrderChannel            // int_order2bool_array
	DirectChannel           // int_direct2bool_array
	WantDirect              // channel_int2direct
	WantOrder               // channel_direct2int
	WantBinary              // channel_int2binary
	WantUnary               // channel_binary2int
	opCount
)

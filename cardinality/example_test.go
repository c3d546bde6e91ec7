package cardinality_test

import (
	"fmt"

	"github.com/waggle-solver/waggle/cardinality"
	"github.com/waggle-solver/waggle/cnf"
)

func variables(n int) []cnf.Lit {
	lits := make([]cnf.Lit, n)
	for i := range lits {
		lits[i] = cnf.FromDIMACS(i + 1)
	}
	return lits
}

func ExampleAtMostOne() {
	var clauses cnf.Buffer
	b := cardinality.NewBuilder(&clauses, 3)
	cardinality.AtMostOne(b, variables(3), cardinality.Options{})
	for clause := range clauses.All() {
		fmt.Println(clause)
	}
	// Output:
	// [-1 -2]
	// [-1 -3]
	// [-2 -3]
}

// At most 100 of 1,000, with each adder.
func ExampleBetween() {
	for _, adder := range []cardinality.Adder{cardinality.Totalizer, cardinality.Merger, cardinality.Hybrid, cardinality.AutoAdder} {
		var size cnf.Header
		b := cardinality.NewBuilder(&size, 1000)
		cardinality.Between(b, variables(1000), 0, 100, cardinality.Options{Adder: adder})
		fmt.Printf("%v: %+v\n", adder, size)
	}
	// Output:
	// uadder: {Variables:8390 Clauses:98190}
	// merger: {Variables:27922 Clauses:40884}
	// hybrid: {Variables:16070 Clauses:40364}
	// auto: {Variables:12166 Clauses:51576}
}

// The outputs of a counter can be bounded later, one unit clause at a time.
func ExampleCount() {
	var clauses cnf.Buffer
	b := cardinality.NewBuilder(&clauses, 2)
	atLeast := cardinality.Count(b, variables(2), 2, cardinality.Up, cardinality.Options{})
	b.AddClause([]cnf.Lit{atLeast[1].Not()})
	for clause := range clauses.All() {
		fmt.Println(clause)
	}
	// Output:
	// [-1 3]
	// [-2 3]
	// [-1 -2 -4]
	// [4]
}

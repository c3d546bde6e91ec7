package cnf_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/waggle-solver/waggle/cnf"
)

func ExampleRead() {
	const text = "c two clauses\np cnf 3 1\n1 -2 0 2\n3 0\n"
	var clauses cnf.Buffer
	size, warnings, err := cnf.Read(context.Background(), "small.cnf", strings.NewReader(text), &clauses)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n%v\n", size, warnings)
	for clause := range clauses.All() {
		fmt.Println(clause)
	}
	// Output:
	// {Variables:3 Clauses:2}
	// small.cnf:2:1: warning: the header counts 1 clauses, but the file has 2
	// [1 -2]
	// [2 3]
}

// A Header counts the clauses in a first pass, so that none need be kept.
func ExampleWriter() {
	a, b := cnf.Var(1).Lit(), cnf.Var(2).Lit()
	emit := func(sink cnf.Sink) {
		sink.AddClause([]cnf.Lit{a, b})
		sink.AddClause([]cnf.Lit{a.Not(), b.Not()})
	}
	var size cnf.Header
	emit(&size)

	var text strings.Builder
	w := cnf.NewWriter(&text, size)
	emit(w)
	if err := w.Flush(); err != nil {
		log.Fatal(err)
	}
	_, afterComment, _ := strings.Cut(text.String(), "\n")
	fmt.Print(afterComment)
	// Output:
	// p cnf 2 2
	// 1 2 0
	// -1 -2 0
}

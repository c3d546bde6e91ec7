package backbone_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/waggle-solver/waggle/backbone"
	"github.com/waggle-solver/waggle/cnf"
)

func ExampleFind() {
	const text = `p cnf 4 4
		1 2 0
		1 -2 0
		-1 3 4 0
		-3 -4 0`
	var formula cnf.Buffer
	if _, _, err := cnf.Read(context.Background(), "example", strings.NewReader(text), &formula); err != nil {
		log.Fatal(err)
	}
	result := backbone.Find(context.Background(), &formula, backbone.Options{Equalities: true})
	fmt.Println(result.Fixed, result.Classes, result.Complete)
	// Output: [1] [[3 -4]] true
}

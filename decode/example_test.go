package decode_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/waggle-solver/waggle/decode"
)

func Example() {
	ctx := context.Background()
	m, err := decode.ReadMap(ctx, "f.map", strings.NewReader("(x,int,order(min(0),[2,3,4])).\n(b,bool,-5).\nend_bee_map.\n"))
	if err != nil {
		log.Fatal(err)
	}
	answer, err := decode.ReadAnswer(ctx, "f.sol", strings.NewReader("s SATISFIABLE\nv 1 2 3 -4 -5 0\n"))
	if err != nil {
		log.Fatal(err)
	}
	values, err := m.Decode(answer)
	if err != nil {
		log.Fatal(err)
	}
	for i, output := range m.Outputs {
		fmt.Println(output.Format(values[i]))
	}
	// Output:
	// x = 2
	// b = true
}

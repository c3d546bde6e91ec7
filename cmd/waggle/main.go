// Command waggle compiles constraint models to CNF, and solves them.
package main

import (
	"os"

	"github.com/waggle-solver/waggle/internal/app/cli"
)

func main() { os.Exit(cli.Main(os.Args)) }

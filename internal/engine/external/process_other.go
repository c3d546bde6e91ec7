//go:build !unix

package external

import "os/exec"

// runWithChildren can end only the program itself on this system.
func runWithChildren(cmd *exec.Cmd) error { return cmd.Run() }

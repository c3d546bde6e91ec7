//go:build !linux

package cli

import "os"

func userStderr() *os.File { return os.Stderr }

func guardDeposit() func(text []byte) { return nil }

// runGuarded does nothing where no cap on the address space is enforced.
func runGuarded([]string) (code int, ran bool) { return 0, false }

//go:build unix && !linux

package solver

import "syscall"

func dieWithParent(*syscall.SysProcAttr) {}

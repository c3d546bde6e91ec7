//go:build !linux

package sat

import "unsafe"

func preferHugePages(unsafe.Pointer, uintptr) {}

//go:build !race && !checked

package sat

import "unsafe"

// at is &slice[i] without the bounds check, for the innermost loops. The build
// tags race and checked put the check back.
func at[T any, I index](slice []T, i I) *T {
	var element T
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(slice)), uintptr(i)*unsafe.Sizeof(element)))
}

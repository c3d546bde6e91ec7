//go:build race || checked

package sat

// at is &slice[i]. See unchecked.go.
func at[T any, I index](slice []T, i I) *T { return &slice[i] }

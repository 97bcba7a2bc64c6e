// Package scratch reuses the storage of work slices.
package scratch

// Zeros returns n zero values, in the storage of s if they fit.
func Zeros[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/4)
	}
	s = s[:n]
	clear(s)
	return s
}

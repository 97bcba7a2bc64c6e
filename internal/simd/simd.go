// Package simd chooses the kernel, and holds the vector loops over slices.
// Every kernel gives the same bits as the portable one.
package simd

func axpy(dst []float64, a float64, x []float64) { axpyPortable(dst, a, x) }

func dot(x, y []float64) float64 { return dotPortable(x, y) }

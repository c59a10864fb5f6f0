//go:build !mkl

package main

// mklSearches returns no searches, since this build has no MKL.
func mklSearches[T float32 | float64]([]T) (forms mklForms[T], release func()) {
	return forms, func() {}
}

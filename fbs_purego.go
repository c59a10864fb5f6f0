//go:build !cgo || !amd64 || purego

package fbs

import "github.com/fbs/fbs/internal/kernel"

const hasKernels = false

// findKernel finds nothing, which leaves every batch to its engine's Go loop.
func findKernel[T Float](Algorithm, ISA) (kernel.Handle, bool) { return kernel.Handle{}, false }

func runKernel[T Float](*kernel.Table[T], []int32, []T) { panic("fbs: this build has no kernels") }

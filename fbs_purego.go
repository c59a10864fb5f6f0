//go:build !cgo || !(amd64 || arm64) || purego

package fbs

import "github.com/fbs/fbs/internal/kernel"

const hasKernels = false

// findKernel finds nothing, which leaves every batch to Go.
func findKernel[T Float](Algorithm, ISA) (kernel.Handle, bool) { return kernel.Handle{}, false }

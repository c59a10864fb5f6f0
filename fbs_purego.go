//go:build !cgo || !(amd64 || arm64) || purego

package fbs

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// This file and fbs_cgo.go are all that knows whether there is C.

const hasKernels = false

// findKernel finds nothing, which leaves every batch to Go.
func findKernel[T number.Any](kernel.ID) kernel.Kernel[T] { return kernel.Kernel[T]{} }

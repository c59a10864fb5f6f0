//go:build cgo && (amd64 || arm64) && !purego

package fbs

import (
	"github.com/fbs/fbs/csrc"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// This file and fbs_purego.go are all that knows whether there is C.

const hasKernels = true

// findKernel returns the C kernel with that ID, which need not exist.
func findKernel[T number.Any](id kernel.ID) kernel.Kernel[T] {
	handle, _ := csrc.Find(id)
	return kernel.Kernel[T]{Handle: handle, Caller: csrc.Caller[T]{}}
}

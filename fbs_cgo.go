//go:build cgo && (amd64 || arm64) && !purego

package fbs

import (
	"github.com/fbs/fbs/csrc"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// This file and fbs_purego.go are all that knows whether there is C.

const hasKernels = true

// findKernel returns the C kernel of a on isa, which need not exist.
func findKernel[T number.Any](a Algorithm, isa ISA) kernel.Kernel[T] {
	id := kernel.ID{Algorithm: a.String(), VectorBytes: isa.vectorBytes(), KeyBytes: number.Size[T](), Integer: !number.IsFloat[T]()}
	handle, _ := csrc.Find(id)
	return kernel.Kernel[T]{Handle: handle, Caller: csrc.Caller[T]{}}
}

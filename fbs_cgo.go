//go:build cgo && (amd64 || arm64) && !purego

package fbs

import (
	"github.com/fbs/fbs/csrc"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

const hasKernels = true

// findKernel returns the C kernel of a on isa, if there is one.
func findKernel[T Float](a Algorithm, isa ISA) (kernel.Handle, bool) {
	return csrc.Find(kernel.ID{Algorithm: a.String(), VectorBytes: isa.vectorBytes(), FloatBytes: floats.Size[T]()})
}

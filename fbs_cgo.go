//go:build cgo && (amd64 || arm64) && !purego

package fbs

import (
	"github.com/fbs/fbs/csrc"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

// This file and fbs_purego.go are all that knows whether there is C.

const hasKernels = true

// findKernel returns the C kernel of a on isa, which need not exist.
func findKernel[T Float](a Algorithm, isa ISA) kernel.Kernel[T] {
	handle, _ := csrc.Find(kernel.ID{Algorithm: a.String(), VectorBytes: isa.vectorBytes(), FloatBytes: floats.Size[T]()})
	return kernel.Kernel[T]{Handle: handle, Caller: viaCgo[T]{}}
}

// viaCgo is the [kernel.Caller].
type viaCgo[T Float] struct{}

func (viaCgo[T]) Search(t *kernel.Table[T], dst []int32, zs []T) { csrc.Search(t, dst, zs) }

func (viaCgo[T]) Run(t *kernel.Table[T], job kernel.Job, zs []T) int { return csrc.Run(t, job, zs) }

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
func findKernel(id kernel.ID) kernel.Handle {
	handle, _ := csrc.Find(id)
	return handle
}

// caller returns the means to call a kernel.
func caller[T number.Any]() kernel.Caller[T] { return csrc.Caller[T]{} }

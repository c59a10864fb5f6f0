//go:build !cgo || !(amd64 || arm64) || purego

package fbs

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// This file and fbs_cgo.go are all that knows whether there is C.

const hasKernels = false

// findKernel finds nothing, which leaves every batch to Go.
func findKernel(kernel.ID) kernel.Handle { return kernel.Handle{} }

func caller[T number.Any]() kernel.Caller[T] { return nil }

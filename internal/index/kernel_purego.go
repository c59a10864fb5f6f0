//go:build !cgo || !(amd64 || arm64) || purego

package index

import (
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

const noKernels = "fbs: this build has no kernels"

// SearchKernel is never reached in this build, where no index has a kernel.
func SearchKernel[T floats.Float](*kernel.Table[T], []int32, []T) { panic(noKernels) }

// RunJob is never reached either.
func RunJob[T floats.Float](*kernel.Table[T], kernel.Job, []T) int { panic(noKernels) }

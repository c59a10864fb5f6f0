//go:build cgo && (amd64 || arm64) && !purego

package index

import (
	"github.com/fbs/fbs/csrc"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

// SearchKernel answers zs into dst with t's kernel.
func SearchKernel[T floats.Float](t *kernel.Table[T], dst []int32, zs []T) { csrc.Search(t, dst, zs) }

// RunJob does a job with t's kernel, and returns how many of zs it got through.
func RunJob[T floats.Float](t *kernel.Table[T], job kernel.Job, zs []T) int {
	return csrc.Run(t, job, zs)
}

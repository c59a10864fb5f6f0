//go:build cgo && (amd64 || arm64) && !purego

// Package csrc holds the C batch kernels of fbs. It takes internal types only: import fbs instead.
//
// It is a flat package, and not an internal folder of sources, so that go mod vendor copies the headers
// and the build cache notices edits to them.
package csrc

// These flags come after CGO_CFLAGS, and so win. Debug information would only lengthen every first build.
// -fno-fast-math undoes each flag that lets gcc or clang reorder float arithmetic, or assume that there is no NaN.

/*
#cgo CFLAGS: -O2 -g0 -std=gnu11 -fno-fast-math
#cgo noescape fbs_run
#cgo nocallback fbs_run
#include "fbs.h"
*/
import "C"

import (
	"unsafe"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// handles has every kernel that this build compiled.
var handles = map[kernel.ID]kernel.Handle{}

func init() {
	for i := C.size_t(0); C.fbs_unit_at(i) != nil; i++ {
		unit := C.fbs_unit_at(i)
		id := kernel.ID{VectorBytes: int(unit.vector_bytes), KeyBytes: int(unit.lane_bytes), Integer: bool(unit.integers)}
		for row := C.size_t(0); C.fbs_name(unit, row) != nil; row++ {
			id.Algorithm = C.GoString(C.fbs_name(unit, row))
			handles[id] = kernel.Handle{Unit: uintptr(unsafe.Pointer(unit)), Row: int(row)}
		}
	}
}

// Find returns the kernel with that ID, if there is one.
func Find(id kernel.ID) (kernel.Handle, bool) {
	h, ok := handles[id]
	return h, ok
}

// A Caller calls a table's kernel, which the CPU must be able to run.
type Caller[T number.Any] struct{}

// Search answers zs into dst. Passing a Job to Run instead would add a sixth to the time of a batch of 32.
func (Caller[T]) Search(t *kernel.Table[T], dst []int32, zs []T) {
	call(t, &kernel.Job{Kind: kernel.Search, Out: mem.Bytes(dst[:len(zs)])}, zs)
}

// Run does a job on floats, and returns how many of zs it got through.
func (Caller[T]) Run(t *kernel.Table[T], job kernel.Job, zs []T) int { return call(t, &job, zs) }

func call[T number.Any](t *kernel.Table[T], job *kernel.Job, zs []T) int {
	var sorted, order *C.char
	if t.Sorted != nil {
		sorted, order = chars(t.Sorted.At), (*C.char)(unsafe.Pointer(&t.Sorted.Order))
	}
	return int(C.fbs_run(C.uintptr_t(t.Kernel.Unit), C.size_t(t.Kernel.Row), (*C.char)(unsafe.Pointer(&t.Params)),
		chars(t.Keys), chars(t.Cells), (*C.uint32_t)(unsafe.SliceData(t.Sections)), (*C.int32_t)(unsafe.SliceData(t.Ranks)),
		sorted, order, chars(zs), C.size_t(len(zs)),
		C.uint32_t(job.Kind), C.int32_t(job.NaNAnswer), C.uint32_t(job.Slots), chars(job.Out), chars(job.Data), C.size_t(len(job.Out)), C.size_t(len(job.Data))))
}

// Search is [Caller.Search] for floats. Nothing in this module calls it, but it is part of the released API.
func Search[T floats.Float](t *kernel.Table[T], dst []int32, zs []T) { Caller[T]{}.Search(t, dst, zs) }

// Run is [Caller.Run], and is kept for the same reason.
func Run[T floats.Float](t *kernel.Table[T], job kernel.Job, zs []T) int {
	return Caller[T]{}.Run(t, job, zs)
}

func chars[E number.Any](s []E) *C.char {
	return (*C.char)(unsafe.Pointer(unsafe.SliceData(s)))
}

//go:build cgo && amd64 && !purego

// Package csrc holds the C batch kernels of fbs. It takes internal types only: import fbs instead.
//
// It is a flat package, and not an internal folder of sources, so that go mod vendor copies the headers
// and the build cache notices edits to them.
package csrc

/*
#cgo CFLAGS: -O2 -std=gnu11
#cgo noescape fbs_search
#cgo nocallback fbs_search
#include "fbs.h"
*/
import "C"

import (
	"unsafe"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

var handles = map[kernel.ID]kernel.Handle{}

func init() {
	register(&C.fbs_sse_f32, 16, 4)
	register(&C.fbs_sse_f64, 16, 8)
	register(&C.fbs_avx2_f32, 32, 4)
	register(&C.fbs_avx2_f64, 32, 8)
	register(&C.fbs_avx512_f32, 64, 4)
	register(&C.fbs_avx512_f64, 64, 8)
}

func register(unit *C.fbs_unit, vectorBytes, floatBytes int) {
	for row := C.size_t(0); C.fbs_name(unit, row) != nil; row++ {
		id := kernel.ID{Algorithm: C.GoString(C.fbs_name(unit, row)), VectorBytes: vectorBytes, FloatBytes: floatBytes}
		handles[id] = kernel.Handle{Unit: uintptr(unsafe.Pointer(unit)), Row: int(row)}
	}
}

// Find returns the kernel with that ID, if there is one.
func Find(id kernel.ID) (kernel.Handle, bool) {
	h, ok := handles[id]
	return h, ok
}

// Search answers zs into dst with t's kernel, which the CPU must be able to run.
func Search[T floats.Float](t *kernel.Table[T], dst []int32, zs []T) {
	dst = dst[:len(zs)]
	p := C.fbs_params{
		low: C.double(t.Low), high: C.double(t.High), first: C.double(t.First), last: C.double(t.Last),
		scale: C.double(t.Scale), origin: C.double(t.Origin), pivot: C.double(t.Pivot), floor: C.double(t.Floor),
		base: C.int32_t(t.Base), below: C.int32_t(t.Below), above: C.int32_t(t.Above),
		count: C.uint32_t(t.Count), depth: C.uint32_t(t.Depth), top_depth: C.uint32_t(t.TopDepth),
		width: C.uint32_t(t.Width), cell_size: C.uint32_t(t.CellSize), folded: C.bool(t.Folded),
		segment_shift: C.uint32_t(t.SegmentShift), segment_mask: C.uint32_t(t.SegmentMask),
		word_shift: C.uint32_t(t.WordShift), deep: C.bool(t.Deep), large: C.bool(t.Large),
	}
	C.fbs_search(C.uintptr_t(t.Kernel.Unit), C.size_t(t.Kernel.Row), &p, chars(t.Keys),
		(*C.uint8_t)(unsafe.SliceData(t.Cells)), (*C.uint32_t)(unsafe.SliceData(t.Guide)),
		(*C.int32_t)(unsafe.SliceData(t.Ranks)), chars(zs), (*C.int32_t)(unsafe.SliceData(dst)), C.size_t(len(zs)))
}

func chars[T floats.Float](s []T) *C.char { return (*C.char)(unsafe.Pointer(unsafe.SliceData(s))) }

package index

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/ordered"
	"github.com/fbs/fbs/internal/search"
)

// Batch is fbs's SearchBatch.
func (ix *Index[T]) Batch(dst []int32, zs []T) []int32 {
	ix.Check()
	dst = mem.Resize(dst, len(zs))
	switch { // A short batch feels every call and every test, so it goes straight to its table.
	case len(zs) >= int(ix.minBatch) || mem.Overlap(dst, zs):
		ix.routed("fbs: SearchBatch", dst, zs)
	case ix.quick.HasCell(0) && ix.quick.TryBatch(dst, zs): // The usual table is called without the interface.
	default:
		ix.single.Batch(mem.LendSlice(dst), mem.LendSlice(zs))
	}
	return dst
}

// routed answers a batch of any length, in the name of that call, and returns the route that it took.
func (ix *Index[T]) routed(call string, dst []int32, zs []T) Route {
	if mem.Overlap(dst, zs) {
		mem.CheckOverlap(call, dst, zs)
	}
	route := ix.Route(zs)
	switch route {
	case ToSingleTable:
		ix.BatchInGo(dst, zs)
	case ToBatchTable:
		inBlocks(ix.batch, dst, zs)
	case ToKernel:
		ix.kernel.Search(dst, zs)
	case ToOrderedKernel:
		ix.kernel.SearchOrdered(ix.edges.Sorted(), dst, zs)
	case ToOrderedInGo:
		w := ordered.NewWalker(ix.edges.Sorted(), ix.single)
		inBlocks(mem.Lend(&w), dst, zs)
	}
	return route
}

// Run does a job in the kernel, and returns how many of zs it got through. If the batch should stay in Go,
// it does nothing and reports false.
func (ix *Index[T]) Run(job kernel.Job, zs []T) (done int, ok bool) {
	ix.Check()
	switch ix.Route(zs) {
	case ToKernel:
		return ix.kernel.Run(job, zs), true
	case ToOrderedKernel:
		return ix.kernel.RunOrdered(ix.edges.Sorted(), job, zs), true
	}
	return 0, false
}

// Kernel returns the kernel's table, or nil if there is no kernel. It serves tests.
func (ix *Index[T]) Kernel() *kernel.Table[T] {
	if !ix.kernel.Kernel.Exists() {
		return nil
	}
	return &ix.kernel
}

// BatchInGo is Batch without the kernel, for a dst as long as zs.
func (ix *Index[T]) BatchInGo(dst []int32, zs []T) { inBlocks(ix.single, dst, zs) }

// A batcher answers blocks, as a [search.Table] does.
type batcher[T number.Any] interface{ Batch(dst []int32, zs []T) }

// inBlocks runs a batch in Go. A table may work in dst before it is done with the queries, so answers that
// replace their queries go through a buffer.
func inBlocks[T number.Any](t batcher[T], dst []int32, zs []T) {
	var buffer []int32
	if mem.Overlap(dst, zs) {
		buffer = make([]int32, search.Block)
	}
	for from := 0; from < len(zs); from += search.Block {
		to := from + min(search.Block, len(zs)-from)
		if buffer == nil {
			t.Batch(mem.LendSlice(dst[from:to]), mem.LendSlice(zs[from:to]))
		} else {
			t.Batch(mem.LendSlice(buffer[:to-from]), mem.LendSlice(zs[from:to]))
			copy(dst[from:to], buffer)
		}
	}
}

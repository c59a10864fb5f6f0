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
		ix.Routed(dst, zs)
	case ix.quick.HasCell(0) && ix.quick.TryBatch(dst, zs): // The usual table is called without the interface.
	default:
		ix.single.Batch(mem.LendSlice(dst), mem.LendSlice(zs))
	}
	return dst
}

// Routed answers a batch of any length, into a dst as long as zs. The tally is for tests.
func (ix *Index[T]) Routed(dst []int32, zs []T) kernel.Tally {
	if mem.Overlap(dst, zs) {
		mem.CheckOverlap("fbs: SearchBatch", dst, zs)
	}
	var sorted kernel.Sorted[T]
	switch table := ix.route(zs); {
	case table == nil && ix.kernelMaySweep(len(zs)):
		sorted = ix.edges.Sorted(ix.groupCycles)
		ix.kernel.SearchOrdered(&sorted, dst, zs)
	case table == nil:
		ix.kernel.Search(dst, zs)
	case ix.kernel.Kernel.Exists(): // The cycles are the kernel's, and say nothing of a table in Go.
		inGo(table, nil, dst, zs)
	default:
		sorted = ix.edges.Sorted(ix.groupCycles)
		inGo(table, &sorted, dst, zs)
	}
	return sorted.Tally
}

// kernelMaySweep reports whether the kernel should look at the order of so many queries. That takes a copy of its table
// and a second start, which a shuffled batch feels unless it is four times as long as Go would ask.
func (ix *Index[T]) kernelMaySweep(queries int) bool {
	return ordered.Repays(int32(ix.groupCycles), queries/4)
}

// Run does a job in the kernel, and returns how many of zs it got through. If the batch should stay in Go,
// it does nothing and reports false.
func (ix *Index[T]) Run(job kernel.Job, zs []T) (done int, ok bool) {
	ix.Check()
	switch {
	case ix.route(zs) != nil:
		return 0, false
	case ix.kernelMaySweep(len(zs)):
		sorted := ix.edges.Sorted(ix.groupCycles)
		return ix.kernel.RunOrdered(&sorted, job, zs), true
	}
	return ix.kernel.Run(job, zs), true
}

// Kernel returns the kernel's table, or nil if there is no kernel. It serves tests.
func (ix *Index[T]) Kernel() *kernel.Table[T] {
	if !ix.kernel.Kernel.Exists() {
		return nil
	}
	return &ix.kernel
}

// BatchInGo is Batch without the kernel and the ordered search, for a dst as long as zs.
func (ix *Index[T]) BatchInGo(dst []int32, zs []T) { inGo(ix.single, nil, dst, zs) }

// inGo runs a batch in Go. Given the sorted keys, it notices queries that are in order.
func inGo[T number.Any](t search.Table[T], sorted *kernel.Sorted[T], dst []int32, zs []T) {
	switch {
	case mem.Overlap(dst, zs):
		inPlace(t, sorted, dst, zs)
	case sorted != nil && ordered.Repays(sorted.GroupCycles, len(zs)):
		ordered.Search(sorted, t, dst, zs)
	default:
		search.InBlocks(t, dst, zs)
	}
}

// inPlace takes a batch whose answers replace its queries. A search may work in dst before it is done with the queries,
// so the answers go through a buffer.
func inPlace[T number.Any](t search.Table[T], sorted *kernel.Sorted[T], dst []int32, zs []T) {
	var buffer [2 * search.Block]int32 // So many repay the start of an ordered search, and are still quick to clear.
	for len(zs) > 0 {
		n := min(len(buffer), len(zs))
		inGo(t, sorted, buffer[:n], zs[:n])
		copy(dst, buffer[:n])
		dst, zs = dst[n:], zs[n:]
	}
}

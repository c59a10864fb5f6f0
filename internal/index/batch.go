package index

import (
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Batch is fbs's SearchBatch.
func (ix *Index[T]) Batch(dst []int32, zs []T) []int32 {
	ix.Check()
	dst = mem.Resize(dst, len(zs))
	switch { // A short batch feels every call and every test, so it goes straight to its table.
	case len(zs) >= int(ix.minBatch) || mem.Overlap(dst, zs):
		ix.anyBatch(dst, zs)
	case ix.quick.HasCell(0) && ix.quick.TryBatch(dst, zs): // The usual table is called without the interface.
	default:
		ix.single.Batch(mem.LendSlice(dst), mem.LendSlice(zs))
	}
	return dst
}

func (ix *Index[T]) anyBatch(dst []int32, zs []T) {
	mem.CheckOverlap("fbs: SearchBatch", dst, zs)
	switch {
	case len(zs) < int(ix.minBatch) || ix.radixIsQuicker(zs):
		ix.BatchInGo(dst, zs)
	case ix.kernel.Kernel.Exists():
		ix.kernel.Search(dst, zs)
	case ix.batch != nil:
		inBlocks(ix.batch, dst, zs)
	default:
		ix.BatchInGo(dst, zs)
	}
}

// radixIsQuicker reports whether the radix table, if there is one, would answer zs sooner than the table for long batches.
// That table takes the same time for every query, but the radix table is far quicker on easy ones.
func (ix *Index[T]) radixIsQuicker(zs []T) bool {
	const worthASample = 1024 // Sampling a batch this long takes about a hundredth of its time.
	if len(zs) < worthASample || !ix.slowBatches {
		return false
	}
	return ix.radix.RootAnswers(zs) || !ix.kernel.Kernel.Exists() && ix.radix.AvoidsMisses(zs)
}

// Kernel returns the kernel's table if a batch of that length should go to it, and otherwise nil.
func (ix *Index[T]) Kernel(length int) *kernel.Table[T] {
	if ix.Check(); length < int(ix.minBatch) || !ix.kernel.Kernel.Exists() {
		return nil
	}
	return &ix.kernel
}

// BatchInGo is Batch without the kernel, for a dst as long as zs.
func (ix *Index[T]) BatchInGo(dst []int32, zs []T) { inBlocks(ix.single, dst, zs) }

// inBlocks runs a batch in Go. A table may work in dst before it is done with the queries, so answers that
// replace their queries go through a buffer.
func inBlocks[T number.Any](t search.Table[T], dst []int32, zs []T) {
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

// SearchSorted answers zs by a binary search straight on edges: with Offset's kernel, if it exists, or else in Go.
func SearchSorted[T number.Any](offset kernel.Kernel[T], dst []int32, edges, zs []T) {
	if mem.CheckOverlap("fbs: SearchSorted", dst, zs); mem.Overlap(dst, edges) {
		panic("fbs: SearchSorted got a dst that would overlap the edges")
	}
	// Nothing is known of the edges, so the count decides every answer but that for NaN.
	n := int32(len(edges))
	keys := search.Keys[T]{At: edges, Ends: kernel.Ends[T]{
		Low: number.Bottom[T](), High: number.Top[T](), Base: -1, Below: -1, Above: n - 1, Count: n, IsUnsigned: number.IsUnsigned[T](),
	}}
	switch {
	case n == 0:
		inBlocks(search.Constant[T](-1), dst, zs)
	case offset.Exists():
		t := kernel.Table[T]{Kernel: offset, Params: kernel.Params[T]{Ends: keys.Ends}, Keys: edges}
		t.Search(dst, zs)
	default:
		t := binary.New(keys, binary.Offset)
		inBlocks(mem.Lend(&t), dst, zs)
	}
}

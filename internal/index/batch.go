package index

import (
	"math/bits"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/ordered"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/search"
)

// A short batch feels every call and every test. So batch is inlined into its wrapper for the interface, which gains 1.04×
// on a batch of 8, and calls the usual table without a second interface.
func (ix *Typed[T]) batch(dst []int32, queries mem.Untyped) {
	hot.InlineVoid(func() {
		if zs := mem.Typed[T](queries); len(zs) >= int(ix.minBatch) || mem.Overlap(mem.Untype(dst), mem.Untype(zs)) {
			ix.Routed(dst, zs)
		} else if t, ok := ix.single.(*quick.Table[T]); !ok || !t.TryBatch(dst, zs) {
			ix.single.Batch(dst, zs)
		}
	})
}

// Routed answers a batch of any length, into a dst as long as zs. The tally is for tests.
func (ix *Typed[T]) Routed(dst []int32, zs []T) kernel.Tally {
	if mem.Overlap(mem.Untype(dst), mem.Untype(zs)) {
		mem.CheckOverlap("fbs: SearchBatch", mem.Untype(dst), mem.Untype(zs))
	}
	var sorted kernel.Sorted[T]
	switch table, c := ix.route(zs), ix.kernel.Kernel.Caller; {
	case table == nil && ix.kernelMaySweep(len(zs)):
		t := ix.kernel // Others may be using the table, so only a copy can point to the keys and the tally of this call.
		sorted, t.Sorted = ix.edges.Sorted(ix.groupCycles), &sorted
		c.Search(mem.Lend(&t), dst, zs)
	case table == nil:
		c.Search(&ix.kernel, dst, zs)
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
func (ix *Typed[T]) kernelMaySweep(queries int) bool {
	return ordered.Repays(int32(ix.groupCycles), queries/4)
}

func (ix *Typed[T]) run(job *kernel.Job, queries mem.Untyped) (done int, ok bool) {
	zs := mem.Typed[T](queries)
	if !number.IsFloat[T]() || ix.route(zs) != nil {
		return 0, false
	}
	t, sorted := ix.kernel, ix.edges.Sorted(ix.groupCycles)
	if ix.kernelMaySweep(len(zs)) {
		t.Sorted = &sorted
	}
	return ix.kernel.Kernel.Caller.Run(mem.Lend(&t), *job, zs), true
}

// SearchSorted answers zs straight on edges, of which there is at least one. It is the ordered search, with a binary search
// for its table. offset is the kernel of that, which need not exist. The tally is for tests.
func SearchSorted[T number.Any](offset kernel.Kernel[T], dst []int32, edges, zs []T) kernel.Tally {
	// Nothing is known of the edges, so the count decides every answer but that for NaN.
	n := int32(len(edges))
	ends := kernel.Ends[T]{
		Low: number.Bottom[T](), High: number.Top[T](), Base: -1, Below: -1, Above: n - 1, Count: n, IsUnsigned: number.IsUnsigned[T](),
	}
	// A kernel takes a cycle a query for each level of its bisection.
	sorted := kernel.Sorted[T]{At: edges, Order: kernel.Order{Count: n, Base: -1, GroupCycles: 16 * int32(bits.Len32(uint32(n)))}}
	if offset.Exists() {
		var t kernel.Table[T]
		t.Kernel, t.Ends, t.Keys, t.Shape.Width, t.Sorted = offset, ends, edges, uint32(binary.FirstSplit(len(edges))), &sorted
		offset.Caller.Search(mem.Lend(&t), mem.Lend(dst), mem.Lend(zs))
	} else {
		sorted.GroupCycles *= ordered.LevelCycles
		table := binary.New(search.Keys[T]{At: edges, Ends: ends}, binary.Offset)
		inGo(mem.Lend(&table), &sorted, mem.Lend(dst), mem.Lend(zs))
	}
	return sorted.Tally
}

// inGo runs a batch in Go. Given the sorted keys, it notices queries that are in order.
func inGo[T number.Any](t search.Table[T], sorted *kernel.Sorted[T], dst []int32, zs []T) {
	switch {
	case mem.Overlap(mem.Untype(dst), mem.Untype(zs)):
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
		inGo(t, sorted, mem.Lend(buffer[:n]), zs[:n])
		copy(dst, buffer[:n])
		dst, zs = dst[n:], zs[n:]
	}
}

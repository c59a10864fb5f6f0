package index

import (
	"math/bits"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/ordered"
	"github.com/fbs/fbs/internal/search"
)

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

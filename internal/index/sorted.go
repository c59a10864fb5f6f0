package index

import (
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// SearchSorted answers zs straight on edges, of which there is at least one. It is a batch of an index that lives on
// the stack for this call, and has a binary search for its table. offset is the kernel of that, which need not exist.
// It returns the route that the batch took, for tests.
func SearchSorted[T number.Any](offset kernel.Kernel[T], dst []int32, edges, zs []T) Route {
	// Nothing is known of the edges, so the count decides every answer but that for NaN.
	n := int32(len(edges))
	keys := search.Keys[T]{At: mem.LendSlice(edges), Ends: kernel.Ends[T]{
		Low: number.Bottom[T](), High: number.Top[T](), Base: -1, Below: -1, Above: n - 1, Count: n, IsUnsigned: number.IsUnsigned[T](),
	}}
	table := binary.New(keys, binary.Offset)
	var ix Index[T]
	ix.single, ix.edges, ix.minBatch, ix.orderedKeys = mem.Lend(&table), search.AdoptEdges(keys.At), binary.FewQueries, anyKeys
	ix.kernel.Kernel, ix.kernel.Ends, ix.kernel.Keys = offset, keys.Ends, keys.At
	return ix.routed("fbs: SearchSorted", dst, zs)
}

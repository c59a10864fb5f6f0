package index

import (
	"cmp"
	"slices"

	"github.com/fbs/fbs/internal/search"
)

// route decides where a batch goes. It returns the table that is to answer zs in Go, or nil for the kernel.
// Every route gives the exact answers for any queries, so a look at a few of them may choose it.
func (ix *Index[T]) route(zs []T) search.Table[T] {
	// A shuffled batch of this length takes at least half a microsecond, so that look adds under 3% to it.
	const minSampled = 1024
	switch {
	case len(zs) < int(ix.minBatch), // It would not repay a call into C.
		len(zs) >= minSampled && ix.slowBatches && ix.radixIsQuicker(zs):
		return ix.single
	case ix.kernel.Kernel.Exists():
		return nil
	}
	return cmp.Or(ix.batch, ix.single)
}

// radixIsQuicker reports whether the radix table, if there is one, would answer zs sooner than a slow table for long batches.
// That table takes the same time for every query, but the radix table is far quicker on those in its empty cells.
func (ix *Index[T]) radixIsQuicker(zs []T) bool {
	// The sweep is quicker still on such queries if they ascend, and eight rarely do so by chance.
	return ix.radix.RootAnswers(zs) && !slices.IsSorted(zs[:8]) || !ix.kernel.Kernel.Exists() && ix.radix.AvoidsMisses(zs)
}

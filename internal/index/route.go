package index

import "github.com/fbs/fbs/internal/hot"

// A Route is where a batch goes. Every route gives the exact answers for any queries, so a sample may choose it.
type Route uint8

// The routes.
const (
	ToSingleTable   Route = iota // the table for single searches, in Go
	ToBatchTable                 // the table for long batches, in Go
	ToKernel                     // the table for long batches, in its kernel
	ToOrderedInGo                // the search of ordered queries, which falls back on the table for single searches
	ToOrderedKernel              // the same in C, which falls back on the kernel
)

// Route decides where a batch goes.
func (ix *Index[T]) Route(zs []T) Route {
	if len(zs) < int(ix.minBatch) { // It would not repay a call into C.
		return ToSingleTable
	}
	hasKernel, inOrder := ix.kernel.Kernel.Exists(), ix.seemsInOrder(zs)
	switch {
	case inOrder && hasKernel:
		return ToOrderedKernel
	case inOrder:
		return ToOrderedInGo
	case ix.radixIsQuicker(zs):
		return ToSingleTable
	case hasKernel:
		return ToKernel
	case ix.batch != nil:
		return ToBatchTable
	}
	return ToSingleTable
}

// A sample of a batch is a few stretches of its queries, at equal distances.
const (
	stretch       = 64
	mostStretches = 4

	// With a table, a shuffled batch takes about a nanosecond a query. From this length on, a sample adds under 3% to that.
	minOrderedBatch = 512
	// Without one, it takes at least four times as long, and the order is worth far more.
	minOrderedBatchWithoutTable = stretch

	// anyKeys is the value of orderedKeys for which the order always pays.
	anyKeys = 1<<15 - 1
)

// seemsInOrder reports whether a sample of zs mostly ascends, and passes few enough keys for the ordered search to pay.
func (ix *Index[T]) seemsInOrder(zs []T) bool {
	const pairs, mostDescents = 12, 2 // in each stretch: shuffled queries hardly ever have so few, and late ones hardly ever more
	if ix.orderedKeys == 0 || len(zs) < minOrderedBatchWithoutTable || len(zs) < minOrderedBatch && ix.orderedKeys != anyKeys {
		return false
	}
	stretches := min(len(zs)/minOrderedBatch+1, mostStretches)
	exceptions := stretches / 3 // One may have the start of another series.
	for i := range stretches {
		sample := zs[(len(zs)-stretch)/(2*stretches)*(2*i+1):][:stretch]
		descents := 0
		for k, z := range sample[1 : pairs+1] {
			descents += hot.Bit[int](!(sample[k] <= z))
		}
		if descents > mostDescents || ix.orderedKeys != anyKeys && uint(ix.single.Search(sample[stretch-1])-ix.single.Search(sample[0])) > uint(ix.orderedKeys) {
			if exceptions--; exceptions < 0 {
				return false
			}
		}
	}
	return true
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
